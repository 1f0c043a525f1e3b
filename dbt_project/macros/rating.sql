{#
    Value, category and note of each indicator. `terms` has sector, indicator, numerator and denominator;
    `rules` is int_indicator_rules. The first cut must be beaten; a value on a later cut takes the safer side.
#}
{% macro rate_indicators(terms, rules) -%}
    {%- set value = safe_divide('t.numerator', 't.denominator') -%}
    {%- set safety = 'r.direction * ' ~ at_threshold(value) -%}
    select
        t.*,
        r.weight_pct,
        {{ value }} as value,
        case
            when t.numerator is null or t.denominator is null or r.cut_1 is null then null
            when t.denominator > 0
                then case
                    when {{ safety }} > r.direction * r.cut_1 then 1
                    when {{ safety }} >= r.direction * r.cut_2 then 2
                    when {{ safety }} >= r.direction * r.cut_3 then 3
                    when {{ safety }} >= r.direction * r.cut_4 then 4
                    else 5
                end
            when r.when_undefined = 'worst' then 5
            when r.when_undefined = 'worst_if_costs' and t.numerator > 0 then 5
            when r.when_undefined = 'nothing_to_cover' and t.denominator = 0 and t.numerator > 0 then 1
        end as category,
        case
            when t.denominator = 0 and r.when_undefined = 'nothing_to_cover'
                then 'Nothing to cover: no ' || r.denominator
            when t.denominator = 0 then 'Zero: ' || r.denominator
            when t.denominator < 0 then 'Negative: ' || r.denominator
        end as undefined_note
    from {{ terms }} as t
    inner join {{ rules }} as r on t.sector = r.sector and t.indicator = r.indicator
{%- endmacro %}

{# The weighted mean of the categories that exist, for each key of a relation of rated indicators. #}
{% macro overall_rating(indicators, key) -%}
    with weighed as (
        select
            {{ key }},
            {{ exact_sum('weight_pct * category') }} as points,
            {{ exact_sum('case when category is null then 0 else weight_pct end') }} as rated_weight,
            {{ exact_sum('weight_pct') }} as whole_weight
        from {{ indicators }}
        where weight_pct > 0
        group by {{ key }}
    ),

    scored as (
        select
            {{ key }},
            {{ safe_divide('rated_weight', 'whole_weight') }} as weight_covered,
            case
                when {{ at_threshold('weight_covered') }} >= {{ parameter('minimum_weight_covered') }}
                    then {{ safe_divide('points', 'rated_weight') }}
            end as score
        from weighed
    )

    select
        {{ key }},
        score,
        cast(floor({{ at_threshold('score') }} + 0.5) as integer) as category,
        weight_covered,
        case when score is null then 'Too few of the weighted indicators have a category' end as note
    from scored
{%- endmacro %}
