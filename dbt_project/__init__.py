"""The dbt project: ratios, categories and aggregates in SQL."""

from pathlib import Path

FOLDER = Path(__file__).parent
