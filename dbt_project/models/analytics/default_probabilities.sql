select * from {{ source('risk', 'default_probabilities') }}
