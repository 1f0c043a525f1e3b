with summary as (
    select
        s.*,
        {{ of_gdp('s', ['face_value', 'pv_debt', 'pv_guaranteed', 'npv_expected_loss', 'npv_stressed_loss']) }},
        {{ safe_divide('s.npv_expected_loss', 's.pv_guaranteed') }} as expected_loss_share,
        {{ safe_divide('s.npv_stressed_loss', 's.pv_guaranteed') }} as stressed_loss_share,
        c.basis,
        c.indicative,
        c.in_portfolio,
        r.rating,
        k.rating_group
    from {{ source('risk', 'credit_summary') }} as s
    inner join {{ ref('credit_coverage') }} as c on s.soe_id = c.soe_id
    inner join {{ ref('credit_ratings') }} as r on s.soe_id = r.soe_id
    inner join {{ source('raw', 'credit_scale') }} as k on r.rating = k.rating
    cross join {{ source('raw', 'workspace') }} as w
    left join {{ source('risk', 'gdp') }} as g on w.base_year = g.year
)

select
    *,
    {{ impact('pv_guaranteed_gdp_pct', 'gdp') }} as impact_by_gdp,
    {{ impact('100 * expected_loss_share', 'loss') }} as impact_by_loss
from summary
