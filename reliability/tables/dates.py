"""Dates and times in their usual spellings, as seconds since 1970."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliability.tables import languages
from reliability.tables.date_layouts import Layout, layout, shape, spelt
from reliability.tables.numbers import number
from reliability.tables.table import Table, is_blank

ORDERS = ("day-first", "month-first", "year-first")
DAY = 86400.0
_SPREADSHEET_EPOCH = 25569  # 1 January 1970 as a spreadsheet's serial number
_YEAR_MONTH_DAY = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
# By custom the year comes first only with hyphens, and the month never does with points.
_CUSTOM = {"-": ORDERS, "/": ORDERS[:2], ".": ORDERS[:1]}
_SPAN = re.compile(r"\d\d?:\d\d ?- ?\d\d?:\d\d")
_NOT_A_DATE = "is not a date and time. Write it like 2024-01-31 14:30, or like 14:30 beside a column of dates"


class Moments(NamedTuple):
    """`order` says how day and month were told apart, where their places do not show it."""

    seconds: list[pd.Series]
    order: str | None
    in_utc: bool


def read_moments(
    table: Table,
    columns: Sequence[str],
    order: str | None = None,
    *,
    needed: pd.Series | None = None,
    advice: str = "",
    as_written: bool = False,
) -> Moments:
    """The `columns` in seconds, with NaN for blanks. Together they settle the `order` of day and month.

    A cell that cannot be read is an error, which ends in the `advice`. Outside the `needed` rows it is NaN.
    A time with an offset is moved to UTC, unless it is wanted `as_written`.
    """
    if order and order not in ORDERS:
        raise ValueError(f"The order of dates must be one of {', '.join(ORDERS)}, not {order!r}.")
    cells = _Cells(table, columns)
    chosen = order or cells.order()
    seconds = cells.days[chosen] + cells.clock - cells.offset * (not as_written)
    bad = (np.isnan(seconds) & ~cells.blank)[cells.codes]
    if needed is not None:
        bad &= np.repeat(needed.to_numpy(), len(columns))
    if bad.any():
        code = cells.codes[bad.argmax()]
        exists = not np.isnan(cells.clock[code]) and cells.in_figures[code]
        problem = f"is not a date that exists, read {chosen}. Correct it" if exists else _NOT_A_DATE
        more = f" {bad.sum() - 1:,} more cells cannot be read." * int(bad.sum() > 1)
        raise cells.error(bad.argmax(), f"{problem}.{f' {advice}' if advice else ''}{more}")
    # In "2025-03-03 08:00-08:30", the second time is no offset from UTC.
    later = (cells.offset < 0) & (-cells.offset > cells.clock)
    if (
        later.sum() > 0.8 * (~cells.blank).sum()
        and len(set(cells.offset[later])) > min(2, later.sum() - 1) > 0
    ):
        problem = "looks like a start and an end. Put the date in one column, and these times in another"
        raise cells.error(later[cells.codes].argmax(), problem)
    zoned = cells.zoned[~np.isnan(seconds)]
    if (odd := ~np.isnan(seconds) & (cells.zoned != zoned[:1].any())).any():
        problem = f"has {'no' if zoned[0] else 'a'} time zone, unlike others. Give all of them one, or none"
        raise cells.error(odd[cells.codes].argmax(), problem)
    found = seconds[cells.codes].reshape(-1, len(columns)).T
    return Moments(
        [pd.Series(values, table.cells.index) for values in found],
        chosen if cells.in_figures.any() else None,
        bool(zoned.any()) and not as_written,
    )


@lru_cache(2000)
def kind_of(cells: tuple[str, ...]) -> str | None:
    """What most of these cells hold: a "moment", a "day" with no time, a "clock" with no date, or None.

    Or a "span" such as 08:00-08:30, which is not a time with its zone.
    """
    kinds: Counter[str | None] = Counter()
    for text in (spelt(cell) for cell in cells if not is_blank(cell)):
        found = layout(shape(text))
        if _SPAN.fullmatch(text):
            kinds["span"] += 1
        elif not found or found.is_number or text.isdigit() and text[:2] not in ("19", "20"):
            kinds[None] += 1
        elif not found.day or text.startswith(("1899-", "1900-", "1904-")):  # a spreadsheet's day zero
            kinds["clock"] += 1
        else:  # a spreadsheet adds midnight to a bare date
            time = [int(text[found.clock.get(name, slice(0))] or 0) for name in ("hour", "minute", "second")]
            kinds["day" if time == [12 * (found.half == 0), 0, 0] else "moment"] += 1
    if kinds["moment"]:
        kinds["moment"] += kinds.pop("day", 0)
    return kinds.most_common(1)[0][0] if kinds else None


def without_clock(text: str) -> str:
    """A date without the midnight that a spreadsheet adds."""
    found = layout(shape(plain := spelt(text)))
    ends_in_clock = found and found.day and found.clock and found.clock["hour"].start > found.day[-1].start
    return plain[: found.clock["hour"].start].rstrip("t ") if found and ends_in_clock else text


class _Cells:
    """The distinct texts of some columns, each as its day in every order, and its time of day."""

    def __init__(self, table: Table, columns: Sequence[str]) -> None:
        self.table, self.columns = table, columns
        self.codes, distinct = pd.factorize(table.cells[list(columns)].to_numpy().ravel())
        texts = np.array([spelt(text) for text in distinct], object)
        self.blank = np.array([is_blank(text) for text in distinct], bool)
        self.days = {order: np.full(len(texts), np.nan) for order in ORDERS}
        self.customary = {order: np.ones(len(texts), bool) for order in ORDERS}
        self.clock, self.offset = np.full(len(texts), np.nan), np.zeros(len(texts))
        self.zoned, self.in_figures = np.zeros((2, len(texts)), bool)
        groups = pd.Series(texts).groupby(np.array([shape(text) for text in texts], object)).indices
        layouts = {str(key): found for key in groups if (found := layout(key))}
        self.months = self._months({found.month for found in layouts.values()} - {""})
        for key, found in layouts.items():
            if found.is_number:
                self.clock[groups[key]] = [_from_number(text, table.decimal) for text in texts[groups[key]]]
                for days in self.days.values():
                    days[groups[key]] = 0
            elif found.day:
                self._read(found, texts[groups[key]], groups[key])

    def error(self, position: int | np.intp, problem: str) -> ValueError:
        row, column = divmod(int(position), len(self.columns))
        return self.table.error(self.table.cells.index[row], self.columns[column], problem)

    def _months(self, words: set[str]) -> dict[str, int]:
        """The months by name, in the language that knows most of the `words`."""
        if not words or words <= languages.months("en").keys():
            return languages.months("en") if words else {}
        known = [
            {w: n for w, n in languages.months(name).items() if w in words} for name in languages.LANGUAGES
        ]
        best = [months for months in known if len(months) == max(map(len, known))]
        for word in best[0]:
            if len({months[word] for months in best if word in months}) > 1:
                raise ValueError(
                    f"{self.table.name}: {word!r} is a different month in different languages. "
                    "Write the dates in figures, like 2024-01-31."
                )
        return {word: n for months in (*known, best[0]) for word, n in months.items()}

    def _read(self, found: Layout, texts: np.ndarray, where: np.ndarray) -> None:
        characters = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8).reshape(
            len(texts), -1
        )

        def digits(part: slice) -> np.ndarray:
            return (characters[:, part] - 48.0) @ 10.0 ** np.arange(part.stop - part.start)[::-1]

        numbers, widths = [digits(part) for part in found.day], [part.stop - part.start for part in found.day]
        if found.month:
            numbers.insert(1, np.full(len(texts), self.months[found.month]))
        self.in_figures[where] = not found.month and widths[0] <= 2
        for order in ORDERS:
            read = "year-first" if widths[0] > 2 else order
            if found.month and widths[0] <= 2 and (order == "month-first" or widths[1] > 2):
                read = "day-first"
            self.days[order][where] = _days(*(numbers[place] for place in _YEAR_MONTH_DAY[read]))
            self.customary[order][where] = order in _CUSTOM.get(found.mark, ORDERS)

        hour, minute, second, fraction, zone_hours, zone_minutes = (
            digits(found.clock.get(name, slice(0, 0)))
            for name in ("hour", "minute", "second", "fraction", "zone_hours", "zone_minutes")
        )
        if found.half is not None:
            hour = np.where(hour <= 12, hour % 12 + found.half, hour)
        if part := found.clock.get("fraction"):
            second += fraction / 10 ** (part.stop - part.start)
        seconds = 3600 * hour + 60 * minute + second
        seconds[(minute > 59) | (second >= 61) | (seconds > DAY)] = np.nan
        self.clock[where] = seconds
        self.offset[where] = (found.zone or 0) * (3600 * zone_hours + 60 * zone_minutes)
        self.zoned[where] = found.zone is not None

    def order(self) -> str:
        """The only order in which every date exists, or any if it makes no difference."""
        valid = {order: ~np.isnan(self.days[order]) & self.customary[order] for order in ORDERS}
        telling = self.in_figures & np.any(list(valid.values()), axis=0)
        if not telling.any():
            return ORDERS[0]
        misfits = {order: (telling & ~valid[order])[self.codes] for order in ORDERS}
        possible = [order for order in ORDERS if not misfits[order].any()]
        if not possible:
            so_far = max(ORDERS, key=lambda order: int(misfits[order].argmax()))
            place = misfits[so_far].argmax()
            other = next(order for order in ORDERS if not misfits[order][place])
            raise self.error(place, f"is {other}, but dates before it are {so_far}. Write them all one way")
        days = self.days[possible[0]]
        doubtful = telling & np.any([self.days[order] != days for order in possible], axis=0)
        if doubtful.any():
            flags = " or ".join(f"--dates {order}" for order in possible)
            problem = f"does not show which is the day and which the month. Give {flags}"
            raise self.error(doubtful[self.codes].argmax(), problem)
        if np.ptp(days[telling]) > np.maximum(366 * DAY, 5 * np.ptp(self.days["year-first"][telling])):
            flags = f"--dates year-first or --dates {possible[0]}"
            raise self.error(telling[self.codes].argmax(), f"may begin with the year. Give {flags}")
        return possible[0]


def _days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """In seconds, with NaN where there is no such date."""
    year = np.where(year > 99, year, year + np.where(year < 69, 2000, 1900))
    first = ((year - 1970) * 12 + month - 1).astype(int).astype("datetime64[M]")
    date = first.astype("datetime64[D]") + (day - 1).astype(int)
    exists = (month >= 1) & (month <= 12) & (date.astype("datetime64[M]") == first)
    return np.where(exists, date.astype(int) * DAY, np.nan)


def _from_number(text: str, decimal: str | None) -> float:
    """A spreadsheet's serial number, or seconds or milliseconds since 1970."""
    value = number(text, decimal or ".")
    if 20_000 < value < 80_000:
        return round((value - _SPREADSHEET_EPOCH) * DAY)
    return next((value / per_second for per_second in (1, 1000) if 5e8 < value / per_second < 4e9), np.nan)
