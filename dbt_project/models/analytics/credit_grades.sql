select * from {{ source('risk', 'credit_grades') }}
