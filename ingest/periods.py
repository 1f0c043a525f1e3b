"""Fiscal years and dates as people write them."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

_YEAR = r"((?:19|20|21)\d\d)"
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_BASIS_SUFFIX = {
    **dict.fromkeys(("f", "p", "e", "forecast", "projection", "projected", "budget", "plan"), "forecast"),
    **dict.fromkeys(("a", "actual", "restated")),
    "audited": "audited",
    "unaudited": "unaudited",
}
_PART = r"(?:[qt][1-4]|[1-4][qt]|[hs][12]|[12][hs])"


@dataclass(frozen=True)
class Period:
    fiscal_year: int
    end: dt.date | None = None
    basis: str | None = None
    whole_year: bool = True


def _date(year: str, month: str, day: str) -> dt.date | None:
    try:
        return dt.date(int(year), int(month), int(day))
    except ValueError:
        return None


@lru_cache(maxsize=65_536)
def date_readings(text: str) -> tuple[dt.date | None, dt.date | None]:
    """The date with the day first, and with the month first. They differ only for such as 03/04/2023."""
    text = re.sub(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z|[+-]\d\d:?\d\d)?$", "", text.strip().upper())
    if found := re.fullmatch(rf"{_YEAR}[-/.](\d\d?)[-/.](\d\d?)", text) or re.fullmatch(rf"{_YEAR}(\d\d)(\d\d)", text):
        return (_date(*found.groups()),) * 2
    if found := re.fullmatch(rf"(\d\d?)([-/.])(\d\d?)\2{_YEAR}", text):
        first, mark, second, year = found.groups()
        day_first = _date(year, second, first)
        return day_first, day_first if mark == "." else _date(year, first, second)
    if found := re.fullmatch(r"(\d\d?)[- ]([A-Z]{3,9})\.?[-, ]+(\d{4}|\d\d)", text):
        day, month, year = found.groups()
    elif found := re.fullmatch(r"([A-Z]{3,9})\.? (\d\d?),? (\d{4})", text):
        month, day, year = found.groups()
    else:
        return None, None
    number = next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(month.lower())), 0)
    return (_date(_full_year(year), str(number), day),) * 2


def _full_year(year: str) -> str:
    return year if len(year) == 4 else ("19" if year >= "70" else "20") + year


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What a file's dates say of their order, or None where they do not settle it."""
    readings = [date_readings(text) for text in texts]
    orders = {day_first is not None for day_first, month_first in readings if bool(day_first) != bool(month_first)}
    return orders.pop() if len(orders) == 1 else None


def possible_dates(text: str, day_first: bool | None) -> list[dt.date]:
    dates = list(dict.fromkeys(filter(None, date_readings(text))))
    return dates if len(dates) < 2 or day_first is None else [dates[0 if day_first else 1]]


def fiscal_year_of(end: dt.date) -> int:
    """The year in which the period ends. A 52- or 53-week year may run into the first week of January."""
    return end.year - (end.month == 1 and end.day <= 7)


@lru_cache(maxsize=65_536)
def possible_periods(text: str, day_first: bool | None = None) -> tuple[Period, ...]:
    """What the text can mean: nothing, one period, or two where day and month can change places."""
    if dates := possible_dates(text, day_first):
        return tuple(Period(fiscal_year_of(end), end) for end in dates)
    text = re.sub("[\u2010-\u2015]", "-", " ".join(text.lower().split()))
    if (found := re.fullmatch(r"(.*\d)[ (]*([a-z]+)\)?", text)) and found[2] in _BASIS_SUFFIX:
        return tuple(replace(p, basis=_BASIS_SUFFIX[found[2]]) for p in possible_periods(found[1], day_first))
    if found := re.fullmatch(r"fy ?(\d\d)", text):
        return (Period(int(_full_year(found[1]))),)
    text = re.sub(r"^fy[ -]?", "", text)
    if found := re.fullmatch(rf"{_YEAR}(?:[.,]0+)?", text):
        return (Period(int(found[1])),)
    if found := re.fullmatch(rf"{_YEAR} ?[-/] ?(\d\d|\d{{4}})", text):
        following = int(found[1]) + 1
        return (Period(following),) if str(following).endswith(found[2]) else ()
    if found := re.fullmatch(rf"{_YEAR}[-/ ]?{_PART}", text) or re.fullmatch(rf"{_PART}[-/ ]?{_YEAR}", text):
        return (Period(int(found[1]), whole_year=False),)
    return ()
