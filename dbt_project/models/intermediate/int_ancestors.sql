with recursive ancestors as (
    select
        soe_id,
        parent_id as ancestor_id,
        1 as generation
    from {{ ref('stg_soes') }}
    where parent_id is not null

    union all

    select
        a.soe_id,
        s.parent_id as ancestor_id,
        a.generation + 1 as generation
    from ancestors as a
    inner join {{ ref('stg_soes') }} as s on a.ancestor_id = s.soe_id
    where s.parent_id is not null
)

select * from ancestors
