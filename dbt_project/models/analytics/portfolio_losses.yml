models:
  - name: portfolio_losses
    description: The portfolio's losses by year. Amounts are in the workspace's currency and unit.
    config:
      meta:
        key: [year]
        split: [guaranteed_stock, guaranteed_service, exposure, gross_expected_loss, expected_loss, unexpected_loss,
          stressed_loss, pv_expected_loss, pv_unexpected_loss, pv_stressed_loss, provision]
        of_gdp: [guaranteed_service, exposure, expected_loss, unexpected_loss, stressed_loss]
    columns:
      - {name: year, description: "{{ doc('year') }}"}
      - {name: guaranteed_stock, description: "{{ doc('guaranteed_stock') }}"}
      - {name: guaranteed_service, description: "{{ doc('guaranteed_service') }}"}
      - {name: exposure, description: "{{ doc('exposure') }}"}
      - {name: gross_expected_loss, description: "{{ doc('gross_expected_loss') }}"}
      - {name: expected_loss, description: "{{ doc('expected_loss') }}"}
      - {name: unexpected_loss, description: "{{ doc('group_unexpected') }}"}
      - {name: stressed_loss, description: "{{ doc('group_stressed') }}"}
      - {name: pv_expected_loss, description: "{{ doc('pv_expected_loss') }}"}
      - {name: pv_unexpected_loss, description: "{{ doc('pv_unexpected_loss') }}"}
      - {name: pv_stressed_loss, description: "{{ doc('pv_stressed_loss') }}"}
      - {name: provision, description: "{{ doc('provision') }}"}
      - {name: discount_rate, description: "{{ doc('group_rate') }}"}
      - {name: gdp, description: "{{ doc('gdp') }}"}
      - {name: gdp_extrapolated, description: "{{ doc('gdp_extrapolated') }}"}
      - {name: basis, description: "{{ doc('group_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}
      - {name: soes_counted, description: "{{ doc('credit_counted') }}"}
      - {name: soes_left_out, description: "{{ doc('soes_left_out') }}"}

  - name: owner_losses
    description: The same for each level of government.
    config:
      meta:
        key: [owner, year]
        split: [guaranteed_stock, guaranteed_service, exposure, gross_expected_loss, expected_loss, unexpected_loss,
          stressed_loss, pv_expected_loss, pv_unexpected_loss, pv_stressed_loss, provision]
        of_gdp: [guaranteed_service, exposure, expected_loss, unexpected_loss, stressed_loss]
    columns:
      - {name: owner, description: "{{ doc('owner') }}"}
      - {name: year, description: "{{ doc('year') }}"}
      - {name: guaranteed_stock, description: "{{ doc('guaranteed_stock') }}"}
      - {name: guaranteed_service, description: "{{ doc('guaranteed_service') }}"}
      - {name: exposure, description: "{{ doc('exposure') }}"}
      - {name: gross_expected_loss, description: "{{ doc('gross_expected_loss') }}"}
      - {name: expected_loss, description: "{{ doc('expected_loss') }}"}
      - {name: unexpected_loss, description: "{{ doc('group_unexpected') }}"}
      - {name: stressed_loss, description: "{{ doc('group_stressed') }}"}
      - {name: pv_expected_loss, description: "{{ doc('pv_expected_loss') }}"}
      - {name: pv_unexpected_loss, description: "{{ doc('pv_unexpected_loss') }}"}
      - {name: pv_stressed_loss, description: "{{ doc('pv_stressed_loss') }}"}
      - {name: provision, description: "{{ doc('provision') }}"}
      - {name: discount_rate, description: "{{ doc('group_rate') }}"}
      - {name: gdp, description: "{{ doc('gdp') }}"}
      - {name: gdp_extrapolated, description: "{{ doc('gdp_extrapolated') }}"}
      - {name: basis, description: "{{ doc('group_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}
      - {name: soes_counted, description: "{{ doc('credit_counted') }}"}
      - {name: soes_left_out, description: "{{ doc('soes_left_out') }}"}

  - name: credit_owners
    description: How far the losses of the portfolio and of each owner can be relied on.
    config:
      meta: {key: [owner]}
    columns:
      - name: owner
        description: central, subnational, unknown, or All for the whole portfolio.
      - {name: basis, description: "{{ doc('group_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}
      - {name: soes_counted, description: "{{ doc('credit_counted') }}"}
      - {name: soes_estimated, description: "{{ doc('soes_estimated') }}"}
      - {name: soes_indicative, description: "{{ doc('soes_indicative') }}"}
      - {name: soes_left_out, description: "{{ doc('soes_left_out') }}"}
      - {name: debt_left_out, description: "{{ doc('debt_left_out') }}"}

  - name: portfolio_credit
    description: >-
      One row, or none where no losses are computed: the portfolio's debt and lifetime losses. GDP is the
      base year's. Amounts are in the workspace's currency and unit.
    config:
      meta:
        key: []
        split: [face_value, outstanding, nominal_value, pv_debt, nominal_guaranteed, pv_guaranteed,
          npv_expected_loss, npv_stressed_loss, npv_unexpected_loss]
        of_gdp: [face_value, pv_debt, pv_guaranteed, npv_expected_loss, npv_unexpected_loss, npv_stressed_loss]
    columns:
      - name: distress
        description: "default or support: the definition in use."
      - {name: face_value, description: "{{ doc('face_value') }}"}
      - {name: outstanding, description: "{{ doc('outstanding') }}"}
      - {name: nominal_value, description: "{{ doc('nominal_value') }}"}
      - {name: pv_debt, description: "{{ doc('pv_debt') }}"}
      - {name: nominal_guaranteed, description: "{{ doc('nominal_guaranteed') }}"}
      - {name: pv_guaranteed, description: "{{ doc('pv_guaranteed') }}"}
      - {name: npv_expected_loss, description: "{{ doc('npv_expected_loss') }}"}
      - {name: npv_stressed_loss, description: "{{ doc('npv_stressed_loss') }}"}
      - {name: npv_unexpected_loss, description: "{{ doc('npv_unexpected_loss') }}"}
      - {name: discount_rate, description: "{{ doc('group_rate') }}"}
      - {name: fee_income, description: "{{ doc('fee_income') }}"}
      - {name: market_value, description: "{{ doc('market_value') }}"}
      - {name: subsidy, description: "{{ doc('subsidy') }}"}
      - {name: basis, description: "{{ doc('group_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}
      - {name: soes_counted, description: "{{ doc('credit_counted') }}"}
      - {name: soes_estimated, description: "{{ doc('soes_estimated') }}"}
      - {name: soes_indicative, description: "{{ doc('soes_indicative') }}"}
      - {name: soes_left_out, description: "{{ doc('soes_left_out') }}"}
      - {name: debt_left_out, description: "{{ doc('debt_left_out') }}"}

  - name: risk_impact
    description: The occupied cells of both risk-impact matrices.
    config:
      meta:
        key: [matrix, impact, rating_group]
        split: [pv_guaranteed]
    columns:
      - name: matrix
        description: gdp (guaranteed debt against GDP) or loss (expected loss against guaranteed debt).
      - name: impact
        description: small, medium or large.
      - {name: rating_group, description: "{{ doc('rating_group') }}"}
      - name: soes
        description: SOEs in the cell; credit_summary names them.
      - {name: pv_guaranteed, description: "{{ doc('pv_guaranteed') }}"}
      - {name: soes_estimated, description: "{{ doc('soes_estimated') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}

  - name: credit_limits
    description: Each limit against the explicit debt or losses of each year that has any.
    config:
      meta: {key: [limit_name, soe_id, year]}
    columns:
      - name: limit_name
        description: Its name under [credit.limits].
      - name: soe_id
        description: The SOE, or All for the portfolio.
      - {name: year, description: "{{ doc('year') }}"}
      - name: amount
        description: The opening stock or the year's loss.
      - name: ceiling
        description: The limit as an amount. Null where it needs a GDP that is unknown.
      - name: headroom
        description: The ceiling less the amount.
      - name: breached
        description: True where the amount is above the ceiling.
      - {name: basis, description: "{{ doc('group_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}

  - name: loss_quantiles
    description: >-
      The tail of the portfolio's losses. The explicit and implicit columns are the tails of those debts
      alone, and do not add up to the total.
    config:
      meta:
        key: [horizon, confidence]
        split: [mean_loss, value_at_risk, expected_shortfall, value_at_risk_error, expected_shortfall_error]
        of_gdp: [value_at_risk, expected_shortfall]
    columns:
      - {name: horizon, description: "{{ doc('horizon') }}"}
      - {name: confidence, description: "{{ doc('confidence') }}"}
      - name: mean_loss
        description: The distribution's mean.
      - name: value_at_risk
        description: The smallest loss that is not exceeded with this confidence.
      - name: expected_shortfall
        description: The mean loss in the worst outcomes, which have a probability of 1 less the confidence.
      - name: value_at_risk_error
        description: Its standard error. Null under quadrature.
      - name: expected_shortfall_error
        description: Its standard error. Null under quadrature.
      - name: method
        description: quadrature or simulation.
      - name: grid_step
        description: Under quadrature, the spacing of the losses that the total is computed on.
      - {name: basis, description: "{{ doc('group_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}

  - name: loss_contributions
    description: Each SOE's part of the portfolio's expected shortfall.
    config:
      meta: {key: [soe_id, horizon, confidence]}
    columns:
      - {name: soe_id, description: "{{ doc('soe_id') }}"}
      - {name: horizon, description: "{{ doc('horizon') }}"}
      - {name: confidence, description: "{{ doc('confidence') }}"}
      - name: contribution
        description: Its mean loss in the portfolio's worst outcomes, explicit and implicit together.
      - name: share
        description: That as a fraction of the expected shortfall.
      - {name: basis, description: "{{ doc('debt_basis') }}"}
      - {name: indicative, description: "{{ doc('indicative') }}"}
