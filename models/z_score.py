"""Altman's Z-score for emerging markets, as in Box 1 of the IMF's SOE Health Check Tool guide (2021)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

INPUTS = [
    "total_current_assets",
    "total_current_liabilities",
    "retained_earnings",
    "operating_profit",
    "total_equity",
    "total_liabilities",
    "total_assets",
]
RATIOS = [
    "working_capital_to_assets",
    "retained_earnings_to_assets",
    "ebit_to_assets",
    "equity_to_liabilities",
]
_DECIMALS = 9  # a score meets a bound after rounding, or 0.1 + 0.2 would miss 0.3


def ratios(statements: pd.DataFrame) -> pd.DataFrame:
    assets, liabilities = (statements[n].where(statements[n] > 0) for n in ("total_assets", "total_liabilities"))
    working_capital = statements["total_current_assets"] - statements["total_current_liabilities"]
    return pd.DataFrame(
        {
            "working_capital_to_assets": working_capital / assets,
            "retained_earnings_to_assets": statements["retained_earnings"] / assets,
            "ebit_to_assets": statements["operating_profit"] / assets,
            "equity_to_liabilities": statements["total_equity"] / liabilities,
        }
    )


def score(ratios: pd.DataFrame, parameters: Mapping[str, float]) -> pd.Series:
    """The Z-score without Altman's constant, which is the one that the zones are set for."""
    return (ratios[RATIOS] * [parameters[name] for name in RATIOS]).sum(axis=1, skipna=False)


def category(z_score: pd.Series, parameters: Mapping[str, float]) -> pd.Series:
    rounded = z_score.round(_DECIMALS)
    zones = np.select([rounded > parameters["safe_above"], rounded < parameters["distress_below"]], [2, 4], 3)
    return pd.Series(zones, index=z_score.index, dtype="Int32").mask(z_score.isna())


def bond_rating(em_score: ArrayLike, scale: pd.DataFrame) -> NDArray[np.object_]:
    """The equivalent rating, from the score with the constant. `scale` runs from the best rating down."""
    scores = np.round(np.asarray(em_score, dtype=float), _DECIMALS)
    bounds = scale["em_score_from"].fillna(-np.inf).to_numpy()[::-1]
    names = scale["bond_rating"].to_numpy(object)[::-1]
    ratings = names[np.searchsorted(bounds, scores, side="right") - 1]
    ratings[np.isnan(scores)] = None
    return ratings


def assess(statements: pd.DataFrame, parameters: Mapping[str, float], scale: pd.DataFrame) -> pd.DataFrame:
    """For each statement: both scores, the category, the rating, the four ratios, and why any is missing."""
    parts = ratios(statements)
    z_score = score(parts, parameters)
    em_score = z_score + parameters["em_constant"]
    return parts.assign(
        z_score=z_score,
        em_score=em_score,
        category=category(z_score, parameters),
        bond_rating=pd.Series(bond_rating(em_score, scale), index=statements.index, dtype="str"),
        note=_notes(statements[z_score.isna()]),
    )


def _notes(unscored: pd.DataFrame) -> pd.Series:
    unknown = pd.Series("", index=unscored.index, dtype="str")
    for name in INPUTS:
        unknown += np.where(unscored[name].isna(), f", {name}", "")
    undefined = np.where(unscored["total_assets"] <= 0, "total assets", "total liabilities")
    notes = ("Unknown: " + unknown.str[2:]).where(unknown != "", "Zero or negative: " + undefined.astype(object))
    return notes.astype("str")
