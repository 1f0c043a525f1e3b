select
    group_name as sector,
    * exclude (split, group_name)
from {{ ref('int_group_summary') }}
where split = 'sector'
