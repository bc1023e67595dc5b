"""A table of text cells that knows where each came from, so that a bad value can be pointed to."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reliability.messages import unknown
from reliability.tables import numbers, units
from reliability.tables.headers import folded, is_called, name_and_unit
from reliability.tables.units import ASSUMED, Unit

_BLANKS = frozenset({"", "-", "–", "—", "n/a", "na", "nan", "nat", "null", "none"})
_GENERAL_UNITS = ("unit", "units", "uom", "timeunit", "timeunits", "einheit", "unité", "unidad")
_HAS_A_UNIT = re.compile(r":|\d-|(?![eE][-+\d])[^\W\d_]")
ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def is_blank(text: str) -> bool:
    """Whether `text` is one of the usual ways to leave a cell without a value."""
    return len(text) < 5 and text.lower() in _BLANKS


def _unit_word(text: str) -> str:
    return folded(text).removeprefix("per")


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds trimmed text under the headers as typed, indexed by row number in the file.

    `notes` are for the user: what was guessed or left out. `label` is the column that names a row in errors.
    `title` is the text above the header, and `units` are those that were settled from outside the table.
    Where several `worksheets` are joined, the rows of each are numbered on from its key.
    """

    name: str
    cells: pd.DataFrame
    decimal: str | None = None
    notes: tuple[str, ...] = ()
    label: str | None = None
    title: str = ""
    units: Mapping[str, Unit] = field(default_factory=dict)
    worksheets: Mapping[int, str] = field(default_factory=dict)

    def find(self, names: Iterable[str]) -> str | None:
        """The header that is the earliest of `names`, whatever its case, spacing and unit."""
        for name in names:
            found = [header for header in self.cells if is_called(header, {folded(name)})]
            if len(found) > 1:
                raise ValueError(
                    f"{self.name}: both {found[0]!r} and {found[1]!r} could be {name!r}. Rename one."
                )
            if found:
                return found[0]
        return None

    def named(self, name: str) -> str:
        """The header that the user calls `name`."""
        if column := name if name in self.cells else self.find([name]):
            return column
        raise ValueError(f"{self.name}: {unknown('column', name, self.cells)}")

    @contextmanager
    def naming_worksheets(self) -> Iterator[None]:
        """Add to any refusal that another worksheet might have been the one to read."""
        try:
            yield
        except ValueError as error:
            others = [note for note in self.notes if "another with --worksheet" in note]
            raise (ValueError(" ".join([str(error), *others])) if others else error) from None

    def where(self, keep: "pd.Series | np.ndarray") -> "Table":
        """The same table with only the rows to `keep`."""
        return replace(self, cells=self.cells[keep])

    def filled_down(self, names: str | Sequence[str]) -> "Table":
        """The table in which each empty cell of these columns repeats the one above it."""
        cells = self.cells.copy(deep=False)
        for name in filter(str.strip, names.split(";") if isinstance(names, str) else names):
            texts = cells[column := self.named(name.strip())].to_numpy()
            cells[column] = pd.Series(
                texts[np.maximum.accumulate(np.arange(len(texts)) * (texts != ""))], cells.index, object
            )
        return replace(self, cells=cells)

    def error(self, row: int, column: str, problem: str) -> ValueError:
        """The error for one cell; `problem` follows its value, as in "is not a number"."""
        value = self.cells.at[row, column]
        label = self.cells.at[row, self.label] if self.label not in (None, column) else ""
        if value.startswith("=") and column != self.label:
            problem = (
                "is a formula that was never calculated. Type its value, or save the file from a spreadsheet"
            )
        elif ERROR.fullmatch(value):
            problem = "is not a number or a name, but a formula's error. Mend the formula, or type the value"
        before = max((key for key in self.worksheets if key < row), default=0)
        place = f"worksheet {self.worksheets[before]!r}, row {row - before}" if before else f"row {row}"
        return ValueError(
            f"{self.name}, {place}{f', machine {label[:60]!r}' if label else ''}, column {column!r}: "
            f"{repr(value[:60]) if value else 'the cell'} {problem}{'' if problem[-1] in '.,?' else '.'}"
        )

    def parse(self, column: str, read: Callable[[str], float], advice: str = "") -> pd.Series:
        """`read` applied to each cell of a column, with NaN for the blank ones. `advice` is for a bad one."""
        codes, texts = pd.factorize(self.cells[column].to_numpy())
        values = np.full(len(texts), np.nan)
        for code, text in enumerate(texts):
            try:
                if not is_blank(text):
                    values[code] = read(text)
            except ValueError as error:
                problem = str(error) if ". " in str(error) else f"{error}. {advice or 'Correct it.'}"
                raise self.error(self.cells.index[np.argmax(codes == code)], column, problem) from None
        return pd.Series(values[codes], self.cells.index)

    def numbers(self, column: str) -> pd.Series:
        """A column of plain numbers."""
        return self.parse(column, lambda text: numbers.number(text, self.decimal))

    def hours(self, column: str, advice: str = "") -> pd.Series:
        """A column of lengths of time, in hours whatever their unit."""
        unit = self.unit(column)
        hours = self.parse(column, lambda text: numbers.hours(text, self.decimal, unit), advice)
        return hours * self._row_units(column)

    def rates(self, column: str) -> pd.Series:
        """A column of rates, per hour whatever their unit."""
        return self.numbers(column) / self.unit(column, rate=True).hours / self._row_units(column, rate=True)

    def unit(self, column: str, rate: bool = False) -> Unit:
        """The unit of a column's plain numbers, and how it is known."""
        if unit := self.units.get(column) or self._in_header(column, rate):
            return unit
        if beside := self._unit_column(column):
            return Unit("each row's unit", 1.0, f"from column {beside!r}")
        texts = [text for text in self.cells[column].unique() if not is_blank(text) and text != "0"]
        if texts and all(map(_HAS_A_UNIT.search, texts)) and not any(text.count(":") == 1 for text in texts):
            short = any(re.search(r"\d ?[hs]\b|\dh\d", text.lower()) for text in texts)
            return Unit("h, m and s" if short else "each cell's unit", 1.0, "from its cells")
        others = [name for name in self.cells if name != column and self._is_numeric(name)]
        if unit := units.in_title(self.title, column, others):
            return unit
        if any(text[0] == "0" for text in texts) and all(len(x) == 4 and x.isdecimal() for x in texts):
            return Unit("hhmm", 1.0, ASSUMED)
        return Unit("h:mm" if any(text.count(":") == 1 for text in texts) else "hours", 1.0, ASSUMED)

    def with_units(self, given: str | Sequence[str], columns: Sequence[str]) -> "Table":
        """The table with each `COLUMN=UNIT` of `given`. A bare unit is for the `columns` with none."""
        chosen = dict(self.units)
        for text in filter(str.strip, given.split(";") if isinstance(given, str) else given):
            name, _, spelt = text.rpartition("=")
            unit = units.named(spelt, "from --unit")
            unstated = [column for column in columns if not self._states_unit(column)]
            if not (name or unstated or len(columns) == 1):
                raise ValueError(
                    f"--unit {spelt} is for no column of {self.name}: none holds durations without a unit. "
                    "Leave it out, or name the column, as in --unit 'COLUMN=min'."
                )
            chosen |= dict.fromkeys([self.named(name.strip())] if name else unstated or columns, unit)
        return replace(self, units=chosen)

    def unit_columns(self) -> list[str]:
        """The columns that give each row's unit of time, as `Unit` does in `Duration,Unit`."""
        named = (x for x in self.cells if "unit" in folded(x) or name_and_unit(x)[0] in _GENERAL_UNITS)
        words = {name: set(map(_unit_word, self.cells[name].unique())) - {""} for name in named}
        # One letter is too little to take for a foreign unit: Unit A and Unit J are machines.
        return [
            name
            for name, found in words.items()
            if found and all(x in units.HOURS_IN or len(x) > 1 and units.hours_in(x) for x in found)
        ]

    def respelt(self, row: int, column: str) -> str:
        """A cell's text, with a number as Python spells it: `1 234,5` as `1234.5`."""
        text = self.cells.at[row, column]
        try:
            return text if text.isascii() and text.isdigit() else f"{numbers.number(text, self.decimal):.15g}"
        except numbers.AmbiguousNumber as error:
            raise self.error(row, column, str(error)) from None
        except ValueError:
            return text

    def _is_numeric(self, column: str) -> bool:
        return any(re.fullmatch(r"[\d.,]+", text) for text in self.cells[column].head(20))

    def _states_unit(self, column: str) -> bool:
        try:
            return bool(units.in_header(column) or self._unit_column(column))
        except ValueError:
            return False

    def _in_header(self, column: str, rate: bool) -> Unit | None:
        try:
            return units.in_header(column, rate)
        except ValueError as error:
            problem = f"{error} in the header, or give the unit with --unit"
            if "%" in column:
                problem = "a share in per cent is no time. Work out the hours in a new column"
            raise ValueError(f"{self.name}, column {column!r}: {problem}.") from None

    def _unit_column(self, column: str) -> str | None:
        columns, headers = self.unit_columns(), list(self.cells)
        own = [other for other in columns if name_and_unit(column)[0] in folded(other)]
        later = [other for other in columns if headers.index(other) > headers.index(column)]
        general = [other for other in later + columns if name_and_unit(other)[0] in _GENERAL_UNITS]
        return next(iter(own + general), None)

    def _row_units(self, column: str, rate: bool = False) -> "pd.Series | float":
        """In hours, for the plain numbers of a column whose unit stands beside them."""
        if column in self.units or self._in_header(column, rate) or not (beside := self._unit_column(column)):
            return 1.0
        sizes = {text: units.hours_in(_unit_word(text)) or 1.0 for text in self.cells[beside].unique()}
        return (
            self.cells[beside]
            .map(sizes)
            .mask(self.cells[column].str.contains(_HAS_A_UNIT), 1.0)
            .astype(float)
        )
