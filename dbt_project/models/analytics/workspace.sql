select * from {{ source('raw', 'workspace') }}
