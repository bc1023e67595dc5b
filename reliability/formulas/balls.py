"""A formula in FLINT's ball arithmetic, which has as many digits as are asked for and knows its own error."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import flint
import numpy as np
import sympy as sp
from flint import acb, arb

from reliability.formulas.floats import applied, by_scipy, heaviside, holds, rounded, walk
from reliability.laws.transforms import Transform
from reliability.values import Value, exact, symbols_of

_BALL_FUNCTIONS = (sp.exp, sp.log, sp.gamma, sp.erf, sp.erfc, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh)

Point = Mapping[sp.Symbol, acb]


def as_point(numbers: Mapping[sp.Symbol, Value]) -> Point:
    return {symbol: walk(exact(x), {}, in_balls) for symbol, x in numbers.items()}


def chosen_case(formula: sp.Expr, point: Point) -> sp.Expr:
    """`formula` with each choice between cases made."""

    def sign(x: sp.Expr) -> float:
        ball = walk(x, dict(point), in_balls).real
        return 0 if ball.contains(0) else np.sign(float(ball))

    chosen = {
        x: next((branch for branch, when in x.args if holds(when, sign)), sp.nan)
        for x in special_parts(formula)
        if isinstance(x, sp.Piecewise)
    }
    return chosen_case(formula.xreplace(chosen), point) if chosen else formula


@lru_cache(maxsize=4096)
def special_parts(x: sp.Expr) -> frozenset[sp.Expr]:
    """The outermost parts that are more than arithmetic and FLINT's own functions."""
    if x.is_Add or x.is_Mul or x.is_Pow or x.func in _BALL_FUNCTIONS:
        return frozenset().union(*map(special_parts, x.args))
    return frozenset(() if x.is_Atom else [x])


def in_balls(x: sp.Expr, known: dict[Any, acb]) -> acb:
    if x.is_Rational or x.is_Float:
        ratio = x if x.is_Rational else exact(x)
        return acb(flint.fmpq(ratio.p, ratio.q))
    if x in (sp.zoo, sp.nan):
        return acb(np.nan)
    if x in (sp.I, sp.pi, sp.E):
        return acb(0, 1) if x is sp.I else acb.pi() if x is sp.pi else acb(1).exp()
    if x.func in _BALL_FUNCTIONS:
        return getattr(walk(x.args[0], known, in_balls), x.func.__name__)()
    if isinstance(x, sp.Min | sp.Max):
        choose = min if isinstance(x, sp.Min) else max
        return choose((walk(part, known, in_balls) for part in x.args), key=lambda ball: ball.real.mid())
    if isinstance(x, Transform):
        return _by_rule(x, known)
    if isinstance(x, sp.Function) and all(isinstance(part, sp.Expr) for part in x.args):
        parts = sp.Add.make_args(x.args[0]) if isinstance(x, sp.Heaviside) else x.args
        balls = [walk(part, known, in_balls) for part in parts]
        floats = [rounded(np.real_if_close(complex(ball), 1)[()], float(ball.rad())) for ball in balls]
        if isinstance(x, sp.Heaviside):
            return acb(float(heaviside(x, [part.value for part in floats])))
        rough = applied(x, floats)
    else:
        rough = by_scipy(x, [np.float64(float(known[symbol].real)) for symbol in symbols_of(x)])
    return _ball(complex(rough.value), float(rough.error))


def _ball(value: complex, error: float) -> acb:
    if not np.isfinite([value, error]).all():
        return acb(np.nan)
    return acb(arb(value.real, error), arb(value.imag, error if value.imag else 0))


def _by_rule(x: Transform, known: dict[Any, acb]) -> acb:
    """The rule is itself a law. Stretched to the exact mean, it cancels in a formula as the true law does."""
    k, s, *parameters = (walk(part, known, in_balls) for part in x.args)
    if not all(ball.is_finite() for ball in (s, *parameters)):
        return acb(np.nan)
    found = x.estimate(int(x.args[0]), complex(s), *(float(ball.real) for ball in parameters))
    if found.error:
        return _ball(complex(found.value), found.error)
    rule = [(arb(time), arb(weight)) for time, weight in zip(found.times, found.weights, strict=True)]
    mass = sum(weight for _, weight in rule)
    mean = walk(x.family(*x.args[2:]).exact_mean, known, in_balls)
    stretch = mean * mass / sum(time * weight for time, weight in rule)
    return (
        sum(weight * (-time) ** k * (-s * stretch * time).exp() for time, weight in rule) * stretch**k / mass
    )
