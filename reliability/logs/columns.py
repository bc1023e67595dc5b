"""Which columns of a log say what."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from reliability.logs.days import (
    as_one,
    dated_columns,
    sample,
    splits,
    with_serial_dates,
    words,
    year_month_day,
)
from reliability.messages import unknown
from reliability.tables import Table
from reliability.tables.headers import HOURS_IN, folded, is_called, name_and_unit
from reliability.tables.table import is_blank
from reliability.tables.units import in_header

_FORMS = (
    ("failed", "restored"),
    ("running", "repair"),
    ("failed", "repair"),
    ("repair",),
    ("running",),
    ("failed",),
)
_TIMES = {"failed", "restored", "running", "repair"}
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
_FLAG = re.compile(r"(?i)[01](\.0)?|true|false|yes|no|[xyn]")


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
        *(
            "stop duration",
            "duration",
            "downtime duration",
            "breakdown duration",
            "breakdown dur",
            "lost",
            "lost time",
        ),
    ],
    "stops": [
        f"{how}{what}" for how in ("number of ", "no of ", "") for what in ("stops", "failures", "breakdowns")
    ],
    "cause": [
        f"{subject}{word}"
        for word in ("cause", "reason", "failure mode", "category", "cat", "part")
        for subject in ("", "root ", *(f"{stop} " for stop in _STOPS))
    ]
    + ["reason code", "fault", "problem", "failure type", "fault type", "alarm"],
}


def with_joined_columns(
    table: Table, given: Mapping[str, str | Sequence[str]]
) -> tuple[Table, dict[str, str], list[str]]:
    """The table with one column for each role that several fill; each given role's header; and the parts."""
    parts = {}
    for role, names in given.items():
        if role not in USUAL:
            raise unknown("role of a column", role, USUAL)
        names = [names] if isinstance(names, str) else names
        parts[role] = [header for name in names for header in _several(table, name)]
        if len(parts[role]) > 1 and role in ("running", "repair", "stops"):
            raise ValueError(f"--{role} takes one column, not {len(parts[role])}. Add them up in a new one.")
    table = with_serial_dates(table)
    cells = table.cells.copy(deep=False)
    for role, names in parts.items():
        if len(names) > 1 and role in _TIMES:
            cells[", ".join(names)] = as_one(table, names)
        elif len(names) > 1:
            whole = cells[names[0]].str.cat([cells[name] for name in names[1:]], " / ")
            cells[", ".join(names)] = whole.str.strip(" /")
    if date := year_month_day(replace(table, cells=cells)):
        cells.insert(list(cells).index(date[-1]) + 1, ", ".join(date), as_one(table, date))
    spans = [] if parts.keys() & _TIMES or usual_length(table, ()) else dated_columns(table, ["span"])
    for name in spans:
        cells[[f"from ({name})", f"to ({name})"]] = cells[name].str.partition("-")[[0, 2]].map(str.strip)
    used = [*date, *spans, *(name for names in parts.values() for name in names)]
    return replace(table, cells=cells), {role: ", ".join(names) for role, names in parts.items()}, used


def _several(table: Table, name: str) -> list[str]:
    if name in table.cells or table.find([name]):
        return [table.named(name)]
    return [table.named(part.strip()) for part in re.split("[,+]", name)]


def find_columns(table: Table, given: dict[str, str]) -> dict[str, str]:
    """Each role's header: the machine, the first form of log that the table can fill, and any extras."""
    chosen = dict(given)
    if {"failed", "restored"} <= chosen.keys():
        chosen.pop("repair", None)  # it is held against them instead
    if "machine" not in chosen and (
        column := _usual(table, "machine", [*chosen.values(), *table.unit_columns()])
    ):
        chosen["machine"] = _finer(table, column)
    for form in _FORMS:
        found = dict(chosen)
        for role in form:
            if column := found.get(role) or _usual(table, role, found.values()):
                found[role] = column
        if found.keys() & _TIMES == set(form) and _suits(table, found, given):
            break
    else:
        raise _no_times(table, chosen.get("machine"))
    for role in ("stops", "cause"):
        if role not in found and (column := _extra(table, role, found.values())):
            found[role] = column
    return {role: found[role] for role in USUAL if role in found}


def how_found(column: str) -> str:
    """For a column that the user did not name."""
    is_usual = is_called(column, {folded(name) for names in USUAL.values() for name in names})
    return "by its name" if is_usual else "a guess from its name and cells"


def lengths_in(table: Table) -> list[str]:
    """The columns whose headers are those of durations."""
    names = set(map(folded, USUAL["repair"] + USUAL["running"]))
    return [
        header for header in table.cells if is_called(header, names) and words(header) != ["time", "down"]
    ]


def usual_length(table: Table, taken: Collection[str]) -> str | None:
    """A column of the stops' durations, in a log that does not need one."""
    return _extra(table, "repair", taken) or _worded_length(table, taken)


def other_lengths(table: Table, taken: Collection[str]) -> list[str]:
    """The columns of figures, not yet `taken`, whose headers name a unit of time or a duration."""
    found, dated = [], dated_columns(table)
    for name in table.cells.columns.difference([*taken, *dated], sort=False):
        cells = sample(table, name)
        if sum(text[0].isdigit() for text in cells) > len(cells) / 2:
            with suppress(ValueError):  # the header has some other unit
                found += [name] * bool(words(name)[-1:] in (["downtime"], ["duration"]) or in_header(name))
    return found


def _worded_length(table: Table, taken: Collection[str]) -> str | None:
    """The one column with a header like `Total downtime (h)` or `Breakdown hours`."""
    wanted, unwanted = {*_STOPS, "duration", "lost"}, {"planned", "scheduled", "between", "to", "since", "at"}
    worded = [name for name in table.cells if wanted & set(words(name)) and not unwanted & set(words(name))]
    worded = [
        name for name in worded if not {"time", "start", "end"} & set(words(name)) or "down" in words(name)
    ]
    found = other_lengths(replace(table, cells=table.cells[worded]), taken)
    return found[0] if len(found) == 1 else None


def _suits(table: Table, found: dict[str, str], given: dict[str, str]) -> bool:
    if "restored" in found:
        if "restored" in given or not (length := usual_length(table, found.values())):
            return True
        # A length says more than the day on which a stop ended, or than the two ends of a shift with no stop.
        headers = [found["failed"], found["restored"]]
        has_clock = any(clock for _, clock in splits(table, headers, lengths_in(table)))
        has_dates_alone = set(headers) <= set(dated_columns(table, ["day"])) and not has_clock
        rows = table.cells.head(200)
        lasting = rows[(rows[headers[0]] != rows[headers[1]]) & ~rows[headers[1]].map(is_blank)]
        is_shift = "shift" in words(found["restored"])
        return (
            not has_dates_alone
            and not is_shift
            and not lasting[length].str.fullmatch("0[0.,:]*").mean() > 0.2
        )
    if "failed" not in found or "failed" in given:
        return True
    dated = dated_columns(table)
    if "repair" not in found:  # failure times alone, unless another column may say when they ended
        day, _ = splits(table, [found["failed"]])[0]
        return (
            _dates_of_stops(table, found.get("machine")) == [day] and len(dated_columns(table, ["clock"])) < 2
        )
    if found["failed"] not in dated and name_and_unit(found["failed"])[1] in HOURS_IN:
        raise ValueError(
            f"{table.name}: column {found['failed']!r} could hold running times or readings of a clock. "
            "Give it as --running for the first, or as --failed for the second."
        )
    return True


def _dates_of_stops(table: Table, machine: str | None) -> list[str]:
    """A date that is the same in all of a machine's rows, as when it was bought, is not that of a stop."""
    dated = dated_columns(table)
    if not machine or len(dated) < 2:
        return dated
    return [name for name in dated if table.cells.groupby(machine)[name].nunique().max() > 1] or dated


def _no_times(table: Table, machine: str | None) -> ValueError:
    dated, clocks = _dates_of_stops(table, machine), dated_columns(table, ["clock"])
    likely = clocks if len(dated) == 1 else dated
    example = f", perhaps --failed {likely[0]!r} --restored {likely[1]!r}" if len(likely) == 2 else ""
    return ValueError(
        f"{table.name}: cannot tell when each stop began and ended from the columns "
        f"{', '.join(map(repr, table.cells))}. Name them with --failed and --restored{example}. "
        "Or name columns of durations with --running and --repair, or of failure times alone with --failed. "
        "Name the column of machines with --machine."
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


def _usual(table: Table, role: str, taken: Collection[str]) -> str | None:
    """The column, not yet `taken`, that has a usual header for a `role`, or else alone suits it."""
    if role == "machine":
        return _named_for(table, role, taken)
    # A column such as `running` or `failure` that holds only yes and no is a state, and not a time.
    single = [name for name in table.cells if folded(name) in (*_STOPS, *_FAILED, "running", "run", "up")]
    flags = [x for x in single if folded(x) != "downtime" and all(map(_FLAG.fullmatch, sample(table, x)))]
    if role in ("running", "repair"):
        column = _named_for(table, role, [*taken, *flags])
        return column or (_worded_length(table, taken) if role == "repair" else None)
    dated = [column for column in dated_columns(table) if column not in taken]
    # These may head either moments or lengths of time, and only their cells tell which.
    either = filter(None, (table.find([name]) for name in ("up", "down", "repair", "repair time")))
    if column := _named_for(table, role, [*taken, *flags, *(name for name in either if name not in dated)]):
        return column
    own = {"start", "begin", "began", "from"} if role == "failed" else {"end", "finish", "until"}
    if len(worded := [column for column in dated if own & set(words(column))]) == 1:
        return worded[0]
    # A date that is the same in all of a machine's rows, as when it was bought, is not that of a stop.
    others = [column for column in taken if column in table.cells]
    varying = [x for x in dated if not others or table.cells.groupby(others[0])[x].nunique().max() > 1]
    return varying[0] if role == "failed" and len(dated) == len(varying) == 1 else None


def _named_for(table: Table, role: str, taken: Collection[str]) -> str | None:
    return replace(table, cells=table.cells.iloc[:0].drop(columns=list(taken))).find(USUAL[role])


def _extra(table: Table, role: str, taken: Collection[str]) -> str | None:
    """As `_usual`, for a column that can be done without, and so is no reason to refuse a log."""
    dated = dated_columns(table)
    for name in USUAL[role]:
        for column in table.cells:
            if is_called(column, {folded(name)}) and column not in (*taken, *dated):
                is_count = all(map(str.isdecimal, sample(table, column))) and not name_and_unit(column)[1]
                if role != "stops" or is_count:
                    return column
    return None
