"""Opening a release's database."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb


@contextmanager
def read_only(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection that can change nothing and reach nothing but this file."""
    with closing(duckdb.connect(path, read_only=True)) as connection:
        connection.execute(
            "set search_path = 'analytics'; set enable_progress_bar = false; set temp_directory = '';"
            "set enable_external_access = false; set lock_configuration = true"
        )
        yield connection
