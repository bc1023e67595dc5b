"""One machine's log entries merged into stops, with the running times between them."""

from dataclasses import dataclass

import numpy as np

HOUR = 3600.0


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
        return self.start > np.append(-np.inf, down_until[:-1])


@dataclass(frozen=True, eq=False)
class History:
    """What a log knows of one machine: hours of running and of repair, in order of time."""

    machine: str
    stops: int
    running: np.ndarray
    repairs: np.ndarray
    entries: Entries
    dated: bool = True  # in a table of durations, the entries have lengths but no place in time

    @classmethod
    def merged(cls, machine: str, entries: Entries) -> "History":
        """A stop never closed counts as a failure, but neither it nor the run after it has a length."""
        first = np.flatnonzero(entries.begins_a_stop())
        start, end = entries.start[first], np.fmax.reduceat(entries.end, first)
        running, repairs = (start[1:] - end[:-1]).round(3) / HOUR, (end - start).round(3) / HOUR
        return cls(machine, len(first), running[running > 0], repairs[repairs > 0], entries)
