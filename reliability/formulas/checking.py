"""Does a formula agree with a model's measure?"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from reliability.formulas.evaluation import precisely
from reliability.formulas.given import split
from reliability.formulas.rational import tidy
from reliability.formulas.substitution import names_in, open_laws, with_law
from reliability.laws.families import Deterministic, Distribution, Erlang, General
from reliability.laws.transforms import Transform
from reliability.values import exact

_SCALES = [1] * 12 + [100, 0.01] * 2  # of the trial values: a slip may show only among large or small ones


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
    for name in sorted(_undefined(yours) | _undefined(derived)):
        raise ValueError(
            f"{name} is an undefined function. Write a law's transform as General(name).transform(s)."
        )
    rounded = any(sp.sympify(x).has(sp.Float, sp.Integral, Transform) for x in (formula, measure))
    tolerance = 1e-9 if rounded else 1e-13
    agreed = 0
    for values, results in _trials([yours, derived], at or {}):
        if np.isnan(results).any():
            continue
        if abs(results[0] - results[1]) > tolerance * min(map(abs, results)):
            return Comparison(False, True, values, results[0], results[1])
        agreed += 1
    if not agreed:
        raise ValueError("The formulas have no real value at any trial. Does one divide by zero?")
    return Comparison(True, False)


def _undefined(x: sp.Expr) -> set[str]:
    return {f.name for f in x.atoms(AppliedUndef) if not hasattr(f, "law") and not hasattr(f, "_imp_")}


def _by_name(x: sp.Expr) -> sp.Expr:
    return x.xreplace({symbol: sp.Symbol(symbol.name, positive=True) for symbol in x.free_symbols})


def _trials(formulas: list[sp.Expr], at: Mapping[Any, Any]) -> Iterator[tuple[dict[str, Any], list[float]]]:
    """Values and results. The laws are not exponential, since a slip may vanish for that law alone."""
    rng = np.random.default_rng(0)
    given_numbers, given_laws = split(at, {name for formula in formulas for name in names_in(formula)})
    symbols = {x for formula in formulas for x in formula.free_symbols}
    names = {name for formula in formulas for name in open_laws(formula)}
    names |= {name for name in given_laws if General(name).mean in symbols}
    for trial, scale in list(enumerate(_SCALES))[0 if at else 1 :]:
        top = 10 if trial < 6 else 100  # small first: two of them may be probabilities in one sum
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
        numbers = {x.name: int(rng.integers(1, top)) * scale / 20 for x in left}
        numbers |= {name: x for name, x in given_numbers.items() if name in numbers and trial == 0}
        point = {x: numbers[x.name] for x in left}
        with suppress(ValueError):  # these values lose too many digits
            yield numbers | chosen, [precisely(formula, point) for formula in results]
