"""A sheet of cells as text, whichever kind of file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ingest.errors import place

Indices = NDArray[np.integer[Any]]


@cache
def column_letters(column: int) -> str:
    whole, rest = divmod(column, 26)
    return (column_letters(whole - 1) if whole else "") + chr(ord("A") + rest)


def address(row: int, column: int) -> str:
    """The cell as Excel names it, from positions counted from 0."""
    return f"{column_letters(int(column))}{row + 1}"


def addresses(rows: Indices, columns: Indices) -> pa.Array:
    letters = pa.array([column_letters(c) for c in range(int(columns.max(initial=0)) + 1)])
    return pc.binary_join_element_wise(letters.take(columns), pc.cast(pa.array(rows + 1), pa.string()), "")


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str | None  # None for a text file
    height: int
    width: int
    cells: pa.Array  # trimmed text, column after column; a blank is ""
    filled: NDArray[np.bool_]  # height x width
    typed: NDArray[np.bool_] | None = None  # cells that a workbook holds as numbers, not as text
    separator: str | None = None
    row_widths: Indices | None = None  # fields in each line of a text file whose lines differ in length

    @classmethod
    def of(cls, file: str, name: str | None, columns: Sequence[pa.ChunkedArray], **more: Any) -> "Sheet":
        chunks = [chunk.cast(pa.large_string()) for column in columns for chunk in column.chunks]
        cells = pc.utf8_trim_whitespace(pa.chunked_array(chunks, pa.large_string()).combine_chunks())
        if pc.all(pc.string_is_ascii(cells)).as_py() is False:  # ids that look the same must be the same
            cells = pc.replace_substring(pc.utf8_normalize(cells, "NFC"), "\u00a0", " ")
        height = len(columns[0]) if columns else 0
        filled = pc.not_equal(cells, "").to_numpy(zero_copy_only=False).reshape(len(columns), height).T
        return cls(file, name, height, len(columns), cells, filled, **more)

    def take(self, rows: Indices, columns: Indices | int) -> pa.Array:
        return self.cells.take(np.asarray(columns, dtype=np.int64) * self.height + rows)

    def row(self, row: int) -> list[str]:
        return self.take(np.full(self.width, row), np.arange(self.width)).to_pylist()

    def column(self, column: int) -> list[str]:
        return self.cells.slice(column * self.height, self.height).to_pylist()

    def where(self, row: int | None = None, column: int = 0) -> str:
        return place(self.file, self.name, None if row is None else address(row, column))

    def spot(self, row: int, column: int) -> dict[str, str | None]:
        """A cell, as the columns of a finding."""
        return {"file": self.file, "sheet": self.name, "cell": address(row, column)}
