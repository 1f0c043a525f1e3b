-- One list a statement, in the order of raw.line_items. Years are compared on these before they are
-- unnested, which is many times quicker than joining a row for each amount.
with amounts as (
    select
        * exclude (
            scope, period_end, reported_on, derived_items, unknown_items, has_errors,
            own_revenue, operating_costs, borrowings
        )
    from {{ ref('stg_statements') }}
)

select
    soe_id,
    fiscal_year,
    basis,
    list_value(*columns(* exclude (soe_id, fiscal_year, basis))) as amounts  -- noqa: PRS
from amounts
