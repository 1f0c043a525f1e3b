select * from {{ ref('int_soes') }}
