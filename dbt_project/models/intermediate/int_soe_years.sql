with statements as (
    select * from {{ ref('stg_statements') }}
),

supplied as (
    select
        soe_id,
        fiscal_year,
        'assessed' as status
    from statements
    union all
    select
        soe_id,
        fiscal_year,
        'held_back' as status
    from {{ source('raw', 'held_back') }}
),

years as (
    select distinct fiscal_year from supplied
),

first_supplied as (
    select
        soe_id,
        min(fiscal_year) as fiscal_year
    from supplied
    group by soe_id
),

-- An SOE is expected from its first year, or else its first statement. One with neither is always expected.
expected as (
    select
        s.soe_id,
        y.fiscal_year,
        s.sector,
        s.owner
    from {{ ref('int_soes') }} as s
    left join first_supplied as f on s.soe_id = f.soe_id
    cross join years as y
    where
        not s.financial
        and y.fiscal_year >= coalesce(s.first_year, f.fiscal_year, y.fiscal_year)
        and y.fiscal_year <= coalesce(s.last_year, y.fiscal_year)
),

consolidated as (
    select distinct
        a.soe_id,
        s.fiscal_year
    from {{ ref('int_ancestors') }} as a
    inner join statements as s on a.ancestor_id = s.soe_id
)

select
    e.soe_id,
    e.fiscal_year,
    e.sector,
    e.owner,
    coalesce(s.status, 'missing') as status,
    c.soe_id is not null as in_parent,
    coalesce(s.status = 'assessed', false) and c.soe_id is null as in_sums
from expected as e
left join supplied as s on e.soe_id = s.soe_id and e.fiscal_year = s.fiscal_year
left join consolidated as c on e.soe_id = c.soe_id and e.fiscal_year = c.fiscal_year
