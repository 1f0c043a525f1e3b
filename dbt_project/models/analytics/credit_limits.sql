select
    l.*,
    c.basis,
    c.indicative
from {{ source('risk', 'credit_limits') }} as l
inner join {{ ref('credit_owners') }} as c on c.owner = 'All'
