"""One machine's log entries merged into stops, with the running times before, between and after them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

HOUR, HOURS_A_YEAR = 3600.0, 8760


class Window(NamedTuple):
    """The period observed, in working seconds. A first stop that only opens it does not count."""

    start: float
    end: float
    counts_first: bool = False


@dataclass(frozen=True, eq=False)
class Entries:
    """Row numbers, with start and end in seconds, in order of start. An open entry ends at NaN."""

    rows: np.ndarray
    start: np.ndarray
    end: np.ndarray

    @property
    def hours(self) -> np.ndarray:
        return (self.end - self.start) / HOUR

    def where(self, keep: np.ndarray) -> "Entries":
        return Entries(self.rows[keep], self.start[keep], self.end[keep])

    def begins_a_stop(self) -> np.ndarray:
        """Which entries start after all earlier ones have ended."""
        down_until = np.maximum.accumulate(np.fmax(self.start, self.end))
        return self.start > np.append(-np.inf, down_until)[:-1]

    def merged(self) -> "Entries":
        """An entry for each stop, under the row that begins it."""
        first = np.flatnonzero(self.begins_a_stop())
        return Entries(self.rows[first], self.start[first], np.fmax.reduceat(self.end, first))

    def within(self, window: Window) -> "Entries":
        """The same entries, cut off at the ends of the period."""
        return Entries(self.rows, *(moments.clip(*window[:2]) for moments in (self.start, self.end)))


@dataclass(frozen=True, eq=False)
class History:
    """What a log knows of one machine, in hours and in order of time.

    `running` has the run before each failure that counts, and `tail` the run that no failure ended.
    Where the log is `pooled`, some of its rows total several stops, which are given equal shares.
    """

    machine: str
    stops: int
    running: np.ndarray
    repairs: np.ndarray
    entries: Entries
    dated: bool = True  # in a table of durations, the entries have lengths but no place in time
    tail: float = 0.0
    window: Window | None = None
    pooled: bool = False
    hours_a_year: float = HOURS_A_YEAR  # that the plant works

    @property
    def running_hours(self) -> float:
        return float(self.running.sum() + self.tail)

    @property
    def down_hours(self) -> float:
        """Within the period, and without any stop that was never closed."""
        if not self.window:
            return float(self.repairs.sum())
        return float(np.nansum(self.entries.merged().within(self.window).hours))

    @property
    def between_stops(self) -> np.ndarray:
        """The runs that both begin and end with a stop."""
        leads = self.window and len(self.entries.start) and self.entries.start[0] > self.window.start
        return self.running[1:] if leads else self.running

    @classmethod
    def of_entries(cls, machine: str, entries: Entries, window: Window, counts: np.ndarray) -> "History":
        """A stop never closed is a failure, but neither it nor the run after it has a length.

        `counts` says how many stops each entry stands for.
        """
        stops = entries.merged()
        counts = np.maximum.reduceat(counts, np.flatnonzero(entries.begins_a_stop()))
        runs = (np.append(stops.start, window.end) - np.append(window.start, stops.end)).round(3) / HOUR
        inside = stops.start >= window.start
        counted = inside & (runs[:-1] >= 0 if window.counts_first else runs[:-1] > 0)
        repairs = (stops.end - stops.start).round(3) / HOUR
        return cls(
            machine,
            int(counts[inside].sum()),
            _shared(runs[:-1], counts * counted),
            _shared(repairs, counts * (inside & (repairs > 0))),
            entries,
            tail=float(np.fmax(runs[-1], 0)),
            window=window,
            pooled=bool((counts > 1).any()),
        )

    @classmethod
    def of_durations(
        cls, machine: str, rows: np.ndarray, running: np.ndarray, repairs: np.ndarray, counts: np.ndarray
    ) -> "History":
        """A row whose count is 0 begins no stop, and adds its hours to the run or stop going on."""
        begins = counts > 0
        so_far, counts = begins.cumsum(), counts[begins]
        runs = np.bincount(so_far - begins, np.nan_to_num(running), len(counts) + 1)
        lengths = np.bincount(so_far, np.nan_to_num(repairs))[1:]
        return cls(
            machine,
            int(counts.sum()),
            _shared(runs[:-1], counts * (runs[:-1] > 0)),
            _shared(lengths, counts * (lengths > 0)),
            Entries(rows[begins], np.zeros(len(counts)), HOUR * lengths / counts),
            dated=False,
            tail=float(runs[-1]),
            pooled=bool((counts > 1).any()),
        )


def _shared(hours: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return np.repeat(hours / np.maximum(counts, 1), counts)
