"""A sheet of scenarios: a column for each parameter, and a row for each run of one notebook."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reliability.messages import unknown
from reliability.running.notebook import Notebook
from reliability.running.overrides import share_out
from reliability.tables import Table, read_table
from reliability.tables.headers import folded

_LABELS = ("scenario", "name", "label", "student", "id")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_MOST_ROWS = 10_000


@dataclass
class Scenario:
    """One row: `typed` holds its cells as written, and `values` the parameters that they come to."""

    row: int
    label: str
    typed: dict[str, str]
    values: dict[str, Any]
    error: str = ""

    @property
    def folder(self) -> str:
        return re.sub(r"[^\w.-]+", "-", self.label)[:60].strip(".-") or f"row-{self.row}"

    @property
    def complaint(self) -> str:
        """The error, with the row that has it."""
        named = "" if self.label == f"row {self.row}" else f" ({self.label})"
        return f"Row {self.row}{named}: {self.error}"


def read_scenarios(
    path: Path, notebook: Notebook, common: Mapping[str, Any], **form: Any
) -> tuple[list[Scenario], tuple[str, ...]]:
    """The rows, good and bad, and the reader's notes. An empty cell takes the `common` or default value."""
    table = read_table(path, expected=[*notebook.parameters, *_LABELS], labels=_LABELS, **form)
    if not 0 < len(table.cells) <= _MOST_ROWS:
        raise ValueError(f"{table.name} has {len(table.cells):,} scenarios. Give from 1 to {_MOST_ROWS:,}.")
    names = _parameter_columns(table, notebook)
    label = next((h for word in _LABELS for h in table.cells if h not in names and folded(h) == word), None)
    scenarios = []
    taken: dict[str, int] = {}
    for row, cells in table.cells.iterrows():
        typed = {names.get(header, header): text for header, text in cells.items() if header != label}
        scenario = Scenario(row, cells.get(label) or f"row {row}", typed, {})
        try:
            if (first := taken.setdefault(scenario.folder.casefold(), row)) != row:
                raise ValueError(f"Its name is too like that of row {first} to have a folder of its own.")
            given = _given(table, row, names, notebook, path.parent)
            scenario.values = {**common, **share_out(given, [notebook])[notebook.name]}
        except ValueError as error:
            scenario.error = str(error)
        scenarios.append(scenario)
    return scenarios, table.notes


def _parameter_columns(table: Table, notebook: Notebook) -> dict[str, str]:
    """The parameter that each header names, in any letter case unless two parameters differ only in that."""
    names: dict[str, str] = {}
    for header in table.cells:
        alike = [name for name in notebook.parameters if folded(name) == folded(header)]
        if header in alike or len(alike) == 1:
            name = header if header in alike else alike[0]
            if name in names.values():
                raise ValueError(f"{table.name} has two columns for the parameter {name!r}. Keep one.")
            names[header] = name
        elif folded(header) not in _LABELS + _REMARKS:
            problem = unknown("parameter", header, [*notebook.parameters, "scenario"])
            raise ValueError(f"{table.name}: {problem} (A column for your own use may be called 'notes'.)")
    if not names:
        raise ValueError(f"{table.name} has no column named after a parameter of {notebook.name}.")
    return names


def _given(table: Table, row: int, names: dict[str, str], notebook: Notebook, beside: Path) -> dict[str, str]:
    given = {}
    for header, name in names.items():
        if text := table.cells.at[row, header]:
            kind = notebook.parameters[name].kind
            if kind == "file":
                given[name] = str(beside.absolute() / text) if (beside / text).is_file() else text
            elif kind == "text":
                given[name] = text
            else:  # only the sheet as a whole shows what 1,250 means
                given[name] = table.respelt(row, header)
    return given
