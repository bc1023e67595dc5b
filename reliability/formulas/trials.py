"""Sensible values and laws at which to compare two formulas."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from reliability.formulas.given import split
from reliability.formulas.substitution import evaluate, names_in, open_laws, with_laws
from reliability.laws.families import Deterministic, Distribution, Erlang, General
from reliability.laws.transforms import Transform
from reliability.values import UNIT_SUMS, exact, is_symbolic

_SCALES = [1] * 12 + [100, 0.01] * 2  # of the values: a slip may show only among large or small ones


def ties(symbols: Collection[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """{q: 1 - p}, for each of the `UNIT_SUMS` that is all in these `symbols`."""
    named = {x.name: x for x in symbols}
    found: dict[sp.Symbol, sp.Expr] = {}
    for total in sorted(map(exact, UNIT_SUMS), key=str):
        if {x.name for x in total.free_symbols} <= named.keys():
            rest = sp.expand(
                1 - total.xreplace({x: named[x.name] for x in total.free_symbols}).xreplace(found)
            )
            if linear := [x for x in rest.free_symbols if rest.diff(x).is_number]:
                last = max(linear, key=str)
                tie = {last: sp.expand(last - rest / rest.diff(last))}
                found = {x: value.xreplace(tie) for x, value in found.items()} | tie
    return found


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
            name: Erlang(2 + number // 9, int(rng.integers(1, 9)) / 10) for name in sorted(names)
        }
        if number == 1 and not in_time:
            laws = {name: Deterministic(int(rng.integers(2, 9))) for name in laws}
        if number == 0:
            laws |= {name: law for name, law in given_laws.items() if name in names}
        results = [with_laws(formula, tuple(laws.items())) for formula in formulas]
        symbols = sorted({x for formula in results for x in formula.free_symbols}, key=str)
        drawn = {x.name: int(rng.integers(1, 10 if number < 6 else 100)) / 20 for x in symbols}
        cautious = number < 4  # the first trials give most examples, and keep to what a form only suggests
        values = _sensible(drawn, scale, results, whole_shapes=cautious)
        for pair in _ends(formulas) if cautious else ():
            if values.keys() >= set(pair):
                values |= dict(zip(pair, sorted(values[name] for name in pair), strict=True))
        if number == 0:
            values |= {name: float(x) for name, x in given.items() if name in values and not is_symbolic(x)}
            derived = {name: evaluate(x, given | values) for name, x in given.items() if name in values}
            values |= {name: x for name, x in derived.items() if isinstance(x, float)}
        point = {x: values[x.name] for x in symbols}
        if all(_in_order(formula, point) for formula in results):
            yield Trial(values | laws, results, point)


def _sensible(
    drawn: dict[str, float], scale: float, formulas: list[sp.Expr], whole_shapes: bool
) -> dict[str, float]:
    """The `drawn` values times `scale`, but within the range that each symbol's place implies."""

    def atoms(*kinds: Any) -> set[Any]:
        return {x for formula in formulas for x in formula.atoms(*kinds)}

    def names(parts: Iterable[sp.Expr]) -> list[str]:
        return sorted({x.name for part in parts for x in part.free_symbols} & drawn.keys())

    values = {name: x * scale for name, x in drawn.items()}
    if atoms(sp.Heaviside, sp.Piecewise):  # a tie between fixed times is a matter of convention
        values = {name: x * (1 + k / 100) for k, (name, x) in enumerate(values.items())}
    shapes = [x.exp for x in atoms(sp.Pow)] + [x.args[0] for x in atoms(sp.gamma, sp.uppergamma)]
    shapes += [x.args[2 if x.label == "Weibull" else 3] for x in atoms(Transform) if x.args[2:]]
    for name in names(shapes):  # it may be an Erlang law's stages
        values[name] = round(0.6 + 7 * drawn[name] % 2.9, 0 if whole_shapes else 2)
    sums = atoms(sp.Add).difference(*(shape.atoms(sp.Add) for shape in shapes))
    for chances in sorted(names([x]) for x in sums if _is_complement(x)):
        while sum(values[name] for name in chances) >= 1:
            values |= {name: values[name] / 10 for name in chances}
    counts = [x for x in atoms(sp.Symbol) if x.is_integer]
    counts += [end for x in atoms(sp.Sum, sp.Product) for limit in x.limits for end in limit[1:]]
    return values | {name: 1 + round(20 * drawn[name]) % 6 for name in names(counts)}


def _ends(formulas: list[sp.Expr]) -> list[list[str]]:
    """Pairs of names that may be a uniform law's low and high: they stand as exp(as) and exp(bs)."""
    powers = {x.args[0] for formula in formulas for x in formula.atoms(sp.exp)}
    ratios = [(one / other).as_numer_denom() for one, other in combinations(powers, 2)]
    pairs = sorted(sorted(x.name for x in ends) for ends in ratios if all(x.is_Symbol for x in ends))
    return [sorted(pair, key=lambda name: bool(re.search("hi|max|long", name))) for pair in pairs]


def _is_complement(x: sp.Add) -> bool:
    """Whether it has the form 1 - p - q, or minus that."""
    one, terms = x.as_coeff_add()
    return one in (1, -1) and all((-one * term).is_Symbol for term in terms)


def _in_order(formula: sp.Expr, point: Mapping[sp.Symbol, float]) -> bool:
    """Whether each uniform law in a race has its lower end below its upper."""
    for pieces in formula.atoms(sp.Piecewise):
        ends = [when.gts.xreplace(point) for _, when in pieces.args if isinstance(when, sp.Lt | sp.Gt)]
        if len(ends) > 1 and all(sp.sympify(end).is_number for end in ends) and ends != sorted(ends):
            return False
    return True
