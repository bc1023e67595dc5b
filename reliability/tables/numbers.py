"""Numbers and lengths of time, as they are typed in different countries."""

import re
from collections.abc import Iterable
from datetime import date

from reliability.tables.headers import narrow
from reliability.tables.units import Unit, hours_in

_SPELT = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_CLOCK = re.compile(r"(?:(\d+) ?(?:d|days?),? |(\d+)[.:])??(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_AMOUNT = re.compile(r"([-+]?[\d.,][\d., '’]*(?:e[-+]?\d+)?) ?([^\W\d_]+)\.?,? ?")
# A workbook keeps 30:00 as six o'clock on its calendar's first day, which is one of these.
_DAY_ZERO = {"1899": date(1899, 12, 31), "1900": date(1899, 12, 31), "1904": date(1904, 1, 1)}
_AS_A_DATE = re.compile(r"((1899|1900|1904)-\d\d-\d\d)(?: (.*))?")


class AmbiguousNumber(ValueError):
    """A number such as 1,234 in a file that does not show its decimal mark."""


def _readings(text: str) -> dict[str, float]:
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, spelling in _SPELT.items()
        if spelling.fullmatch(text)
    }


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks shown by those of `texts` that can be read in one way only."""
    readings = (_readings(narrow(text).rstrip("abcdefghijklmnopqrstuvwxyz ")) for text in texts)
    return {mark for reading in readings if len(reading) == 1 for mark in reading}


def number(text: str, decimal: str | None) -> float:
    """The number in `text`; `decimal` settles those that can be read in two ways."""
    if text.isascii() and text.isdigit():
        return float(text)
    readings = _readings(narrow(text))
    if not readings:
        raise ValueError("is not a number" if text else "is empty")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if decimal:
        return readings[decimal]
    raise AmbiguousNumber(
        f"could be {readings['.']:g} or {readings[',']:g}. Name the decimal mark: --decimal . or --decimal ,"
    )


def hours(text: str, decimal: str | None, unit: Unit) -> float:
    """The hours in `1.5` (of this `unit`), `90 min`, `1 h 30 min`, `1:30` or `PT1H30M`."""
    text = narrow(text).lower()
    if text.isdecimal() and (
        unit.name == "hhmm" or unit.name == "h:mm" and len(text) == 4 and text[0] == "0"
    ):
        text = f"{int(text) // 100}:{int(text) % 100:02}"
    if dated := _AS_A_DATE.fullmatch(text):
        days = max((date.fromisoformat(dated[1]) - _DAY_ZERO[dated[2]]).days, 0)
        text = f"{days + ('1900-03' < text < '1904')} d {dated[3] or '0:00:00'}"
    if clock := _CLOCK.fullmatch(text):
        whole, also, hour, minute, second = (
            float((part or "0").replace(",", ".")) for part in clock.groups()
        )
        if unit.name == "mm:ss" and not clock[5]:
            return (hour + minute / 60) / 60
        if unit.hours < 1 and not clock[5]:
            raise ValueError(
                "could be hours and minutes, or minutes and seconds. Give --unit h:mm or --unit mm:ss"
            )
        return 24 * (whole + also) + hour + minute / 60 + second / 3600
    spelt = re.sub(r"^(\d+ ?h) ?([0-5]\d)$", r"\1\2min", re.sub(r"^pt?(?=\d)|(?<=\dd)t", "", text))
    amounts = _AMOUNT.findall(spelt) if len(text) < 60 else []
    if amounts and not _AMOUNT.sub("", spelt):
        # Alone, "m" might be months.
        in_minutes = len(amounts) > 1 or unit.hours < 1 or text.startswith("pt") or unit.name == "h, m and s"
        sizes = [1 / 60 if name == "m" and in_minutes else hours_in(name) or 0 for _, name in amounts]
        if all(sizes):
            return sum(number(n.strip(), decimal) * size for (n, _), size in zip(amounts, sizes, strict=True))
        if amounts[0][1] == "m":
            raise ValueError("could be minutes or months. Give --unit min, or write the unit in full")
    return number(text, decimal) * unit.hours
