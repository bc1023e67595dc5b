"""The sheet of a line, one row for each kind of machine: read into a line, and written from one."""

import math
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain
from pathlib import Path

import pandas as pd

from reliability.laws.families import FAMILIES, with_mean
from reliability.messages import unknown
from reliability.plant.line import MOST_CV, MOST_ROWS, Line, Machine
from reliability.tables import Table, read_table
from reliability.tables.headers import folded, name_and_unit, plain
from reliability.tables.table import is_blank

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
_OWN_CV = {"exponential": 1, "fixed": 0}
_LAWS = {name: name for name in FAMILIES} | {
    "exp": "exponential",
    "constant": "fixed",
    "deterministic": "fixed",
}


def read_sheet(path: str | Path, crews: int = 1, **file_options: str | None) -> tuple[Line, list[str]]:
    """The line that a CSV or Excel sheet describes, and notes on how the file was read."""
    table = read_table(
        path, expected=chain(*_HEADERS.values()), labels=(*_HEADERS["machine"], "stage"), **file_options
    )
    columns, notes = _columns(table)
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
    return Line(machines, crews), [*table.notes, *notes, *sheet.notes]


def sheet_of(machines: Iterable[Machine]) -> pd.DataFrame:
    """The sheet from which `read_sheet` gives these machines back."""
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
        (m.name, m.mtbf, m.mttr, m.count, m.stage, m.needed, "cold" if m.cold else "hot", m.law, m.cv)
        for m in machines
    ]
    return pd.DataFrame(rows, columns=headers).astype({"repair cv": float})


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
                f"{', '.join(map(repr, table.cells))}. Rename one, or if this is a log, "
                "make a sheet of it with `reliability fit --out`."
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
        self.mtbf, self.mttr = self._means("mtbf", "failure rate"), self._means("mttr", "repair rate")
        self.cvs = table.numbers(self.columns["repair cv"]) / (100 if "%" in self.columns["repair cv"] else 1)

    def error(self, row: int, role: str, problem: str) -> ValueError:
        return self.table.error(row, self.columns[role], problem)

    def machine(self, row: int) -> Machine:
        name = self.names[row]
        if not name:
            raise self.error(row, "machine", "is empty. Give each machine a name")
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

    def _means(self, time: str, rate: str) -> pd.Series:
        times, inverses = (
            self.table.hours(self.columns[time]),
            1 / self.table.rates(self.columns[rate]).add(0.0),
        )
        never = (inverses == math.inf) & (time == "mtbf") & (self.table.numbers(self.columns[rate]) == 0)
        for role, bad, problem in (
            (
                time if time in self.given else rate,
                times.isna() & inverses.isna(),
                "holds no value. Give a number",
            ),
            (time, times <= 0, "must be more than 0"),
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
