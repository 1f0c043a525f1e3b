select * from {{ source('raw', 'parameters') }}
