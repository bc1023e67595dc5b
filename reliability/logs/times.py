"""When each row of a log starts and ends, in seconds, or how many hours it ran and was repaired."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reliability.logs.columns import lengths_in, other_lengths, usual_length
from reliability.logs.days import dated_columns, joined, splits
from reliability.logs.shifts import Shifts
from reliability.logs.stops import HOUR
from reliability.messages import figure
from reliability.tables import Table
from reliability.tables.dates import DAY, read_moments
from reliability.tables.headers import HOURS_IN, name_and_unit
from reliability.tables.table import is_blank
from reliability.tables.units import ASSUMED, NAMES, Unit

_LONGEST_HOURS = 1e9
_STILL_OPEN = {
    case(word)
    for word in ("open", "still open", "ongoing", "pending", "in progress", "active", "tbd", "?")
    for case in (str.lower, str.upper, str.title, str.capitalize)
}
# What databases write for an end that has not come.
_NEVER = ("9999-12-31", "31.12.9999", "31/12/9999", "12/31/9999", "0000-00-00", "00.00.0000", "00/00/0000")
_IF_UNKNOWN = "If it is not known, empty the cell: a stop with no end or length still counts as a failure."
_COMPARED = 2000  # rows, in holding durations against times


@dataclass
class Times:
    """Reads the columns of times in the rows to `keep`, and remembers how it did."""

    table: Table
    columns: dict[str, str]
    keep: pd.Series
    order: str | None
    shifts: Shifts
    counts_hours: bool = False
    in_utc: bool = False
    by_day: bool = False  # whether the starts are dates alone
    how: dict[str, str] = field(default_factory=dict)  # for a role, what there is to say beside its column
    units: dict[str, Unit] = field(default_factory=dict)
    used: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def lengths(self) -> pd.DataFrame | None:
        """The columns `running` and `repair` of a table of durations. None for a log of moments."""
        if "failed" in self.columns:
            return self._in_shifts() if "repair" in self.columns else None
        roles = ("running", "repair")
        return pd.DataFrame({role: self._hours(role) if role in self.columns else np.nan for role in roles})

    def _in_shifts(self) -> pd.DataFrame | None:
        """A report may give each shift's start and end, and the down time within it."""
        column = self.columns["repair"]
        for other, first in self._other_ends():
            spans = (first.end - first.start) / HOUR
            is_regular = spans.nunique() <= len(spans) / 2 and spans.between(4, 24).all()
            is_regular &= first.start.drop_duplicates().sort_values().diff().median() <= DAY
            if not is_regular or self._agreeing_unit(column, first):
                continue
            down = self.table.where(self.keep).hours(column).reindex(first.index)
            if (down > spans).any() or down.sum() > spans.sum() / 2:
                continue
            times = replace(self, columns={**self.columns, "restored": other})
            rows, down = times._read(["failed", "restored"]), self._hours("repair").fillna(0)
            self.order, self.how["failed"] = times.order, f"the start of a shift that runs until {other!r}"
            self.used.append(other)
            return pd.DataFrame({"running": ((rows.end - rows.start) / HOUR - down).clip(0), "repair": down})
        return None

    def moments(self, given: dict[str, str]) -> pd.DataFrame:
        """The columns `start` and `end`. In a log of failure times alone they are the same."""
        if "restored" in self.columns:
            rows = self._both_ends(named=bool(given.keys() & {"failed", "restored"}))
            if length := given.get("repair") or usual_length(
                self.table, [*self.columns.values(), *self.used]
            ):
                self._hold_against_ends(length, rows)
            for other in other_lengths(self.table, [*self.columns.values(), *self.used]):
                if "check" not in self.how and self._agreeing_unit(other, rows):
                    self._hold_against_ends(other, rows)
            return rows[["start", "end"]]
        start = self._read(["failed"]).start
        self.by_day = not self.counts_hours and not (start.dropna() % DAY).any()
        if "repair" not in self.columns:
            return pd.DataFrame({"start": start, "end": start})
        self._hold_against_other_times()
        if self.shifts.text:
            self.how["repair"] = "taken for working time"
        hours = self._without_blanks(self._hours("repair"), start)
        return pd.DataFrame({"start": start, "end": self.after(start, HOUR * hours)})

    def _without_blanks(self, hours: pd.Series, start: pd.Series) -> pd.Series:
        """A few empty durations are stops still open. In a daily report, many are days with no stop."""
        column, blank = self.columns["repair"], hours.isna() & self.keep & start.notna()
        if blank.sum() <= max(1, self.keep.sum() / 10):
            return hours
        gaps = (
            start.sort_values().groupby(self.table.cells.get(self.columns.get("machine"), start * 0)).diff()
        )
        if self.by_day and (gaps <= DAY).sum() > 0.7 * gaps.count():
            self.notes.append(
                f"Most days have a row, so the {blank.sum():,} empty cells of {column!r} are taken "
                "to mean no stop. If they are stops of unknown length, type a likely length in each."
            )
            return hours.mask(blank, 0.0)
        self.notes.append(
            f"The {blank.sum():,} rows in which {column!r} is empty count as stops of unknown length. "
            f'If they are no stops, give --only "{column}!=".'
        )
        return hours

    def after(self, start: pd.Series, seconds: pd.Series) -> pd.Series:
        """The moments that are so many working seconds later."""
        return self.shifts.moment(self.shifts.worked(start) + seconds.round(3)).mask(seconds == 0, start)

    def spread_over_the_day(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Move apart a machine's stops that share a date, unless their rows are the same in every cell."""
        texts = pd.util.hash_pandas_object(self.table.cells.loc[rows.index], index=False)
        start, worked = rows.start, self.shifts.worked
        rows = rows.assign(text=texts, length=worked(rows.end) - worked(start))
        stops = rows[~rows.duplicated("text")]
        days = stops.groupby(["machine", "start"]).ngroup()
        place = days.groupby(days).cumcount() / days.groupby(days).transform("size")
        place = (place * (worked(stops.start + DAY) - worked(stops.start))).round()
        # A long stop pushes on the next, which would otherwise be taken for a part of it.
        room = stops.length.fillna(0) + 60
        before = room.groupby(days).cumsum() - room
        place = (place - before).groupby(days).cummax() + before
        later = self.after(start, texts.map(place.set_axis(stops.text)))
        return rows.assign(start=later, end=self.after(later, rows.length)).drop(columns=["text", "length"])

    def _read(self, roles: list[str]) -> pd.DataFrame:
        """The columns `start`, and with two roles `end` and `overnight`."""
        table, headers = self.table, [self.columns[role] for role in roles]
        parts = splits(table, headers, [*lengths_in(table), self.columns.get("repair", "")])
        cells = table.cells.copy(deep=False)
        for role, header, (day, clock) in zip(roles, headers, parts, strict=True):
            texts = table.cells[clock or header]
            texts = texts.mask(texts.isin(_STILL_OPEN), "")
            self._check_dated(texts, day, clock)
            cells[header] = joined(table.cells[day], texts) if day and clock else texts
            if role == "restored" and (
                never := {x for x in cells[header].to_numpy() if x.startswith(_NEVER)}
            ):
                cells[header] = cells[header].mask(cells[header].isin(never), "")
            if day and clock:
                self.how[role] = (
                    f"with the date in {day!r}" if clock == header else f"with the time in {clock!r}"
                )
                self.used += [day, clock]
        table = replace(table, cells=cells)
        is_dated = set(headers) & set(dated_columns(table))
        if not is_dated and all(name_and_unit(x)[1] in HOURS_IN or x in table.units for x in headers):
            self.counts_hours = True
            seconds = [HOUR * self._hours(role, every_row=True) for role in roles]
        else:
            seconds, self.order, self.in_utc = read_moments(
                table,
                headers,
                self.order,
                needed=self.keep,
                advice=_IF_UNKNOWN if is_dated else "If the log counts hours, put (h) in the header.",
                as_written=bool(self.shifts.text),
            )
        rows = pd.DataFrame(dict(zip(("start", "end"), seconds, strict=False)))
        if len(roles) == 2:
            rows["overnight"] = (rows.end < rows.start) & (parts[0][0] == parts[1][0])  # one date for both
            rows["end"] += DAY * rows.overnight
        return rows

    def _check_dated(self, times: pd.Series, day: str | None, clock: str | None) -> None:
        table = self.table
        if clock and not day:
            raise ValueError(
                f"{table.name}: column {clock!r} holds times of day, but their dates are not found. "
                "Write the dates with their year, like 2024-01-31. If several columns hold dates, name the "
                "date and the time, as in --failed DATE --failed TIME."
            )
        if clock and day and (undated := (table.cells[day] == "") & ~times.map(is_blank) & self.keep).any():
            advice = f'Fill it in, or if it means the date above it, give --fill-down "{day}"'
            raise table.error(undated.idxmax(), day, f"is empty. {advice}")

    def _both_ends(self, named: bool) -> pd.DataFrame:
        rows = self._read(["failed", "restored"])
        hours = ((rows.end - rows.start) / HOUR)[self.keep]
        is_backwards = (hours < 0) | (rows.overnight[self.keep] & (hours > 12) & (not named))
        backwards, forwards = is_backwards.sum(), (~is_backwards & (hours > 0)).sum()
        if backwards > max(1, forwards):
            failed, restored = self.columns["failed"], self.columns["restored"]
            if named or forwards:
                raise ValueError(
                    f"{self.table.name}: in most rows {restored!r} is before {failed!r}. "
                    "Say which is which with --failed and --restored."
                )
            self.columns |= {"failed": restored, "restored": failed}  # "start" was the machine's
            return self._both_ends(named=True)
        if len(overnight := hours[rows.overnight[self.keep]]):
            self.notes.append(
                f"A stop that ends at an earlier time of day is taken to pass midnight: {len(overnight):,} "
                f"in all, the longest being row {overnight.idxmax()} ({overnight.max():.3g} h)."
            )
        if not self.counts_hours and not (rows[["start", "end"]].fillna(0) % DAY).any(axis=None):
            self.notes.append(
                "The log gives no time of day, so stops last whole days, and shorter ones are set aside. "
                "If a column holds their lengths, name it with --repair."
            )
        return rows

    def _hours(self, role: str, every_row: bool = False) -> pd.Series:
        column, table = self.columns[role], self.table.where(self.keep | every_row)
        self.units[role] = unit = table.unit(column)
        if unit.source == ASSUMED:
            other = "mm:ss" if unit.name == "h:mm" else "min"
            self.notes.append(
                f"Column {column!r} names no unit, so it is taken to be in {unit.name}. "
                f"If it is not, give the unit, as in --unit {other}."
            )
        hours = table.hours(column, f"Correct it. {_IF_UNKNOWN}")
        if (bad := (hours < 0) | (hours > _LONGEST_HOURS)).any():
            raise table.error(bad.idxmax(), column, f"must be from 0 to {_LONGEST_HOURS:g} hours. Correct it")
        return hours.reindex(self.table.cells.index)

    def _agreeing_unit(self, column: str, rows: pd.DataFrame) -> Unit | None:
        """The unit in which a column's durations are the times from start to end, in most of the `rows`."""
        rows = rows[self.keep[rows.index] & (rows.end > rows.start)].head(_COMPARED)
        table = replace(self.table, cells=self.table.cells.loc[rows.index])
        spans = [(clock(rows.end) - clock(rows.start)) / HOUR for clock in (self.shifts.worked, np.asarray)]
        source = "it agrees with the times of start and end"
        units = [Unit(NAMES[hours], hours, source) for hours in (1.0, 1 / 60, 1 / 3600, 24.0)]
        for unit in (*units, Unit("mm:ss", 1 / 60, source)):
            with suppress(ValueError):
                hours = replace(table, units={column: unit}).hours(column)
                agree = np.any([abs(hours - span) <= 0.1 * span + 1 / 60 for span in spans], axis=0)
                if agree.sum() > hours.count() / 2:
                    return unit
        return None

    def _hold_against_ends(self, column: str, rows: pd.DataFrame) -> None:
        """The times of start and end are used. Say whether a column of durations bears them out."""
        self.used.append(column)
        if unit := self._agreeing_unit(column, rows):
            self.how["check"] = f"column {column!r}, in {unit.name}, agrees with these times"
        elif (rows.end > rows.start).any() and (self.table.cells[column] != "").any():
            self.how["check"] = f"column {column!r} does not agree with these times"
            self.notes.append(
                f"Column {column!r} does not agree with the times of start and end, in any unit. Those were "
                f"used, and are {figure((rows.end - rows.start)[self.keep].mean() / HOUR)} h apart on "
                f"average. If {column!r} is the true down time, give --repair {column!r} and no --restored."
            )

    def _other_ends(self) -> Iterator[tuple[str, pd.DataFrame]]:
        """Each unused column of times, with the first rows as they would be if they ended then."""
        table, keep = replace(self.table, cells=self.table.cells.head(_COMPARED)), self.keep.head(_COMPARED)
        for other in dated_columns(self.table, ("moment", "day", "clock")):
            columns = {"failed": self.columns["failed"], "restored": other}
            with suppress(ValueError):
                if other not in (*self.columns.values(), *self.used):
                    yield (
                        other,
                        Times(table, columns, keep & False, self.order, self.shifts)._read([*columns]),
                    )

    def _hold_against_other_times(self) -> None:
        """The durations are used. Any later column of times may be their ends, and so tell their unit."""
        columns, column = self.columns, self.columns["repair"]
        for other, rows in self._other_ends():
            if not (unit := self._agreeing_unit(column, rows)):
                continue
            stated = self.table.unit(column)
            if stated.source == ASSUMED:
                unit = unit._replace(source=f"from the times in {columns['failed']!r} and {other!r}")
                self.table = replace(self.table, units={**self.table.units, column: unit})
            elif stated.name in NAMES.values() and stated.hours != unit.hours:
                clash = (
                    f"Column {column!r} is {stated}, but the times in {columns['failed']!r} and {other!r} "
                    f"make it {unit.name}."
                )
                if column not in self.table.units:
                    raise ValueError(f"{self.table.name}: {clash} Say which with --unit.")
                self.notes.append(clash)
            else:
                self.how["check"] = f"the times in {other!r} agree with these durations"
            self.used.append(other)
            return
