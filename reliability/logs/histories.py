"""From the rows of a log to each machine's history. A row has its `machine`, `count` of stops, and times."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from reliability.logs.log import Log
from reliability.logs.period import Period
from reliability.logs.stops import Entries, History
from reliability.messages import figure


def from_moments(log: Log, rows: pd.DataFrame, machines: Collection[str], period: Period) -> pd.Series:
    """Merge rows with a `start` and an `end` into stops. Returns each stop's down hours, by its first row."""
    window = period.window
    rows = rows.assign(start=period.shifts.worked(rows.start), end=period.shifts.worked(rows.end))
    rows = log.enter("merged: repeats another row", rows, rows.duplicated(["machine", "start", "end"]))
    rows = rows.sort_values(["start", "end"], ascending=[True, False], kind="stable")
    every = Entries(rows.index.to_numpy(), rows.start.to_numpy(), rows.end.to_numpy())
    places, counts = rows.groupby("machine").indices, rows["count"].fillna(1).clip(1).to_numpy(int)
    begins, down = np.zeros(len(rows), bool), np.zeros(len(rows))
    for machine in sorted(machines):
        own = places.get(machine, np.arange(0))
        entries = every.where(own)
        log.histories.append(History.of_entries(machine, entries, window, counts[own]))
        begins[own] = entries.begins_a_stop()
        down[own[begins[own]]] = entries.merged().within(window).hours
    first = log.enter("merged: overlaps or adjoins an earlier entry", rows, ~begins)
    first = log.enter(
        "used: down time of a stop that began before the period", first, first.start < window.start
    )
    log.enter("used: begins a stop", first, first.end.notna())
    log.enter("used: a stop still open, of unknown length", first, first.end.isna())
    return pd.Series(down[begins], every.rows[begins])


def from_durations(log: Log, rows: pd.DataFrame, machines: Collection[str]) -> pd.Series:
    """Gather rows of `running` and `repair` hours into stops. Returns as `from_moments` does."""
    stopped = rows.repair > 0 if "repair" in log.columns else rows["count"].isna()
    counts = rows["count"].fillna(0).clip(stopped.astype(int)).astype(int)
    before = rows.groupby("machine")[["running", "repair"]].shift()
    # In a report of shifts, one stop may fill a whole shift and run on into the next.
    is_report = (rows.repair == 0).any()
    goes_on = (before.repair > 0) & stopped & ~(rows["count"] > 0)
    goes_on &= (rows["count"] == 0) | is_report & ((rows.running == 0) | (before.running == 0))
    counts = counts.mask(goes_on, 0)
    places = rows.groupby("machine").indices
    arrays = [values.to_numpy() for values in (rows.index, rows.running, rows.repair, counts)]
    for machine in sorted(machines):
        own = places.get(machine, np.arange(0))
        history = History.of_durations(machine, *(values[own] for values in arrays))
        log.histories.append(history if "running" in log.columns else _filling(history, log.period))
    rest = log.enter("merged: continues the stop in the machine's row before", rows, goes_on)
    rest = log.enter("used: running time with no stop", rest, counts == 0)
    whole = (rest[[role for role in ("running", "repair") if role in log.columns]] > 0).all(axis=1)
    rest = log.enter("used: several stops", rest, counts > 1)
    log.enter("used: one stop", rest, whole)
    log.enter("used: one stop, whose running or repair time is blank or 0", rest, ~whole)
    first = rows.index.to_series().where(counts > 0).groupby(rows.machine).ffill().dropna()
    return rows.repair.groupby(first.astype(int)).sum()


def _filling(history: History, period: Period | None) -> History:
    """With repair times alone, a machine ran for all the rest of the period."""
    if not period:
        return history
    if (running := period.hours - history.down_hours) <= 0:
        raise ValueError(
            f"{history.machine!r} was down for {figure(history.down_hours)} h, but the period has only "
            f"{figure(period.hours)} h. Correct --from and --to, or give the unit with --unit."
        )
    share = running / (history.stops + 1)
    return replace(history, running=np.full(history.stops, share), tail=share)
