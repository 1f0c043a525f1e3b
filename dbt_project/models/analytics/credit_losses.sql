select
    l.*,
    {{ of_gdp('l', ['guaranteed_service', 'exposure', 'expected_loss', 'stressed_loss', 'unexpected_loss']) }},
    c.basis,
    c.indicative,
    c.in_portfolio
from {{ source('risk', 'credit_losses') }} as l
inner join {{ ref('credit_coverage') }} as c on l.soe_id = c.soe_id
left join {{ source('risk', 'gdp') }} as g on l.year = g.year
