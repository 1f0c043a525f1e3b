select * from {{ source('risk', 'credit_factors') }}
