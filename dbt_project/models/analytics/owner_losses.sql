select
    l.*,
    {{ of_gdp('l', ['guaranteed_service', 'exposure', 'expected_loss', 'unexpected_loss', 'stressed_loss']) }},
    g.gdp,
    g.extrapolated as gdp_extrapolated,
    c.basis,
    c.indicative,
    c.soes_counted,
    c.soes_left_out
from {{ source('risk', 'group_losses') }} as l
inner join {{ ref('credit_owners') }} as c on l.owner = c.owner
left join {{ source('risk', 'gdp') }} as g on l.year = g.year
where l.owner != 'All'
