"""A measure in numbers, at the user's values with some of them varied.

A measure here is a formula, or a function of a dict of values such as `lambda v: model.at(v).mtsf()`.
"""

from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

import numpy as np
import sympy as sp

from reliability.formulas.given import by_name, meant, name_of, reached, respelt
from reliability.formulas.substitution import evaluate, names_in
from reliability.messages import unknown, warn
from reliability.names import essence
from reliability.values import Value, refuse_units


def is_function(measure: Any) -> bool:
    return callable(measure) and not isinstance(measure, sp.Expr)


def for_formulas(values: Mapping[str, Any]) -> dict[str, Any]:
    """`values` without the words and switches, which only a function can use."""
    return {name: x for name, x in values.items() if not isinstance(x, str | bool | None)}


def measured(measure: Any, values: Mapping[str, Any]) -> Value:
    """The measure as a number. Where `values` holds arrays, as an array."""
    if is_function(measure):
        arrays = {name: x for name, x in values.items() if isinstance(x, np.ndarray)}
        if arrays:
            points = np.broadcast(*arrays.values(), 0)
            results = [
                measured(measure, {**values, **dict(zip(arrays, point, strict=False))}) for point in points
            ]
            if any(map(np.ndim, results)):
                raise ValueError("The function must give one number for each set of values, not an array.")
            return np.reshape(results, points.shape)
        result = measure(dict(values))
        refuse_units(result, "The measure")
        if not isinstance(result, sp.Expr | Number) and np.asarray(result).dtype.kind not in "biuf":
            raise ValueError(f"The function must give a number, not {result!r}.")
        result = np.nan if np.iscomplexobj(result) else result
    else:
        result = evaluate(measure, for_formulas(values))
    if isinstance(result, sp.Expr) and (left := names_in(result)):
        missing = ", ".join(sorted(left - set(values) or left))
        raise ValueError(f"The measure needs a value for {missing}. Add it to `at`.")
    if np.isnan(result := np.asarray(result, float)).any():
        advice = "" if is_function(measure) else " If it is 0/0, use the model: lambda v: model.at(v).…"
        raise ValueError(f"The measure has no real value at {_first_gap(result, values)}.{advice}")
    return result if result.ndim else float(result)


def _first_gap(result: np.ndarray, values: Mapping[str, Any]) -> str:
    varied = {name: x for name, x in values.items() if isinstance(x, np.ndarray) and x.shape == result.shape}
    places = [f"{name} = {x[np.isnan(result)][0]:g}" for name, x in varied.items()]
    return ", ".join(places) or "these values"


def is_from_one(results: Value) -> bool:
    """Whether these look like 1 - something. However small, they then have the rounding of 1."""
    return not np.any(results % 2.0**-53)


class Setting:
    """The `values` at which some measures are taken, and the `names` that they hold if all are formulas."""

    def __init__(self, measures: Iterable[Any], at: Mapping[Any, Any] | None) -> None:
        measures, given = list(measures), {} if at is None else by_name(at)
        self._held = reached({n for x in measures if isinstance(x, sp.Expr) for n in names_in(x)}, given)
        self.names = None if any(map(is_function, measures)) else self._held
        known = self._held
        if self.names is None:  # a function is taken to know each name by its first spelling
            first = {essence(name): name for name in reversed([*self._held, *given])}
            known |= set(first.values())
        self.values = respelt(given, known)
        self._other_spellings = {
            typed: name for typed in given if self.names is None and (name := meant(typed, known)) != typed
        }

    def varied(self, key: Any) -> str:
        """The name of a parameter that is to be varied."""
        name = meant(name_of(key), self._held)
        if name not in self._held:
            name = meant(name, frozenset(self.values))
        if self.names is not None and name not in self.names and name not in self.values:
            raise unknown("parameter", name, sorted(self.names | set(self.values)))
        return name

    def changed(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The values with these `changes`, under each spelling that a function may look for."""
        names = {typed: self.varied(typed) for typed in changes}
        values = self.values | {names[typed]: x for typed, x in changes.items()}
        spellings = self._other_spellings | (names if self.names is None else {})
        return values | {typed: values[name] for typed, name in spellings.items()}

    def expect_effect(self, key: str, results: np.ndarray) -> None:
        """A function cannot be asked for its names. So warn if a new one leaves the `results` alike."""
        new = self.names is None and self.varied(key) not in self._held | self.values.keys()
        if new and len(results) > 1 and (results == results[0]).all():
            warn(f"Nothing changes with {key!r}, and `at` does not hold it. Is that the parameter's name?")
