with members as (
    select
        *,
        'All' as group_name
    from {{ ref('credit_coverage') }}
    union all
    select
        *,
        owner as group_name
    from {{ ref('credit_coverage') }}
)

select
    group_name as owner,
    case
        when bool_and(basis = 'estimated') filter (where in_portfolio) then 'estimated'
        when bool_or(basis = 'estimated') filter (where in_portfolio) then 'partly_estimated'
        when bool_or(in_portfolio) then 'debt_file'
    end as basis,
    bool_or(indicative) filter (where in_portfolio) as indicative,
    cast(count_if(in_portfolio) as integer) as soes_counted,
    cast(count(*) filter (where in_portfolio and basis = 'estimated') as integer) as soes_estimated,
    cast(count(*) filter (where in_portfolio and indicative) as integer) as soes_indicative,
    cast(count_if(status = 'left_out') as integer) as soes_left_out,
    {{ exact_sum('debt_left_out') }} as debt_left_out
from members
group by group_name
