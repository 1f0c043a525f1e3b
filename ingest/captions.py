"""Titles and notes that name a unit or a currency, such as "in thousands of US dollars"."""

import re
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from ingest.errors import InputError
from ingest.labels import fold
from ingest.sheet import Sheet, address
from seeds import findings

_MOST_WORDS, _MOST_ROWS = 14, 300  # a longer text is prose, and may speak of anything
_AMOUNT = re.compile(r"(?:[$\u20ac]|\b[a-z]{3} ?)?(?<![\d'\u2019])(?!000s?\b|(?:19|20)\d\d\b)\d[\d.,]* ?[a-z]*")
_PATTERNS = {
    "unit": {
        "thousands": r"\bthousands?\b|(?<![\d.,])000s?\b",
        "millions": r"\bmillions?\b|\b(mn|mln)\b|[$\u20ac\u00a3] ?m\b",
        "billions": r"\bbillions?\b|\b(bn|bln)\b",
    },
    # Only those that are foreign nearly everywhere: many other codes are also words, and "$" has many owners.
    "currency": {"USD": r"\busd\b|\bus ?\$|\bu\.?s\.? dollars?\b", "EUR": r"\beur(os?)?\b|\u20ac"},
}


def said(
    sheet: Sheet,
    rows: Iterable[int],
    field: str,
    default: str | None,
    found: list[pd.DataFrame],
    skip: Collection[tuple[int, int]] = (),
) -> str | None:
    """The `field`, unit or currency, that these rows name. It is reported where it is not the default."""
    named: dict[str, tuple[int, int, str]] = {}
    for row in list(rows)[:_MOST_ROWS]:
        texts = sheet.row(row)
        for column in map(int, np.flatnonzero(sheet.filled[row])):
            words = fold(texts[column])
            if (row, column) in skip or len(words.split()) > _MOST_WORDS:
                continue
            words = _AMOUNT.sub(" ", words)  # "a loan of USD 5 million" says nothing of the sheet
            own = {default: rf"\b{re.escape(default.lower())}\b"} if default and field == "currency" else {}
            for name, pattern in (own | _PATTERNS[field]).items():
                if re.search(pattern, words):
                    named.setdefault(name, (row, column, texts[column]))
    if field == "currency" and default in named:
        return default
    if len(named) > 1:
        (first, here), (second, there) = list(named.items())[:2]
        raise InputError(
            f"{sheet.where(*here[:2])}: it says {first}, and {address(*there[:2])} says {second}. "
            f"Use one {field} on the sheet, or give each part a {field} row or column."
        )
    for name, (row, column, text) in named.items():
        if name != default:
            cause = f"Amounts are read in {name}, because the cell says '{text}'"
            found.append(findings.one("inferred_unit", cause, **sheet.spot(row, column)))
    return next(iter(named), None)
