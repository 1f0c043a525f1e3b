select * from {{ source('risk', 'credit_ratings') }}
