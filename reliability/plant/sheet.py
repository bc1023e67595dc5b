"""The sheet of a line, one row for each kind of machine: read into a line, and written from one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain
from pathlib import Path

import pandas as pd

from reliability.laws.families import FAMILIES, with_mean
from reliability.logs.shifts import read_shifts
from reliability.messages import unknown
from reliability.plant.line import MOST_CV, MOST_ROWS, Line, Machine
from reliability.tables import Table, read_table
from reliability.tables.headers import folded, name_and_unit, plain
from reliability.tables.table import ERROR, is_blank
from reliability.tables.units import ASSUMED

MOST_MACHINES = 1_000
SHORTEST, LONGEST = 1e-6, 1e12
_HEADERS = {
    "machine": ("machine", "machine name", "equipment", "asset", "name"),
    "mtbf": ("mtbf", "mttf", "mean time between failures", "mean time to failure"),
    "failure rate": ("failure rate", "failure rate λ"),
    "mttr": ("mttr", "mean time to repair", "mean repair time", "repair time"),
    "repair rate": ("repair rate", "repair rate μ"),
    "count": ("count", "quantity", "qty"),
    "stage": ("stage",),
    "needed": ("needed", "required"),
    "standby": ("standby",),
    "repair law": ("repair law", "repair distribution", "law"),
    "repair cv": ("repair cv", "cv"),
}
_EXAMPLES = {
    "machine": "'machine'",
    "mtbf": "'MTBF (days)' or 'failure rate (per year)'",
    "mttr": "'MTTR (h)'",
}
_IN_WORKING_HOURS = (
    "The times are in working hours. If the line works fewer than 8,760 a year, give its --shifts."
)
_NEVER = "never"
_OWN_CV = {"exponential": 1, "fixed": 0}
_LAWS = {name: name for name in FAMILIES} | {
    "exp": "exponential",
    "constant": "fixed",
    "deterministic": "fixed",
}


def read_sheet(
    path: str | Path,
    crews: int = 1,
    *,
    unit: str | Sequence[str] = (),
    shifts: str | Sequence[str] = (),
    **file_options: str | None,
) -> tuple[Line, list[str]]:
    """The line in the CSV or Excel sheet at `path`, with so many `crews`; and notes on how it was read.

    `unit` is that of times which name none, such as "days", or "COLUMN=days" for one column.
    `shifts` are the working hours, such as "Mon-Fri 08:00-16:00", which set the length of the year.
    `file_options` are encoding, separator, decimal and worksheet.
    """
    labels = (*_HEADERS["machine"], "stage")
    table = read_table(
        path, expected=chain(*_HEADERS.values()), labels=labels, subtotals=True, join=False, **file_options
    )
    with table.naming_worksheets():
        columns, notes = _columns(table)
    times = [columns[role] for role in ("mtbf", "failure rate", "mttr", "repair rate") if role in columns]
    table = table.with_units(unit, times)
    if not 0 < len(table.cells) <= MOST_ROWS:
        raise ValueError(
            f"{table.name} has {len(table.cells):,} rows of machines. Give from 1 to {MOST_ROWS}."
        )
    # Absent columns are read as blank ones.
    table = replace(table, cells=table.cells.assign(**{role: "" for role in _HEADERS if role not in columns}))
    sheet = _Sheet(replace(table, label=columns["machine"]), columns)
    machines = tuple(map(sheet.machine, table.cells.index))
    if (total := sum(machine.count for machine in machines)) > MOST_MACHINES:
        raise ValueError(f"{table.name} counts {total:,} machines, and the limit is {MOST_MACHINES:,}.")
    notes += [*sheet.notes, *_on_units(sheet.table, columns), *_on_a_total(machines)]
    if not shifts and any("working" in name_and_unit(name)[1] for name in times):
        notes.append(_IN_WORKING_HOURS)
    return Line(machines, crews, read_shifts(shifts).hours_a_year), [*table.notes, *notes]


def sheet_of(machines: Iterable[Machine]) -> pd.DataFrame:
    """The sheet, as a DataFrame, from which `read_sheet` gives these `machines` back."""
    headers = [
        "machine",
        "MTBF (h)",
        "MTTR (h)",
        "count",
        "stage",
        "needed",
        "standby",
        "repair law",
        "repair cv",
    ]
    rows = [
        (m.name, _NEVER if m.mtbf == math.inf else m.mtbf, m.mttr, m.count, m.stage, m.needed)
        + ("cold" if m.cold else "hot", m.law, m.cv)
        for m in machines
    ]
    return pd.DataFrame(rows, columns=headers).astype({"repair cv": float})


def _on_units(table: Table, columns: dict[str, str]) -> list[str]:
    """Notes on the units that the header does not state."""
    roles = [role for role in ("mtbf", "failure rate", "mttr", "repair rate") if role in columns]
    units = {columns[role]: table.unit(columns[role], "rate" in role) for role in roles}
    notes = [f"Column {name!r} is {unit}." for name, unit in units.items() if "title" in unit.source]
    if assumed := [repr(name) for name, unit in units.items() if unit.source == ASSUMED]:
        notes.append(
            f"No unit is named for {' or '.join(assumed)}, so hours are assumed. "
            "If that is wrong, put the unit in the header, or give it with --unit."
        )
    return notes


def _on_a_total(machines: Sequence[Machine]) -> list[str]:
    """A note if the first or last row has the figures of all the others in series, whatever it is called."""
    for one, others in ((machines[-1], machines[:-1]), (machines[0], machines[1:])):
        rate, load = (sum(m.count * m.mttr**power / m.mtbf for m in others) for power in (0, 1))
        if len(others) > 1 and abs(one.mtbf * rate - 1) < 0.01 and abs(one.mttr * rate / load - 1) < 0.03:
            return [
                f"{one.name!r} has the figures of all other rows together. If it is their total, delete it."
            ]
    return []


def _columns(table: Table) -> tuple[dict[str, str], list[str]]:
    columns = {role: column for role, names in _HEADERS.items() if (column := table.find(names))}
    absent, ignored = [role for role in _HEADERS if role not in columns], []
    for header in table.cells.columns.difference([*columns.values(), *table.unit_columns()], sort=False):
        # A misspelt column must not fall back on its default in silence.
        if close := get_close_matches(name_and_unit(header)[0], absent, 1, cutoff=0.85):
            raise ValueError(f"{table.name}: {unknown('column', header, close)}")
        ignored.append(repr(header))
    for roles in (("machine",), ("mtbf", "failure rate"), ("mttr", "repair rate")):
        if not set(roles) & set(columns):
            raise ValueError(
                f"{table.name} has no column {' or '.join(map(repr, roles))}, only "
                f"{', '.join(map(repr, table.cells))}. Rename one, as in {_EXAMPLES[roles[0]]}. "
                "If this is a log, make a sheet of it with `reliability fit --out`."
            )
    return columns, [f"Columns that were not used: {', '.join(ignored)}."] if ignored else []


class _Sheet:
    """Turns rows into machines, and points to the cell when one makes no sense."""

    def __init__(self, table: Table, columns: dict[str, str]) -> None:
        self.table, self.given = table, columns
        self.columns = {role: columns.get(role, role) for role in _HEADERS}
        self.names = table.cells[columns["machine"]]
        self.notes: list[str] = []
        self.stages = self._stages()
        self.counts, self.needs = self._whole("count").fillna(1), self._whole("needed")
        never = table.cells[self.columns["mtbf"]].map(folded) == _NEVER
        self.mtbf = self._means("mtbf", "failure rate", table.where(~never))
        self.mtbf = self.mtbf.reindex(never.index, fill_value=math.inf)
        # The repair time of a machine that never fails has no effect, and so may be left out.
        blank = table.cells[[self.columns["mttr"], self.columns["repair rate"]]].map(is_blank).all(axis=1)
        self.mttr = self._means("mttr", "repair rate", table.where(~(blank & (self.mtbf == math.inf))))
        self.mttr = self.mttr.reindex(never.index, fill_value=1.0)
        self.cvs = table.numbers(self.columns["repair cv"]) / (100 if "%" in self.columns["repair cv"] else 1)

    def error(self, row: int, role: str, problem: str) -> ValueError:
        return self.table.error(row, self.columns[role], problem)

    def machine(self, row: int) -> Machine:
        name = self.names[row]
        if not name:
            raise self.error(
                row, "machine", "is empty. Give the machine a name, or delete the row if it is a total"
            )
        if (first := (self.names == name).idxmax()) != row:
            raise self.error(
                row, "machine", f"is also in row {first}. Rename one, or use one row with a count"
            )
        cold = self._word(row, "standby", {"hot": "hot", "cold": "cold"}) == "cold"
        mtbf, mttr, count = float(self.mtbf[row]), float(self.mttr[row]), int(self.counts[row])
        return Machine(name, mtbf, mttr, self.stages[row], count, self._needed(row), cold, *self._law(row))

    def _stages(self) -> pd.Series:
        """A machine with no stage stands alone, under its name if no other stage has that."""
        stages = self.table.cells[self.columns["stage"]].copy()
        blank = stages.map(is_blank)
        for row, stage in stages[stages != self.names].items():
            if ERROR.fullmatch(stage) or stage.startswith("="):
                raise self.error(row, "stage", "is no stage")
        taken = set(stages[~blank].map(plain))
        for row, name in self.names[blank].items():
            stages[row] = f"{name} (row {row})" if plain(name) in taken else name
            if plain(name) in taken:
                self.notes.append(
                    f"{name!r} has no stage, so it stands alone, and not in the stage of that name."
                )
            taken.add(plain(stages[row]))
        return stages.groupby(stages.map(plain)).transform("first")

    def _law(self, row: int) -> tuple[str, float | None]:
        law, cv = self._word(row, "repair law", _LAWS), float(self.cvs[row])
        if math.isnan(cv):
            if law in (None, *_OWN_CV):
                return law or "exponential", None
            raise self.error(row, "repair cv", f"is empty, and the {law} law needs one, such as 0.5")
        if not 0 <= cv <= MOST_CV:
            raise self.error(
                row, "repair cv", f"must be from 0 to {MOST_CV}: it is standard deviation over mean"
            )
        if law in _OWN_CV and abs(cv - _OWN_CV[law]) > 0.005:
            raise self.error(
                row, "repair cv", f"must be {_OWN_CV[law]} or blank for the {law} law. Try gamma"
            )
        if cv == 0 or law == "fixed":
            return "fixed", None
        if law == "exponential" or cv == 1 and law in (None, "erlang", "gamma", "weibull"):
            return "exponential", None
        if not law:
            raise self.error(row, "repair cv", "needs a 'repair law', such as gamma, weibull or lognormal")
        try:
            with_mean(law, 1.0, cv)
        except ValueError as error:
            raise self.error(row, "repair cv", f"does not suit its law. {error}") from None
        return law, cv

    def _word(self, row: int, role: str, words: dict[str, str]) -> str | None:
        text = self.table.cells.at[row, self.columns[role]]
        if not is_blank(text) and folded(text) not in words:
            raise self.error(row, role, f"is not understood. {unknown(role, text, words)}")
        return words.get(folded(text))

    def _whole(self, role: str) -> pd.Series:
        values = self.table.numbers(self.columns[role])
        if (bad := values.notna() & ~values.isin(range(1, MOST_MACHINES + 1))).any():
            raise self.error(bad.idxmax(), role, f"must be a whole number from 1 to {MOST_MACHINES:,}")
        return values

    def _needed(self, row: int) -> int:
        stage = self.stages == self.stages[row]
        given, size = self.needs[stage].dropna(), int(self.counts[stage].sum())
        if given.nunique() > 1:
            problem = (
                f"differs from row {given.index[0]}. Give one number for all of stage {self.stages[row]!r}"
            )
            raise self.error((given != given.iloc[0]).idxmax(), "needed", problem)
        if given.max() > size:
            raise self.error(
                given.index[0], "needed", f"is more than the {size} that stage {self.stages[row]!r} has"
            )
        return int(given.max()) if len(given) else 1

    def _means(self, time: str, rate: str, table: Table) -> pd.Series:
        times, inverses = table.hours(self.columns[time]), 1 / table.rates(self.columns[rate]).add(0.0)
        never = (inverses == math.inf) & (time == "mtbf") & (table.numbers(self.columns[rate]) == 0)
        if_never = (
            f". If the machine has never failed, write {_NEVER if time in self.given else '0'}, "
            "or to be cautious take it to fail once in the hours that it has run"
        ) * (time == "mtbf")
        for role, bad, problem in (
            (
                time if time in self.given else rate,
                times.isna() & inverses.isna(),
                f"holds no value. Give a number, or delete the row if it is no machine{if_never}",
            ),
            (time, times <= 0, f"must be more than 0{if_never}"),
            (rate, (inverses < 0) | (inverses == math.inf) & ~never, "must be more than 0"),
            (time, (times < SHORTEST) | (times > LONGEST), f"must be from {SHORTEST:g} to {LONGEST:g} hours"),
            (
                rate,
                (inverses < SHORTEST) | (inverses > LONGEST) & ~never,
                "is beyond any real rate. Check its unit",
            ),
            (rate, (inverses / times - 1).abs() > 0.05, f"contradicts the {time}. Keep one of the two"),
        ):
            if bad.any():
                raise self.error(bad.idxmax(), role, problem)
        return times.fillna(inverses)
