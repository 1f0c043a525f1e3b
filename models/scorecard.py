"""A scorecard engine. Factors, bands, weights and the scale are all data."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

_DECIMALS = 9  # a value meets a cut after rounding, or 0.1 + 0.2 would miss 0.3


@dataclass(frozen=True)
class Scorecard:
    scale: Mapping[str, float]  # each rating with the score from which it applies, the best first
    worst_score: float  # that an ordinary factor can have
    knockouts: Mapping[str, float]  # a factor with this score gives the worst rating, whatever the rest


def band(values: ArrayLike, cuts: ArrayLike, higher_is_safer: ArrayLike) -> NDArray[np.float64]:
    """The band of each value, from 1, given its row of cuts with the safest first.

    The first cut must be beaten; a value on a later cut takes the safer side.
    """
    direction = np.where(higher_is_safer, 1.0, -1.0).reshape(-1, 1)
    safety = direction * np.round(np.asarray(values, dtype=float), _DECIMALS).reshape(-1, 1)
    bounds = direction * np.atleast_2d(np.asarray(cuts, dtype=float))
    bands = np.where(safety[:, 0] > bounds[:, 0], 1.0, 2.0 + (safety < bounds[:, 1:]).sum(axis=1))
    return np.where(np.isnan(safety[:, 0] + bounds[:, 0]), np.nan, bands)


def rate(scores: pd.DataFrame, weights: pd.DataFrame, card: Scorecard, missing_is_worst: bool = False) -> pd.DataFrame:
    """From a row of factor scores and one of weights for each company: its score, and its rank on the scale."""
    covered = weights.where(scores.notna(), 0).sum(axis=1) / weights.sum(axis=1)
    filled = scores.fillna(card.worst_score) if missing_is_worst else scores
    counted = weights.where(filled.notna(), 0).sum(axis=1)
    score = (filled * weights).sum(axis=1) / counted.where(counted > 0)
    ranks = np.searchsorted(list(card.scale.values()), score.round(_DECIMALS), side="right").clip(min=1)
    rank = pd.Series(ranks, index=scores.index, dtype="Int32").mask(score.isna())
    for factor, knockout in card.knockouts.items():
        rank[scores[factor] >= knockout] = len(card.scale)
    return pd.DataFrame({"score": score, "rank": rank, "weight_covered": covered})


def rating(rank: pd.Series, card: Scorecard) -> pd.Series:
    return rank.map(dict(enumerate(card.scale, 1))).astype("str")
