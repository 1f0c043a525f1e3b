{% test one_row_for_each_key(model, key) %}
select {{ key }}
from {{ model }}
group by {{ key }}
having count(*) > 1
{% endtest %}
