select * exclude (unknown_items, own_revenue, operating_costs, borrowings)
from {{ ref('stg_statements') }}
