{# The one division. DuckDB gives infinity for x / 0, and a negative denominator turns a ratio's meaning around. #}
{% macro safe_divide(numerator, denominator) -%}
    case when ({{ denominator }}) > 0 then ({{ numerator }}) / ({{ denominator }}) end
{%- endmacro %}

{# Sums of floats depend on the order in which threads meet the rows. Sums of decimals do not. #}
{% macro exact_sum(amount) -%}
    cast(sum(cast({{ amount }} as decimal(38, 9))) as double)
{%- endmacro %}

{# A value as it meets a threshold: 0.1 + 0.2 is on a cut of 0.3. #}
{% macro at_threshold(value) -%}
    round({{ value }}, 9)
{%- endmacro %}

{% macro parameter(name) -%}
    (select p.value from {{ source('raw', 'parameters') }} as p where p.parameter = '{{ name }}')
{%- endmacro %}

{# An unknown value has no rank. #}
{% macro rank_in_year(value, direction) -%}
    case when {{ value }} is not null then cast(
        rank() over (partition by r.fiscal_year order by {{ value }} {{ direction }} nulls last) as integer
    ) end
{%- endmacro %}
