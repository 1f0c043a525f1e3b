select
    z.*,
    s.basis
from {{ source('risk', 'z_scores') }} as z
inner join {{ ref('stg_statements') }} as s on z.soe_id = s.soe_id and z.fiscal_year = s.fiscal_year
