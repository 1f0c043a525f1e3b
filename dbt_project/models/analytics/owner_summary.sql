select
    group_name as owner,
    * exclude (split, group_name)
from {{ ref('int_group_summary') }}
where split = 'owner'
