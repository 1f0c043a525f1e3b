"""Recognising headers and line items by their whole text, whatever the case, accents and punctuation."""

import re
import unicodedata
from collections import defaultdict
from functools import lru_cache

from ingest.errors import nearest
from seeds.catalogue import ITEMS, NAMES, POSITION


@lru_cache(maxsize=65_536)
def fold(text: str) -> str:
    """Lower case, without accents, with single spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@lru_cache(maxsize=65_536)
def key(text: str) -> str:
    """Letters and digits only, less the hints on signs in the IMF's form, such as `(- = expense)`."""
    text = re.sub(r"\(\s*[-\u2212\u2013][^)]*\)", "", fold(text))
    return re.sub(r"[\W_]+", "", text.replace("&", "and").replace("%", "pct"))


# What a file may say about a statement, with the other names that each goes by.
_FIELD_NAMES = {
    "soe_id": ["soe", "company acronym"],
    "fiscal_year": ["year", "financial year", "period"],
    "period_end": ["balance sheet as of"],
    "basis": [],
    "scope": [],
    "unit": ["units"],
    "currency": [],
    "reported_on": [],
}
FIELDS = list(_FIELD_NAMES)
FIELD_OF = {key(name): field for field, names in _FIELD_NAMES.items() for name in [field, *names]}

# Labels that are known, and hold nothing to read: notes, and the computed and descriptive rows of the IMF's form.
IGNORED = {
    key(name)
    for name in (
        *("ebitda", "retained earnings for the year", "check", "balance check", "derived_items"),
        *("name", "full name", "sector", "note", "notes", "comment", "comments", "source"),
        *("company type", "fin / nonfin", "primary sector", "secondary sector", "legal form"),
    )
}

_ITEMS_OF: dict[str, list[str]] = defaultdict(list)
for _item in ITEMS.values():
    for _key in dict.fromkeys(map(key, (_item.name, _item.label, *_item.aliases))):
        _ITEMS_OF[_key].append(_item.name)


def line_items(label: str) -> list[str]:
    """The line items that bear this label: two for "Financial leases", which stands in two sections."""
    return _ITEMS_OF.get(key(label), [])


def told_apart(candidates: list[str], above: list[str], below: list[str]) -> str | None:
    """Which of two line items is meant, from the lines and headings around it, the nearest first."""
    by_total = {ITEMS[name].parent: name for name in candidates}
    for label in above:
        for neighbour in line_items(label):
            if neighbour in by_total and key(label) != key(neighbour):  # a heading: "Current liabilities"
                return by_total[neighbour]
            if neighbour in by_total:  # a section's total closes it
                return next((name for name in candidates if POSITION[name] > POSITION[neighbour]), None)
            if neighbour not in candidates and ITEMS[neighbour].parent in by_total:
                return by_total[ITEMS[neighbour].parent]
    sections = (ITEMS[n].parent for label in below for n in line_items(label) if n not in candidates)
    return next((by_total[section] for section in sections if section in by_total), None)


def near_miss(label: str) -> str | None:
    """The line item that a mistyped label most likely meant."""
    match = nearest(key(label), _ITEMS_OF, likeness=85)
    return _ITEMS_OF[match][0] if match else nearest(label, NAMES, likeness=85)
