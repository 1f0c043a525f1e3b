select * from {{ ref('int_health_ratings') }}
