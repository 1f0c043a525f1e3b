select * from {{ source('risk', 'correlations') }}
