"""Signs that a mapping counts an amount twice."""

import re
from collections.abc import Callable, Iterator

import pandas as pd

from ingest.labels import fold
from ingest.layout import Account
from seeds import findings
from seeds.catalogue import ITEMS, NAMES

_LEVEL = re.compile(r"[.\-/ ]")


def find_overlaps(
    entries: pd.DataFrame, accounts: list[Account], places: Callable[[pd.DataFrame], pd.DataFrame]
) -> Iterator[pd.DataFrame]:
    """`entries` are the mapped figures of one sheet, each with its account and sign."""
    slot = ["report", "item", "sign"]
    added = entries[entries.duplicated(slot, keep=False) & (entries["value"] != 0)]
    if added.empty:
        return
    pairs = added.merge(added[[*slot, "account", "row", "column"]], on=slot, suffixes=("", "_other"))
    pairs = pairs[(pairs["row"] != pairs["row_other"]) | (pairs["column"] != pairs["column_other"])]
    levelled = any(_LEVEL.search(account.code) for account in accounts)
    for (item, first, second), rows in pairs.groupby(["item", "account", "account_other"]):
        one, other, name = accounts[first], accounts[second], NAMES[item]
        if one.code and (one.code, fold(one.label)) == (other.code, fold(other.label)):
            later = rows[rows["row"] > rows["row_other"]].drop_duplicates("report")
            cause = f"Account {_name(one)} stands twice for one period"
            yield findings.at("conflict", places(later), [cause] * len(later))
        elif reason := _why(one, other, name, first >= second, levelled):
            yield findings.at("double_count", places(rows.tail(1)), [f"{name} adds {_name(one)} to {reason}"])
    twice = added[added.duplicated([*slot, "row", "column"])].drop_duplicates(["item", "account"])
    causes = (
        f"Two rows of the mapping add {_name(accounts[r.account])} to {NAMES[r.item]}" for r in twice.itertuples()
    )
    yield findings.at("double_count", places(twice), causes)


def _name(account: Account) -> str:
    return "'" + f"{account.code} {account.label}".strip() + "'"


def _why(one: Account, other: Account, line_item: str, once: bool, levelled: bool) -> str | None:
    rest = one.code.removeprefix(other.code)
    if other.code and rest not in ("", one.code) and (_LEVEL.match(rest) or not levelled):
        return f"its own parent {_name(other)}"
    if once and one.code and one.code == other.code:
        return f"{_name(other)}, which has the same code"
    if once and not one.code and fold(one.label) == fold(other.label):
        return "another row with the same label"
    if once and ITEMS[line_item].role == "total":
        return f"{_name(other)}, though it is a total"
    return None
