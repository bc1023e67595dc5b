"""The working week, as a clock that stands still outside the shifts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliability.logs.stops import HOURS_A_YEAR
from reliability.tables import languages
from reliability.tables.dates import DAY

_WEEK, _MINUTES = 7 * DAY, 7 * 1440
_MONDAY = 4 * DAY  # the first of 1970
_TO = r"\s*(?:-|–|\bto\b)\s*"
_HOUR = r"(\d\d?)(?:[:.h]?([0-5]\d))?\s*([ap]m)?"
_PART = re.compile(rf"[\s,;]*(?:{_HOUR}{_TO}{_HOUR}|([^\W\d]+)\.?(?:{_TO}([^\W\d]+)\.?)?)[\s,;]*")
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_RANGES = {"daily": (0, 6), "weekdays": (0, 4)}


@dataclass(frozen=True, eq=False)
class Shifts:
    """`working` says of each minute of the week, from Monday's first, whether the plant works in it."""

    text: str
    working: np.ndarray

    @property
    def hours_a_year(self) -> float:
        return HOURS_A_YEAR * float(self.working.mean())

    def worked(self, moments: Any) -> Any:
        """The working seconds up to each of the `moments`, from a start of no importance."""
        if self.working.all():
            return moments
        weeks, into = divmod(moments - _MONDAY, _WEEK)
        so_far = 60.0 * np.append(0, self.working.cumsum())
        return weeks * so_far[-1] + np.interp(into, 60.0 * np.arange(_MINUTES + 1), so_far)

    def moment(self, worked: Any) -> Any:
        """The inverse of `worked`."""
        if self.working.all():
            return worked
        minutes = np.flatnonzero(self.working)
        weeks, into = divmod(worked, 60.0 * len(minutes))
        return _MONDAY + weeks * _WEEK + 60.0 * minutes[(np.nan_to_num(into) // 60).astype(int)] + into % 60


def read_shifts(given: str | Sequence[str]) -> Shifts:
    """`Mon-Fri 06:00-14:00, 14:00-22:00; Sat 06:00-12:00`. With nothing given, the plant never rests."""
    texts = [
        part.strip() for text in ([given] if isinstance(given, str) else given) for part in text.split(";")
    ]
    texts = list(filter(None, texts))
    working = np.full(_MINUTES, not texts)
    for text in texts:
        try:
            for day, begins, ends in _stretches(languages.bare(text)):
                working[np.arange(1440 * day + begins, 1440 * day + ends) % _MINUTES] = True
        except (ValueError, LookupError):
            raise ValueError(
                f"--shifts {text!r} is not understood. Write it like 'Mon-Fri 08:00-16:00', "
                "or 'Mon-Fri 06:00-22:00; Sat 06:00-14:00'."
            ) from None
    return Shifts("; ".join(texts), working)


def _stretches(text: str) -> list[tuple[int, int, int]]:
    """Each shift's day and minutes. One that ends at an earlier hour ends on the next day."""
    parts = _PART.findall(text)
    if _PART.sub("", text):
        raise ValueError
    words = {word for part in parts for word in part[6:] if word} - _RANGES.keys()
    tongues = (languages.weekdays(language) for language in languages.LANGUAGES)
    numbers = next((names for names in tongues if words <= names.keys()), {})
    groups: list[tuple[list[int], list[tuple[int, int]]]] = [([], [])]
    for part in parts:
        if not part[6]:
            begins, ends = _minute(*part[:3]), _minute(*part[3:6])
            groups[-1][1].append((begins, ends if ends > begins else ends + 1440))
            continue
        if groups[-1][0] and groups[-1][1]:
            groups.append(([], []))
        first, last = _RANGES.get(part[6]) or (numbers[part[6]], numbers[part[7] or part[6]])
        groups[-1][0].extend(range(first, first + (last - first) % 7 + 1))
    return [
        (day, *span) for days, spans in groups for day in days or range(7) for span in spans or [(0, 1440)]
    ]


def _minute(hour: str, minute: str, half: str) -> int:
    found = 60 * (int(hour) % 12 + 12 * (half == "pm") if half else int(hour)) + int(minute or 0)
    if found > 1440:
        raise ValueError
    return found


def doubts_of(shifts: Shifts, starts: pd.Series, ends: pd.Series, by_day: bool, outside: int) -> list[str]:
    """A note if the stops do not fit the shifts, of which so many fell wholly `outside`; or suggest some."""
    if shifts.text:
        outside += 0 if by_day else (shifts.worked(starts + 1) == shifts.worked(starts - 1)).sum()
        note = f"{outside:,} of the entries begin outside the shifts. Check --shifts."
        return [note] if outside > len(starts) / 10 else []
    days = (starts // DAY * DAY if by_day else starts).to_numpy()
    if not len(starts) or not (likely := _suggestion(days, ends.to_numpy())):
        return []
    return [
        f"The stops fall within {likely}, but every hour of the week is counted. "
        f"If the plant works in shifts, give them, as in --shifts '{likely}'."
    ]


def _suggestion(starts: np.ndarray, ends: np.ndarray) -> str | None:
    """The shifts in which nearly every stop begins and ends, if that is too much to be chance."""
    moments = np.append(starts, ends[~np.isnan(ends)])
    hours = moments % DAY / 3600
    first, last = np.floor(np.quantile(hours, 0.01, method="lower")), np.ceil(np.quantile(hours, 0.99))
    days = max(5, 1 + int(np.quantile((starts - _MONDAY) % _WEEK // DAY, 0.99, method="higher")))
    if (
        np.ptp(starts % DAY) < 2 * 3600 or not 7 <= last - first <= 20
    ):  # dates alone, a routine, or round the clock
        first, last = 0, 24
    count = len(starts)
    chance = count * ((last - first) / 24) ** (count - 1) * (days / 7) ** count
    return f"Mon-{_DAYS[days - 1]} {first:02.0f}:00-{last:02.0f}:00" if chance < 0.002 else None
