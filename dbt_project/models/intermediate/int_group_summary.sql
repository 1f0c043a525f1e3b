with ratings as (
    {{ overall_rating(ref('int_group_indicators'), 'fiscal_year, split, group_name') }}
)

select
    c.*,
    r.score,
    r.category,
    r.weight_covered,
    r.note
from ratings as r
inner join {{ ref('int_group_coverage') }} as c
    on r.fiscal_year = c.fiscal_year and r.split = c.split and r.group_name = c.group_name
