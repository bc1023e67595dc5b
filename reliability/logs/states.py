"""Logs with a row for each change of state, in which a stop lasts until the machine's next row."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from reliability.logs.choosing import conditions, meeting, unused_columns
from reliability.tables import Table
from reliability.tables.dates import DAY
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
    "raised",
}
_UP = {"up", "run", "running", "working", "operating", "producing", "normal"}
_MENDED = {"restored", "repaired", "fixed", "cleared", "ok"}
_STATE = {"state", "status", "machinestate", "machinestatus"}


class Down(NamedTuple):
    """The rows in which a machine is down, the columns that say so, how that was read, and any doubt."""

    rows: pd.Series
    columns: list[str]
    how: str
    notes: list[str]


def down_rows(
    table: Table, given: str | Sequence[str], used: Collection[str], length: str | None
) -> Down | None:
    """None if the log has no rows of other states. `length` is any column of ends or of durations."""
    met, source, notes = conditions(table, given, "--down"), "from --down", []
    if not met and (column := _column_of_states(table, used, length)):
        values = list(table.cells[column].unique())
        down = [value for value in values if folded(value) in _DOWN]
        met, source = {column: table.cells[column].isin(down)}, "by these words; --down chooses others"
        if others := [value for value in values if folded(value) not in _DOWN | _UP | _MENDED]:
            notes.append(
                f"A machine is taken to be running while {column!r} is {listed(others, 8)}. If a stop goes "
                f'on then, name each state that is down, as in --down "{column}={down[0]}" --down '
                f'"{column}={others[0]}".'
            )
    if not met:
        return None
    rows, parts = meeting(table, met.values()), []
    for column, chosen in met.items():
        down, others = (list(table.cells[column][which].unique()) for which in (chosen, ~chosen))
        parts.append(
            f"column {column!r} is {listed(down, 12)}" + f", and not {listed(others, 12)}" * bool(others)
        )
    return Down(rows, list(met), f"where {' and '.join(parts)} ({source})", notes)


def _column_of_states(table: Table, used: Collection[str], length: str | None) -> str | None:
    found = []
    for column, counts in unused_columns(table, used).items():
        down, words = [value for value in counts if folded(value) in _DOWN], set(map(folded, counts))
        if not length:
            found += [column] * bool(down and words & (_UP | _MENDED))
        elif down and words & _UP and folded(column) in _STATE:
            # In a list of jobs, "down" marks those that have no end yet, and every row is a stop.
            found += [column] * bool((table.cells[length][table.cells[column].isin(down)] != "").any())
    if len(found) > 1:
        raise ValueError(
            f"{table.name}: both {found[0]!r} and {found[1]!r} hold states. Name the one with each "
            'row\'s new state, and its value that means a stop, with --down "COLUMN=VALUE".'
        )
    return found[0] if found else None


def check_not_states(table: Table, rows: pd.DataFrame, used: Collection[str], has_lengths: bool) -> None:
    """Refuse to take each of the `rows` for a stop, if they look like a machine's states or like readings."""
    rows = rows.dropna(subset=["machine", "start"]).sort_values("start", kind="stable")
    before = rows.groupby("machine")[["start", "end"]].shift().dropna()
    gaps = rows.start[before.index] - before.end
    if len(gaps) < 3 or has_lengths and (gaps == 0).mean() < 0.9:
        return
    table = replace(table, cells=table.cells.loc[rows.index])
    kinds, others = unused_columns(table, used), table.cells.columns.difference(list(used), sort=False)
    for column, counts in kinds.items():
        if _alternates(table.cells[column], rows.machine, counts):
            raise ValueError(
                f"{table.name}: each row looks like a change of state, for column {column!r} goes back and "
                f"forth between {listed(list(counts), 8)}. Say which of them mean a stop, with "
                f'--down "{column}=VALUE". If every row is a failure, give --down "{column}=*".'
            )
    if len(others) and 0 < (step := gaps.median()) <= DAY and (gaps == step).mean() > 0.9:
        raise ValueError(
            f"{table.name}: a row comes every {step / 3600:.3g} h, so the rows look like reports and not "
            f"failures. Among {listed([*dict.fromkeys([*kinds, *others])], 8)}, name a column of down time "
            'with --repair, or the state that is down with --down "COLUMN=VALUE", or the rows that mark a '
            f'failure with --only "COLUMN=VALUE". If every row is a failure, give --down "{others[0]}=*".'
        )


def _alternates(values: pd.Series, machines: pd.Series, counts: dict[str, int]) -> bool:
    """Whether a machine's row repeats the value of its last far less often than by chance."""
    before = values.groupby(machines).shift().dropna()
    by_chance = sum((count / len(values)) ** 2 for count in counts.values())
    enough = len(counts) == 2 or (1 - by_chance) ** len(before) < 0.01
    return enough and (before == values[before.index]).mean() < by_chance / 5


def ends(rows: pd.DataFrame, is_down: pd.Series, causes: pd.Series | None) -> pd.Series:
    """When each row's machine has its next row; NaN for its last.

    In a list of alarms, several may stand at once, and each lasts until the row that clears its own cause.
    """
    newest_first = rows.start.dropna().is_monotonic_decreasing
    rows = rows.assign(up=~is_down, cause=causes)[:: -1 if newest_first else 1]
    ordered = rows.dropna(subset="start").sort_values("start", kind="stable")
    found = ordered.groupby("machine").start.shift(-1)
    if causes is not None:
        after = ordered.groupby(["machine", "cause"])[["start", "up"]].shift(-1)
        cleared = after.up.eq(True) & ~ordered.up & (ordered.cause != "")
        found = found.mask(cleared, after.start) if cleared.sum() > is_down.sum() / 2 else found
    return found.reindex(is_down.index)
