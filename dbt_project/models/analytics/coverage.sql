select * exclude (sector, owner) from {{ ref('int_soe_years') }}
