"""A maintenance log read into each machine's history, with an account of every row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import pandas as pd

from reliability.logs import histories, labels, states, telling
from reliability.logs.choosing import conditions, describes_machines, divides_time, meeting, unused_columns
from reliability.logs.columns import USUAL, find_columns, with_joined_columns
from reliability.logs.days import dated_columns
from reliability.logs.log import Log
from reliability.logs.period import given_ends, observed, silence
from reliability.logs.shifts import Shifts, doubts_of, read_shifts
from reliability.logs.stops import HOUR
from reliability.logs.times import Times
from reliability.tables import Table, read_table
from reliability.tables.dates import read_moments
from reliability.tables.headers import listed
from reliability.tables.reading import WORKSHEET

_OUTSIDE = "set aside: outside the shifts"
_ONE_MACHINE = "All rows are taken for one machine. If a column names machines, give it with --machine."
_FAILURES_ALONE = (
    "The log gives failure times alone, so the MTBF includes the repairs, and there is no MTTR. If a column "
    "says when stops ended or how long they took, name it with --restored or --repair. If the rows are "
    "changes of state, say which are stops with --down COLUMN=VALUE."
)
_WHOLE_DAYS = (
    "A machine is taken to run all day when it is not down. If it does not, give its --shifts, or name a "
    "column of running times with --running."
)
_ONE_CLOCK = (
    "The hours are taken for readings of one clock, which all machines share. If each has its own meter, "
    "put the hours run since its last stop in a column, and name that with --running."
)
_REPAIRS_ALONE = (
    "For an MTBF, name a column of running times with --running or of the stops' times with --failed, "
    "or give the period in which these stops fell with --from and --to."
)


def read_log(
    path: str | Path,
    *,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    only: str | Sequence[str] = (),
    down: str | Sequence[str] = (),
    longest: float | None = None,
    period_from: str | None = None,
    period_to: str | None = None,
    shifts: str | Sequence[str] = (),
    unit: str | Sequence[str] = (),
    dates: str | None = None,
    fill_down: str | Sequence[str] = (),
    **file_options: str | None,
) -> Log:
    """Read the CSV file or workbook at `path`: a log of stops or of states, or a table of durations.

    columns: the header, or headers, for any of machine, failed, restored, running, repair, stops and cause
        that is not found by itself, as in {"machine": ["Line", "Machine"]}.
    only: conditions such as "type=fault*" or "type!=test". Other rows are set aside.
    down: conditions that the rows meet in which a machine is down, if the log has other states too.
    longest: entries of more hours than this are set aside.
    period_from, period_to: the period observed, such as "2025-01-01". By default it is the whole log's.
    shifts: the working hours, such as "Mon-Fri 08:00-16:00". No others count.
    unit: that of durations which name none, such as "min", or "COLUMN=min" for one column.
    dates: "day-first", "month-first" or "year-first".
    fill_down: the columns in which an empty cell means the same as the one above it.
    file_options: encoding, separator, decimal and worksheet.
    """
    if longest is not None and not longest > 0:
        raise ValueError(f"--longest must be a positive number of hours, not {longest:g}.")
    options = _Options(only, down, longest, (period_from, period_to), read_shifts(shifts), unit, dates)
    named = {role: [x] if isinstance(x, str) else x for role, x in (columns or {}).items() if x}
    table = read_table(
        path,
        expected=chain(*named.values(), *USUAL.values()),
        labels=[*USUAL["machine"], *USUAL["cause"], *named.get("machine", ())],
        subtotals=True,
        join=True,
        **file_options,
    )
    with table.naming_worksheets():
        if table.cells.empty:
            raise ValueError(f"{table.name} has a header but no rows. Put the stops under it.")
        return _Reader(table.filled_down(fill_down), named, options).read()


@dataclass(frozen=True)
class _Options:
    only: str | Sequence[str]
    down: str | Sequence[str]
    longest: float | None
    ends: tuple[str | None, str | None]
    shifts: Shifts
    unit: str | Sequence[str]
    dates: str | None


class _Reader:
    """Takes the rows through each step, and enters in the log what becomes of them."""

    def __init__(self, table: Table, named: Mapping[str, Sequence[str]], options: _Options) -> None:
        table, self.given, parts = with_joined_columns(table, named)
        columns = find_columns(table, self.given)
        self.options, self.log = options, Log(columns, notes=list(table.notes))
        if lengths := [columns[role] for role in ("running", "repair") if role in columns]:
            table = table.with_units(options.unit, lengths)
        elif options.unit:
            self.log.notes.append("--unit has no effect, for no column of durations is used.")
        self.table = replace(table, label=columns.get("machine"))
        self.only = conditions(table, options.only)
        self.chosen = meeting(table, self.only.values())
        self.times = Times(self.table, columns, self.chosen, options.dates, options.shifts, used=parts)
        length = columns.get("restored") or columns.get("repair") or columns.get("running")
        self.has_lengths = bool(length)
        self.is_down = meeting(table, ())
        if found := states.down_rows(table, options.down, self.used, length):
            self.is_down, self.times.how["down"] = found.rows, found.how
            self.times.used += found.columns
            self.log.notes += found.notes

    @property
    def used(self) -> list[str]:
        """A cause may be planned work, so its column is shown with those that are not used."""
        return [*(name for role, name in self.log.columns.items() if role != "cause"), *self.times.used]

    def read(self) -> Log:
        log = self.log
        lengths = self.times.lengths()
        rows, down = self._moments() if lengths is None else self._durations(lengths)
        if "cause" in log.columns:
            log.causes = labels.by_cause(self.table.cells[log.columns["cause"]], rows["count"], down)
        log.histories = [replace(one, hours_a_year=self.options.shifts.hours_a_year) for one in log.histories]
        log.units, log.reading = self.times.units, telling.how_read(log, self.times, self.given)
        log.notes[len(self.table.notes) : len(self.table.notes)] = self.times.notes
        log.unused = unused_columns(self.table.where(self.chosen), self.used)
        known = {*self.used, *log.unused, *log.columns.values(), *self.only}
        if rest := [name for name in self.table.cells if name not in known]:
            log.reading["not used"] = listed(rest, 12)
        log.notes += telling.on_other_columns(log, self.table, self.used)
        return log

    def _moments(self) -> tuple[pd.DataFrame, pd.Series]:
        log, times, shifts = self.log, self.times, self.options.shifts
        rows = self._labelled(times.moments(self.given))
        if not self.has_lengths and not self.is_down.all():
            rows["end"] = states.ends(rows, self.is_down, self.table.cells.get(log.columns.get("cause")))
            self.has_lengths, times.by_day = True, False
        elif "down" not in times.how:
            states.check_not_states(self.table, rows[self.chosen], self.used, self.has_lengths)
            log.notes += [_FAILURES_ALONE] * (not self.has_lengths)
        given = given_ends(*self.options.ends, times.order, times.counts_hours, bool(shifts.text))
        hours = (shifts.worked(rows.end) - shifts.worked(rows.start)).round(3) / HOUR
        witnesses = self._witnesses(rows)
        faults = {"no start time": rows.start.isna(), "ends before it starts": rows.end < rows.start}
        rows, machines = self._usable(rows, hours, faults)
        empty = (rows.end == rows.start) & self.has_lengths
        witnesses = pd.concat([witnesses, rows.start[empty]])
        is_report = times.by_day and empty.any()
        rows = log.enter("used: a day with no stop" if is_report else "set aside: has no length", rows, empty)
        log.notes += [_WHOLE_DAYS] * bool(is_report and not shifts.text)
        rows = log.enter(_OUTSIDE, rows, (hours == 0) & self.has_lengths)
        self._check_some(rows)
        if times.by_day:
            log.notes.append(
                "The log gives no time of day, so the stops of one date are spread evenly over it."
            )
            rows = times.spread_over_the_day(rows)
        moments = pd.concat([witnesses, rows.start, rows.end])
        log.period = period = observed(moments, given, shifts, is_report, times.counts_hours)
        outside = (rows.start >= given[1]) | (rows.start < given[0]) & ~(rows.end > given[0])
        rows = log.enter("set aside: outside the period", rows, outside)
        log.notes += silence(period, rows.start.to_numpy(), rows.end.to_numpy())
        if times.counts_hours:
            log.notes += [_ONE_CLOCK] * (len(machines) > 1)
        else:
            # An end that is only a length added to a start says nothing of when people work.
            ends = rows.end if "restored" in log.columns else rows.end[:0]
            log.notes += doubts_of(shifts, rows.start, ends, times.by_day, len(log.account.get(_OUTSIDE, ())))
        return rows, histories.from_moments(log, rows, machines, period)

    def _witnesses(self, rows: pd.DataFrame) -> pd.Series:
        """Rows that are no chosen stop still show that the log was kept, unless left out by date."""
        calendar = [
            met
            for column, met in self.only.items()
            if not describes_machines(self.table.cells[column], rows.machine)
            and divides_time(self.table.cells[column], rows.start)
        ]
        rows = rows[meeting(self.table, calendar) & ~(self.is_down & self.chosen)]
        # Work that was not chosen may have been left open, and its end must not prolong the period.
        closed = self.chosen[rows.index] | (rows.end - rows.start <= 24 * HOUR)
        return pd.concat([rows.start, rows.end[closed]])

    def _durations(self, lengths: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
        log, times, ends = self.log, self.times, self.options.ends
        rows = self._labelled(lengths)
        has_running = bool(log.columns.keys() & {"running", "failed"})
        if not has_running and (has_running := not self.is_down.all()):  # each row is a spell in one state
            rows["running"], rows["repair"] = (
                rows.repair.where(x, 0.0) for x in (~self.is_down, self.is_down)
            )
            self.is_down = meeting(self.table, ())
        rows, machines = self._usable(rows, rows.repair, {})
        empty = ~(rows[["running", "repair", "count"]] > 0).any(axis=1)
        rows = log.enter("set aside: no running time and no repair time", rows, empty)
        dated, given = dated_columns(self.table), given_ends(*ends, times.order, False, True)
        if any(ends) and dated:
            (days,) = read_moments(self.table, dated[:1], times.order, needed=times.keep).seconds
            rows = log.enter("set aside: outside the period", rows, ~days.between(*given, inclusive="left"))
            times.how["period"] = f"the rows whose {dated[0]!r} is within --from and --to"
        elif any(ends) and (has_running or not all(ends)):
            advice = "leave out --from and --to" if has_running else "give both --from and --to"
            raise ValueError(f"{self.table.name} has no dates, so {advice}.")
        self._check_some(rows)
        if not has_running and all(ends):
            log.period = observed(pd.Series(given), given, times.shifts, False, False)
        elif not has_running:
            log.notes.append(_REPAIRS_ALONE)
        return rows, histories.from_durations(log, rows, machines)

    def _labelled(self, rows: pd.DataFrame) -> pd.DataFrame:
        table, columns = self.table, self.log.columns
        # Worksheets that cover the same dates are not months, but machines.
        if table.worksheets and "start" in rows:
            if divides_time(table.cells[WORKSHEET], rows.start):
                self.times.used.append(WORKSHEET)
            else:
                columns.setdefault("machine", WORKSHEET)
        rows["machine"], notes = labels.machines(table, columns.get("machine"))
        rows["count"] = labels.counts(table.where(self.times.keep), columns.get("stops"))
        has_others = "machine" not in columns and table.cells.columns.difference(self.used).size
        self.log.notes += [_ONE_MACHINE] if has_others else notes
        return rows

    def _usable(
        self, rows: pd.DataFrame, hours: pd.Series, faults: dict[str, pd.Series]
    ) -> tuple[pd.DataFrame, set[str]]:
        """The rows that are chosen and have none of the `faults`, and the machines that were observed."""
        log, longest = self.log, self.options.longest
        machines = labels.present(self.table, rows.machine, self.only)
        rows = log.enter("used: the machine is not down", rows, ~self.is_down)
        rows = log.enter("set aside: not chosen by --only", rows, ~self.chosen)
        if (unnamed := rows.machine.isna()).any():
            log.notes.append(
                f"{unnamed.sum():,} of the rows name no machine, and are set aside. If an empty cell means "
                f'the machine above it, give --fill-down "{self.table.label}".'
            )
        rows = log.enter("set aside: no machine is named", rows, unnamed)
        stopped = set(rows.machine.unique())
        if longest:
            faults = faults | {f"lasts over {longest:g} h (--longest)": hours > longest}
        for fault, faulty in faults.items():
            rows = log.enter(f"set aside: {fault}", rows, faulty)
        # A machine whose every row is faulty cannot be said to have had no stop.
        if lost := stopped - set(rows.machine.unique()):
            log.notes.append(f"Every row was set aside for {listed(sorted(lost), 10)}.")
        return rows, machines - lost

    def _check_some(self, rows: pd.DataFrame) -> None:
        if rows.empty:
            reasons = "; ".join(f"{len(numbers):,} {what}" for what, numbers in self.log.account.items())
            columns = " ".join(f"--{role} {name!r}" for role, name in self.log.columns.items())
            raise ValueError(
                f"{self.table.name} has no row that can be used ({reasons}). It was read as with {columns}. "
                "Name other columns, or change the option that set the rows aside."
                + "".join(f" {note}" for note in self.log.notes if "--fill-down" in note)
            )
