"""Tables and text for a terminal, in which users' text is never markup or a control code."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: object, style: str = "") -> Text:
    return Text(_CONTROL.sub("\ufffd", str(text)), style=style)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Sequence[bool]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for header, right in zip(headers, numeric, strict=True):
        grid.add_column(plain(header), justify="right" if right else "left", overflow="fold", no_wrap=right)
    for row in rows:
        grid.add_row(*(plain("" if value is None else value) for value in row))
    return grid


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def figure(value: float | None) -> str:
    """An amount, with fewer decimals the larger it is."""
    if value is None:
        return "n/a"
    size = abs(value)
    return f"{round(value, 4) + 0:,.{0 if size >= 1_000 or size < 5e-5 else 2 if size >= 10 else 4}f}"
