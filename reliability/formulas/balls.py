"""A formula in FLINT's ball arithmetic, which has as many digits as are asked for and knows its own error."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import flint
import numpy as np
import sympy as sp
from flint import acb, arb

from reliability.formulas.floats import UNFINISHED, applied, by_scipy, heaviside, holds, rounded, walk
from reliability.laws.transforms import Transform
from reliability.values import Value, exact, symbols_of


def _floor(x: acb) -> acb:
    """0.3 / 0.1 is 3, as it was meant."""
    whole = x.real.unique_fmpz()
    return acb(x.real.floor() if whole is None else whole)


_SAME_NAME = ("exp", "log", "gamma", "erf", "erfc", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")
_BALL_FUNCTIONS: dict[Any, Callable[..., acb]] = {
    **{getattr(sp, name): getattr(acb, name) for name in _SAME_NAME},
    sp.Abs: lambda x: acb(abs(x)),
    sp.Min: lambda *xs: min(xs, key=lambda x: x.real.mid()),
    sp.Max: lambda *xs: max(xs, key=lambda x: x.real.mid()),
    sp.floor: _floor,
    sp.ceiling: lambda x: -_floor(-x),
    sp.Mod: lambda x, step: x - step * _floor(x / step),
    sp.factorial: lambda n: (n + 1).gamma(),
    sp.binomial: lambda n, k: (n - k + 1).rising(k) * (k + 1).rgamma(),
    sp.uppergamma: lambda shape, x: x.gamma_upper(shape),
    sp.lowergamma: lambda shape, x: x.gamma_lower(shape),
}
_MOST_TERMS = 2000

Point = Mapping[sp.Symbol, acb]


def as_point(numbers: Mapping[sp.Symbol, Value]) -> Point:
    return {symbol: walk(exact(x), {}, in_balls) for symbol, x in numbers.items()}


def chosen_case(formula: sp.Expr, point: Point) -> sp.Expr:
    """`formula` with each choice between cases made, and each sum written out."""

    def sign(x: sp.Expr) -> float:
        ball = walk(x, dict(point), in_balls).real
        return 0 if ball.contains(0) else np.sign(float(ball))

    chosen = {
        x: next((branch for branch, when in x.args if holds(when, sign)), sp.nan)
        for x in special_parts(formula)
        if isinstance(x, sp.Piecewise)
    }
    chosen |= {x: _finished(x, point) for x in special_parts(formula) if isinstance(x, UNFINISHED)}
    return chosen_case(formula.xreplace(chosen), point) if chosen else formula


def _finished(x: sp.Expr, point: Point) -> sp.Expr:
    """A finite sum or product, term by term. Anything else must have a closed form that SymPy can find."""
    if isinstance(x, sp.Sum | sp.Product) and not x.limits[-1].has(sp.oo, -sp.oo):
        index, *ends = x.limits[-1]
        first, last = (walk(end, dict(point), in_balls).unique_fmpz() for end in ends)
        if first is None or last is None or not -1 <= last - first < _MOST_TERMS:
            raise ValueError(f"The limits of {x} must be whole numbers in order, under {_MOST_TERMS} apart.")
        term = x.func(x.function, *x.limits[:-1]) if x.limits[1:] else x.function
        join = sp.Add if isinstance(x, sp.Sum) else sp.Mul
        return join(*(term.subs(index, k) for k in range(int(first), int(last) + 1)))
    return _closed(x)


@lru_cache(maxsize=256)
def _closed(x: sp.Expr) -> sp.Expr:
    """Where SymPy's form has a condition, there is no value without it."""
    closed = x.doit()
    if type(closed) is type(x):
        raise ValueError(f"No closed form is found for {x}. Work it out first.")
    return closed.xreplace(dict.fromkeys(closed.atoms(type(x)), sp.nan))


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
        return _BALL_FUNCTIONS[x.func](*(walk(part, known, in_balls) for part in x.args))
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
