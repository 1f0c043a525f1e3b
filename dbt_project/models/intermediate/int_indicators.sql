with statements as (
    select
        s.*,
        o.sector
    from {{ ref('stg_statements') }} as s
    inner join {{ ref('stg_soes') }} as o on s.soe_id = o.soe_id
),

terms as (
    {{ indicator_terms('statements', 'soe_id, fiscal_year, sector, basis, unknown_items') }}
),

rated as (
    {{ rate_indicators('terms', ref('int_indicator_rules')) }}
),

inputs as (
    select
        indicator,
        unnest(string_split(inputs, ' ')) as line_item
    from {{ source('raw', 'indicators') }}
),

patterns as (
    select distinct unknown_items from statements
),

unknown_inputs as (
    select
        u.unknown_items,
        i.indicator,
        'Unknown: ' || string_agg(i.line_item, ', ' order by i.line_item) as note
    from patterns as u
    inner join inputs as i on list_contains(string_split(u.unknown_items, ', '), i.line_item)
    group by u.unknown_items, i.indicator
)

select
    r.* exclude (unknown_items, undefined_note),
    coalesce(u.note, r.undefined_note) as note
from rated as r
left join unknown_inputs as u on r.unknown_items = u.unknown_items and r.indicator = u.indicator
