"""Opening a release's database."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

if TYPE_CHECKING:
    import pandas as pd


@contextmanager
def read_only(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection that can change nothing and reach nothing but this file."""
    with closing(duckdb.connect(path, read_only=True)) as connection:
        connection.execute(
            "set search_path = 'analytics'; set enable_progress_bar = false; set temp_directory = '';"
            "set enable_external_access = false; set lock_configuration = true"
        )
        yield connection


def frame_of(relation: duckdb.DuckDBPyRelation) -> "pd.DataFrame":
    """A frame whose types depend neither on its being empty nor on its having nulls."""
    kinds = {"VARCHAR": "str", "INTEGER": "Int32"}
    return relation.df().astype(
        {n: kinds[str(t)] for n, t in zip(relation.columns, relation.types, strict=True) if str(t) in kinds}
    )
