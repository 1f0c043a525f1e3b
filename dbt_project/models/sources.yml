sources:
  - name: raw
    description: What the Dagster assets load. Statements here have passed the checks.
    tables:
      - name: workspace
      - name: soes
      - name: macro
      - name: statements
      - name: held_back
      - name: findings
      - name: reports
      - name: figures
      - name: line_items
      - name: indicators
      - name: health_thresholds
      - name: health_weights
      - name: parameters
  - name: risk
    description: What the Python models compute between the two passes of dbt.
    tables:
      - name: z_scores
