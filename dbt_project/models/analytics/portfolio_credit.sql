select
    p.*,
    {{ of_gdp('p', ['face_value', 'pv_debt', 'pv_guaranteed']) }},
    {{ of_gdp('p', ['npv_expected_loss', 'npv_unexpected_loss', 'npv_stressed_loss']) }},
    c.* exclude (owner)
from {{ source('risk', 'portfolio_credit') }} as p
inner join {{ ref('credit_owners') }} as c on c.owner = 'All'
cross join {{ source('raw', 'workspace') }} as w
left join {{ source('risk', 'gdp') }} as g on w.base_year = g.year
