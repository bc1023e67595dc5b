"""Logs with a row for each change of state, in which a stop lasts until the machine's next row."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from reliability.logs.choosing import conditions, meeting, unused_columns
from reliability.tables import Table
from reliability.tables.headers import folded, listed

# "On", "off", "start" and "1" are left out: they may be said of the machine or of its alarm.
_DOWN = {
    "down",
    "stopped",
    "fault",
    "faulted",
    "failed",
    "failure",
    "breakdown",
    "broken",
    "error",
    "tripped",
}
_UP = {"up", "run", "running", "restored", "repaired", "fixed", "working", "operating", "producing", "ok"}
_STATE = {"state", "status", "machinestate", "machinestatus"}


class Down(NamedTuple):
    """The rows in which a machine is down, the columns that say so, and how that was read."""

    rows: pd.Series
    columns: list[str]
    how: str


def down_rows(
    table: Table, given: str | Sequence[str], used: Collection[str], has_lengths: bool
) -> Down | None:
    """None if the log has no rows of other states."""
    met, source = conditions(table, given, "--down"), "from --down"
    for column, counts in unused_columns(table, used).items() if not met else ():
        down = [value for value in counts if folded(value) in _DOWN]
        if down and _UP & set(map(folded, counts)) and (folded(column) in _STATE or not has_lengths):
            met, source = {column: table.cells[column].isin(down)}, "by these words; --down chooses others"
            break
    if not met:
        return None
    rows, parts = meeting(table, met.values()), []
    for column, chosen in met.items():
        down, others = (list(table.cells[column][which].unique()) for which in (chosen, ~chosen))
        parts.append(
            f"column {column!r} is {listed(down, 12)}" + f", and not {listed(others, 12)}" * bool(others)
        )
    return Down(rows, list(met), f"where {' and '.join(parts)} ({source})")


def check_not_states(table: Table, rows: pd.DataFrame, used: Collection[str]) -> None:
    """Refuse to take every row for a failure if some column changes from each row to the next."""
    order = rows.sort_values("start", kind="stable").index
    for column, counts in unused_columns(table, used).items():
        values = table.cells[column][order]
        before = values.groupby(rows.machine[order]).shift().dropna()
        repeats = (before == values[before.index]).mean()
        by_chance = sum((count / len(values)) ** 2 for count in counts.values())
        alternates = len(counts) == 2 and len(before) > 2 or (1 - by_chance) ** len(before) < 0.01
        if alternates and repeats < by_chance / 5:
            raise ValueError(
                f"{table.name}: each row looks like a change of state, for column {column!r} goes back and "
                f"forth between {listed(list(counts), 8)}. Say which of them mean a stop, with "
                f'--down "{column}=VALUE". If every row is a failure, give --down "{column}=*".'
            )


def ends(rows: pd.DataFrame) -> pd.Series:
    """When each row's machine has its next row; NaN for its last."""
    newest_first = rows.start.dropna().is_monotonic_decreasing
    ordered = (
        (rows[::-1] if newest_first else rows).dropna(subset="start").sort_values("start", kind="stable")
    )
    return ordered.groupby("machine").start.shift(-1).reindex(rows.index)
