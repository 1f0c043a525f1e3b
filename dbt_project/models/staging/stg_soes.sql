select
    * exclude (name, sector, owner),
    coalesce(name, soe_id) as name,
    coalesce(sector, 'Unclassified') as sector,
    case
        when owner is not null then owner
        when central_government_pct > coalesce(subnational_pct, 0) then 'central'
        when subnational_pct > coalesce(central_government_pct, 0) then 'subnational'
    end as own_owner
from {{ source('raw', 'soes') }}
