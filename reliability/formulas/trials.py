"""Sensible values and laws at which to compare two formulas."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from reliability.formulas.given import split
from reliability.formulas.substitution import names_in, open_laws, with_laws
from reliability.laws.families import Deterministic, Distribution, Erlang, General
from reliability.laws.transforms import Transform
from reliability.values import is_symbolic

_SCALES = [1] * 12 + [100, 0.01] * 2  # of the values: a slip may show only among large or small ones


class Trial(NamedTuple):
    values: dict[str, Any]
    formulas: list[sp.Expr]  # with the laws in
    point: dict[sp.Symbol, float]


def trials(formulas: list[sp.Expr], at: Mapping[Any, Any]) -> Iterator[Trial]:
    """First at the values in `at`. The laws are not exponential, since a slip may vanish for that law."""
    rng = np.random.default_rng(0)
    held = {name for formula in formulas for name in names_in(formula)}
    given, given_laws = split(at, held)
    if arrays := [name for name in held & given.keys() if np.ndim(given[name])]:
        raise ValueError(f"An example needs one value for {min(arrays)!r} in `at`, not an array.")
    names = {name for formula in formulas for name in open_laws(formula)}
    names |= {name for name in given_laws if General(name).mean.name in held}
    in_time = "t" in held or any(formula.has(sp.Integral) for formula in formulas)
    for number, scale in list(enumerate(_SCALES))[0 if at else 1 :]:
        laws: dict[str, Distribution] = {
            name: Erlang(2, int(rng.integers(1, 9)) / 10) for name in sorted(names)
        }
        if number == 1 and not in_time:
            laws = {name: Deterministic(int(rng.integers(2, 9))) for name in laws}
        if number == 0:
            laws |= {name: law for name, law in given_laws.items() if name in names}
        results = [with_laws(formula, tuple(laws.items())) for formula in formulas]
        symbols = sorted({x for formula in results for x in formula.free_symbols}, key=str)
        drawn = {x.name: int(rng.integers(1, 10 if number < 6 else 100)) / 20 for x in symbols}
        values = _sensible(drawn, scale, results)
        if number == 0:
            values |= {name: float(x) for name, x in given.items() if name in values and not is_symbolic(x)}
        point = {x: values[x.name] for x in symbols}
        if all(_in_order(formula, point) for formula in results):
            yield Trial(values | laws, results, point)


def _sensible(drawn: dict[str, float], scale: float, formulas: list[sp.Expr]) -> dict[str, float]:
    """The `drawn` values times `scale`, but within the range that each symbol's place implies."""

    def atoms(*kinds: Any) -> list[Any]:
        return sorted({x for formula in formulas for x in formula.atoms(*kinds)}, key=sp.default_sort_key)

    values = {name: x * scale for name, x in drawn.items()}
    if atoms(sp.Heaviside, sp.Piecewise):  # a tie between fixed times is a matter of convention
        values = {name: x * (1 + k / 100) for k, (name, x) in enumerate(values.items())}
    shapes = [x.exp for x in atoms(sp.Pow)] + [x.args[0] for x in atoms(sp.gamma, sp.uppergamma)]
    shapes += [x.args[2 if x.label == "Weibull" else 3] for x in atoms(Transform) if x.args[2:]]
    for name in {x.name for shape in shapes for x in shape.free_symbols} & values.keys():
        values[name] = round(0.6 + 7 * drawn[name] % 2.9, 2)
    for x in atoms(sp.Add):  # 1 - p - q is a probability
        chances = [term.as_coeff_Mul() for term in x.args if term not in (1, -1)]
        if len(chances) < len(x.args) and all(p.is_Symbol and c == -x.as_coeff_Add()[0] for c, p in chances):
            names = [p.name for _, p in chances if p.name in values]
            while sum(values[name] for name in names) >= 1:
                values |= {name: values[name] / 10 for name in names}
    whole = {x.name for x in atoms(sp.Symbol) if x.is_integer} & values.keys()
    return values | {name: 1 + round(20 * drawn[name]) % 6 for name in whole}


def _in_order(formula: sp.Expr, point: Mapping[sp.Symbol, float]) -> bool:
    """Whether each uniform law in a race has its lower end below its upper."""
    for pieces in formula.atoms(sp.Piecewise):
        ends = [when.gts.xreplace(point) for _, when in pieces.args if isinstance(when, sp.Lt | sp.Gt)]
        if len(ends) > 1 and all(sp.sympify(end).is_number for end in ends) and ends != sorted(ends):
            return False
    return True
