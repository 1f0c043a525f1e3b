select * exclude (sector, weight_pct) from {{ ref('int_indicators') }}
