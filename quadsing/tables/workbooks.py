"""The sheets of a workbook: XLSX, XLSM, XLSB, XLS or ODS."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

import python_calamine

from quadsing.errors import InputError
from quadsing.tables.markup import plain
from quadsing.tables.sheet import Sheet

MAX_UNPACKED, MAX_CELLS = 100_000_000, 5_000_000


def is_workbook(path: Path) -> bool:
    """Go by the first bytes: programs often save text under the ending .xls."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
    return False


def sheets_in(path: Path) -> list[Sheet]:
    """The visible sheets, with the values that their formulas had when the file was saved."""
    try:
        _require_small(path)
        with path.open("rb") as stream:
            book = python_calamine.CalamineWorkbook.from_filelike(stream)
        return [
            _sheet(book.get_sheet_by_name(about.name))
            for about in book.sheets_metadata
            if about.visible == python_calamine.SheetVisibleEnum.Visible
            and about.typ == python_calamine.SheetTypeEnum.WorkSheet
        ]
    except (python_calamine.CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(
            f"{path} is not a text file, nor a workbook that can be read ({error}). Save the "
            "table as CSV or XLSX, without a password."
        ) from None


def _sheet(sheet: python_calamine.CalamineSheet) -> Sheet:
    rows = [
        [" ".join(plain(re.sub(r"^(-?\d+)\.0$", r"\1", str(cell))).split()) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    # A merged cell stands over each of its columns.
    for (top, left), (_, right) in sheet.merged_cell_ranges or ():
        if top < len(rows):
            row = rows[top]
            row[left : right + 1] = row[left : left + 1] * len(row[left : right + 1])
    return Sheet({f"Row {n}": row for n, row in enumerate(rows, start=1)}, name=sheet.name)


def _require_small(path: Path) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away can exhaust the memory."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        large = sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED
        for name in archive.namelist():
            if not large and name.startswith("xl/worksheets/"):
                used = re.findall(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', archive.read(name))
                width = 26 ** max((len(column) for column, _ in used), default=0)
                large = width * max((int(row) for _, row in used), default=0) > MAX_CELLS
    if large:
        raise InputError(f"The workbook {path} is too large. Copy the table into one of its own.")
