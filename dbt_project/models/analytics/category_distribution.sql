with directions as (
    select * from {{ ref('int_indicator_rules') }}
    where sector = 'All'
),

-- Risk grows with `badness`, whichever way the indicator runs.
rated as (
    select
        i.soe_id,
        i.fiscal_year,
        i.indicator,
        i.value,
        i.category,
        -d.direction * i.value as badness
    from {{ ref('int_indicators') }} as i
    inner join directions as d on i.indicator = d.indicator
    union all
    select
        soe_id,
        fiscal_year,
        'overall' as indicator,
        score as value,
        category,
        score as badness
    from {{ ref('int_health_ratings') }}
    union all
    select
        soe_id,
        fiscal_year,
        'z_score' as indicator,
        z_score as value,
        category,
        -z_score as badness
    from {{ source('risk', 'z_scores') }}
),

-- With no value, category 5 (negative equity, say) is worse than any value and category 1 is better.
-- The larger SOE breaks a tie.
ordered as (
    select
        r.*,
        m.group_name as sector,
        case
            when r.category is not null or r.value is not null
                then row(
                    coalesce(r.category, 0),
                    coalesce(r.badness, cast('infinity' as double) * (r.category - 3)),
                    coalesce(s.total_liabilities, 0),
                    r.soe_id
                )
        end as worst_last
    from rated as r
    inner join {{ ref('int_members') }} as m on r.soe_id = m.soe_id and r.fiscal_year = m.fiscal_year
    inner join {{ ref('stg_statements') }} as s on r.soe_id = s.soe_id and r.fiscal_year = s.fiscal_year
    where m.split = 'sector'
)

select
    fiscal_year,
    sector,
    indicator,
    cast(count(*) filter (where category = 1) as integer) as soes_category_1,
    cast(count(*) filter (where category = 2) as integer) as soes_category_2,
    cast(count(*) filter (where category = 3) as integer) as soes_category_3,
    cast(count(*) filter (where category = 4) as integer) as soes_category_4,
    cast(count(*) filter (where category = 5) as integer) as soes_category_5,
    cast(count(*) filter (where category is null) as integer) as soes_unrated,
    arg_max(soe_id, worst_last) as worst_soe_id,
    arg_max_null(value, worst_last) as worst_value,
    max(category) as worst_category
from ordered
group by fiscal_year, sector, indicator
