"""A moment may be split over several columns: a date and a time of day, or a year, a month and a day."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from reliability.tables import Table
from reliability.tables.dates import kind_of, without_clock
from reliability.tables.headers import folded, name_and_unit
from reliability.tables.table import is_blank
from reliability.tables.units import NAMES, hours_in

_OF_ANY_MOMENT = {"date", "day", "time", "hour", "of", "at", "on"}
_BEGINS = {"", "start", "started", "begin", "from", "down", "stop", "stopped", "failed", "failure"}
_IN_FIGURES = re.compile(r"([01]?\d|2[0-4])[.,]?[0-5]\d|[0-5]?\d|0[.,]\d+")
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_LOOKED_AT = 200

Split = tuple[str | None, str | None]  # the column of dates, and that of times of day


def sample(table: Table, column: str) -> tuple[str, ...]:
    """Cells from all along the column, which may be empty at its top."""
    cells = table.cells[column].to_numpy()
    return tuple(text for text in cells[:: len(cells) // _LOOKED_AT + 1] if not is_blank(text))


def dated_columns(table: Table, kinds: Collection[str] = ("moment", "day")) -> list[str]:
    return [name for name in table.cells if kind_of(sample(table, name)) in kinds]


def words(header: str) -> list[str]:
    """Those before any bracket, in lower case."""
    found = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", re.sub(r"[(\[].*", "", header))
    return [word.lower() for word in found]


def splits(table: Table, headers: Sequence[str], lengths: Collection[str] = ()) -> list[Split]:
    """For the columns of a stop's start and end. A column of whole moments is its own date, with no time.

    The `lengths` may look like times of day, but are durations, unless both start and end need one.
    """
    days, plain = dated_columns(table, ["day"]), dated_columns(table, ["clock"])
    clocks = [name for name in table.cells if name in plain or days and _is_bare_clock(table, name, headers)]
    neighbours = [(day, clock) for day, clock in pairwise(table.cells) if day in days and clock in clocks]
    found: list[Split] = []
    for header in headers:
        if header in clocks:
            alike = [day for stem in (_stem(header), "") for day in days if _stem(day) == stem]
            alike += [day for day, clock in neighbours if clock == header]
            shared = [day for day, _ in found if day in days] or (days if len(days) == 1 else [])
            found.append((next(iter(alike + shared), None), header))
        elif header in days and not (found and found[0][1] is None):
            taken = [*headers, *(clock for _, clock in found)]
            free = [clock for clock in clocks if clock not in taken]
            alike = [x for x in free if _stem(x) == _stem(header) and (len(headers) > 1 or x not in lengths)]
            free = [clock for clock in free if clock not in lengths]
            alike += [clock for clock in free if _stem(clock) in _BEGINS and not found]
            alike += [clock for day, clock in neighbours if day == header and clock in free]
            found.append((header, next(iter(alike), None)))
        else:
            found.append((header, None))
    return found


def _is_bare_clock(table: Table, name: str, headers: Sequence[str]) -> bool:
    """Whether a column holds times like 0830 or 8.30, which only its header tells from other numbers."""
    cells = sample(table, name)
    fitting = [text for text in cells if _IN_FIGURES.fullmatch(text)]
    if len(fitting) <= len(cells) / 2 or name_and_unit(name)[1] == "h" and "(" in name:
        return False
    if name in headers and len(headers) > 1:
        return True
    is_long = min(map(len, fitting)) > 2 or any(re.fullmatch(r"0\d{3}", text) for text in fitting)
    return is_long and (name in headers or bool({"time", "hour"} & set(words(name))))


def _stem(header: str) -> str:
    """`Date down` and `Time down` both give "down"."""
    return " ".join(word for word in words(header) if word not in _OF_ANY_MOMENT)


def joined(days: pd.Series, times: pd.Series) -> pd.Series:
    """A column of dates and one of times of day as one. It is blank where the time is."""
    texts = times.unique()
    hours_alone = all(len(text) <= 2 and int(text) <= 24 for text in texts if text.isdecimal())
    fractions = all(text.startswith("0") for text in texts if re.fullmatch(r"\d+[.,]\d+", text))

    def clock(text: str) -> str:
        if text.isdecimal():  # a spreadsheet drops the zeros of 0030
            return f"{text}:00" if hours_alone else text.zfill(4 if len(text) <= 4 else 6)
        if fractions and re.fullmatch(r"0[.,]\d+", text):  # and keeps 08:30 as a share of the day
            minutes, seconds = divmod(round(86400 * float(text.replace(",", "."))), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        return re.sub(r"^(1899|190[04])-\d\d-\d\d ", "", re.sub(r"^(\d\d?),(\d\d)$", r"\1.\2", text))

    bare = days.map({day: without_clock(day) for day in days.unique()})
    return (bare + " " + times.map({text: clock(text) for text in texts})).mask(times.map(is_blank), "")


def with_serial_dates(table: Table) -> Table:
    """The table with dates for the spreadsheet's serial numbers in any column that is called a date."""
    cells = table.cells.copy(deep=False)
    for name in (name for name in cells if {"date", "datetime", "timestamp"} & set(words(name))):
        if (texts := sample(table, name)) and all(map(_SERIAL.fullmatch, texts)):
            days = pd.to_numeric(cells[name].str.replace(",", "."), errors="coerce").where(
                lambda x: x.between(2e4, 8e4)
            )
            moments = pd.to_datetime(days, unit="D", origin="1899-12-30").dt.round("s")
            cells[name] = moments.astype(str).astype(object).where(days.notna(), cells[name])
    return replace(table, cells=cells)


def year_month_day(table: Table) -> list[str]:
    """The columns that are called so, in any language, if there are all three and no column of dates."""
    if dated_columns(table):
        return []
    called = {NAMES.get(hours_in(folded(name)) or 0): name for name in reversed(table.cells.columns)}
    parts = [called.get(unit, "") for unit in ("years", "months", "days")]
    return parts if all(parts) else []


def as_one(table: Table, names: Sequence[str]) -> pd.Series:
    """The moments in columns of date and time, or of year, month and day and perhaps time."""
    cells = [table.cells[name] for name in names]
    if len(cells) >= 3:
        year = cells[0].where(cells[0].str.len() != 2, "20" + cells[0])
        cells[:3] = [(year + "-" + cells[1] + "-" + cells[2]).mask(cells[2] == "", "")]
    if len(cells) > 2:
        raise ValueError(
            f"{table.name}: a moment cannot be made of {len(names)} columns. "
            "Name its date and time, or its year, month, day and time."
        )
    return joined(*cells) if len(cells) == 2 else cells[0]
