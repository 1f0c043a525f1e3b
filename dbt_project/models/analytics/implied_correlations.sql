select * from {{ source('risk', 'implied_correlations') }}
