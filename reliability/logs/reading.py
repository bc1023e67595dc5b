"""A maintenance log read into each machine's history, with an account of every row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from reliability.logs.columns import USUAL, category_note, find_columns, wanted
from reliability.logs.stops import HOUR, Entries, History
from reliability.logs.times import lengths, moments, spread_over_the_day
from reliability.tables import Table, read_table
from reliability.tables.dates import DAY
from reliability.tables.headers import plain

MOST_MACHINES = 10_000


@dataclass
class Log:
    """`account` maps what became of rows to their numbers in the file; each row is in it exactly once."""

    columns: dict[str, str] = field(default_factory=dict)
    histories: list[History] = field(default_factory=list)
    account: dict[str, np.ndarray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_log(
    path: str | Path,
    *,
    columns: dict[str, str] | None = None,
    only: Sequence[str] = (),
    longest: float | None = None,
    dates: str | None = None,
    **file_options: str | None,
) -> Log:
    """Read a log of stops, or a table of running and repair times.

    `columns` names any of machine, failed, restored, running and repair that are not found by their usual
    headers. Rows that do not meet `only`, or last over `longest` hours, are set aside.
    """
    if longest is not None and not longest > 0:
        raise ValueError(f"--longest must be a positive number of hours, not {longest:g}.")
    given = {role: name for role, name in (columns or {}).items() if name}
    table = read_table(
        path,
        expected=chain(given.values(), *USUAL.values()),
        labels=[*USUAL["machine"], given.get("machine", "")],
        **file_options,
    )
    if table.cells.empty:
        raise ValueError(f"{table.name} has a header but no rows.")
    log = Log(find_columns(table, given), notes=list(table.notes))
    keep = wanted(table, only)
    log.account["set aside: not chosen by --only"] = table.cells.index[~keep].to_numpy()
    table = replace(table.where(keep), label=log.columns.get("machine"))
    if not only:
        log.notes += category_note(table)
    rows = _times(table, log, dates, named="failed" in given or "restored" in given)
    rows["machine"] = _machines(table, log)
    names = rows.machine.dropna().unique()
    for reason, unusable in _unusable(rows, longest):
        unusable = unusable[rows.index]
        log.account[f"set aside: {reason}"] = rows.index[unusable].to_numpy()
        rows = rows[~unusable]
    if rows.empty:
        reasons = "; ".join(
            f"{len(numbers):,} {what}" for what, numbers in log.account.items() if len(numbers)
        )
        raise ValueError(f"{table.name} has no row that can be used ({reasons}).")
    if {"failed", "repair"} <= log.columns.keys() and not (rows.start % DAY).any():
        log.notes.append("The log gives no time of day, so the stops of one date are spread evenly over it.")
        rows = spread_over_the_day(rows, table)
    log.notes += _timing_notes(rows, log)
    (_merge if "start" in rows else _take_as_given)(rows, log)
    if lost := sorted(set(names) - set(rows.machine)):
        log.notes.append(
            f"Every row was set aside for {', '.join(map(repr, lost[:10]))}{', …' * (len(lost) > 10)}."
        )
    log.account = {
        what: np.sort(numbers)
        for what, numbers in sorted(log.account.items(), key=_used_first)
        if len(numbers)
    }
    return log


def _used_first(item: tuple[str, np.ndarray]) -> int:
    return ("used", "merg", "set ").index(item[0][:4])


def _machines(table: Table, log: Log) -> pd.Series:
    if "machine" not in log.columns:
        if table.cells.shape[1] > len(log.columns):
            log.notes.append(
                "All rows are taken for one machine. If a column names machines, give it with --machine."
            )
        return pd.Series(Path(table.name).stem, table.cells.index)
    typed = table.cells[log.columns["machine"]]
    commonest: dict[str, str] = {}
    names = {name: commonest.setdefault(plain(name), name) for name in typed.value_counts().index if name}
    if len(commonest) > MOST_MACHINES:
        raise ValueError(
            f"{table.name}: column {typed.name!r} names {len(commonest):,} machines, and the limit is "
            f"{MOST_MACHINES:,}. Choose the column with --machine, or some rows with --only."
        )
    log.notes += [f"{name!r} is taken for {usual!r}." for name, usual in names.items() if name != usual][:10]
    return typed.map(names)


def _times(table: Table, log: Log, order: str | None, named: bool) -> pd.DataFrame:
    if "failed" not in log.columns:
        return lengths(table, log.columns)
    rows = moments(table, log.columns, order)
    is_backwards = (rows.repair < 0) | (rows.overnight & (rows.repair > 12) & (not named))
    backwards, forwards = is_backwards.sum(), (~is_backwards & (rows.repair > 0)).sum()
    if backwards <= max(1, forwards):
        return rows
    failed, restored = log.columns["failed"], log.columns["restored"]
    if named or forwards:
        raise ValueError(
            f"{table.name}: in most rows {restored!r} is before {failed!r}. "
            "Say which is which with --failed and --restored."
        )
    log.columns |= {"failed": restored, "restored": failed}  # "start" was the machine's, not the stop's
    return moments(table, log.columns, order)


def _timing_notes(rows: pd.DataFrame, log: Log) -> Iterator[str]:
    if "restored" not in log.columns:
        return
    if len(overnight := rows.repair[rows.overnight]):
        yield (
            f"A stop that ends at an earlier time of day is taken to pass midnight: "
            f"{len(overnight):,} in all, the longest being row {overnight.idxmax()} "
            f"({overnight.max():.3g} h)."
        )
    if not (rows.start % DAY).any() and not (rows.end.dropna() % DAY).any():
        yield "The log gives no time of day, so stops last whole days, and shorter ones are set aside."


def _unusable(rows: pd.DataFrame, longest: float | None) -> Iterator[tuple[str, pd.Series]]:
    yield "no machine is named", rows.machine.isna()
    if "start" in rows:
        yield "no start time", rows.start.isna()
        yield "ends before it starts", rows.repair < 0
        yield "has no length", rows.repair == 0
    else:
        yield "no running time and no repair time", ~(rows.running > 0) & ~(rows.repair > 0)
    if longest:
        yield f"lasts over {longest:g} h (--longest)", rows.repair > longest


def _merge(rows: pd.DataFrame, log: Log) -> None:
    repeated = rows.duplicated(["machine", "start", "end"])
    log.account["merged: repeats another row"] = rows.index[repeated].to_numpy()
    rows = rows[~repeated].sort_values(["start", "end"], ascending=[True, False], kind="stable")
    fates = []
    for machine, own in rows.groupby("machine"):
        entries = Entries(own.index.to_numpy(), own.start.to_numpy(), own.end.to_numpy())
        log.histories.append(History.merged(str(machine), entries))
        first, unclosed = entries.begins_a_stop(), np.isnan(entries.end)
        fates.append([entries.rows[which] for which in (first & ~unclosed, first & unclosed, ~first)])
    names = (
        "used: begins a stop",
        "used: a stop still open, of unknown length",
        "merged: overlaps or adjoins an earlier entry",
    )
    log.account.update(zip(names, map(np.concatenate, zip(*fates, strict=True)), strict=True))


def _take_as_given(rows: pd.DataFrame, log: Log) -> None:
    whole = (rows[[role for role in ("running", "repair") if role in log.columns]] > 0).all(axis=1)
    log.account["used: one stop"] = rows.index[whole].to_numpy()
    log.account["used: one stop, whose running or repair time is blank or 0"] = rows.index[~whole].to_numpy()
    for machine, own in rows.groupby("machine"):
        running, repairs = own.running.to_numpy(), own.repair.to_numpy()
        entries = Entries(own.index.to_numpy(), np.zeros(len(own)), HOUR * repairs)
        log.histories.append(
            History(str(machine), len(own), running[running > 0], repairs[repairs > 0], entries, dated=False)
        )
