"""Macro series carried past the end of their forecasts."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def gdp(macro: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    """By year. Past its last figure GDP grows at its last rate, and is unknown if there is none."""
    known = macro.set_index("year")["gdp"].dropna()
    path = pd.DataFrame({"gdp": known}, dtype=float).reindex(pd.RangeIndex(first, last + 1, name="year"))
    beyond = path.index > (known.index[-1] if len(known) else last)
    if len(known) > 1:
        growth = (known.iloc[-1] / known.iloc[-2]) ** (1 / (known.index[-1] - known.index[-2]))
        path.loc[beyond, "gdp"] = known.iloc[-1] * growth ** (path.index[beyond] - known.index[-1]).to_numpy()
    return path.assign(extrapolated=beyond & path["gdp"].notna())


def exchange_rate_index(macro: pd.DataFrame, base_year: int, years: int) -> NDArray[np.float64] | None:
    """The closing rate of each later year over the base year's; None without a forecast. The last rate holds."""
    series = macro.set_index("year")
    closing = (
        series["exchange_rate_end"].fillna(series["exchange_rate"]).reindex(range(base_year, base_year + years + 1))
    )
    if np.isnan(closing.iloc[0]) or closing.iloc[1:].isna().all():
        return None
    return (closing.ffill() / closing.iloc[0]).to_numpy()[1:]
