"""The value of a formula, to nine digits.

Floats come first, each with a bound on its rounding error. A closed form such as (1 - G*(λ))/λ cancels at a
small rate, and may be 0/0 where two rates coincide. Those points are done again in FLINT's ball arithmetic.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

import flint
import numpy as np
import sympy as sp
from flint import acb, arb

from reliability.formulas.balls import Point, as_point, chosen_case, in_balls, special_parts
from reliability.formulas.floats import TINY, in_floats, rounded, walk
from reliability.laws.transforms import Transform
from reliability.values import Value, symbols_of

_ACCURACY, _BITS = 1e-9, 700


@contextmanager
def _working() -> Iterator[None]:
    try:
        with flint.ctx.workprec(_BITS), np.errstate(all="ignore"):
            yield
    except NameError as error:  # from SymPy's code for a function that SciPy lacks
        raise ValueError(f"The function {error.name} cannot be evaluated. Write it in other terms.") from None


def compute(formula: sp.Expr, numbers: Mapping[sp.Symbol, Value]) -> Value:
    """`formula` with a number or an array for every symbol. NaN where it has no real value."""
    given = {symbol: np.asarray(x, float)[()] for symbol, x in numbers.items()}
    with _working():
        rough = walk(formula, {symbol: rounded(x) for symbol, x in given.items()}, in_floats)
        values = np.array(np.real(rough.value), float)
        error = rough.error + abs(np.imag(rough.value))
        sure = np.isfinite(values) & (error <= _ACCURACY * abs(values) + 1e50 * TINY)
        for point in map(tuple, np.argwhere(~sure) if not sure.all() and not _infinite(formula) else ()):
            at = {symbol: np.broadcast_to(x, values.shape)[point] for symbol, x in given.items()}
            values[point] = precisely(formula, at)[0]
    return values[()]


def precisely(formula: sp.Expr, numbers: Mapping[sp.Symbol, Value]) -> tuple[float, float]:
    """`formula` at one point, in ball arithmetic, and its error. Where it is 0/0, its limit if it has one."""
    with _working():
        point = as_point(numbers)
        if _infinite(formula := chosen_case(formula, point)):
            return float(compute(formula, numbers)), 0.0
        return _limit(lambda point: _settled(_terms(formula, dict(point))), point)


def changes(formula: sp.Expr, numbers: Mapping[str, Value], name: str) -> Callable[[float], float]:
    """How much `formula` changes when the named symbol grows by a given share, however small the change."""

    def value(point: Point) -> acb:
        known, case = dict(point), chosen_case(formula, point)
        for part in special_parts(case):  # its error is the same on both sides, and must not hide the gap
            known[part] = walk(part, known, in_balls).mid()
        terms = _terms(case, known)
        return acb(np.nan) if np.isnan(_settled(terms)[0]) else sum(terms, acb(0))

    def gap(step: float, point: Point) -> tuple[float, float]:
        before = unmoved if point is centre else value(point)
        after = value({x: ball * (1 + arb(step)) if x.name == name else ball for x, ball in point.items()})
        gap = (after - before).real.mid()
        return 0.0 if abs(gap) < 1e-120 * abs(before) else float(gap), 0.0

    def change(step: float) -> float:
        with _working():
            return _limit(partial(gap, step), centre)[0]

    with _working():
        unmoved = value(centre := as_point({x: float(numbers[x.name]) for x in symbols_of(formula)}))
    return change


def is_analytic(formula: sp.Expr, name: str) -> bool:
    """Whether ball arithmetic carries the named symbol all the way, with no step in floats."""
    for x in special_parts(formula):
        if isinstance(x, sp.Piecewise):
            if not all(is_analytic(branch, name) for branch, _ in x.args):
                return False
        elif any(
            y.name == name
            for part in (x.args[2:] if isinstance(x, Transform) else [x])
            for y in symbols_of(part)
        ):
            return False
    return True


def _limit(at: Callable[[Point], tuple[float, float]], point: Point) -> tuple[float, float]:
    if np.isfinite((result := at(point))[0]):
        return result
    # Come at the point from two directions, and from two distances.
    symbols = sorted(point, key=str)
    (far, _), (near, error) = (
        at({x: point[x] + (abs(point[x]) + 1e-12) * step * arb(k + 2).log() for k, x in enumerate(order)})
        for step, order in ((1e-24, symbols), (1e-30, symbols[::-1]))
    )
    if abs(near) > 1e3 * abs(far):
        return np.copysign(np.inf, near), 0.0
    if abs(near) <= 1e-3 * abs(far):
        return 0.0, error
    return near if near == far or abs(near - far) < 1e-12 * abs(near) else np.nan, error


def _terms(formula: sp.Expr, known: dict[Any, acb]) -> list[acb]:
    return [walk(term, known, in_balls) for term in sp.Add.make_args(formula)]


def _settled(terms: list[acb]) -> tuple[float, float]:
    ball = sum(terms, acb(0))
    if not ball.is_finite() or not abs(ball.imag).lower() <= _ACCURACY * abs(ball.real).upper():
        return np.nan, 0.0
    if ball.rad() > _ACCURACY * sum(map(abs, terms), arb(0)).lower() + 1e-100:
        raise ValueError(
            "The formula loses too many digits at these values. Ask the model itself: model.at(values)."
        )
    return 0.0 if ball.real.contains(0) else float(ball.real), 2 * float(ball.rad())


@lru_cache(maxsize=1024)
def _infinite(x: sp.Expr) -> bool:
    """Whether ∞ stands in the formula itself, as in the MTSF of a plant that may never fail."""
    if x.is_Add or x.is_Mul or x.is_Pow or x.func is sp.exp:
        return any(map(_infinite, x.args))
    return x in (sp.oo, -sp.oo)
