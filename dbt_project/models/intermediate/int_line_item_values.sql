with amounts as (
    select * exclude (
        basis, scope, period_end, reported_on, derived_items, unknown_items, has_errors,
        own_revenue, operating_costs, borrowings
    )
    from {{ ref('stg_statements') }}
)

-- Unknown amounts give no row.
select *
from amounts
unpivot (amount for line_item in (columns(* exclude (soe_id, fiscal_year))))
