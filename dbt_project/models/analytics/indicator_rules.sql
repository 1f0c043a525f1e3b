select
    r.* exclude (denominator, when_undefined, direction),
    i.label,
    i.family,
    i.formula,
    i.safer
from {{ ref('int_indicator_rules') }} as r
inner join {{ source('raw', 'indicators') }} as i on r.indicator = i.indicator
