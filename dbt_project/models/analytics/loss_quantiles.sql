select
    q.*,
    {{ of_gdp('q', ['value_at_risk', 'expected_shortfall']) }},
    c.basis,
    c.indicative
from {{ source('risk', 'loss_quantiles') }} as q
inner join {{ ref('credit_owners') }} as c on c.owner = 'All'
cross join {{ source('raw', 'workspace') }} as w
-- Next year's loss is set against next year's GDP, and a present value against the base year's.
left join {{ source('risk', 'gdp') }} as g on g.year = w.base_year + cast(q.horizon = 'one_year' as integer)
