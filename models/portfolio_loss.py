"""The portfolio's annual losses, provisions and limits (Guidance Note, sections III.e and III.f)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from models.correlation import Correlations
from models.credit_loss import PARTS, split, with_companions

_ADDED = [
    "guaranteed_stock",
    "guaranteed_service",
    "exposure",
    "gross_expected_loss",
    "expected_loss",
    "pv_expected_loss",
]


def annual(soe_years: pd.DataFrame, correlations: Correlations) -> pd.DataFrame:
    """By year. Expected losses add up. Unexpected ones combine by their correlations, each floored at zero."""
    years = soe_years.groupby("year")[with_companions(_ADDED)].sum()
    for part in PARTS:
        each = soe_years.pivot(index="soe_id", columns="year", values=f"unexpected_loss{part}")
        years[f"unexpected_loss{part}"] = correlations.combine(each.fillna(0).clip(lower=0))
        years[f"stressed_loss{part}"] = years[f"expected_loss{part}"] + years[f"unexpected_loss{part}"]
    return years


def mean_discount_rate(instruments: pd.DataFrame, otherwise: float, part: str = "") -> float:
    weights = split(instruments, ["pv_guaranteed"])[f"pv_guaranteed{part}"]
    return float(np.average(instruments["discount_rate"], weights=weights)) if weights.sum() > 0 else otherwise


def present_values(years: pd.DataFrame, instruments: pd.DataFrame, otherwise: float, base_year: int) -> pd.DataFrame:
    """Expected losses keep their instruments' own rates. The unexpected loss belongs to none, and takes their mean."""
    values = pd.DataFrame(index=years.index)
    for part in PARTS:
        discount = (1 + mean_discount_rate(instruments, otherwise, part)) ** (base_year - years.index.to_numpy(float))
        values[f"pv_unexpected_loss{part}"] = years[f"unexpected_loss{part}"] * discount
        values[f"pv_stressed_loss{part}"] = years[f"pv_expected_loss{part}"] + values[f"pv_unexpected_loss{part}"]
    return values


def provisions(years: pd.DataFrame, of_expected: float, of_unexpected: float) -> pd.DataFrame:
    return pd.DataFrame(
        {
            f"provision{part}": of_expected * years[f"expected_loss{part}"]
            + of_unexpected * years[f"unexpected_loss{part}"].clip(lower=0)
            for part in PARTS
        }
    )


def limits(
    soe_years: pd.DataFrame, years: pd.DataFrame, gdp: pd.Series, ceilings: Mapping[str, float], whole: str
) -> pd.DataFrame:
    """Each ceiling against the explicit debt or losses of each year. `whole` stands for the portfolio in soe_id.

    A ceiling in `_gdp_pct` is a percentage of GDP: for an opening stock, that of the year just ended.
    """
    portfolio = years.reset_index().assign(soe_id=whole)
    tested = [portfolio[["soe_id", "year"]].head(0).assign(limit_name="", amount=0.0, ceiling=0.0)]
    for name, ceiling in ceilings.items():
        measure = name.removesuffix("_gdp_pct")
        is_stock = measure.endswith("stock")
        rows = soe_years if measure.startswith("soe_") else portfolio
        amount = rows["guaranteed_stock_explicit" if is_stock else f"{measure}_explicit"]
        allowed = ceiling if measure == name else ceiling / 100 * (rows["year"] - is_stock).map(gdp)
        tested.append(rows[["soe_id", "year"]].assign(limit_name=name, amount=amount, ceiling=allowed)[amount > 0])
    table = pd.concat(tested, ignore_index=True).astype({"limit_name": "str", "soe_id": "str", "ceiling": float})
    headroom = table["ceiling"] - table["amount"]
    return table.assign(headroom=headroom, breached=(headroom.round(9) < 0).astype("boolean").mask(headroom.isna()))
