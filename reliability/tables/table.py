"""A table of text cells that knows where each came from, so that a bad value can be pointed to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability.tables import numbers
from reliability.tables.headers import HOURS_IN, folded, is_called, name_and_unit

_BLANKS = frozenset({"", "-", "–", "—", "n/a", "na", "nan", "nat", "null", "none"})
_GENERAL_UNITS = ("unit", "units", "uom", "timeunit", "timeunits")


def is_blank(text: str) -> bool:
    """Whether `text` is one of the usual ways to leave a cell without a value."""
    return len(text) < 5 and text.lower() in _BLANKS


def _unit_word(text: str) -> str:
    return folded(text).removeprefix("per")


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds trimmed text under the headers as typed, indexed by row number in the file.

    `notes` are for the user: what was guessed or left out. `label` is the column that names a row in errors.
    """

    name: str
    cells: pd.DataFrame
    decimal: str | None = None
    notes: tuple[str, ...] = ()
    label: str | None = None

    def find(self, names: Iterable[str]) -> str | None:
        """The header that is the earliest of `names`, whatever its case, spacing and unit."""
        for name in names:
            found = [header for header in self.cells if is_called(header, {folded(name)})]
            if len(found) > 1:
                raise ValueError(
                    f"{self.name}: both {found[0]!r} and {found[1]!r} could be {name!r}. Keep one."
                )
            if found:
                return found[0]
        return None

    def where(self, keep: "pd.Series | np.ndarray") -> "Table":
        """The same table with only the rows to `keep`."""
        return replace(self, cells=self.cells[keep])

    def error(self, row: int, column: str, problem: str) -> ValueError:
        """The error for one cell; `problem` follows its value, as in "is not a number"."""
        value = self.cells.at[row, column]
        label = self.cells.at[row, self.label] if self.label not in (None, column) else ""
        return ValueError(
            f"{self.name}, row {row}{f', machine {label[:60]!r}' if label else ''}, column {column!r}: "
            f"{repr(value[:60]) if value else 'the cell'} {problem}{'' if problem[-1] in '.,?' else '.'}"
        )

    def parse(self, column: str, read: Callable[[str], float]) -> pd.Series:
        """`read` applied to each cell of a column, with NaN for the blank ones."""
        codes, texts = pd.factorize(self.cells[column].to_numpy())
        values = np.full(len(texts), np.nan)
        for code, text in enumerate(texts):
            try:
                if not is_blank(text):
                    values[code] = read(text)
            except ValueError as error:
                raise self.error(self.cells.index[np.argmax(codes == code)], column, str(error)) from None
        return pd.Series(values[codes], self.cells.index)

    def numbers(self, column: str) -> pd.Series:
        """A column of plain numbers."""
        return self.parse(column, lambda text: numbers.number(text, self.decimal))

    def hours(self, column: str) -> pd.Series:
        """A column of lengths of time, in hours whatever unit the header or the cell gives."""
        unit = self._unit(column, rate=False)
        hours = self.parse(column, lambda text: numbers.hours(text, self.decimal, unit))
        return hours * self._row_units(column)

    def rates(self, column: str) -> pd.Series:
        """A column of rates, per hour whatever unit the header gives."""
        return self.numbers(column) / self._unit(column, rate=True) / self._row_units(column)

    def unit_columns(self) -> list[str]:
        """The columns that give each row's unit of time, as `Unit` does in `Duration,Unit`."""
        named = (name for name in self.cells if "unit" in folded(name) or folded(name) == "uom")
        units = {name: set(map(_unit_word, self.cells[name].unique())) - {""} for name in named}
        return [name for name, found in units.items() if found and found <= HOURS_IN.keys()]

    def respelt(self, row: int, column: str) -> str:
        """A cell's text, with a number as Python spells it: `1 234,5` as `1234.5`."""
        text = self.cells.at[row, column]
        try:
            return text if text.isascii() and text.isdigit() else f"{numbers.number(text, self.decimal):.15g}"
        except numbers.AmbiguousNumber as error:
            raise self.error(row, column, str(error)) from None
        except ValueError:
            return text

    def _row_units(self, column: str) -> "pd.Series | float":
        """In hours, for the plain numbers of a column whose header gives no unit."""
        name, unit = name_and_unit(column)
        if unit:
            return 1.0
        columns, headers = self.unit_columns(), list(self.cells)
        own = [other for other in columns if name in folded(other)]
        later = [other for other in columns if headers.index(other) > headers.index(column)]
        general = [other for other in later + columns if name_and_unit(other)[0] in _GENERAL_UNITS]
        if not own + general:
            return 1.0
        hours = self.cells[(own + general)[0]].map(lambda text: HOURS_IN.get(_unit_word(text), 1.0))
        return hours.mask(self.cells[column].str.contains("[:a-df-zA-DF-Z]"), 1.0).astype(float)

    def _unit(self, column: str, rate: bool) -> float:
        try:
            return numbers.unit_in_hours(name_and_unit(column)[1], rate)
        except ValueError as error:
            raise ValueError(f"{self.name}, column {column!r}: {error}.") from None
