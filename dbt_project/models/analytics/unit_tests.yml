# Run by the test suite, not by a refresh. Every expected value is worked by hand.
unit_tests:
  - name: non_market_takes_three_failures_in_a_row
    model: market_test
    given:
      - input: ref('int_indicators')
        format: csv
        rows: |
          soe_id,fiscal_year,indicator,value,numerator,denominator
          A,2015,fifty_percent_test,2.0,200,100
          A,2016,fifty_percent_test,2.1,210,100
          A,2017,fifty_percent_test,,50,0
          A,2018,fifty_percent_test,3.0,300,100
          A,2020,fifty_percent_test,3.0,300,100
          A,2021,fifty_percent_test,1.0,100,100
      - input: source('raw', 'parameters')
        rows: [{parameter: non_market_cut, value: 2}, {parameter: non_market_years, value: 3}]
    expect:
      rows:
        - {fiscal_year: 2015, non_market: false}
        - {fiscal_year: 2016, non_market: false}
        - {fiscal_year: 2017, non_market: false}
        - {fiscal_year: 2018, non_market: true}
        - {fiscal_year: 2020, non_market: null}
        - {fiscal_year: 2021, non_market: false}

  - name: no_ebitda_ranks_first_and_unknown_has_no_rank
    model: rankings
    given:
      - input: ref('int_indicators')
        format: csv
        rows: |
          soe_id,fiscal_year,indicator,value,numerator,denominator
          A,2023,debt_to_ebitda,60,600,10
          B,2023,debt_to_ebitda,,150,-5
          C,2023,debt_to_ebitda,,250,
      - input: ref('stg_statements')
        format: csv
        rows: |
          soe_id,fiscal_year,total_liabilities,total_current_assets,inventory,total_current_liabilities
          A,2023,600,100,20,50
          B,2023,150,100,20,90
          C,2023,250,100,,10
      - input: ref('int_soe_years')
        rows:
          - {soe_id: A, fiscal_year: 2023, in_sums: true}
          - {soe_id: B, fiscal_year: 2023, in_sums: true}
          - {soe_id: C, fiscal_year: 2023, in_sums: false}
      - input: source('raw', 'macro')
        rows: [{year: 2023, gdp: 10000}]
    expect:
      format: csv
      rows: |
        soe_id,liabilities_rank,liabilities_share,liabilities_gdp_pct,debt_to_ebitda_rank,net_liquid_assets,net_liquid_assets_rank
        A,1,0.8,6,2,30,2
        B,3,0.2,1.5,1,-10,1
        C,2,,2.5,,,
