-- The method's own sums. Each is null where one of its parts is unknown.
select
    *,
    revenue + other_operating_income as own_revenue,
    cost_of_sales + other_operating_expenses as operating_costs,
    operating_profit + depreciation as ebitda,
    short_term_debt + long_term_debt + short_term_leases + long_term_leases as borrowings
from {{ source('raw', 'statements') }}
