"""The macro file: GDP, prices and rates by year."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ingest.options import UNIT_SIZE, FileOptions
from ingest.registry import years
from ingest.tables import read_table

SERIES = [
    *("gdp", "real_growth_pct", "inflation_pct", "world_growth_pct", "world_inflation_pct"),
    *("exchange_rate", "exchange_rate_end", "short_rate_pct", "long_rate_pct"),
    *("fx_short_rate_pct", "fx_long_rate_pct", "oil_price", "commodity_price"),
]
COLUMNS = {"year": "int32", **dict.fromkeys(SERIES, "float64")}


def read_macro(
    paths: Mapping[str, Path],
    options: FileOptions,
    unit: str,
    currency: str | None,
    found: list[pd.DataFrame],
) -> pd.DataFrame:
    """One row a year, with GDP in the workspace's currency and unit."""
    table = read_table(paths, ["year", "gdp"], [*SERIES[1:], "unit", "currency"], options, found)
    if table is None:
        return pd.DataFrame(columns=list(COLUMNS)).astype(COLUMNS)
    macro = table.numbers(*SERIES).assign(year=years(table, "year", required=True))
    table.unique(macro[["year"]])
    for name in SERIES:
        if not name.endswith("_pct"):
            table.reject(macro[name] <= 0, name, lambda text: f"'{text}' is not above zero. Leave it blank if unknown.")
    size = table.unit_sizes(unit, found)
    macro["gdp"] = macro["gdp"] * size / UNIT_SIZE[unit]

    stated = table.currencies(currency, found)
    foreign = stated.notna() & (stated != currency) & (currency is not None)
    table.reject(
        foreign & ((stated != "USD") | macro["exchange_rate"].isna()),
        "currency",
        lambda _: (
            f"GDP is in a currency that cannot be converted. Give it in {currency}, or in USD with exchange_rate."
        ),
    )
    macro["gdp"] = macro["gdp"].mask(foreign, macro["gdp"] * macro["exchange_rate"])
    table.problems.stop_if_any()
    return macro[list(COLUMNS)].astype(COLUMNS).sort_values("year", ignore_index=True)
