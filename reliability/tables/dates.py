"""Dates and times in their usual spellings, as seconds since 1970."""

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache, lru_cache
from typing import Any

import pandas as pd
from dateutil import parser

from reliability.tables.numbers import number
from reliability.tables.table import Table, is_blank

ORDERS = ("day-first", "month-first", "year-first")
DAY = 86400.0
_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = 25569  # 1 January 1970 as a spreadsheet's serial number
_TIME = re.compile(
    r"(?:^|[ T,]+|(?<=日))(\d\d?)[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年]) ?(\d\d?) ?[-/.月] ?(\d{1,4})[.日]?")
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?i)\(?\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,)]? ?", ""),
        (r"(?<=[\dMm]) (?!GMT|OCT|SEPT)([A-Z]{2,4}T|MES?Z|Uhr)$", ""),  # the time is taken as written
        (r" (-|at) (?=\d\d?:\d\d)", " "),
        (r"(?i)(?<= )(\d\d?) ?([ap]\.?m\.?)$", r"\1:00 \2"),
        (r"(?i)^(\d\d?:[\d:]+(?: ?[ap]m)?),? (.*\d.*)$", r"\2 \1"),
        (r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
    )
]
_COMMON = re.compile(r"([^:]*\d) (\d\d?:\d\d(?::\d\d)?(?: [AP]M)?)", re.ASCII)
_MIDNIGHT = r"[ T]+0?0:00(?::00(?:\.0+)?)?$"
_NOT_A_DATE = "is not a date and time. Write it like 2024-01-31 14:30, or like 14:30 beside a column of dates"


def read_moments(table: Table, columns: Sequence[str], order: str | None = None) -> list[pd.Series]:
    """The `columns` in seconds, with NaN for blanks. Together they settle the `order` of day and month."""
    if order and order not in ORDERS:
        raise ValueError(f"The order of dates must be one of {', '.join(ORDERS)}, not {order!r}.")
    reader = _Reader(order or _order(table, columns), table.decimal)
    return [table.parse(column, reader.seconds) for column in columns]


def is_time_of_day(text: str) -> bool:
    """Whether `text` is a time with no date."""
    text = re.sub(r"(?i)^(\d\d?) ?([ap]m)$", r"\1:00 \2", text)
    return bool(_TIME.match(text)) and not _NUMERIC.fullmatch(text) and ":" in text


def is_day(text: str) -> bool:
    """Whether `text` is a date with no time, or with the midnight that a spreadsheet adds."""
    day, clock = _split(re.sub(_MIDNIGHT, "", text))
    return (
        not clock
        and len(day) < 30
        and bool(re.search(r"\d[-/. ,年]+\w+[-/. ,月]+\d|\d, \d{4}|^20\d{6}$", day))
    )


def joined(days: pd.Series, times: pd.Series) -> pd.Series:
    """A column of dates and one of times of day as one. It is blank where the time is."""
    bare = days.map({day: re.sub(_MIDNIGHT, "", day) for day in days.unique()})
    return (bare + " " + times).mask(times.map(is_blank), "")


def _split(text: str) -> tuple[str, str]:
    """The date, and the time of day if there is one."""
    if common := _COMMON.fullmatch(text):  # a long log has few days, and each is respelt once
        return _respelt(common[1]), common[2]
    text = _respelt(text)
    clock = _TIME.search(text)
    return (text[: clock.start()], clock[0]) if clock and clock.start() else (text, "")


@lru_cache(100_000)
def _respelt(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text).strip()
    return text


@lru_cache(100_000)
def _is_numeric(day: str) -> bool:
    return bool(_NUMERIC.fullmatch(day))


@lru_cache(100_000)
def _clock(text: str) -> tuple[float, bool] | None:
    """The seconds since midnight, less any offset from UTC, and whether a time zone is given."""
    if not (clock := _TIME.fullmatch(text)):
        return None
    hour, minute, second = int(clock[1]), int(clock[2]), float((clock[3] or "0").replace(",", "."))
    if clock[4] and hour <= 12:
        hour = hour % 12 + 12 * (clock[4] in "pP")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second >= 61 or seconds > DAY:
        return None
    if clock[6]:
        seconds -= int(clock[6] + "1") * (3600 * int(clock[7]) + 60 * int(clock[8] or 0))
    return seconds, bool(clock[5] or clock[6])


def _order(table: Table, columns: Sequence[str]) -> str:
    """The only order in which every date exists, or any if it makes no difference."""
    possible, doubtful, seen = list(ORDERS), None, set()
    days: dict[tuple[int, str], dict[str, datetime | None]] = {}
    for column in columns:
        for row, text in table.cells[column].items():
            if text[:4].isdigit() or text.partition(" ")[0] in seen or (day := _split(text)[0]) in seen:
                continue
            seen.add(day)
            if not (parts := _NUMERIC.search(day)) or len(parts[1]) > 2:
                continue
            # By custom the year comes first only with hyphens, and the month never does with points.
            usual = {"-": ORDERS, "/": ORDERS[:2]}.get(parts[2], ORDERS[:1])
            readings = {order: _numeric_day(parts, order) for order in ORDERS}
            days[row, column] = readings
            valid = [order for order in usual if readings[order] is not None]
            if valid and not set(valid) & set(possible):
                raise table.error(row, column, f"is {valid[0]}, but dates before it are {possible[0]}")
            possible = [order for order in possible if order in valid] or possible
            if len({readings[order] for order in valid}) > 1:
                doubtful = doubtful or (row, column)
    if doubtful and len(possible) > 1:
        flags = " or ".join(f"--dates {order}" for order in possible)
        raise table.error(*doubtful, f"does not show which is the day and which the month. Give {flags}")
    if days and _span(days, possible[0]) > max(366, 5 * _span(days, "year-first")):
        flags = f"--dates year-first or --dates {possible[0]}"
        raise table.error(*next(iter(days)), f"may begin with the year. Give {flags}")
    return possible[0]


def _span(days: dict[Any, dict[str, datetime | None]], order: str) -> float:
    """The days from first to last when read in this order, or infinity if they cannot be."""
    read = [day for readings in days.values() if (day := readings[order])]
    return (max(read) - min(read)).days if len(read) == len(days) else math.inf


def _numeric_day(parts: re.Match[str], order: str) -> datetime | None:
    a, b, c = int(parts[1]), int(parts[3]), int(parts[4])
    order = "year-first" if len(parts[1]) > 2 else order
    year, month, day = {"day-first": (c, b, a), "month-first": (c, a, b), "year-first": (a, b, c)}[order]
    try:
        return datetime(year if year > 99 else year + (2000 if year < 69 else 1900), month, day)
    except ValueError:
        return None


class _Reader:
    def __init__(self, order: str, decimal: str | None) -> None:
        self.order, self.decimal = order, decimal
        self.zoned: bool | None = None
        self.day = cache(self._day)  # a long log has many rows to each day

    def seconds(self, text: str) -> float:
        seconds, zoned = self._read(text)
        if self.zoned not in (None, zoned):
            raise ValueError(
                f"has {'a' if zoned else 'no'} time zone, unlike others. Give all of them one, or none"
            )
        self.zoned = zoned
        return seconds

    def _read(self, text: str) -> tuple[float, bool]:
        if text[4:5] == "-":
            try:
                moment = datetime.fromisoformat(text)
                zoned = moment.tzinfo is not None
                return (moment - (_EPOCH.replace(tzinfo=UTC) if zoned else _EPOCH)).total_seconds(), zoned
            except ValueError:
                pass
        day, _, rest = text.partition(" ")
        if not (_is_numeric(day) and (clock := _clock(rest))):  # the commonest form, and much the quickest
            day, rest = _split(text)
            if not rest:
                return self._without_clock(day), False
            if not (clock := _clock(rest)):
                raise ValueError(_NOT_A_DATE)
        return self.day(day) + clock[0], clock[1]

    def _without_clock(self, text: str) -> float:
        if not re.fullmatch(r"\d+([.,]\d+)?([eE]\+?\d+)?", text):
            return self.day(text)
        value = number(text, self.decimal)
        if 20_000 < value < 80_000:
            return round((value - _SPREADSHEET_EPOCH) * DAY)
        if text.isdigit() and len(text) in (8, 12, 14) and text[:2] in ("19", "20"):
            return self.day(text)
        for per_second in (1, 1000):
            if 5e8 < value / per_second < 4e9:
                return value / per_second
        raise ValueError(f"{_NOT_A_DATE}, or if the log counts hours, put (h) in the header")

    def _day(self, text: str) -> float:
        if parts := _NUMERIC.fullmatch(re.sub(r"^[A-Za-z]{2,9}[.,]? (?=\d+[-/.]\d)", "", text)):
            if (day := _numeric_day(parts, self.order)) is None:
                raise ValueError(
                    f"is not a date that exists, read {'year-first' if len(parts[1]) > 2 else self.order}"
                )
            return (day - _EPOCH).total_seconds()
        # dateutil is for months in words. Given one in figures, it would guess the order.
        if len(text) > 60 or _NUMERIC.search(text) or not (text.isdigit() or re.search("[A-Za-z]{3}", text)):
            raise ValueError(_NOT_A_DATE)
        try:
            # dateutil fills in whatever is missing, so a date is whole only if two defaults agree.
            first, second = (
                parser.parse(
                    text, default=default, yearfirst=self.order == "year-first" and not text.isdigit()
                )
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
            )
        except (ValueError, OverflowError):
            raise ValueError(_NOT_A_DATE) from None
        if first != second or first.tzinfo:
            raise ValueError(_NOT_A_DATE)
        return (first - _EPOCH).total_seconds()
