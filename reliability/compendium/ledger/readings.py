"""A reading of a paper: one account of the formulas and the values that its authors computed with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from reliability.compendium.paper import Paper
from reliability.formulas.measuring import is_function, measured
from reliability.values import symbols_of

LEEWAY = 1.5  # the factor by which a recovered value may move, so long as its table still comes out
RECOVERED = "recovered "  # before the name of such a value, which may differ from the stated one of that name
_ARITHMETIC = {sp.Add: np.add, sp.Mul: np.multiply, sp.Pow: np.float_power}


class Follows(NamedTuple):
    """A value that is another parameter's, times a factor."""

    name: str
    factor: Any = 1.0


@dataclass(eq=False)
class Reading:
    """`words` name it in a note. `leeway` holds its recovered values; results were rounded to `digits`."""

    paper: Paper
    measures: Mapping[str, Any]
    words: str = ""
    changes: Mapping[str, sp.Expr] = field(default_factory=dict)
    leeway: Mapping[str, float] = field(default_factory=dict)
    digits: int | None = None
    _formulas: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def recovered(cls, paper: Paper, measures: Mapping[str, Any], name: str) -> "Reading":
        entry, changes = paper._entry("recovered", name), paper._changes(name)
        leeway = {RECOVERED + x: float(new) for x, new in changes.items() if new.is_number and new > 0}
        changes |= {x.removeprefix(RECOVERED): sp.Symbol(x, positive=True) for x in leeway}
        swapped = paper._swapped(name, measures)
        return cls(paper, swapped, "with the recovered settings", changes, leeway, entry.get("rounded to"))

    @cached_property
    def values(self) -> dict[str, Any]:
        middles = {name: (low * high) ** 0.5 for name, (low, high) in self.paper._ranges.items()}
        return {**middles, **self.paper.stated, **self.leeway}

    def measure(self, text: object) -> Any:
        """A measure's name, or a formula in such names, with this reading's laws and changes in it."""
        if (text := str(text)) not in self._formulas:
            if text in self.measures:
                self._formulas[text] = self.paper._changed(self.measures[text], self.changes)
            else:
                names = {name: sp.Dummy(name) for name in self.measures}
                formula = self.paper._changed(self.paper._parse(text, names), self.changes)
                parts = {x: self.measure(name) for name, x in names.items() if formula.has(x)}
                if functions := [x.name for x, part in parts.items() if is_function(part)]:
                    raise ValueError(f"{functions[0]} is a function, so it cannot stand in a formula.")
                self._formulas[text] = formula.xreplace(parts)
        return self._formulas[text]


class Trial:
    """A reading's measures at some `settings` of its open values. They lie along each result's last axis."""

    def __init__(self, reading: Reading, settings: Mapping[str, Any] | None = None) -> None:
        self.reading, self.values = reading, reading.values | dict(settings or {})
        self.used: set[str] = set()  # the names whose values have mattered so far
        self._many = any(np.ndim(x) for x in (settings or {}).values())
        self._known: dict[Any, tuple[Mapping, np.ndarray]] = {}

    def __call__(self, text: object, at: Mapping[str, Any]) -> np.ndarray:
        if (key := (text, id(at))) not in self._known:  # each cell of a table asks for the whole table
            self._known[key] = at, np.atleast_1d(self._computed(self.reading.measure(text), at))
        return self._known[key][1]

    def _computed(self, measure: Any, at: Mapping[str, Any]) -> Any:
        follow = {name: x for name, x in at.items() if isinstance(x, Follows)}
        values = self.values | {name: x for name, x in at.items() if name not in follow}
        for name, x in follow.items():
            values[name] = values[x.name] * x.factor
        names = list(values) if is_function(measure) else [x.name for x in symbols_of(measure)]
        self.used |= {*names, *(x.name for x in follow.values())} - (at.keys() - follow.keys())
        values = {name: values[name] for name in names if name in values}
        if self._many:
            return measured(measure, values) if is_function(measure) else roughly(measure, values)
        key = measure, *((x.shape, x.tobytes()) if isinstance(x, np.ndarray) else x for x in values.values())
        if key not in (results := self.reading.paper._results):
            results[key] = measured(measure, values)
        return results[key]


def roughly(formula: sp.Expr, values: Mapping[str, Any]) -> Any:
    """In plain floats, ten times sooner than `measured`. The search has `measured` confirm what it finds."""
    if (steps := _steps(formula)) is None:
        return measured(formula, values)
    results: list[Any] = []
    with np.errstate(all="ignore"):
        for operation, parts in steps:
            if operation:
                results.append(reduce(operation, [results[k] for k in parts]))
            else:
                results.append(values[parts] if isinstance(parts, str) else parts)
    return results[-1]


@lru_cache(maxsize=256)
def _steps(formula: sp.Expr) -> list[tuple[Any, Any]] | None:
    """Each distinct part of the formula, after its own parts; None unless all is plain arithmetic."""
    place = {x: k for k, x in enumerate(dict.fromkeys(sp.postorder_traversal(formula)))}
    if not all(x.func in _ARITHMETIC or x.is_Symbol or x.is_Rational for x in place):
        return None
    return [
        (_ARITHMETIC[x.func], [place[y] for y in x.args])
        if x.args
        else (None, x.name if x.is_Symbol else float(x))
        for x in place
    ]
