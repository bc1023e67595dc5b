"""The period that a log observes: its own from end to end, or the one that is given."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from reliability.logs.shifts import Shifts
from reliability.logs.stops import HOUR, Window
from reliability.messages import figure
from reliability.tables import Table
from reliability.tables.dates import DAY, kind_of, read_moments


@dataclass(frozen=True)
class Period:
    """From `start` to `end` in seconds, by the calendar or, in a log that `counts_hours`, by its meter."""

    start: float
    end: float
    shifts: Shifts
    source: str
    counts_first: bool
    counts_hours: bool = False

    @property
    def window(self) -> Window:
        return Window(self.shifts.worked(self.start), self.shifts.worked(self.end), self.counts_first)

    @property
    def hours(self) -> float:
        return float(self.window.end - self.window.start) / HOUR

    def written(self, moment: float) -> str:
        if self.counts_hours:
            return f"{moment / HOUR:g} h"
        latest = (datetime.max - datetime(1970, 1, 2)).total_seconds()  # a mistyped duration may pass it
        return (datetime(1970, 1, 1) + timedelta(seconds=min(moment, latest))).isoformat(" ", "minutes")

    def __str__(self) -> str:
        length = f"{figure(self.hours)} {'working ' * bool(self.shifts.text)}h"
        return f"{self.written(self.start)} to {self.written(self.end)}, {length} ({self.source})"


def given_ends(
    start: str | None, end: str | None, order: str | None, counts_hours: bool, as_written: bool
) -> tuple[float, float]:
    """--from and --to in seconds, unbounded if not given. A date alone in --to includes that day."""

    def read(flag: str, text: str) -> float:
        try:
            if counts_hours:
                return HOUR * float(text.rstrip(" h"))
            table = Table(flag, pd.DataFrame({flag: [text]}, dtype=object))
            (seconds,) = read_moments(table, [flag], order, as_written=as_written).seconds[0]
        except ValueError:
            seconds = np.nan
        if np.isnan(seconds):
            like = "8760, for the log counts hours" if counts_hours else "2025-01-31 or '2025-01-31 06:00'"
            raise ValueError(f"{flag} {text!r} is not understood. Write it like {like}.")
        return seconds + DAY * (flag == "--to" and kind_of((text,)) == "day" and ":" not in text)

    ends = read("--from", str(start)) if start else -np.inf, read("--to", str(end)) if end else np.inf
    if ends[0] >= ends[1]:
        raise ValueError(f"--from {start} is not before --to {end}. Give the earlier one as --from.")
    return ends


def observed(
    moments: pd.Series, given: tuple[float, float], shifts: Shifts, by_days: bool, counts_hours: bool
) -> Period:
    """`moments` are all that the log vouches for. A report `by_days` covers its first and last days."""
    has_start, has_end = np.isfinite(given)
    first, last = moments.min(), moments.max()
    if by_days:
        first, last = first // DAY * DAY, last // DAY * DAY + DAY
    source = [
        ["the whole log's", "from the log's first entry to --to"],
        ["from --from to the log's last entry", "from --from and --to"],
    ][int(has_start)][int(has_end)]
    start, end = given[0] if has_start else first, given[1] if has_end else last
    period = Period(start, end, shifts, source, bool(has_start or by_days), counts_hours)
    if last < given[0] or first >= given[1]:
        raise ValueError(
            f"The log runs from {period.written(first)} to {period.written(last)}, outside the period. "
            "Correct --from and --to, or leave them out."
        )
    return period


def silence(period: Period, starts: np.ndarray, ends: np.ndarray) -> list[str]:
    """A note on a stretch in which no machine's stop begins, if it is too long to be chance."""
    order = np.argsort(starts)
    begins = np.append(period.start, np.maximum.accumulate(np.fmax(starts, ends)[order]))
    begins[-1] = starts.max(initial=period.start)  # one entry left open must not prolong the period unseen
    finishes = np.append(starts[order], period.end)
    gaps = np.maximum(period.shifts.worked(finishes) - period.shifts.worked(begins), 0)
    share, longest = gaps.max() / max(gaps.sum(), 1), gaps.argmax()
    if share < 0.15 or len(gaps) * (1 - share) ** max(len(starts) - 2, 0) > 0.002:
        return []
    return [
        f"No stop begins from {period.written(begins[longest])} to {period.written(finishes[longest])}, "
        f"which is {gaps.max() / HOUR / period.hours:.0%} of the period. If that is a shutdown, a gap in the "
        "log or a mistyped date, give the period that was logged with --from and --to."
    ]
