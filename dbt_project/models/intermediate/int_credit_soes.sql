with base as (
    select base_year from {{ source('raw', 'workspace') }}
),

actual as (
    select
        s.*,
        row_number() over (partition by s.soe_id order by s.fiscal_year desc) as recency
    from {{ ref('stg_statements') }} as s
    cross join base as b
    where s.basis != 'forecast' and s.fiscal_year <= b.base_year
),

soes as (
    select
        o.soe_id,
        o.owner,
        b.base_year,
        b.base_year is not null
        and coalesce(o.last_year > b.base_year, true)
        and coalesce(o.first_year <= b.base_year + 1, true) as is_current,
        case
            when b.base_year is null then 'All statements are forecasts, so there is no base year'
            when not is_current then 'It is not an SOE in the year after the base year'
            when o.financial then 'It is a financial SOE'
            when a.fiscal_year is null then 'It has no actual statement that passed the checks'
            when a.fiscal_year < b.base_year - {{ parameter('stale_after_years') }}
                then 'Its last statement, of ' || a.fiscal_year || ', is too old'
        end as not_scored
    from {{ ref('int_soes') }} as o
    cross join base as b
    left join actual as a on o.soe_id = a.soe_id and a.recency = 1
)

select
    o.soe_id,
    o.owner,
    o.base_year,
    o.is_current,
    o.not_scored,
    a.fiscal_year as statement_year,
    a.scope,
    coalesce(a.on_lending_arrears > 0 or a.government_loan_arrears > 0 or a.guarantee_calls > 0, false) as in_arrears,
    a.short_term_debt,
    a.long_term_debt,
    a.fx_debt,
    a.guaranteed_debt,
    a.on_lending,
    a.government_loans,
    a.finance_costs,
    (a.borrowings + coalesce(earlier.borrowings, a.borrowings)) / 2 as mean_borrowings,
    m.inflation_pct,
    m.long_rate_pct
from soes as o
left join actual as a on o.soe_id = a.soe_id and a.recency = 1 and o.not_scored is null
left join actual as earlier on a.soe_id = earlier.soe_id and a.fiscal_year - 1 = earlier.fiscal_year
left join {{ source('raw', 'macro') }} as m on coalesce(a.fiscal_year, o.base_year) = m.year
