# Run by the test suite, not by a refresh. Every expected value is worked by hand.
unit_tests:
  - name: a_sectors_row_beats_the_row_for_all
    model: int_indicator_rules
    given:
      - input: ref('stg_soes')
        rows: [{sector: Water}, {sector: Rail}]
      - input: source('raw', 'indicators')
        rows: [{indicator: current_ratio, safer: higher}]
      - input: source('raw', 'health_thresholds')
        rows:
          - {indicator: current_ratio, sector: All, cut_1: 2.0}
          - {indicator: current_ratio, sector: Water, cut_1: 1.2}
      - input: source('raw', 'health_weights')
        rows:
          - {indicator: current_ratio, sector: All, weight_pct: 15}
          - {indicator: current_ratio, sector: Rail, weight_pct: 40}
    expect:
      rows:
        - {sector: All, cut_1: 2.0, weight_pct: 15}
        - {sector: Water, cut_1: 1.2, weight_pct: 15}
        - {sector: Rail, cut_1: 2.0, weight_pct: 40}

  - name: the_first_cut_must_be_beaten_and_later_cuts_take_the_safer_side
    model: int_indicators
    given:
      - input: ref('stg_statements')
        format: csv
        rows: |
          soe_id,fiscal_year,total_current_assets,total_current_liabilities
          A,1,201,100
          A,2,200,100
          A,3,150,100
          A,4,130,100
          A,5,100,100
          A,6,99,100
          A,7,50,0
          A,8,0,0
          A,9,50,-10
      - input: ref('stg_soes')
        rows: [{soe_id: A, sector: Water}]
      - input: ref('int_indicator_rules')
        format: csv
        rows: |
          sector,indicator,direction,when_undefined,denominator,cut_1,cut_2,cut_3,cut_4
          Water,current_ratio,1,nothing_to_cover,current liabilities,2.0,1.5,1.3,1.0
      - {input: "source('raw', 'indicators')", rows: []}
      - {input: "source('raw', 'parameters')", rows: []}
    expect:
      format: csv
      rows: |
        fiscal_year,value,category,note
        1,2.01,1,
        2,2.0,2,
        3,1.5,2,
        4,1.3,3,
        5,1.0,4,
        6,0.99,5,
        7,,1,Nothing to cover: no current liabilities
        8,,,Nothing to cover: no current liabilities
        9,,,Negative: current liabilities

  - name: the_score_is_rescaled_needs_half_the_weight_and_rounds_half_up
    model: int_health_ratings
    given:
      - input: ref('int_indicators')
        format: csv
        rows: |
          soe_id,weight_pct,category
          half_up,50,2
          half_up,50,3
          half_up,0,5
          rescaled,40,5
          rescaled,10,1
          rescaled,50,
          too_few,49,1
          too_few,51,
      - input: source('raw', 'parameters')
        rows: [{parameter: minimum_weight_covered, value: 0.5}]
    expect:
      format: csv
      rows: |
        soe_id,score,category,weight_covered
        half_up,2.5,3,1.0
        rescaled,4.2,4,0.5
        too_few,,,0.49

  - name: a_subsidiary_is_out_of_the_sums_only_while_an_ancestor_is_assessed
    model: int_soe_years
    given:
      - input: ref('stg_statements')
        rows:
          - {soe_id: parent, fiscal_year: 2022}
          - {soe_id: child, fiscal_year: 2022}
          - {soe_id: child, fiscal_year: 2023}
      - input: source('raw', 'held_back')
        rows: [{soe_id: parent, fiscal_year: 2023}]
      - input: ref('int_soes')
        rows:
          - {soe_id: parent, financial: false}
          - {soe_id: child, financial: false}
          - {soe_id: silent, financial: false, last_year: 2022}
          - {soe_id: bank, financial: true}
      - input: ref('int_ancestors')
        rows: [{soe_id: child, ancestor_id: parent}]
    expect:
      rows:
        - {soe_id: parent, fiscal_year: 2022, status: assessed, in_sums: true}
        - {soe_id: child, fiscal_year: 2022, status: assessed, in_sums: false}
        - {soe_id: silent, fiscal_year: 2022, status: missing, in_sums: false}
        - {soe_id: parent, fiscal_year: 2023, status: held_back, in_sums: false}
        - {soe_id: child, fiscal_year: 2023, status: assessed, in_sums: true}

  - name: a_groups_indicator_is_a_ratio_of_sums_over_complete_soes
    model: int_group_indicators
    given:
      - input: ref('int_indicators')
        format: csv
        rows: |
          soe_id,fiscal_year,indicator,numerator,denominator
          A,2023,return_on_equity,10,100
          B,2023,return_on_equity,-20,300
          C,2023,return_on_equity,,5000
      - input: ref('int_members')
        format: csv
        rows: |
          soe_id,fiscal_year,split,group_name,in_sums
          A,2023,sector,All,true
          B,2023,sector,All,true
          C,2023,sector,All,true
      - input: ref('int_group_coverage')
        rows: [{fiscal_year: 2023, split: sector, group_name: All, soes_counted: 3}]
      - input: source('raw', 'indicators')
        rows: [{indicator: return_on_equity}]
      - input: ref('int_indicator_rules')
        rows:
          - {sector: All, indicator: return_on_equity, direction: 1, cut_1: 0.15, cut_2: 0.08, cut_3: 0, cut_4: -0.1}
    expect:
      rows: [{value: -0.025, category: 4, soes_counted: 2, soes_unknown: 1}]
