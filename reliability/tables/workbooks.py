"""The cells of an Excel or OpenDocument workbook, as the text that a CSV file would hold."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection
from datetime import datetime, time, timedelta
from functools import reduce
from itertools import islice

import pandas as pd
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reliability.messages import unknown
from reliability.tables.headers import ROWS_SEARCHED, find_header

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS = 30_000_000
_SMALL_BYTES = 1_000_000
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def read_workbook(
    data: bytes, worksheet: str | None, expected: Collection[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The cells from the header down, indexed by row number, and a note if several worksheets would do."""
    try:
        if data.startswith(SIGNATURES[0]):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
            and (worksheet or sheet.visible == SheetVisibleEnum.Visible)
        ]
        if worksheet and worksheet not in names:
            raise unknown("worksheet", worksheet, names)
        sheets = [book.get_sheet_by_name(name) for name in ([worksheet] if worksheet else names)]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(
            f"It cannot be opened as a workbook ({error}). Save it again, without a password, or as CSV."
        ) from None
    tables = []
    for sheet in sheets:
        rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False, nrows=ROWS_SEARCHED)]
        if header := find_header(rows, expected):
            known, position = header
            tables.append(((known, sum(map(bool, rows[position])) > 1), sheet, position))
    if not tables:
        raise ValueError("No worksheet has a row of column names.")
    score, sheet, position = max(tables, key=lambda table: table[0])
    others = ", ".join(repr(table[1].name) for table in tables if table[0] == score and table[1] is not sheet)
    note = f"Worksheet {sheet.name!r} was read, and not {others}. Choose another with --worksheet."
    cells = _cells(sheet)
    for row, column, text in _errors(data, sheet.name):
        if row in cells.index and column in cells:
            cells.at[row, column] = text
    return cells.loc[position + 1 :], [note] if others else []


def _errors(data: bytes, worksheet: str) -> list[tuple[int, int, str]]:
    """Cells such as #DIV/0!, which Calamine reads as empty, so that a default would silently stand in."""
    if len(data) > _SMALL_BYTES or not data.startswith(SIGNATURES[0]):
        return []
    archive = zipfile.ZipFile(io.BytesIO(data))
    if not any(b' t="e"' in archive.read(name) for name in archive.namelist() if "worksheets/" in name):
        return []
    from openpyxl import load_workbook  # slow to import, and slower to read

    with warnings.catch_warnings(action="ignore"):
        rows = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[worksheet].iter_rows()
        return [
            (cell.row, cell.column - 1, cell.value) for row in rows for cell in row if cell.data_type == "e"
        ]


def _check_size(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
        raise ValueError(f"It unpacks to over {_MOST_UNPACKED_BYTES // 10**6:,} MB, the limit. Split it.")
    for name in archive.namelist():
        with archive.open(name) as part:
            corner = re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d+)"', part.read(4000))
        # One stray cell far away would make the reader lay out every empty cell before it.
        if (
            corner
            and int(corner[2]) * reduce(lambda n, letter: 26 * n + letter - 64, corner[1], 0) > _MOST_CELLS
        ):
            raise ValueError(
                f"A worksheet reaches cell {(corner[1] + corner[2]).decode()}, and the limit is "
                f"{_MOST_CELLS:,} cells. Delete the rows and columns outside the table."
            )


def _cells(sheet: CalamineSheet) -> pd.DataFrame:
    rows, shared = sheet.iter_rows(), dict[str, str]()
    blocks = []
    while block := [
        [shared.setdefault(text, text) for text in map(_text, row)] for row in islice(rows, 50_000)
    ]:
        blocks.append(pd.DataFrame(block, dtype=object))
        shared.clear()
    cells = pd.concat(blocks, ignore_index=True)
    cells.columns += sheet.start[1] if sheet.start else 0
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if top in cells.index and column in cells:
            cells.loc[top:bottom, column] = cells.at[top, column]
    cells.index += 1
    return cells


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value)
