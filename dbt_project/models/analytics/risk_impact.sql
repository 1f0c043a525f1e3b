with placed as (
    select
        *,
        'gdp' as matrix,
        impact_by_gdp as impact
    from {{ ref('credit_summary') }}
    union all
    select
        *,
        'loss' as matrix,
        impact_by_loss as impact
    from {{ ref('credit_summary') }}
)

select
    matrix,
    impact,
    rating_group,
    cast(count(*) as integer) as soes,
    {{ exact_sum('pv_guaranteed') }} as pv_guaranteed,
    {{ exact_sum('pv_guaranteed_explicit') }} as pv_guaranteed_explicit,
    {{ exact_sum('pv_guaranteed_implicit') }} as pv_guaranteed_implicit,
    cast(count_if(basis = 'estimated') as integer) as soes_estimated,
    bool_or(indicative) as indicative
from placed
where in_portfolio and impact is not null
group by matrix, impact, rating_group
