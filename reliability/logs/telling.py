"""Telling the user how a log was read, so that no guess is silent."""

from collections.abc import Collection

from reliability.logs.columns import how_found, other_lengths
from reliability.logs.log import Log
from reliability.logs.times import Times
from reliability.tables import Table
from reliability.tables.headers import listed


def how_read(log: Log, times: Times, given: Collection[str]) -> dict[str, str]:
    """The period, each column and each unit. `given` are the roles whose columns the user named."""
    period = log.period
    lines = {"period": times.how.get("period", "all the rows, as durations")}
    if period:
        lines["period"] = f"{period}{', in UTC' * times.in_utc}"
        if not period.counts_first and any(period.window.start in h.entries.start for h in log.histories):
            lines["first stop"] = "opens the period, so it is not counted in the MTBF"
    if times.shifts.text:
        lines["shifts"] = f"{times.shifts.text} (from --shifts)"
    lines["machine"] = "one, named after the file"
    for role, column in log.columns.items():
        source = f"from --{role}" if role in given else how_found(column)
        details = [f"column {column!r} ({source})", times.units.get(role), times.how.get(role)]
        lines[role] = ", ".join(map(str, filter(None, details)))
    lines |= {key: times.how[key] for key in ("down", "check") if key in times.how}
    return lines | ({"dates": times.order} if times.order and "failed" in log.columns else {})


def on_other_columns(log: Log, table: Table, used: Collection[str]) -> list[str]:
    """Notes on the columns that were not `used`, but might change the answer."""
    notes = []
    if kinds := list(log.unused):
        name = kinds[0] if len(kinds) == 1 else "COLUMN"
        both = f' --machine "{log.columns["machine"]}"' if "machine" in log.columns else ""
        notes.append(
            f"Every kind of row in {listed(kinds)} is taken for a failure. To leave out planned work, "
            f'give --only "{name}!=VALUE".'
            + f' To tell machines apart by it, give --machine "{name}"{both}.'
            * (name != log.columns.get("cause"))
        )
    if "restored" not in log.columns and (lengths := other_lengths(table, used)):
        notes.append(
            f"The times in {listed(lengths)} are not used. If they are the down times, name their column "
            "with --repair; if they are the times run, without the down time, with --running."
        )
    return notes
