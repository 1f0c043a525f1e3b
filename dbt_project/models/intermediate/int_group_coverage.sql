select
    m.fiscal_year,
    m.split,
    m.group_name,
    cast(count(*) as integer) as soes_expected,
    cast(count_if(m.in_sums) as integer) as soes_counted,
    cast(count_if(m.in_parent) as integer) as soes_in_parent,
    cast(count_if(m.status = 'held_back' and not m.in_parent) as integer) as soes_held_back,
    cast(count_if(m.status = 'missing' and not m.in_parent) as integer) as soes_missing,
    cast(count(*) filter (where m.in_sums and s.basis = 'forecast') as integer) as soes_forecast,
    cast(count(*) filter (where m.in_sums and s.has_errors) as integer) as soes_with_errors,
    cast(count(*) filter (where m.in_sums and s.net_profit > 0) as integer) as soes_profitable,
    cast(count(*) filter (where m.in_sums and s.net_profit < 0) as integer) as soes_loss_making
from {{ ref('int_members') }} as m
left join {{ ref('stg_statements') }} as s on m.soe_id = s.soe_id and m.fiscal_year = s.fiscal_year
group by m.fiscal_year, m.split, m.group_name
