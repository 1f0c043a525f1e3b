select * from {{ source('risk', 'credit_ratios') }}
