"""Does a formula agree with a model's measure?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from .distributions import Deterministic, Distribution, Erlang, General
from .solvers.rational import tidy
from .substitution import open_laws, split, with_law
from .values import exact

_TRIALS = 12


@dataclass(frozen=True)
class Comparison:
    """True if the two agree. If not, `values` make them differ, with the results `yours` and `derived`."""

    agrees: bool
    proved: bool  # by algebra or by an example, and not only by agreeing at trial values
    values: dict[str, Any] | None = None
    yours: float | None = None
    derived: float | None = None

    def __bool__(self) -> bool:
        return self.agrees

    def __repr__(self) -> str:
        if self.values is None:
            return "They agree: " + (
                "the difference is zero in symbols." if self.proved else "every trial gave the same."
            )
        where = ", ".join(
            f"{name} = {x if isinstance(x, Distribution) else f'{x:g}'}" for name, x in self.values.items()
        )
        digits = next(n for n in (6, 12, 17) if n == 17 or f"{self.yours:.{n}g}" != f"{self.derived:.{n}g}")
        results = f"formula gives {self.yours:.{digits}g} and the model {self.derived:.{digits}g}."
        return f"They differ. With {where}, the {results}" if where else f"They differ: the {results}"


def check_formula(formula: Any, measure: Any, at: Mapping[Any, Any] | None = None) -> Comparison:
    """Compare `formula` with a `measure` such as `model.mtsf()`, for all values and all laws.

    Symbols match by name. Any values in `at` are the first to be tried as an example of a difference.
    """
    if isinstance(formula, str) or callable(measure) and not isinstance(measure, sp.Expr):
        raise ValueError(
            "Compare two formulas, as in check_formula(model.derivation().expand('…'), model.mtsf())."
        )
    yours, derived = (_by_name(exact(x)) for x in (formula, measure))
    try:
        if yours == derived or tidy(yours - derived) == 0:
            return Comparison(True, True)
    except ValueError:
        pass  # too large for algebra: the trials decide
    tolerance = 1e-9 if any(sp.sympify(x).has(sp.Float) for x in (formula, measure)) else 1e-13
    agreed = 0
    for values, results in _trials([yours, derived], at or {}):
        if not all(x.is_extended_real for x in results):
            continue
        if abs(results[0] - results[1]) > tolerance * min(map(abs, results)):
            return Comparison(False, True, values, float(results[0]), float(results[1]))
        agreed += 1
    if not agreed:
        raise ValueError(
            "The formulas have no real value at any trial. Do they hold an undefined function, or 1/0?"
        )
    return Comparison(True, False)


def _by_name(x: sp.Expr) -> sp.Expr:
    return x.xreplace({symbol: sp.Symbol(symbol.name, positive=True) for symbol in x.free_symbols})


def _trials(formulas: list[sp.Expr], at: Mapping[Any, Any]) -> Iterator[tuple[dict[str, Any], list[sp.Expr]]]:
    """Values and results. The laws are not exponential, since a slip may vanish for that law alone."""
    rng = np.random.default_rng(0)
    given_numbers, given_laws = split(at)
    symbols = {x for formula in formulas for x in formula.free_symbols}
    names = {name for formula in formulas for name in open_laws(formula)}
    names |= {name for name in given_laws if General(name).mean in symbols}
    for trial in range(0 if at else 1, _TRIALS):
        top = 10 if trial < _TRIALS / 2 else 100  # small first: two of them may be probabilities in one sum
        laws = {name: Erlang(2, int(rng.integers(1, 9)) / 10) for name in sorted(names)}
        if trial == 1 and not any(
            formula.has(sp.Symbol("t", positive=True), sp.Integral) for formula in formulas
        ):
            laws = {name: Deterministic(int(rng.integers(2, 9))) for name in laws}  # type: ignore[misc]
        chosen: dict[str, Any] = laws | (
            {n: law for n, law in given_laws.items() if n in names} if trial == 0 else {}
        )
        results = formulas
        for name, law in chosen.items():
            results = [_by_name(with_law(formula, name, law)) for formula in results]
        left = sorted({x for formula in results for x in formula.free_symbols}, key=str)
        numbers = {x.name: int(rng.integers(1, top)) / 20 for x in left}
        numbers |= {name: x for name, x in given_numbers.items() if name in numbers and trial == 0}
        point = {x: exact(numbers[x.name]) for x in left}
        yield numbers | chosen, [formula.xreplace(point).evalf(30) for formula in results]
