with sectors as (
    select sector from {{ ref('stg_soes') }}
    union
    select 'All' as sector
),

pairs as (
    select
        s.sector,
        i.*
    from sectors as s
    cross join {{ source('raw', 'indicators') }} as i
)

select
    p.sector,
    p.indicator,
    p.denominator,
    p.when_undefined,
    case p.safer when 'higher' then 1 when 'lower' then -1 end as direction,
    t.cut_1,
    t.cut_2,
    t.cut_3,
    t.cut_4,
    t.source as cuts_source,
    coalesce(cast(w.weight_pct as double), 0) as weight_pct,
    w.source as weight_source
from pairs as p
left join {{ source('raw', 'health_thresholds') }} as t
    on p.indicator = t.indicator and t.sector in (p.sector, 'All')
left join {{ source('raw', 'health_weights') }} as w
    on p.indicator = w.indicator and w.sector in (p.sector, 'All')
-- A sector's own row comes before the row for all.
qualify row_number() over (partition by p.sector, p.indicator order by t.sector = 'All', w.sector = 'All') = 1
