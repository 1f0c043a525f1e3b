select
    group_name as sector,
    * exclude (split, group_name)
from {{ ref('int_group_statements') }}
where split = 'sector'
