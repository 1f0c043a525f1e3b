with soes as (
    select * from {{ ref('stg_soes') }}
),

-- A subsidiary's shares are held by its parent, so its owner is that of the nearest ancestor with one.
inherited as (
    select
        a.soe_id,
        arg_min(s.own_owner, a.generation) as owner
    from {{ ref('int_ancestors') }} as a
    inner join soes as s on a.ancestor_id = s.soe_id
    group by a.soe_id
)

select
    s.* exclude (own_owner),
    coalesce(s.own_owner, i.owner, 'unknown') as owner
from soes as s
left join inherited as i on s.soe_id = i.soe_id
