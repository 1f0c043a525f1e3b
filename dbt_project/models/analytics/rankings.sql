with leverage as (
    select * from {{ ref('int_indicators') }}
    where indicator = 'debt_to_ebitda'
),

measures as (
    select
        s.soe_id,
        s.fiscal_year,
        s.basis,
        s.total_liabilities,
        l.value as debt_to_ebitda,
        s.total_current_assets - s.inventory - s.total_current_liabilities as net_liquid_assets,
        -- Liabilities with no EBITDA to meet them rank before any finite multiple.
        case when l.numerator > 0 and l.denominator <= 0 then cast('infinity' as double) else l.value end as burden,
        case when y.in_sums then s.total_liabilities end as counted_liabilities
    from {{ ref('stg_statements') }} as s
    inner join leverage as l on s.soe_id = l.soe_id and s.fiscal_year = l.fiscal_year
    inner join {{ ref('int_soe_years') }} as y on s.soe_id = y.soe_id and s.fiscal_year = y.fiscal_year
),

totals as (
    select
        fiscal_year,
        {{ exact_sum('counted_liabilities') }} as liabilities
    from measures
    group by fiscal_year
)

select
    r.soe_id,
    r.fiscal_year,
    r.basis,
    r.total_liabilities,
    {{ safe_divide('100 * r.total_liabilities', 'm.gdp') }} as liabilities_gdp_pct,
    {{ safe_divide('r.counted_liabilities', 't.liabilities') }} as liabilities_share,
    r.debt_to_ebitda,
    r.net_liquid_assets,
    {{ safe_divide('100 * r.net_liquid_assets', 'm.gdp') }} as net_liquid_assets_gdp_pct,
    {{ rank_in_year('r.total_liabilities', 'desc') }} as liabilities_rank,
    {{ rank_in_year('r.burden', 'desc') }} as debt_to_ebitda_rank,
    {{ rank_in_year('r.net_liquid_assets', 'asc') }} as net_liquid_assets_rank
from measures as r
inner join totals as t on r.fiscal_year = t.fiscal_year
left join {{ source('raw', 'macro') }} as m on r.fiscal_year = m.year
