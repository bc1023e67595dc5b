"""Reasons to doubt a machine's mean times: a trend, stops in a cluster, or a few entries that decide them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from reliability.logs.stops import HOUR, History
from reliability.messages import figure

FEWEST_FOR_A_TREND = 5
_A_DAY = 24.0


class LongEntries(NamedTuple):
    """Their rows, the --longest that sets them aside, and how many stops the machine would then have."""

    rows: list[int]
    limit: float
    stops_without: int
    warning: str


def trend(history: History) -> tuple[float | None, list[str]]:
    """The Lewis-Robinson test: Laplace's statistic over the spread, so that bursts alone are no trend."""
    running = history.running
    if len(running) < FEWEST_FOR_A_TREND or history.pooled or np.ptp(running) <= 1e-6 * running.mean():
        return None, []
    # A failure that ends the period could not have come at any other time.
    failures = running.cumsum()[: None if history.tail else -1] / history.running_hours
    spread = running.std(ddof=1) / running.mean()
    if history.tail:
        # Without the last run, a few runs seem too alike. Beyond a constant rate's spread, it is the trend.
        runs = np.append(running, history.tail)
        spread = max(spread, min(runs.std(ddof=1) / runs.mean(), 1))
    z = (failures.mean() - 0.5) * np.sqrt(12 * len(failures)) / spread
    p = float(2 * special.ndtr(-abs(z)))
    warning = (
        f"Failures show a trend: they come {'more' if z > 0 else 'less'} often as time goes on "
        f"({'p < 0.001' if p < 0.001 else f'p = {p:.3f}'}), so a constant rate is doubtful."
    )
    return p, [warning] if p < 0.05 else []


def one_part(history: History) -> list[str]:
    """Stops that lie closer together than those of one machine in a hundred would, at a constant rate."""
    between, rows = history.between_stops, history.entries.rows
    if not history.dated or not len(between) or history.pooled:
        return []
    share, count = between.sum() / history.running_hours, len(between) + 1
    if share > 0.8 or count * share ** (count - 1) - (count - 1) * share**count > 0.01:
        return []
    return [
        f"Its stops all fall in one part of the period: {figure(100 * share, 1)}% of it, from row {rows[0]} "
        f"to row {rows[-1]}. Between them the MTBF is {figure(between.mean())} h. If it was in service for "
        "only that part, fit it alone with --only, --from and --to."
    ]


def left_open(history: History) -> list[str]:
    """A last stop that was never closed, long before the end of the period."""
    if not history.window or not history.stops or not np.isnan((stops := history.entries.merged()).end[-1]):
        return []
    since = (history.window.end - stops.start[-1]) / HOUR
    if since <= max(0.1 * history.running_hours, history.repairs.max(initial=0)):
        return []
    return [
        f"The stop in row {stops.rows[-1]} was never closed, so the {figure(since)} h after it count "
        "neither as running nor as down. If the machine was repaired, fill in when."
    ]


def odd_running(history: History) -> list[str]:
    """Readings of a meter taken for running times, or one gap that raises their mean by half."""
    running = history.between_stops
    if len(running) < 4:
        return []
    if not history.dated and (np.diff(running) > 0).all():
        return [
            "The running times rise from row to row. "
            "If they are an hour meter's readings, give their differences."
        ]
    without = (history.running_hours - running.max()) / (len(history.running) - 1)
    usual = np.quantile(np.sort(running)[:-1], 0.75, method="higher")
    if running.max() <= 10 * usual or history.running_hours / len(history.running) < 1.5 * without:
        return []
    where = ""
    if history.dated:
        stops = history.entries.merged()
        last = np.nanargmax(stops.start[1:] - stops.end[:-1])
        where = f" between rows {stops.rows[last]} and {stops.rows[last + 1]}"
    return [
        f"One long running time decides the MTBF: {figure(running.max())} h{where}. Without it the MTBF is "
        f"{figure(without)} h. Look for a mistyped date, a shutdown or a gap in the log."
    ]


def long_entries(history: History) -> LongEntries | None:
    """Entries far longer than the rest, if they raise the mean repair time by half or more."""
    entries, hours = history.entries, history.entries.hours
    if (hours > 0).sum() < 3 or history.pooled or not len(history.repairs):
        return None
    far = 10 * np.quantile(hours[hours > 0], 0.75, method="lower")
    for limit in (max(far, _A_DAY), far):  # blame those over a day first, if they are enough
        long, rest = np.flatnonzero(hours > limit), entries.where(~(hours > limit))
        repairs = (rest.merged() if history.dated else rest).hours
        mttr = repairs[repairs > 0].mean()
        if len(long) and history.repairs.mean() >= 1.5 * mttr:
            break
    else:
        return None
    long, limit = long[np.argsort(-hours[long], kind="stable")], float(f"{limit:.3g}")
    shown = ", ".join(f"row {entries.rows[n]} ({figure(hours[n])} h)" for n in long[:3])
    if len(long) > 1:
        warning = f"{len(long):,} long entries decide the answer, the longest being {shown}. Without them"
    else:
        warning = f"One long entry decides the answer: {shown}. Without it"
    if len(repairs) > history.stops:
        warning += f" there are {len(repairs):,} stops, not {history.stops:,}, and"
    warning += f" the mean repair is {figure(mttr)} h, not {figure(history.repairs.mean())} h."
    warning += f" To set aside entries that were only left open, give --longest {limit:g}."
    return LongEntries(entries.rows[long].tolist(), limit, len(repairs), warning)


def check_none_hide_stops(found: Sequence[tuple[History, LongEntries | None]]) -> None:
    """Refuse to go on if most of a machine's stops lie inside a few long entries, for it was running then."""
    for history, long in found:
        if long and long.stops_without >= max(2 * history.stops, history.stops + 5):
            raise ValueError(
                f"No sheet is made, for the times of {history.machine!r} cannot be right. {long.warning} "
                "If it truly was down for so long, give a --longest that is longer still. "
                "If some rows are not failures, leave them out with --only."
            )
