"""The identities that a statement must satisfy, as pandera schemas over computed gaps.

Each gap is a column, so that a failure names one row and one total. A gap that cannot be
computed is null and passes: what is missing is a matter for other rules.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pandera.pandas as pa

from quality.derivation import ASSETS, CLAIMS, EQUITY
from seeds import findings
from seeds.catalogue import BALANCE_SHEET, FACE, INCOME_STATEMENT, ITEMS, NAMES, PARTS
from seeds.findings import KEY, amount

STATEMENTS = pa.DataFrameSchema(
    {
        "soe_id": pa.Column(str),
        "fiscal_year": pa.Column("int32"),
        **{name: pa.Column(float, pa.Check(np.isfinite), nullable=True) for name in NAMES},
    },
    unique=KEY,
    name="statements",
)


@dataclass(frozen=True)
class Identity:
    """Each line item in `expected` must equal what its function computes from the others."""

    rule: str
    expected: dict[str, Callable[[pd.DataFrame], pd.Series]]
    scale: Callable[[pd.DataFrame], pd.Series]  # what the tolerance is a share of
    other_side: str

    def schema(self, tolerance: float) -> pa.DataFrameSchema:
        within = pa.Check.less_than_or_equal_to(tolerance + 1e-12)
        return pa.DataFrameSchema(
            {name: pa.Column(float, within, nullable=True) for name in self.expected}, name=self.rule
        )

    def findings(self, statements: pd.DataFrame, tolerance: float) -> pd.DataFrame:
        expected = pd.DataFrame({name: compute(statements) for name, compute in self.expected.items()})
        gaps = (statements[list(expected)] - expected).abs().div(self.scale(statements), axis=0)
        found = []
        for name, rows in _failures(self.schema(tolerance), gaps).items():
            causes = (
                f"{name} is {amount(given)}, but {self.other_side} {amount(computed)} "
                f"(a difference of {amount(given - computed)})"
                for given, computed in zip(statements.loc[rows, name], expected.loc[rows, name], strict=True)
            )
            found.append(findings.at(self.rule, statements.loc[rows, KEY].assign(line_item=name), causes))
        return findings.join(found)


def _failures(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> dict[str, list[int]]:
    """The rows that fail, by column."""
    # pandera's own switch for turning validation off must not turn off a budget's checks.
    with pa.config.config_context(validation_enabled=True, validation_depth=pa.config.ValidationDepth.SCHEMA_AND_DATA):
        try:
            schema.validate(frame, lazy=True)
        except pa.errors.SchemaErrors as errors:
            return {name: list(rows) for name, rows in errors.failure_cases.groupby("column")["index"]}
    return {}


def _sum_of_parts(total: str) -> Callable[[pd.DataFrame], pd.Series]:
    def compute(statements: pd.DataFrame) -> pd.Series:
        parts = statements[[part.name for part in PARTS[total]]] * [part.sign for part in PARTS[total]]
        complete = parts.sum(axis=1, skipna=False)
        if ITEMS[total].statement == INCOME_STATEMENT or total in (EQUITY, CLAIMS):
            return complete
        # No asset or liability is negative, so known parts that pass their total are wrong whatever is missing.
        subtotals = [part.name for part in PARTS[total] if part.role == "total"]
        least = parts.sum(axis=1, min_count=1) - parts[subtotals].clip(upper=0).sum(axis=1)
        refused_anyway = (statements[total] <= 0) & (total == ASSETS)
        return complete.mask((least > statements[total]) & ~refused_anyway, least)

    return compute


def _largest(statement: str) -> Callable[[pd.DataFrame], pd.Series]:
    return lambda statements: statements[FACE[statement]].abs().max(axis=1)


def _total_assets(statements: pd.DataFrame) -> pd.Series:
    return statements[ASSETS].where(statements[ASSETS] > 0, _largest(BALANCE_SHEET)(statements))


def _totals(statement: str) -> dict[str, Callable[[pd.DataFrame], pd.Series]]:
    return {total: _sum_of_parts(total) for total in PARTS if ITEMS[total].statement == statement}


def _claims(statements: pd.DataFrame) -> pd.Series:
    return statements[CLAIMS]


IDENTITIES = [
    Identity("balance", {ASSETS: _claims}, _total_assets, "liabilities and equity are"),
    Identity("subtotal", _totals(BALANCE_SHEET), _total_assets, "its parts come to"),
    Identity("profit", _totals(INCOME_STATEMENT), _largest(INCOME_STATEMENT), "the lines above it give"),
]
TOTAL_ASSETS = pa.DataFrameSchema({ASSETS: pa.Column(float, pa.Check.greater_than(0))}, name=ASSETS)
RULES = [*(identity.rule for identity in IDENTITIES), ASSETS]


def check_identities(statements: pd.DataFrame, tolerance: float) -> pd.DataFrame:
    """Findings for every statement, reported or projected, that breaks an identity."""
    unusable = statements.loc[_failures(TOTAL_ASSETS, statements[[ASSETS]]).get(ASSETS, [])]
    causes = (f"total_assets is {'unknown' if np.isnan(value) else amount(value)}" for value in unusable[ASSETS])
    return findings.join(
        [
            findings.at(ASSETS, unusable[KEY].assign(line_item=ASSETS), causes),
            *(identity.findings(statements, tolerance) for identity in IDENTITIES),
        ]
    )
