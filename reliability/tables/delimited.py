"""The cells of a text file whose separator is not known in advance."""

import csv
import io
import re
from collections.abc import Collection
from itertools import islice

import pandas as pd

from reliability.tables.decoding import unfenced
from reliability.tables.headers import NO_HEADER, ROWS_SEARCHED, find_header

_NO_SEPARATOR = "\x1f"  # stands in for a file of one column
_SPARE_COLUMNS = 3
_MOST_COLUMNS = 1000
_MARKUP = re.compile(r'\s*(?:((?:\[\s*)?\{\s*"|\[\s*\[)|<(?:\?xml|!doctype|html|table)\b)', re.IGNORECASE)
_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def read_delimited(
    text: str, separator: str | None, expected: Collection[str]
) -> tuple[pd.DataFrame, str, str]:
    """The cells from the header down, indexed by row number; the title above them; and the separator."""
    if markup := _MARKUP.match(unfenced(text[:1000])):
        raise ValueError(
            f"It is {'JSON' if markup[1] else 'XML or HTML'}, and not a table. Export it as CSV, with "
            "a row of column names and then a row for each record. Or open it in a spreadsheet "
            "(in Excel: Data, Get Data, From File) and save that as .xlsx."
        )
    text = unfenced(text).replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if hint := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        text, separator = text[hint.end() :], separator or hint[1]
    start = text[:120_000]
    separator = _NAMES.get(separator.lower(), separator) if separator else _find_separator(start, expected)
    if len(separator) != 1 or separator in '"\n' or not separator.isascii():
        raise ValueError(f"The separator must be one character, such as ';', or 'tab', not {separator!r}.")
    rows = _first_rows(start, separator)
    header = find_header(rows, expected)
    if header is None:
        raise ValueError(NO_HEADER if text.strip() else "It is empty.")
    position = header[1]
    width, widest = len(rows[position]), max(map(len, rows))
    if widest > _MOST_COLUMNS:
        raise ValueError(f"It has {widest:,} columns, and the limit is {_MOST_COLUMNS:,}. Delete some.")
    try:
        cells = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=separator,
            names=range(widest + _SPARE_COLUMNS),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).iloc[position:]
    except pd.errors.ParserError as error:
        if row := re.search(r"inside string starting at row (\d+)", str(error)):
            raise ValueError(
                f"Row {int(row[1]) + 1} opens a quotation mark that is never closed. Close it."
            ) from None
        row = re.search(r"in line (\d+)", str(error))
        raise _too_long(row[1] if row else "?", separator) from None
    cells.index += 1
    for _, spare in cells.iloc[:, width:].items():
        if spilt := [value for value in spare.unique() if value.strip()]:
            raise _too_long((spare == spilt[0]).idxmax(), separator)
    return cells.iloc[:, :width], " ".join(" ".join(row) for row in rows[:position]), separator


def _too_long(row: object, separator: str) -> ValueError:
    return ValueError(
        f"Row {row} has more cells than the header. Put quotation marks round any value that holds "
        f"{separator!r}, or name the right separator with --separator."
    )


def _first_rows(text: str, separator: str) -> list[list[str]]:
    return list(
        islice(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), ROWS_SEARCHED)
    )


def _find_separator(text: str, expected: Collection[str]) -> str:
    scores = {}
    for separator in (_NO_SEPARATOR, ",", ";", "\t", "|"):
        rows = _first_rows(text, separator)
        if header := find_header(rows, expected):
            known, position = header
            width = len(rows[position])
            below = [len(row) == width for row in rows[position:] if any(row)]
            if separator == _NO_SEPARATOR:
                scores[separator] = (known, 0.0)
            elif width > 1:
                scores[separator] = (known, sum(below) / len(below))
    best = [separator for separator, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise ValueError(
            f"Its columns could be separated by {best[0]!r} or by {best[1]!r}. Say which with --separator."
        )
    return best[0] if best else ","
