-- Summed first by sector and owner together, so that the long table is read once.
with cells as (
    select
        y.fiscal_year,
        y.sector,
        y.owner,
        v.line_item,
        {{ exact_sum('v.amount') }} as amount,
        count(*) as soes
    from {{ ref('int_line_item_values') }} as v
    inner join {{ ref('int_soe_years') }} as y on v.soe_id = y.soe_id and v.fiscal_year = y.fiscal_year
    where y.in_sums
    group by y.fiscal_year, y.sector, y.owner, v.line_item
),

sums as (
    select
        c.fiscal_year,
        g.split,
        g.group_name,
        c.line_item,
        {{ exact_sum('c.amount') }} as amount,
        cast(sum(c.soes) as integer) as soes
    from cells as c
    inner join (
        select distinct
            m.sector,
            m.owner,
            m.split,
            m.group_name
        from {{ ref('int_members') }} as m
    ) as g on c.sector = g.sector and c.owner = g.owner
    group by c.fiscal_year, g.split, g.group_name, c.line_item
)

select
    c.fiscal_year,
    c.split,
    c.group_name,
    l.line_item,
    s.amount,
    case when l.measure != 'count' then {{ safe_divide('100 * s.amount', 'm.gdp') }} end as amount_gdp_pct,
    coalesce(s.soes, 0) as soes_counted,
    c.soes_counted - coalesce(s.soes, 0) as soes_unknown,
    c.soes_held_back,
    c.soes_missing,
    c.soes_forecast
from {{ ref('int_group_coverage') }} as c
cross join {{ source('raw', 'line_items') }} as l
left join sums as s
    on
        c.fiscal_year = s.fiscal_year
        and c.split = s.split
        and c.group_name = s.group_name
        and l.line_item = s.line_item
left join {{ source('raw', 'macro') }} as m on c.fiscal_year = m.year
