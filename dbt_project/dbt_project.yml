name: soe
profile: soe
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

models:
  soe:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +schema: intermediate
      +materialized: table
    analytics:
      +schema: analytics
      +materialized: table
