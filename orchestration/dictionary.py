"""The published tables with their keys and descriptions, from dbt's YAML and the line-item catalogue."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seeds.catalogue import ITEMS


@dataclass(frozen=True)
class PublishedTable:
    name: str
    description: str
    key: list[str]  # empty for a table without one
    order: list[str]
    columns: dict[str, str]  # in their published order, each with its description


def published_tables(manifest: Mapping[str, Any]) -> list[PublishedTable]:
    nodes = (n for n in manifest["nodes"].values() if n["resource_type"] == "model" and n["schema"] == "analytics")
    return sorted(map(_table, nodes), key=lambda table: table.name)


def _table(node: Mapping[str, Any]) -> PublishedTable:
    meta = node["config"]["meta"]
    columns: dict[str, str] = {}
    for name, column in node["columns"].items():
        if name == meta.get("line_items_before"):
            columns |= {item.name: f"{item.description}." for item in ITEMS.values()}
        columns |= _with_companions(name, column["description"], meta)
    key = meta.get("key", [])
    return PublishedTable(node["name"], node["description"], key, meta.get("order", key), columns)


def _with_companions(name: str, description: str, meta: Mapping[str, Any]) -> dict[str, str]:
    """A column, and those that the YAML declares by listing it under `split` or `of_gdp`."""
    columns = {name: description}
    if name in meta.get("split", []):
        columns[f"{name}_explicit"] = f"As {name}, for guaranteed, on-lent and government loans alone."
        columns[f"{name}_implicit"] = f"As {name}, for implicitly backed debt alone."
    if name in meta.get("of_gdp", []):
        columns |= {f"{each}_gdp_pct": f"{each} in percent of GDP." for each in columns}
    return columns
