"""What a paper states and prints, as `data/<notebook>.yaml` records it."""

from collections.abc import Mapping
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from reliability.compendium.data_files import read_data
from reliability.derivation.parsing import parse
from reliability.formulas.substitution import with_law
from reliability.formulas.sweeps import measured
from reliability.laws.families import Distribution, Exponential, with_mean
from reliability.messages import unknown


class Paper:
    def __init__(self, notebook: str) -> None:
        self.data = read_data(notebook)
        self._parameters: dict[str, dict[str, Any]] = self.data.get("parameters", {})

    @cached_property
    def stated(self) -> dict[str, Any]:
        """The paper's own values and exponential laws, whatever a run overrides."""
        values = {name: entry.get("value") for name, entry in self._parameters.items()}
        return self._values(values | {"repair_law": "exponential"})

    def laws(self, family: str, cv: float | None = None) -> dict[str, Distribution]:
        """A law of this family for each General name, with the mean that the paper's rate gives it."""
        return {
            name: with_mean(family, 1 / self._parse(rate), cv)
            for name, rate in self.data.get("laws", {}).items()
        }

    def printed(self, table: str) -> pd.DataFrame:
        """A printed table: a column for each parameter that it varies, then one for each measure."""
        return self._cells(table).astype(float)

    def recompute(
        self, table: str, measures: Mapping[str, sp.Expr], values: Mapping[str, Any], points: int = 0
    ) -> pd.DataFrame:
        """The same table from `measures`, or with `points` a curve through the range of its first column."""
        result = self.printed(table)
        varied = [name for name in result if name not in measures]
        if points:
            along = result[varied[0]]
            result = pd.DataFrame({along.name: np.linspace(along.min(), along.max(), points)})
        at = {**values, **{name: result[name].to_numpy() for name in varied}}
        at |= {name: at[other] for name, other in self._entry("tables", table).get("ties", {}).items()}
        return result.assign(
            **{name: measured(measures[name], at) for name in self._cells(table) if name in measures}
        )

    def recovered(self, settings: str, measures: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
        """The measures as the authors seem to have computed them, under the named `settings`."""
        entry = self._entry("recovered", settings)
        changes = {name: self._parse(value) for name, value in entry.get("values", {}).items()}
        rates = {
            name: _replaced(self._parse(rate), changes) for name, rate in self.data.get("laws", {}).items()
        }

        def changed(formula: sp.Expr) -> sp.Expr:
            for name in rates:
                formula = with_law(formula, name, Exponential(sp.Symbol(name, positive=True)))
            return _replaced(formula, rates | changes)

        return {name: changed(measures[entry.get("measures", {}).get(name, name)]) for name in measures}

    def _values(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        numbers = {
            self._parameters.get(name, {}).get("symbol", name): value
            for name, value in parameters.items()
            if isinstance(value, Real) and not isinstance(value, bool)
        }
        return numbers | self.laws(parameters.get("repair_law", "exponential"), parameters.get("repair_cv"))

    @cached_property
    def _symbols(self) -> dict[str, sp.Symbol]:
        names = (entry.get("symbol", name) for name, entry in self._parameters.items())
        return {name: sp.Symbol(name, positive=True) for name in names}

    def _parse(self, text: object, names: Mapping[str, Any] | None = None) -> sp.Expr:
        return parse(str(text), {**self._symbols, **(names or {})})

    def _entry(self, section: str, name: str) -> dict[str, Any]:
        if name not in (entries := self.data.get(section, {})):
            raise unknown(f"entry under {section}:", name, entries)
        return entries[name]

    def _cells(self, table: str) -> pd.DataFrame:
        """The printed digits, as text. A grid of one `measure` has `rows\\columns` in its corner."""
        entry = self._entry("tables", table)
        head, *rows = (line.split() for line in entry["cells"].strip().splitlines())
        if "measure" not in entry:
            return pd.DataFrame(rows, columns=head)
        down, across = head[0].split("\\")
        cells = [(x, row[0], cell) for row in rows for x, cell in zip(head[1:], row[1:], strict=True)]
        return pd.DataFrame(cells, columns=[across, down, entry["measure"]])


def _replaced(formula: sp.Expr, changes: Mapping[str, sp.Expr]) -> sp.Expr:
    return formula.xreplace({x: changes[x.name] for x in formula.free_symbols if x.name in changes})
