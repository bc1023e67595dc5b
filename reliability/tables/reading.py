"""The one way in for a user's table: any CSV dialect or workbook becomes a `Table`."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from reliability.tables import totals
from reliability.tables.decoding import decode
from reliability.tables.delimited import read_delimited
from reliability.tables.headers import folded, is_called, is_second_header, is_units_row, name_and_unit
from reliability.tables.numbers import decimal_marks
from reliability.tables.table import Table
from reliability.tables.workbooks import SIGNATURES, read_workbook

MOST_BYTES = 400_000_000
MOST_ROWS = 5_000_000
WORKSHEET = "worksheet"  # the column that names each row's, where several are joined
_INVISIBLE = re.compile("\x1b\\[[\\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x9f\u200b\u202a-\u202e\ufeff]")
_GUARDED = re.compile(r"'+[-=+@]")


def read_table(
    path: str | Path,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    worksheet: str | None = None,
    expected: Iterable[str] = (),
    labels: Iterable[str] = (),
    subtotals: bool = False,
    join: bool = False,
) -> Table:
    """Read a CSV file or workbook, working out whichever of the options are not given.

    `expected` column names help to tell the header from a title, and the table from a worksheet of notes.
    `labels` are those among them that hold no numbers. A table that may have `subtotals` is searched for them
    throughout. With `join`, worksheets that have the same columns are read as one.
    """
    path, names = Path(path), {folded(name) for name in expected}
    decimal = {"point": ".", "comma": ","}.get(decimal or "", decimal or None)
    if decimal not in (None, ".", ","):
        raise ValueError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
    if not path.exists() or path.is_dir():
        raise ValueError(f"{path} is a folder, not a file." if path.is_dir() else f"There is no file {path}.")
    try:
        data = _contents(path)
        if workbook := data.startswith(SIGNATURES):
            parts, title, notes = read_workbook(data, worksheet, names, join)
        else:
            text, notes = decode(data, encoding)
            del data
            if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
                raise ValueError(f"It has over {MOST_ROWS:,} rows, the limit. Split it.")
            cells, title, separator = read_delimited(text, separator, names)
            parts = {"": cells}
            del text
        cells, worksheets = _joined({name: _under_header(part) for name, part in parts.items()}, notes)
        cells = _without_totals(cells, subtotals, notes)
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    if not decimal:
        # A stage or position such as 1.1 is no evidence for a decimal point.
        numeric = names - {folded(name) for name in labels}
        used = cells[[header for header in cells if not names or is_called(header, numeric)]]
        marks = _decimal_marks(used) | _decimal_marks(cells) - {"."}
        if workbook:  # its own numbers arrive with a point, which says nothing of those typed as text
            marks -= {"."}
        elif separator == "," and not marks:
            marks = {"."}
        decimal = marks.pop() if len(marks) == 1 else None
    return Table(path.name, cells, decimal, tuple(notes), title=title, worksheets=worksheets)


def _contents(path: Path) -> bytes:
    with path.open("rb") as file:
        if path.stat().st_size > MOST_BYTES or len(data := file.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise ValueError(f"It is larger than {MOST_BYTES // 10**6} MB, the limit. Split it.")
    return data


def _cleaned(column: pd.Series) -> np.ndarray:
    codes, texts = pd.factorize(column.to_numpy())
    return np.array([_clean(text) for text in texts], dtype=object)[codes]


def _clean(text: str) -> str:
    if not (text.isascii() and text.isprintable()) or "  " in text:
        text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    text = text.strip()
    return text[1:] if text[:1] == "'" and _GUARDED.match(text) else text


def _under_header(cells: pd.DataFrame) -> pd.DataFrame:
    cells = pd.DataFrame({n: _cleaned(cells[n]) for n in cells}, cells.index, dtype=object)
    header, body = cells.iloc[0], cells.iloc[1:]
    doubtful = body[body.iloc[:, 0].isin(["", header.iloc[0]])]  # empty rows, and the header over again
    body = body.drop(index=doubtful.index[(doubtful == "").all(axis=1) | (doubtful == header).all(axis=1)])
    if len(body) > 1 and is_second_header(list(header), list(body.iloc[0]), list(body.iloc[1])):
        under, body = body.iloc[0].mask(body.iloc[0] == header, ""), body.iloc[1:]
        header = (header.mask((header == "") & (under != "")).ffill().fillna("") + " " + under).str.strip()
    if len(body) and is_units_row(list(body.iloc[0])):
        units, body = body.iloc[0].str.strip("()[]"), body.iloc[1:]
        new = (units.map(folded) != "") & (
            units.str.casefold() != header.map(lambda name: name_and_unit(name)[1])
        )
        header = header.mask(new, header + " (" + units + ")")
    header = header[header != ""]
    for position in header.index[header.duplicated()]:
        first = header.index[header == header[position]][0]
        if not body[position].equals(body[first]):
            # Still the same name to `Table.find`, which objects only if the column is needed.
            header[position] += f" (column {position + 1})"
    header = header.drop_duplicates()
    return body[header.index].set_axis(list(header), axis=1)


def _joined(parts: dict[str, pd.DataFrame], notes: list[str]) -> tuple[pd.DataFrame, dict[int, str]]:
    """The worksheets as one, with a column of their names; and what each adds to its row numbers."""
    if len(parts) == 1:
        return next(iter(parts.values())), {}
    step = 10 ** max(3, *(len(str(max(part.index, default=0))) for part in parts.values()))
    worksheets = {step * place: name for place, name in enumerate(parts, 1)}
    spelling: dict[str, str] = {}
    numbered = [
        parts[name]
        .rename(columns=lambda header: spelling.setdefault(folded(header), header))
        .assign(**{WORKSHEET: name})
        .set_axis(parts[name].index + before)
        for before, name in worksheets.items()
    ]
    notes.append(
        f"Worksheets {', '.join(map(repr, parts))} have the same columns, and were read as one: row "
        f"{2 * step + 5} means row 5 of the second. To read only some, name them with --worksheet."
    )
    return pd.concat(numbered).fillna("").astype(object), worksheets


def _without_totals(cells: pd.DataFrame, anywhere: bool, notes: list[str]) -> pd.DataFrame:
    rows = sorted({*totals.last_rows(cells), *(totals.subtotals(cells) if anywhere else ())})
    if len(rows) > 1:
        listed = ", ".join(map(str, rows[:10])) + ", …" * (len(rows) > 10)
        notes.append(f"Rows {listed} hold totals or averages, and were left out.")
    elif rows:
        notes.append(f"Row {rows[0]} holds totals or averages, and was left out.")
    return cells.drop(index=rows) if rows else cells


def _decimal_marks(cells: pd.DataFrame) -> set[str]:
    texts = pd.unique(cells.iloc[:: len(cells) // 5000 + 1].to_numpy().ravel())
    return decimal_marks(text for text in texts if len(text) < 40)
