"""Numbers and lengths of time, as they are typed in different countries."""

import re
from collections.abc import Iterable

from reliability.tables.headers import HOURS_IN, narrow

_SPELT = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_CLOCK = re.compile(r"(?:(\d+) ?(?:d|days?),? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT = re.compile(r"([-+]?[\d.,][\d., '’]*(?:e[-+]?\d+)?) ?([a-z]+)\.?,? ?")
_RATE_UNIT = re.compile(r"(?:[a-z ]*?(?:/|per )|1 ?/)? ?(\d[\d, ]*|1e\d+ ?|million )?([a-z]+)(?:\^?-1)?")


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


def hours(text: str, decimal: str | None, unit: float) -> float:
    """The hours in `1.5` (of `unit` hours each), `90 min`, `1 h 30 min` or `1:30`."""
    text = narrow(text).lower()
    if clock := _CLOCK.fullmatch(text):
        days, hour, minute, second = (float(part or 0) for part in clock.groups())
        if unit < 1 and not clock[4]:
            raise ValueError("could be hours and minutes, or minutes and seconds. Write it as h:mm:ss")
        return 24 * days + hour + minute / 60 + second / 3600
    amounts = _AMOUNT.findall(text) if len(text) < 60 else []
    if amounts and not _AMOUNT.sub("", text) and all(name in HOURS_IN for _, name in amounts):
        return sum(number(amount.strip(), decimal) * HOURS_IN[name] for amount, name in amounts)
    return number(text, decimal) * unit


def unit_in_hours(unit: str, rate: bool) -> float:
    """The hours in a header's unit: `days`, or for a rate `per day`, `1/h` or `per 1000 h`."""
    unit = re.sub(r"(operating|running|working) (?=h)", "", unit.removeprefix("in ").rstrip("."))
    unit = unit.replace("10^", "1e") if rate else unit.lstrip("/ ")
    if unit in ("", "h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss", "mtbf", "mttf", "mttr", "λ", "μ"):
        return 1.0
    if unit in HOURS_IN:
        return HOURS_IN[unit]
    if rate and (per := _RATE_UNIT.fullmatch(unit)) and per[2] in HOURS_IN:
        return float(re.sub("[, ]", "", per[1] or "1").replace("million", "1e6")) * HOURS_IN[per[2]]
    raise ValueError(f"{unit!r} is not a unit of time. Use s, min, h, days, weeks, months or years")
