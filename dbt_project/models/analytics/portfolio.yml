models:
  - name: portfolio_indicators
    description: Each indicator as a ratio of sums, by sector and for all SOEs.
    config:
      meta: {key: [fiscal_year, sector, indicator]}
    data_tests:
      - one_row_for_each_key:
          name: portfolio_indicators_key
          arguments: {key: "fiscal_year, sector, indicator"}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: sector, description: "{{ doc('sector_or_all') }}"}
      - {name: indicator, description: "{{ doc('indicator') }}"}
      - {name: value, description: "{{ doc('group_value') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: note, description: "{{ doc('note') }}"}
      - {name: soes_counted, description: "{{ doc('soes_counted') }}"}
      - {name: soes_unknown, description: "{{ doc('soes_unknown') }}"}
      - {name: soes_held_back, description: "{{ doc('soes_held_back') }}"}
      - {name: soes_missing, description: "{{ doc('soes_missing') }}"}
      - {name: soes_forecast, description: "{{ doc('soes_forecast') }}"}
      - {name: numerator, description: "{{ doc('numerator') }}"}
      - {name: denominator, description: "{{ doc('denominator') }}"}

  - name: portfolio_summary
    description: The overall rating and the coverage of the sums, by sector and for all SOEs.
    config:
      meta: {key: [fiscal_year, sector]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: sector, description: "{{ doc('sector_or_all') }}"}
      - {name: score, description: "{{ doc('score') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: weight_covered, description: "{{ doc('weight_covered') }}"}
      - {name: note, description: "{{ doc('note') }}"}
      - {name: soes_expected, description: "{{ doc('soes_expected') }}"}
      - {name: soes_counted, description: "{{ doc('soes_counted') }}"}
      - {name: soes_in_parent, description: "{{ doc('soes_in_parent') }}"}
      - {name: soes_held_back, description: "{{ doc('soes_held_back') }}"}
      - {name: soes_missing, description: "{{ doc('soes_missing') }}"}
      - {name: soes_forecast, description: "{{ doc('soes_forecast') }}"}
      - {name: soes_with_errors, description: "{{ doc('soes_with_errors') }}"}
      - {name: soes_profitable, description: "{{ doc('soes_profitable') }}"}
      - {name: soes_loss_making, description: "{{ doc('soes_loss_making') }}"}

  - name: portfolio_statements
    description: Aggregate statements and government transactions, by sector and for all SOEs.
    config:
      meta: {key: [fiscal_year, sector, line_item]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: sector, description: "{{ doc('sector_or_all') }}"}
      - {name: line_item, description: "{{ doc('line_item') }}"}
      - {name: amount, description: "{{ doc('group_amount') }}"}
      - {name: amount_gdp_pct, description: "{{ doc('amount_gdp_pct') }}"}
      - {name: soes_counted, description: "{{ doc('soes_counted') }}"}
      - {name: soes_unknown, description: "{{ doc('soes_unknown') }}"}
      - {name: soes_held_back, description: "{{ doc('soes_held_back') }}"}
      - {name: soes_missing, description: "{{ doc('soes_missing') }}"}
      - {name: soes_forecast, description: "{{ doc('soes_forecast') }}"}

  - name: owner_indicators
    description: Each indicator as a ratio of sums, by level of government.
    config:
      meta: {key: [fiscal_year, owner, indicator]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: owner, description: "{{ doc('owner') }}"}
      - {name: indicator, description: "{{ doc('indicator') }}"}
      - {name: value, description: "{{ doc('group_value') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: note, description: "{{ doc('note') }}"}
      - {name: soes_counted, description: "{{ doc('soes_counted') }}"}
      - {name: soes_unknown, description: "{{ doc('soes_unknown') }}"}
      - {name: soes_held_back, description: "{{ doc('soes_held_back') }}"}
      - {name: soes_missing, description: "{{ doc('soes_missing') }}"}
      - {name: soes_forecast, description: "{{ doc('soes_forecast') }}"}
      - {name: numerator, description: "{{ doc('numerator') }}"}
      - {name: denominator, description: "{{ doc('denominator') }}"}

  - name: owner_summary
    description: The overall rating and the coverage of the sums, by level of government.
    config:
      meta: {key: [fiscal_year, owner]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: owner, description: "{{ doc('owner') }}"}
      - {name: score, description: "{{ doc('score') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: weight_covered, description: "{{ doc('weight_covered') }}"}
      - {name: note, description: "{{ doc('note') }}"}
      - {name: soes_expected, description: "{{ doc('soes_expected') }}"}
      - {name: soes_counted, description: "{{ doc('soes_counted') }}"}
      - {name: soes_in_parent, description: "{{ doc('soes_in_parent') }}"}
      - {name: soes_held_back, description: "{{ doc('soes_held_back') }}"}
      - {name: soes_missing, description: "{{ doc('soes_missing') }}"}
      - {name: soes_forecast, description: "{{ doc('soes_forecast') }}"}
      - {name: soes_with_errors, description: "{{ doc('soes_with_errors') }}"}
      - {name: soes_profitable, description: "{{ doc('soes_profitable') }}"}
      - {name: soes_loss_making, description: "{{ doc('soes_loss_making') }}"}

  - name: owner_statements
    description: Aggregate statements and government transactions, by level of government.
    config:
      meta: {key: [fiscal_year, owner, line_item]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: owner, description: "{{ doc('owner') }}"}
      - {name: line_item, description: "{{ doc('line_item') }}"}
      - {name: amount, description: "{{ doc('group_amount') }}"}
      - {name: amount_gdp_pct, description: "{{ doc('amount_gdp_pct') }}"}
      - {name: soes_counted, description: "{{ doc('soes_counted') }}"}
      - {name: soes_unknown, description: "{{ doc('soes_unknown') }}"}
      - {name: soes_held_back, description: "{{ doc('soes_held_back') }}"}
      - {name: soes_missing, description: "{{ doc('soes_missing') }}"}
      - {name: soes_forecast, description: "{{ doc('soes_forecast') }}"}

  - name: category_distribution
    description: >-
      How many assessed SOEs, subsidiaries included, fall in each category, and the worst of them.
    config:
      meta: {key: [fiscal_year, sector, indicator]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - {name: sector, description: "{{ doc('sector_or_all') }}"}
      - name: indicator
        description: An indicator; overall for the health score; or z_score.
      - name: soes_category_1
        description: SOEs in category 1.
      - name: soes_category_2
        description: SOEs in category 2.
      - name: soes_category_3
        description: SOEs in category 3.
      - name: soes_category_4
        description: SOEs in category 4.
      - name: soes_category_5
        description: SOEs in category 5.
      - name: soes_unrated
        description: SOEs with no category.
      - name: worst_soe_id
        description: The SOE with the worst category and, within it, the worst value. Larger liabilities break a tie.
      - name: worst_value
        description: That SOE's value. Null where its category comes from a rule, as with negative equity.
      - name: worst_category
        description: That SOE's category.

  - name: soe_counts
    description: >-
      Non-financial SOEs, subsidiaries included, counted by sector, owner, legal form and shareholder.
    config:
      meta: {key: [fiscal_year, split, group_name]}
    columns:
      - {name: fiscal_year, description: "{{ doc('fiscal_year') }}"}
      - name: split
        description: "sector, owner, legal_form or shareholder. Filter on it: each counts every SOE."
      - name: group_name
        description: The sector, owner, legal form or shareholder.
      - name: soes
        description: SOEs expected in the year.
      - name: soes_assessed
        description: Of those, the ones with checked statements.
      - name: soes_profitable
        description: Of those, the ones with a net profit.
