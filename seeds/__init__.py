"""Every parameter and catalogue, as CSV with its source, and the few types built on them."""

from functools import cache
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent
ALL = "All"  # the sector that stands for every SOE
UNCLASSIFIED = "Unclassified"  # the sector of an SOE that has none


@cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv", keep_default_na=False, na_values=[""], encoding="utf-8")


def load(name: str) -> pd.DataFrame:
    """A seed as shipped."""
    return _read(name).copy()


def values(table: pd.DataFrame) -> dict[str, float]:
    """A table of `parameter, value` rows as a dictionary."""
    return dict(zip(table["parameter"], table["value"].astype(float), strict=True))
