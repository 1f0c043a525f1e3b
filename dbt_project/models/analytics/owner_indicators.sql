select
    group_name as owner,
    * exclude (split, group_name, weight_pct)
from {{ ref('int_group_indicators') }}
where split = 'owner'
