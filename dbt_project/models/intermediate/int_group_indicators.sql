-- A group's indicator is the ratio of sums, over the SOEs that have all its inputs.
with sums as (
    select
        m.fiscal_year,
        m.split,
        m.group_name,
        i.indicator,
        {{ exact_sum('i.numerator') }} as numerator,
        {{ exact_sum('i.denominator') }} as denominator,
        cast(count(*) as integer) as soes_counted
    from {{ ref('int_indicators') }} as i
    inner join {{ ref('int_members') }} as m on i.soe_id = m.soe_id and i.fiscal_year = m.fiscal_year
    where m.in_sums and i.numerator is not null and i.denominator is not null
    group by m.fiscal_year, m.split, m.group_name, i.indicator
),

terms as (
    select
        c.fiscal_year,
        c.split,
        c.group_name,
        i.indicator,
        s.numerator,
        s.denominator,
        -- An owner's SOEs span sectors, so they are rated on the cuts for all.
        case when c.split = 'sector' then c.group_name else 'All' end as sector,
        coalesce(s.soes_counted, 0) as soes_counted,
        c.soes_counted - coalesce(s.soes_counted, 0) as soes_unknown,
        c.soes_held_back,
        c.soes_missing,
        c.soes_forecast
    from {{ ref('int_group_coverage') }} as c
    cross join {{ source('raw', 'indicators') }} as i
    left join sums as s
        on
            c.fiscal_year = s.fiscal_year
            and c.split = s.split
            and c.group_name = s.group_name
            and i.indicator = s.indicator
),

rated as (
    {{ rate_indicators('terms', ref('int_indicator_rules')) }}
)

select
    * exclude (sector, undefined_note),
    case when soes_counted = 0 then 'No SOE in the sum has all its inputs' else undefined_note end as note
from rated
