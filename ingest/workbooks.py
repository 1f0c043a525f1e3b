"""Excel workbooks. Calamine reads the values; the sheet's XML tells what calamine leaves out."""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow as pa
from openpyxl.utils.cell import coordinate_to_tuple
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ingest.errors import InputError, place
from ingest.sheet import Sheet, address
from ingest.words import BASIS_WORDS
from seeds import findings

MAX_CELLS = 40_000_000  # calamine fills the whole rectangle; 22,000 SOEs over 15 years need 22 million
NO_SAVED_VALUE = "a formula with no saved value"

_CELL = rb"<(?:\w+:)?c\s"
_CONTENT = rb"(?<!/)>(.*?)</(?:\w+:)?c>"
_WITH_CONTENT = re.compile(_CELL + rb'[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_ERROR = re.compile(_CELL + rb'([^>]*\bt="e"[^>]*)' + _CONTENT, re.DOTALL)
_FORMULA = re.compile(_CELL + rb"([^>]*)(?<!/)>(\s*<(?:\w+:)?f\b.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")


def read_workbook(file: str, data: bytes, found: list[pd.DataFrame]) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return list(_sheets(file, archive, CalamineWorkbook.from_filelike(io.BytesIO(data)), found))
    except (zipfile.BadZipFile, zlib.error, KeyError, ElementTree.ParseError, CalamineError):
        raise InputError(
            f"{file}: it is damaged, or not an .xlsx workbook. Open it in Excel and save it as .xlsx."
        ) from None


def _sheets(file: str, archive: zipfile.ZipFile, book: CalamineWorkbook, found: list[pd.DataFrame]) -> Iterator[Sheet]:
    parts, percent_styles = _parts(archive), _percent_styles(archive)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            found.append(findings.one("not_read", "The sheet is hidden", file=file, sheet=about.name))
            continue
        xml = archive.read(parts[about.name])
        height, width = _extent(file, about.name, xml)
        values = np.full((height, width), "", dtype=object)
        sheet = book.get_sheet_by_name(about.name)
        if rows := sheet.to_python(skip_empty_area=False):
            block = np.array(rows, dtype=object)[:height, :width]
            values[: block.shape[0], : block.shape[1]] = block
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
            merged = values[top : bottom + 1, left : right + 1]
            if merged.size and str(merged[0, 0]).strip().lower() in BASIS_WORDS:  # "Forecast" over its years
                merged[:] = merged[0, 0]
        for cell, text in _unreadable(xml):
            values[cell] = text
        typed = np.frompyfunc(lambda value: type(value) in (int, float), 1, 1)(values).astype(bool)
        texts = np.frompyfunc(_text, 1, 1)(values)
        for cell in _percentages(xml, percent_styles):
            if typed[cell]:
                texts[cell] = f"{Decimal(texts[cell]).scaleb(2):f}%"
        columns = [pa.chunked_array([pa.array(column, pa.large_string())]) for column in texts.T]
        yield Sheet.of(file, about.name, columns, typed=typed)


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel's own precision
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    return str(value)


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        target = next(targets[value] for key, value in sheet.attrib.items() if key.endswith("}id"))
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _extent(file: str, name: str, xml: bytes) -> tuple[int, int]:
    letters, height = set(), 0
    for cell in _WITH_CONTENT.finditer(xml):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    if not letters and _VALUE.search(xml):
        raise InputError(f"{place(file, name)}: its cells have no addresses. Open it in Excel and save it.")
    width = max((coordinate_to_tuple(f"{column.decode()}1")[1] for column in letters), default=0)
    if height * width > MAX_CELLS:
        raise InputError(
            f"{place(file, name)}: it reaches to cell {address(height - 1, width - 1)}, which is over "
            f"{MAX_CELLS:,} cells. Delete any stray cell far from the table, or split the sheet."
        )
    return height, width


def _position(attributes: bytes) -> tuple[int, int]:
    row, column = coordinate_to_tuple(re.findall(rb'\br="(\w+)"', attributes)[0].decode())
    return row - 1, column - 1


def _unreadable(xml: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    """Calamine gives an error, and a formula with no saved value, as a blank."""
    for attributes, content in _ERROR.findall(xml):
        yield _position(attributes), (_VALUE.findall(content) or [b"#ERROR"])[0].decode()
    for attributes, content in _FORMULA.findall(xml):
        if not _VALUE.search(content) and b't="str"' not in attributes:
            yield _position(attributes), NO_SAVED_VALUE


def _percent_styles(archive: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {"9", "10"} | {  # the two built in, and the workbook's own
        custom.attrib["numFmtId"]
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom.attrib["formatCode"])
    }
    return [n for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats]


def _percentages(xml: bytes, styles: list[int]) -> Iterator[tuple[int, int]]:
    if styles:
        styled = rb'([^>]*\bs="(?:%b)"[^>]*)(?<!/)>(?!</)' % "|".join(map(str, styles)).encode()
        yield from map(_position, re.findall(_CELL + styled, xml))
