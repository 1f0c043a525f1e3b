"""Where reports on one SOE-year differ: which of them stands, and what it replaces."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ingest.sheet import Indices
from seeds.catalogue import FACE, NAMES, having

MOST_REPORTS = 100  # on one SOE-year; more means that many SOEs share an id by mistake
STRENGTH = {"forecast": 0, "actual": 1, "unaudited": 1, "audited": 2}
ON_FACE = {statement: np.isin(NAMES, names) for statement, names in FACE.items()}
ON_ANY_FACE = np.logical_or(*ON_FACE.values())

_PAIRS_AT_ONCE = 100_000
_SAME = 1e-9  # relative: the noise of converting units

# For each line item, the items that go with it when it loses: its whole statement and the notes on it.
FALLS_WITH = np.eye(len(NAMES), dtype=bool)
for _statement, _face in ON_FACE.items():
    FALLS_WITH[_face] = having(statement=_statement)


@dataclass(frozen=True)
class Ruling:
    replaced: NDArray[np.bool_]  # reports by line items
    differences: pd.DataFrame  # winner, loser, item, decided: one for each figure on which two reports differ


def settle(reports: pd.DataFrame, values: NDArray[np.float64]) -> Ruling:
    """`reports` has `year`, the number of its SOE-year, and `contends`, false for one already set aside."""
    replaced = np.zeros(values.shape, dtype=bool)
    contenders = reports.loc[reports["contends"], ["year"]].reset_index(names="report")
    contenders = contenders[contenders.duplicated("year", keep=False)]
    pairs = contenders.merge(contenders, on="year").query("report_x < report_y")
    forecast = (reports["basis"] == "forecast").to_numpy()
    has_statement = np.isfinite(values[:, ON_ANY_FACE]).sum(axis=1) > 0
    criteria = _criteria(reports, values)
    differences = [pd.DataFrame({"winner": [], "loser": [], "item": [], "decided": []}, dtype=int)]
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        a, b = pairs[["report_x", "report_y"]].to_numpy()[start : start + _PAIRS_AT_ONCE].T
        lead = _lead(criteria, forecast, a, b)
        winner, loser, decided = np.where(lead < 0, b, a), np.where(lead < 0, a, b), lead != 0
        pair, item = np.nonzero(np.abs(values[a] - values[b]) > _SAME * np.abs(values[a]))
        lost = decided[pair]
        np.logical_or.at(replaced, loser[pair[lost]], FALLS_WITH[item[lost]])
        # No line of a forecast may stay behind in a year that has become actual.
        replaced[loser[forecast[loser] & ~forecast[winner] & has_statement[winner]]] = True
        found = {"winner": winner[pair], "loser": loser[pair], "item": item, "decided": lost}
        differences.append(pd.DataFrame(found))
    return Ruling(replaced, pd.concat(differences, ignore_index=True).astype({"decided": bool}))


def _criteria(reports: pd.DataFrame, values: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
    face = values[:, ON_ANY_FACE]
    zero_filled = ((face == 0).sum(axis=1) > 2) & ~(np.abs(face) > 0).any(axis=1)
    return {
        "has_figures": (~zero_filled).astype(float),
        "reported_on": (reports["reported_on"] - pd.Timestamp(0)).dt.days.to_numpy(float, na_value=np.nan),
        "basis": reports["basis"].map(STRENGTH).to_numpy(float),
        "last_actual": reports["last_actual"].to_numpy(float, na_value=np.nan),
        "last_period": reports["last_period"].to_numpy(float),
    }


def _lead(
    criteria: dict[str, NDArray[np.float64]], forecast: NDArray[np.bool_], a: Indices, b: Indices
) -> NDArray[np.float64]:
    """Positive where a wins, negative where b does. The first criterion that tells them apart decides."""
    gaps = {name: np.nan_to_num(each[a] - each[b]) for name, each in criteria.items()}
    # An old file with far forecasts is not later than a new file without any.
    later_file = np.where(forecast[a] & forecast[b], gaps["last_period"], gaps["last_actual"])
    order = [gaps["has_figures"], gaps["reported_on"], gaps["basis"], later_file]
    return np.select([gap != 0 for gap in order], order, 0.0)
