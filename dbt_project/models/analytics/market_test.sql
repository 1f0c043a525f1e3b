with tests as (
    select
        soe_id,
        fiscal_year,
        basis,
        value as fifty_percent_test,
        case
            when value is not null then {{ at_threshold('value') }} > {{ parameter('non_market_cut') }}
            when denominator <= 0 and numerator > 0 then true  -- costs, and no own revenue to meet them
        end as failed
    from {{ ref('int_indicators') }}
    where indicator = 'fifty_percent_test'
),

runs as (
    select
        t.soe_id,
        t.fiscal_year,
        t.basis,
        t.fifty_percent_test,
        count(*) filter (where earlier.failed) as years_failed,
        count(*) filter (where not earlier.failed) as years_passed
    from tests as t
    inner join tests as earlier
        on
            t.soe_id = earlier.soe_id
            and t.fiscal_year - earlier.fiscal_year between 0 and {{ parameter('non_market_years') }} - 1
    group by t.soe_id, t.fiscal_year, t.basis, t.fifty_percent_test
),

flagged as (
    select
        soe_id,
        fiscal_year,
        basis,
        fifty_percent_test,
        case
            when years_passed > 0 then false
            when years_failed = {{ parameter('non_market_years') }} then true
        end as non_market
    from runs
)

select
    *,
    case when non_market is null then 'No year passes the test, and some are missing or unknown' end as note
from flagged
