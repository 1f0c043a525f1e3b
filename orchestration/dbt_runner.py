"""dbt, run in this process: parsed once, and cut off from the user's own dbt settings."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.artifacts.schemas.run import RunResult
from dbt.cli.main import dbtRunner
from dbt.contracts.graph.manifest import Manifest

import dbt_project
from orchestration.warehouse import FILE, MEMORY_LIMIT


class DbtError(RuntimeError):
    """The SQL failed, which no input should be able to cause."""


@dataclass(frozen=True)
class Project:
    parsed: Manifest
    manifest: dict[str, Any]

    def run(self, arguments: Sequence[str], folder: Path, verbose: bool = False) -> list[RunResult]:
        """Run a dbt command on the warehouse in `folder`. Failed models and tests are among the results."""
        return list(_invoke(arguments, folder, self.parsed, verbose).results)


@cache
def project() -> Project:
    with tempfile.TemporaryDirectory(prefix="soe-dbt-") as folder:
        parsed = _invoke(["parse"], Path(folder), None, verbose=False)
    return Project(parsed, parsed.writable_manifest().to_dict())


def _invoke(arguments: Sequence[str], folder: Path, parsed: Manifest | None, verbose: bool) -> Any:
    options = [
        *("--project-dir", str(dbt_project.FOLDER), "--profiles-dir", str(dbt_project.FOLDER)),
        *("--target-path", str(folder / "dbt"), "--log-path", str(folder / "dbt")),
        *("--log-level", "info" if verbose else "none", "--log-level-file", "none"),
        *("--no-send-anonymous-usage-stats", "--no-version-check", "--no-write-json", "--no-partial-parse"),
    ]
    with _environment(folder / FILE):
        try:
            outcome = dbtRunner(manifest=parsed).invoke([*arguments, *options])
        finally:
            DuckDBConnectionManager.close_all_connections()  # dbt would keep the file locked until exit
    if isinstance(outcome.exception, KeyboardInterrupt):
        raise outcome.exception
    if outcome.exception:
        raise DbtError(str(outcome.exception)) from outcome.exception
    return outcome.result


@contextmanager
def _environment(warehouse: Path) -> Iterator[None]:
    users = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("DBT_")}
    ours = {"SOE_WAREHOUSE": str(warehouse), "SOE_MEMORY_LIMIT": MEMORY_LIMIT}
    os.environ.update(ours)
    try:
        yield
    finally:
        for name in ours:
            del os.environ[name]
        os.environ.update(users)
