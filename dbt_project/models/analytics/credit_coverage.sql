select
    c.*,
    o.owner,
    c.status = 'counted' as in_portfolio,
    case when c.basis is not null then r.indicative end as indicative
from {{ source('risk', 'credit_coverage') }} as c
inner join {{ ref('int_soes') }} as o on c.soe_id = o.soe_id
left join {{ ref('credit_ratings') }} as r on c.soe_id = r.soe_id
inner join {{ ref('int_credit_soes') }} as s on c.soe_id = s.soe_id
-- A bank or a former SOE belongs here only if the user has given it a rating or debt.
where ((s.is_current or s.base_year is null) and not o.financial) or r.soe_id is not null or c.debt_left_out > 0
