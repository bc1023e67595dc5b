"""The cells of an Excel or OpenDocument workbook, as the text that a CSV file would hold."""

import io
import re
import zipfile
import zlib
from collections.abc import Collection
from datetime import datetime, time, timedelta
from fnmatch import fnmatchcase
from functools import reduce
from itertools import islice
from typing import NamedTuple

import pandas as pd
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reliability.messages import unknown
from reliability.tables import workbook_errors
from reliability.tables.headers import NO_HEADER, ROWS_SEARCHED, find_header, folded, listed
from reliability.tables.units import in_title

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS = 30_000_000
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


class _Found(NamedTuple):
    """A worksheet with a table in it. The highest `score` is the likeliest to be the one wanted."""

    score: tuple[int, bool, bool]
    sheet: CalamineSheet
    position: int
    headers: frozenset[str]
    title: str

    def is_like(self, other: "_Found") -> bool:
        return self.score[1:] == other.score[1:] and (
            self.headers == other.headers
            or self.score[0] == other.score[0] > 1
            and (self.headers < other.headers or self.headers > other.headers)
        )


def read_workbook(
    data: bytes, worksheet: str | None, expected: Collection[str], join: bool
) -> tuple[dict[str, pd.DataFrame], str, list[str]]:
    """Each chosen worksheet's cells from the header down, the title above them, and a note of the others.

    The likeliest worksheet is chosen. So are those with the same columns, if asked for by name or by `join`.
    """
    found = [table for sheet in _open(data, worksheet) if (table := _table_in(sheet, expected))]
    if not found:
        raise ValueError(NO_HEADER)
    best = max(found, key=lambda table: table.score)
    chosen = [table for table in found if table is best or (join or worksheet) and table.is_like(best)]
    cells = {table.sheet.name: _cells(table.sheet).loc[table.position + 1 :] for table in chosen}
    for name in cells if data.startswith(SIGNATURES[1]) else ():
        for row, column, text in workbook_errors.in_xls(data, name):
            if row in cells[name].index and column in cells[name]:
                cells[name].at[row, column] = text
    others = [table.sheet.name for table in found if table.sheet.name not in cells and table.score[2]]
    note = (
        f"Only worksheet {listed(list(cells))} was read, and not {listed(others, 12)}. Choose another with "
        "--worksheet. Several are read as one only if they have the same headers and units."
    )
    return cells, best.title, [note] if others else []


def _open(data: bytes, worksheet: str | None) -> list[CalamineSheet]:
    try:
        if data.startswith(SIGNATURES[0]):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
            data = workbook_errors.as_text(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
            and (worksheet or sheet.visible == SheetVisibleEnum.Visible)
        ]
        return [
            book.get_sheet_by_name(name) for name in (_asked_for(worksheet, names) if worksheet else names)
        ]
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(
            f"It cannot be opened as a workbook ({error}). Save it again, without a password, or as CSV."
        ) from None


def _asked_for(worksheet: str, names: list[str]) -> list[str]:
    """One name, or several with commas between them, in which * matches any text."""
    if worksheet in names:
        return [worksheet]
    chosen = set()
    for pattern in map(str.strip, worksheet.split(",")):
        if not (matches := {name for name in names if fnmatchcase(name.casefold(), pattern.casefold())}):
            raise unknown("worksheet", pattern, names)
        chosen |= matches
    return [name for name in names if name in chosen]


def _table_in(sheet: CalamineSheet, expected: Collection[str]) -> _Found | None:
    rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False, nrows=ROWS_SEARCHED)]
    if not (header := find_header(rows, expected)):
        return None
    known, position = header
    names = frozenset(map(folded, rows[position])) - {""}
    has_figures = any(cell[:1].isdigit() for row in rows[position + 1 :] for cell in row)
    title = " ".join(cell for row in rows[:position] for cell in row)
    score, unit = (known * has_figures, has_figures, len(names) > 1), in_title(title, "", ())
    return _Found(score, sheet, position, names | ({f"in {unit.name}"} if unit else set()), title)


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
