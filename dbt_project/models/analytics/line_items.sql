select * from {{ source('raw', 'line_items') }}
