"""Dates and times in their usual spellings, as seconds since 1970."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache, lru_cache

import pandas as pd
from dateutil import parser

from reliability.tables.numbers import number
from reliability.tables.table import Table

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
_NOT_A_DATE = "is not a date and time. Write it like 2024-01-31 14:30"


def read_moments(table: Table, columns: Sequence[str], order: str | None = None) -> list[pd.Series]:
    """The `columns` in seconds, with NaN for blanks. Together they settle the `order` of day and month."""
    if order and order not in ORDERS:
        raise ValueError(f"The order of dates must be one of {', '.join(ORDERS)}, not {order!r}.")
    reader = _Reader(order or _order(table, columns), table.decimal)
    return [table.parse(column, reader.seconds) for column in columns]


def is_time_of_day(text: str) -> bool:
    """Whether `text` is a time with no date."""
    return bool(_TIME.match(text)) and not _NUMERIC.fullmatch(text) and ":" in text


def _split(text: str) -> tuple[str, str]:
    """The date, and the time of day if there is one."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    clock = _TIME.search(text)
    return (text[: clock.start()], clock[0]) if clock and clock.start() else (text, "")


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
    for column in columns:
        for row, text in table.cells[column].items():
            day = text.partition(" ")[0]
            if day in seen or text[:4].isdigit():
                continue
            if _is_numeric(day):
                seen.add(day)
            if not (parts := _NUMERIC.search(_split(text)[0])) or len(parts[1]) > 2:
                continue
            # By custom the year comes first only with hyphens, and the month never does with points.
            usual = {"-": ORDERS, "/": ORDERS[:2]}.get(parts[2], ORDERS[:1])
            readings = {order: _numeric_day(parts, order) for order in ORDERS}
            valid = [order for order in usual if readings[order] is not None]
            if valid and not set(valid) & set(possible):
                raise table.error(row, column, f"is {valid[0]}, but dates before it are {possible[0]}")
            possible = [order for order in possible if order in valid] or possible
            if len({readings[order] for order in valid}) > 1:
                doubtful = doubtful or (row, column)
    if doubtful and len(possible) > 1:
        flags = " or ".join(f"--dates {order}" for order in possible)
        raise table.error(*doubtful, f"does not show which is the day and which the month. Give {flags}")
    return possible[0]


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
        if len(text) > 60 or not (text.isdigit() or re.search("[A-Za-z]{3}", text)):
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
