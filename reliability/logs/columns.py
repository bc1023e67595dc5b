"""Which columns of a log say what, and which of its rows are wanted."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import pandas as pd

from reliability.logs.days import has_dates_alone
from reliability.messages import unknown
from reliability.tables import Table
from reliability.tables.headers import HOURS_IN, name_and_unit

_FORMS = (("failed", "restored"), ("running", "repair"), ("failed", "repair"), ("repair",), ("running",))
_SUBJECTS = ("machine", "equipment", "asset", "turbine", "unit", "device", "component", "station", "system")
_STOPS = ("failure", "fault", "breakdown", "downtime", "down", "outage", "stop", "stoppage", "event", "alarm")
_FAILED = ("failed", "failure", "fail", "stopped", "down", "start", "started", "begin", "from", "occurred")
_RESTORED = (
    "restored",
    "restore",
    "repaired",
    "fixed",
    "restarted",
    "restart",
    "resumed",
    "resolved",
    "cleared",
)
_ENDED = ("end", "ended", "finish", "finished", "completed", "closed", "up", "to", "until", "stop")


def _as_moments(*names: str) -> list[str]:
    forms = (
        "{} at",
        "{} date time",
        "{} timestamp",
        "{} time",
        "time {}",
        "time of {}",
        "{} on",
        "{} date",
        "date {}",
        "{}",
    )
    spelt = (form.format(name) for name in names for form in forms)
    return [name for name in spelt if name not in ("down time", "time down", "up time", "time up")]


# For each role, its usual headers, the likeliest first.
USUAL = {
    "machine": [
        f"{subject}{ending}"
        for subject in _SUBJECTS
        for ending in (" name", "", " id", " num", " number", " no")
    ]
    + ["name", "tag"],
    "failed": _as_moments(*(f"{stop} start" for stop in _STOPS), *_FAILED, "reported", "opened")
    + ["time on", "stop time", "timestamp", "date time", "time", "date", "stop"],
    "restored": _as_moments(*(f"{stop} end" for stop in _STOPS), *_RESTORED, "repair end", *_ENDED)
    + ["time off", *_as_moments("repair")],
    "running": [
        *("running time", "running", "run time", "run", "uptime", "operating time", "operating", "up"),
        *("running duration", "time between failures", "time to failure", "tbf", "ttf"),
    ],
    "repair": [
        *("repair time", "repair", "repair duration", "time to repair", "ttr", "downtime", "down"),
        *("stop duration", "duration"),
    ],
    "category": [
        "category",
        "stop cat",
        "stop category",
        "type",
        "stop type",
        "event type",
        "kind",
        "work type",
    ],
}


def find_columns(table: Table, given: dict[str, str]) -> dict[str, str]:
    """The header for each role: the machine, and the first form of log that the table can fill."""
    chosen = {role: _named(table, name) for role, name in given.items()}
    if "machine" not in chosen and (
        column := _usual(table, "machine", [*chosen.values(), *table.unit_columns()])
    ):
        chosen["machine"] = _finer(table, column)
    for form in _FORMS:
        found = dict(chosen)
        for role in form:
            if column := found.get(role) or _usual(table, role, found.values()):
                found[role] = column
        if set(found) - {"machine"} != set(form):
            continue
        could_use_lengths = (
            "restored" in form and "restored" not in given and _usual(table, "repair", found.values())
        )
        if could_use_lengths and has_dates_alone(table, [found["failed"], found["restored"]]):
            continue  # the stop's length says more than the day on which it ended
        if (
            form == ("failed", "repair")
            and "failed" not in given
            and name_and_unit(found["failed"])[1] in HOURS_IN
        ):
            raise ValueError(
                f"{table.name}: column {found['failed']!r} could hold running times or readings of a clock. "
                "Give it as --running for the first, or as --failed for the second."
            )
        return found
    raise ValueError(
        f"{table.name}: cannot tell when each stop began and ended from the columns "
        f"{', '.join(map(repr, table.cells))}. Name them with --failed and --restored, "
        "or name columns of durations with --running and --repair."
    )


def _finer(table: Table, names: str) -> str:
    """A column of the machines' numbers, if it tells apart some that share one of these `names`."""
    subject = name_and_unit(names)[0].removesuffix("name")
    numbers = table.find(subject + ending for ending in ("id", "num", "number", "no") if subject)
    if (
        numbers
        and (table.cells[numbers] != "").all()
        and table.cells.groupby(names)[numbers].nunique().max() > 1
    ):
        return numbers
    return names


def _named(table: Table, name: str) -> str:
    """The column that the user calls `name`."""
    if column := name if name in table.cells else table.find([name]):
        return column
    raise ValueError(f"{table.name}: {unknown('column', name, table.cells)}")


def _usual(table: Table, role: str, taken: Collection[str]) -> str | None:
    """The column that has one of the usual headers for a `role`, and is not `taken`."""
    # These may head either moments or lengths of time, and only their cells tell which.
    lengths = [
        column
        for column in (table.find([name]) for name in ("up", "down", "repair", "repair time"))
        if column
        and role in ("failed", "restored")
        and not table.cells[column].head(1000).str.contains(r"\d[-/. ]\w+[-/. ]\d").any()
    ]
    return replace(table, cells=table.cells.iloc[:0].drop(columns=[*taken, *lengths])).find(USUAL[role])


def wanted(table: Table, conditions: Sequence[str]) -> pd.Series:
    """The rows that meet `COLUMN=PATTERN` for some pattern of each column, and every `COLUMN!=PATTERN`."""
    keep = pd.Series(True, table.cells.index)
    choices: dict[str, pd.Series] = {}
    for condition in conditions:
        if not (parts := re.fullmatch(r"(.+?)(!?)==?(.*)", condition)):
            raise ValueError(
                f"--only {condition!r} should be COLUMN=VALUE or COLUMN!=VALUE, as in 'type=fault*'."
            )
        column, pattern = _named(table, parts[1].strip()), parts[3].strip().casefold()
        values = table.cells[column].unique()
        matches = [value for value in values if fnmatchcase(value.casefold(), pattern.replace("[", "[[]"))]
        if not matches and not parts[2]:
            raise ValueError(
                f"{table.name}, column {column!r}: {unknown('value', parts[3], values)} A * matches any text."
            )
        met = table.cells[column].isin(matches)
        if parts[2]:
            keep &= ~met
        else:
            choices[column] = met | choices.get(column, False)
    for met in choices.values():
        keep &= met
    return keep


def category_note(table: Table) -> list[str]:
    """A reminder of --only, if some column sorts the rows into kinds."""
    for column in filter(None, (table.find([name]) for name in USUAL["category"])):
        if len(counts := table.cells[column].value_counts()) > 1:
            common = ", ".join(f"{value!r} ({count:,})" for value, count in counts.head(4).items())
            return [
                f"Every row is taken for a failure, but column {column!r} holds {common}"
                f'{", …" * (len(counts) > 4)}. To keep only some, give --only "{column}=VALUE".'
            ]
    return []
