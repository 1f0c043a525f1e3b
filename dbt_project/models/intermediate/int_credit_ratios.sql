-- The last actual years, unless a long gap lies between them, and the supplied forecasts that follow them.
with years as (
    select
        s.*,
        s.fiscal_year > c.statement_year as is_forecast
    from {{ ref('stg_statements') }} as s
    inner join {{ ref('int_credit_soes') }} as c on s.soe_id = c.soe_id
    where
        (s.basis = 'forecast') = (s.fiscal_year > c.statement_year)
        and c.statement_year - s.fiscal_year < {{ parameter('actual_years') }} + {{ parameter('stale_after_years') }}
    qualify
        row_number() over (partition by s.soe_id, is_forecast order by abs(s.fiscal_year - c.statement_year))
        <= case when is_forecast then {{ parameter('forecast_years') }} else {{ parameter('actual_years') }} end
),

wanted as (
    select unnest(string_split(ratios, ' ')) as indicator
    from {{ source('raw', 'credit_factors') }}
),

ratios as (
    select
        i.soe_id,
        i.fiscal_year,
        i.indicator,
        i.value,
        case
            when i.indicator = 'debt_to_equity' and i.denominator <= 0 then 'worst'
            when i.denominator = 0 and i.numerator > 0 then 'best'
        end as undefined
    from {{ ref('int_indicators') }} as i
    inner join years as y on i.soe_id = y.soe_id and i.fiscal_year = y.fiscal_year
    inner join wanted as w on i.indicator = w.indicator
    union all
    select
        soe_id,
        fiscal_year,
        'ebitda_margin' as indicator,
        {{ safe_divide('ebitda', 'own_revenue') }} as value,
        case when own_revenue <= 0 and operating_costs > 0 then 'worst' end as undefined
    from years
)

-- The scorecard's own cuts, a sector's before those for all; else the first three of the health check.
select
    r.*,
    coalesce(h.direction, 1) as direction,
    case when t.indicator is null then h.cut_1 else t.cut_1 end as cut_1,
    case when t.indicator is null then h.cut_2 else t.cut_2 end as cut_2,
    case when t.indicator is null then h.cut_3 else t.cut_3 end as cut_3
from ratios as r
inner join {{ ref('stg_soes') }} as o on r.soe_id = o.soe_id
left join {{ ref('int_indicator_rules') }} as h on o.sector = h.sector and r.indicator = h.indicator
left join {{ source('raw', 'credit_thresholds') }} as t on r.indicator = t.indicator and t.sector in (o.sector, 'All')
qualify row_number() over (partition by r.soe_id, r.fiscal_year, r.indicator order by t.sector = 'All') = 1
