"""Opening a user's file, by what it holds and not by its name."""

from pathlib import Path

import pandas as pd

from ingest.errors import InputError
from ingest.sheet import Sheet
from ingest.text_files import read_text

SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_litter(name: str) -> bool:
    """Lock files and folder settings that Excel and the operating system leave behind."""
    return name.startswith((".", "~$")) or name.lower() in ("thumbs.db", "desktop.ini", "__macosx")


def read_bytes(path: Path, file: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{file}: it cannot be opened ({error.strerror}). "
            "Check its name and permissions, and close any program that has it open."
        ) from None


def read_sheets(path: Path, file: str, encoding: str | None, found: list[pd.DataFrame]) -> list[Sheet]:
    """The sheets that hold anything. `file` is the name to show; findings are added to `found`."""
    data = read_bytes(path, file)
    if data.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{file}: it is protected by a password. Save a copy without one.")
        raise InputError(f"{file}: the Excel 97-2003 format is not read. Save it as .xlsx.")
    if data.startswith(_ZIP):
        from ingest.workbooks import read_workbook  # openpyxl is slow to import

        sheets = read_workbook(file, data, found)
    else:
        sheets = [read_text(file, data, encoding, found)]
    return [sheet for sheet in sheets if sheet.filled.any()]
