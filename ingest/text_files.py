"""Delimited text: its encoding, its separator and its cells."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice, zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from ingest.errors import InputError
from ingest.sheet import Sheet
from seeds import findings

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 65_536
_LINES_AT_ONCE = 20_000


def read_text(file: str, data: bytes, encoding: str | None, found: list[pd.DataFrame]) -> Sheet:
    text = _decode(file, data, encoding, found)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\n|\r)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]  # Excel does not count this line either
    else:
        separator = _separator(text[:_SAMPLE])
    return _plain(file, text, separator) or _quoted_or_ragged(file, text, separator)


def _decode(file: str, data: bytes, setting: str | None, found: list[pd.DataFrame]) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or setting or _unmarked_utf16(data[:_SAMPLE])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise InputError(
                f"{file}: it is not {encoding} text ({error}). Save it as 'CSV UTF-8', or set encoding in soe.toml."
            ) from None
        _refuse_damaged_utf8(file, data)
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        found.append(findings.one("assumed_encoding", f"Read as {encoding}", file=file))
    if "\0" in text:
        raise InputError(f"{file}: it is neither text nor a workbook. Save it as .xlsx or 'CSV UTF-8'.")
    return text


def _refuse_damaged_utf8(file: str, data: bytes) -> None:
    """Read in a code page, one stray byte would garble every accent in the file."""
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) >= 3 * damaged:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"{file}, line {line}: a character is not UTF-8, as the rest is. Type it again.")


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= len(sample) / 10:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _code_page(data: bytes) -> str:
    """Cyrillic words are high bytes throughout; Western ones mix accents with plain letters."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]{3,}", data)
    high = [min(word) >= 0xC0 for word in words if not word.isascii()]
    return "cp1251" if sum(high) > len(high) / 2 else "cp1252"


def _separator(sample: str) -> str:
    """The one that makes the largest rectangle of cells."""
    lines = [line for line in sample.splitlines() if line.strip()][:100]
    if sum("\t" in line.strip() for line in lines) > len(lines) / 2:
        return "\t"

    def rectangle(separator: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        return max((width * count for width, count in widths.items()), default=0)

    return max(";\t|,", key=rectangle)


def _plain(file: str, text: str, separator: str) -> Sheet | None:
    """The quick way, for a large file without quotes whose lines are all of one length."""
    if len(text) < _SAMPLE or '"' in text or not separator.isascii():
        return None
    names = [str(n) for n in range(text[:_SAMPLE].splitlines()[0].count(separator) + 1)]
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    return Sheet.of(file, None, table.columns, separator=separator)


def _quoted_or_ragged(file: str, text: str, separator: str) -> Sheet:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    blocks: list[list[pa.Array]] = []
    widths: list[int] = []
    while True:
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, _LINES_AT_ONCE))
        except csv.Error as error:
            raise InputError(
                f"{file}, row {len(widths) + len(rows) + 1}: a quotation mark is out of place ({error}). "
                "Close or remove it."
            ) from None
        if not rows:
            break
        widths.extend(map(len, rows))
        rows[0] = rows[0] or [""]
        blocks.append([pa.array(column, pa.large_string()) for column in zip_longest(*rows, fillvalue="")])
    blanks = [pa.repeat(pa.scalar("", pa.large_string()), len(block[0])) for block in blocks]
    columns = [
        pa.chunked_array([b[n] if n < len(b) else blank for b, blank in zip(blocks, blanks, strict=True)])
        for n in range(max(widths, default=0))
    ]
    return Sheet.of(file, None, columns, separator=separator, row_widths=np.array(widths))
