"""What a paper states and prints, as `data/<notebook>.yaml` records it."""

from collections.abc import Mapping
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp
from sympy.core.function import AppliedUndef

from reliability.compendium.data_files import read_data
from reliability.compendium.named_values import Values
from reliability.derivation.parsing import parse
from reliability.formulas.measuring import measured
from reliability.formulas.substitution import with_law
from reliability.laws.families import Distribution, Exponential, with_mean
from reliability.messages import unknown
from reliability.values import symbols_of


class Paper:
    """The values, laws, tables and recovered settings in `data/<notebook>.yaml`; `data` is the whole file."""

    def __init__(self, notebook: str) -> None:
        self.data = read_data(notebook)
        self._parameters: dict[str, dict[str, Any]] = self.data.get("parameters", {})
        self._results: dict[Any, np.ndarray] = {}  # what the ledger has computed at the stated values

    @cached_property
    def stated(self) -> dict[str, Any]:
        """The paper's own values and exponential laws, whatever a run overrides."""
        values = {name: entry.get("value") for name, entry in self._parameters.items()}
        return self._values(values | {"repair_law": "exponential"})

    def laws(self, family: str, cv: float | None = None) -> dict[str, Distribution]:
        """For each General name, a law of this `family` and spread `cv`, with the paper's mean."""
        return {
            name: with_mean(family, 1 / self._parse(rate), cv)
            for name, rate in self.data.get("laws", {}).items()
        }

    def printed(self, table: str) -> pd.DataFrame:
        """The printed `table`: a column for each parameter that it varies, then one for each measure."""
        return self._cells(table).astype(float)

    def recompute(
        self, table: str, measures: Mapping[str, sp.Expr], values: Mapping[str, Any], points: int = 0
    ) -> pd.DataFrame:
        """`table` from `measures` at `values`; with `points`, a curve over its first column's range."""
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

    def recovered(self, settings: str, measures: Mapping[str, Any]) -> dict[str, Any]:
        """The named `measures` as we infer that the authors computed them, under the recovered `settings`."""
        changes = self._changes(settings)
        return {name: self._changed(x, changes) for name, x in self._swapped(settings, measures).items()}

    def _changes(self, settings: str) -> dict[str, sp.Expr]:
        return {
            name: self._parse(x) for name, x in self._entry("recovered", settings).get("values", {}).items()
        }

    def _swapped(self, settings: str, measures: Mapping[str, Any]) -> dict[str, Any]:
        swaps = self._entry("recovered", settings).get("measures", {})
        for other in (swaps[name] for name in measures if swaps.get(name, name) not in measures):
            raise unknown(f"measure in the recovered settings {settings!r}:", other, measures)
        return {name: measures[swaps.get(name, name)] for name in measures}

    def _changed(self, measure: Any, changes: Mapping[str, sp.Expr]) -> Any:
        """The measure with the paper's laws, and `changes` for its symbols or for a law's rate."""
        laws = self.data.get("laws", {})
        if callable(measure) and not isinstance(measure, sp.Expr):

            def changed(at: Mapping[str, Any]) -> Any:
                new = {name: measured(x, at) for name, x in changes.items()}
                return measure(
                    {**at, **new, **{name: Exponential(new[name]) for name in laws if name in new}}
                )

            return changed if changes else measure
        formula = sp.sympify(measure, strict=True)
        if formula.has(sp.Derivative, sp.Integral):
            return self._lawful(formula, changes)
        parts = formula.atoms(
            sp.Symbol, AppliedUndef
        )  # one pass over a long formula, and not one for each law
        return formula.xreplace({x: new for x in parts if (new := self._lawful(x, changes)) != x})

    def _lawful(self, formula: sp.Expr, changes: Mapping[str, sp.Expr]) -> sp.Expr:
        for name in self.data.get("laws", {}):
            law = Exponential(sp.Symbol(name, positive=True)) if name in changes else self.stated[name]
            formula = with_law(formula, name, law)
        return formula.xreplace({x: changes[x.name] for x in symbols_of(formula) if x.name in changes})

    @cached_property
    def _ranges(self) -> dict[str, tuple[float, float]]:
        """The values that the paper leaves open, each with its plausible range."""
        entries = self._parameters.items()
        return {
            entry.get("symbol", name): tuple(entry["range"]) for name, entry in entries if entry.get("range")
        }

    def _values(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        numbers = {
            self._parameters.get(name, {}).get("symbol", name): value
            for name, value in parameters.items()
            if isinstance(value, Real) and not isinstance(value, bool)
        }
        family = parameters.get("repair_law", "exponential")
        symbols = {name: entry["symbol"] for name, entry in self._parameters.items() if "symbol" in entry}
        return Values(numbers | self.laws(family, parameters.get("repair_cv")), symbols, self.laws, family)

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
