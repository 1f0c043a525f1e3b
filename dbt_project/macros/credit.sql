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

{# Losses by year for the whole portfolio (owner All) and for each owner, with GDP and coverage. #}
{% macro group_losses() -%}
    select
        l.*,
        {{ of_gdp('l', ['guaranteed_service', 'exposure', 'expected_loss', 'unexpected_loss', 'stressed_loss']) }},
        g.gdp,
        g.extrapolated as gdp_extrapolated,
        c.basis,
        c.indicative,
        c.soes_counted,
        c.soes_left_out
    from {{ source('risk', 'group_losses') }} as l
    inner join {{ ref('credit_owners') }} as c on l.owner = c.owner
    left join {{ source('risk', 'gdp') }} as g on l.year = g.year
{%- endmacro %}
