"""Bringing reported amounts to one convention: costs positive, in the workspace's unit and currency."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ingest.options import UNIT_SIZE
from seeds import findings
from seeds.catalogue import FACE, INCOME_STATEMENT, NAMES, PARTS, POSITION, having, without_noise

Floats = NDArray[np.float64]

# Evidence for a convention. Cost of sales is never a gain; other costs can be. The rest of the
# sheet outweighs one of those, and no more, since a sheet may be pasted together from many SOEs.
_WEIGHTS = {"cost_of_sales": 3, "other_operating_expenses": 1, "finance_costs": 1}
_IDENTITY, _SHEET, _FILE = 2, 1.5, 0.25
_AGREES = 1e-3  # of the largest line


def totals(figures: pd.DataFrame, count: int) -> tuple[Floats, NDArray[np.bool_]]:
    """Reports by line items: the sum of their figures, and whether the report says anything of it."""
    slot = figures["report"].to_numpy(np.int64) * len(NAMES) + figures["item"].to_numpy()
    values, size = figures["value"].to_numpy(), count * len(NAMES)
    terms = np.bincount(slot, minlength=size)
    sums = np.asarray(np.bincount(slot, values, minlength=size), dtype=float)
    if (added := terms > 1).any():
        scale = np.bincount(slot, np.abs(values), minlength=size)[added].astype(float)
        sums[added] = without_noise(sums[added], scale)
    sums[terms == 0] = np.nan
    return sums.reshape(count, -1), (terms > 0).reshape(count, -1)


def signs(values: Floats, reports: pd.DataFrame, found: list[pd.DataFrame]) -> NDArray[np.int8]:
    """Reports by line items: the factor that makes costs and magnitudes positive."""
    factor = np.ones(values.shape, dtype=np.int8)
    factor[:, having(stored_as="cost")] = _expense_sign(values, reports, found)[:, None]
    factor[(values < 0) & having(stored_as="magnitude")] = -1
    return factor


def _expense_sign(values: Floats, reports: pd.DataFrame, found: list[pd.DataFrame]) -> NDArray[np.int8]:
    def sign_of(name: str) -> Floats:
        return np.sign(np.nan_to_num(values[:, POSITION[name]]))

    def summed(votes: Floats, *by: str) -> Floats:
        return pd.Series(votes).groupby([reports[name] for name in by]).transform("sum").to_numpy()

    votes = _IDENTITY * _identity_votes(values)
    for name, weight in _WEIGHTS.items():
        votes += weight * sign_of(name)
    score = (
        summed(votes, "batch", "soe_id")
        + _SHEET * np.sign(summed(votes, "batch"))
        + _FILE * np.sign(summed(votes, "file"))
    )
    setting = reports["expense_sign"].map({"positive": 1, "negative": -1}).to_numpy(float, na_value=np.nan)
    taxes = sign_of("income_tax") + sign_of("current_tax")
    undecided = (score == 0) & np.isnan(setting)
    score = np.where(undecided, summed(taxes, "batch"), np.where(np.isnan(setting), score, setting))
    doubtful = reports[undecided & (taxes != 0)].drop_duplicates("batch")
    causes = (f"Costs are taken to be {'negative' if s < 0 else 'positive'}" for s in score[doubtful.index])
    found.append(findings.at("assumed_sign", doubtful[["file", "sheet"]], causes))
    return np.where(score < 0, -1, 1).astype(np.int8)


def _identity_votes(values: Floats) -> Floats:
    """For each reported profit line: 1 if it follows only with costs positive, -1 if only with them negative."""
    face = [POSITION[name] for name in FACE[INCOME_STATEMENT]]
    tolerance = _AGREES * np.abs(np.nan_to_num(values[:, face])).max(axis=1)
    votes, running = np.zeros(len(values)), np.zeros((2, len(values)))
    conventions = np.array([[1], [-1]])
    for total in (name for name in FACE[INCOME_STATEMENT] if name in PARTS):
        for part in (part for part in PARTS[total] if part.role != "total"):
            amount = part.sign * np.nan_to_num(values[:, POSITION[part.name]])
            running += amount * conventions if part.stored_as == "cost" else amount
        reported = values[:, POSITION[total]]
        positive, negative = np.abs(running - reported) <= tolerance
        votes += positive.astype(float) - negative
        running = np.where(np.isnan(reported), running, reported)
    return votes


class Conversion:
    """Units and exchange rates, for each report and each kind of line item."""

    def __init__(
        self,
        reports: pd.DataFrame,
        macro: pd.DataFrame,
        unit: str,
        currency: str | None,
        found: list[pd.DataFrame],
    ) -> None:
        size = reports["unit"].map(UNIT_SIZE).to_numpy(float) / UNIT_SIZE[unit]
        closing, average = _rates(reports, macro, currency, found)
        # Dividing by 1,000 is exact where multiplying by 0.001 is not.
        up, down, one = np.maximum(size, 1), np.round(np.maximum(1 / size, 1)), np.ones(len(reports))
        self._times = np.column_stack([up * closing, up * average, one])
        self._over = np.column_stack([down, down, one])
        self._kind = np.select([having(measure="stock"), having(measure="flow")], [0, 1], 2).astype(np.int8)

    def of_totals(self, values: Floats) -> Floats:
        return values * self._times[:, self._kind] / self._over[:, self._kind] + 0.0

    def of_figures(self, values: Floats, report: NDArray, item: NDArray) -> Floats:
        kind = self._kind[item]
        return values * self._times[report, kind] / self._over[report, kind] + 0.0


def _rates(
    reports: pd.DataFrame, macro: pd.DataFrame, currency: str | None, found: list[pd.DataFrame]
) -> tuple[Floats, Floats]:
    stated = reports["currency"]
    foreign_beside_unnamed = stated.isin(["USD", "EUR"]).any() and stated.isna().any()
    if currency is None and (stated.nunique() > 1 or foreign_beside_unnamed):
        names = " and ".join(stated.fillna("an unnamed currency").unique())
        mixed = reports[stated.notna()]
        cause = f"Statements are in {names}, and soe.toml sets no currency"
        found.append(findings.at("currency", mixed, [cause] * len(mixed)))
    foreign = (stated.notna() & (stated != currency)).to_numpy() & (currency is not None)
    rates = macro.set_index("year")[["exchange_rate_end", "exchange_rate"]].reindex(reports["fiscal_year"])
    convertible = foreign & (stated == "USD").to_numpy() & rates.notna().all(axis=1).to_numpy()
    stuck = reports[foreign & ~convertible]
    causes = (f"Amounts are in {name}, and the workspace is in {currency}" for name in stuck["currency"])
    found.append(findings.at("currency", stuck, causes))
    closing, average = np.where(convertible, rates.to_numpy().T, 1.0)
    return closing, average
