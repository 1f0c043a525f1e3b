select
    s.soe_id,
    s.fiscal_year,
    o.name,
    o.sector,
    o.owner,
    s.basis,
    s.has_errors,
    y.in_sums,
    s.total_assets,
    s.total_liabilities,
    s.total_equity,
    s.revenue,
    s.ebitda,
    s.net_profit,
    r.liabilities_gdp_pct,
    r.liabilities_rank,
    h.score as health_score,
    h.category as health_category,
    h.weight_covered,
    z.z_score,
    z.category as z_category,
    z.bond_rating,
    t.non_market,
    c.rating as credit_rating,
    c.grade,
    l.npv_expected_loss,
    l.npv_expected_loss_explicit,
    l.npv_expected_loss_implicit,
    l.basis as debt_basis,
    c.indicative
from {{ ref('stg_statements') }} as s
inner join {{ ref('int_soes') }} as o on s.soe_id = o.soe_id
inner join {{ ref('int_soe_years') }} as y on s.soe_id = y.soe_id and s.fiscal_year = y.fiscal_year
inner join {{ ref('rankings') }} as r on s.soe_id = r.soe_id and s.fiscal_year = r.fiscal_year
inner join {{ ref('health_ratings') }} as h on s.soe_id = h.soe_id and s.fiscal_year = h.fiscal_year
inner join {{ ref('z_scores') }} as z on s.soe_id = z.soe_id and s.fiscal_year = z.fiscal_year
inner join {{ ref('market_test') }} as t on s.soe_id = t.soe_id and s.fiscal_year = t.fiscal_year
left join {{ ref('credit_ratings') }} as c on s.soe_id = c.soe_id and s.fiscal_year = c.statement_year
left join {{ ref('credit_summary') }} as l on c.soe_id = l.soe_id
