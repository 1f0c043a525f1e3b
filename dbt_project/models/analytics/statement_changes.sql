with amounts as (
    select * from {{ ref('int_line_item_values') }}
),

compared as (
    select
        this_year.*,
        last_year.amount as last_amount,
        first_year.amount as first_amount,
        span.years
    from amounts as this_year
    cross join (select cast({{ parameter('cagr_years') }} as integer) as years) as span
    left join amounts as last_year
        on
            this_year.soe_id = last_year.soe_id
            and this_year.line_item = last_year.line_item
            and this_year.fiscal_year - 1 = last_year.fiscal_year
    left join amounts as first_year
        on
            this_year.soe_id = first_year.soe_id
            and this_year.line_item = first_year.line_item
            and this_year.fiscal_year - span.years = first_year.fiscal_year
),

grown as (
    select
        *,
        {{ safe_divide('amount * sign(first_amount)', 'abs(first_amount)') }} as multiple
    from compared
)

select
    g.soe_id,
    g.fiscal_year,
    g.line_item,
    g.amount,
    case when l.measure != 'count' then {{ safe_divide('100 * g.amount', 'm.gdp') }} end as amount_gdp_pct,
    g.amount - g.last_amount as change,
    {{ safe_divide('100 * (g.amount - g.last_amount)', 'abs(g.last_amount)') }} as change_pct,
    -- A negative multiple is a change of sign, across which no rate of growth exists.
    case when g.multiple >= 0 then 100 * (pow(g.multiple, 1 / g.years) - 1) end as cagr_pct
from grown as g
inner join {{ source('raw', 'line_items') }} as l on g.line_item = l.line_item
left join {{ source('raw', 'macro') }} as m on g.fiscal_year = m.year
