select * from {{ source('risk', 'credit_answers') }}
