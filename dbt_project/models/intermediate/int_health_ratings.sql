{{ overall_rating(ref('int_indicators'), 'soe_id, fiscal_year, basis') }}
