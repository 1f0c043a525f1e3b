{# For each amount, its percentage of GDP; with `parts`, those of its explicit and implicit companions too. #}
{% macro of_gdp(table, names, parts=true) -%}
    {%- for name in names -%}
        {%- for part in (['', '_explicit', '_implicit'] if parts else ['']) -%}
            {{ safe_divide('100 * ' ~ table ~ '.' ~ name ~ part, 'g.gdp') }} as {{ name ~ part }}_gdp_pct
            {{- ', ' if not loop.last -}}
        {%- endfor -%}
        {{- ', ' if not loop.last -}}
    {%- endfor -%}
{%- endmacro %}

{# The size of an impact in a risk-impact matrix. Lower bounds are included. #}
{% macro impact(percent, measure) -%}
    case
        when {{ at_threshold(percent) }} >= {{ parameter('large_impact_' ~ measure) }} then 'large'
        when {{ at_threshold(percent) }} >= {{ parameter('medium_impact_' ~ measure) }} then 'medium'
        when {{ percent }} is not null then 'small'
    end
{%- endmacro %}
