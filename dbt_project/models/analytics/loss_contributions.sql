select
    l.*,
    c.basis,
    c.indicative
from {{ source('risk', 'loss_contributions') }} as l
inner join {{ ref('credit_coverage') }} as c on l.soe_id = c.soe_id
