"""What the tables about SOEs have in common: ids that must be known, and rows that keep their place."""

from collections.abc import Mapping

import pandas as pd

from ingest.errors import suggest
from ingest.sheet import addresses
from ingest.tables import Table

PLACE = {"file": "str", "sheet": "str", "cell": "str"}


def soe_ids(table: Table, name: str, known: Mapping[str, str]) -> pd.Series:
    """`known` maps every id and alias to its SOE."""
    texts = table.text(name, required=True)
    ids = texts.map(known).astype("str")
    table.reject(
        texts.notna() & ids.isna(),
        name,
        lambda text: f"no SOE is called '{text}' in the registry or the statements. {suggest(text, known)}",
    )
    return ids


def within(table: Table, values: pd.Series, least: float, most: float) -> None:
    table.reject(
        (values < least) | (values > most),
        values.name,
        lambda text: f"{values.name} cannot be {text}. Enter a number from {least:g} to {most:g}.",
    )


def with_places(rows: pd.DataFrame, table: Table, name: str) -> pd.DataFrame:
    """Add each row's file and sheet, and its cell in the named column."""
    positions = rows.index.to_numpy(int)
    cells = addresses(positions, positions * 0 + table.columns.get(name, 0)).to_pylist()
    return rows.assign(file=table.sheet.file, sheet=table.sheet.name, cell=cells).astype(PLACE)


def stacked(parts: list[pd.DataFrame], types: Mapping[str, str]) -> pd.DataFrame:
    """The parts as one frame, which has the same columns and types when there are none."""
    frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return frame.reindex(columns=list(types)).astype(types)
