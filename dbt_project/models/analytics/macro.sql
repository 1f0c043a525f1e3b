select * from {{ source('raw', 'macro') }}
