with soe_years as (
    select
        y.fiscal_year,
        y.status,
        o.sector,
        o.owner,
        coalesce(o.legal_form, 'Unknown') as legal_form,
        coalesce(o.shareholder, 'Unknown') as shareholder,
        s.net_profit
    from {{ ref('int_soe_years') }} as y
    inner join {{ ref('int_soes') }} as o on y.soe_id = o.soe_id
    left join {{ ref('stg_statements') }} as s on y.soe_id = s.soe_id and y.fiscal_year = s.fiscal_year
),

described as (
    select *
    from soe_years
    unpivot (group_name for split in (sector, owner, legal_form, shareholder))
)

select
    fiscal_year,
    split,
    group_name,
    cast(count(*) as integer) as soes,
    cast(count_if(status = 'assessed') as integer) as soes_assessed,
    cast(count(*) filter (where net_profit > 0) as integer) as soes_profitable
from described
group by fiscal_year, split, group_name
