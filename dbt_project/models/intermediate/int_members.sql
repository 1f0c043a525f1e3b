-- Each SOE-year belongs to three groups: the whole portfolio, its sector and its owner.
with soe_years as (
    select * from {{ ref('int_soe_years') }}
)

select
    *,
    'sector' as split,
    'All' as group_name
from soe_years
union all
select
    *,
    'sector' as split,
    sector as group_name
from soe_years
union all
select
    *,
    'owner' as split,
    owner as group_name
from soe_years
