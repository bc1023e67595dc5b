"""The value of a formula, to nine digits.

Floats come first, each with a bound on its rounding error. A closed form such as (1 - G*(λ))/λ cancels at a
small rate, and may be 0/0 where two rates coincide. Those points are done again in FLINT's ball arithmetic.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from typing import Any

import flint
import numpy as np
import sympy as sp
from flint import acb, arb

from reliability.formulas.integration import integrate
from reliability.laws.transforms import Transform
from reliability.values import Value, compiled, exact, symbols_of

_ACCURACY, _EPS = 1e-9, 2.0**-53
_BITS = 700
_BALL_FUNCTIONS = (sp.exp, sp.gamma, sp.log, sp.erfc, sp.erf, sp.sin, sp.cos)
_RELATIONS = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}

Point = Mapping[sp.Symbol, acb]


def compute(formula: sp.Expr, numbers: Mapping[sp.Symbol, Value]) -> Value:
    """`formula` with a number or an array for every symbol. NaN where it has no real value."""
    given = {symbol: np.asarray(x, float)[()] for symbol, x in numbers.items()}
    with np.errstate(all="ignore"):
        rough = _walk(formula, {symbol: _rounded(x) for symbol, x in given.items()}, _in_floats)
        values = np.array(np.real(rough.value), float)
        sure = np.isfinite(values) & (rough.error + abs(np.imag(rough.value)) <= _ACCURACY * abs(values))
        for point in map(tuple, np.argwhere(~sure) if not sure.all() and not _infinite(formula) else ()):
            at = {symbol: np.broadcast_to(x, values.shape)[point] for symbol, x in given.items()}
            values[point] = precisely(formula, at)[0]
    return values[()]


def precisely(formula: sp.Expr, numbers: Mapping[sp.Symbol, Value]) -> tuple[float, float]:
    """`formula` at one point, in ball arithmetic, and its error. Where it is 0/0, its limit if it has one."""
    with flint.ctx.workprec(_BITS), np.errstate(all="ignore"):
        point = _point(numbers)
        if _infinite(formula := _case(formula, point)):
            return float(compute(formula, numbers)), 0.0
        return _limit(lambda point: _settled(_terms(formula, dict(point))), point)


def changes(formula: sp.Expr, numbers: Mapping[str, Value], name: str) -> Callable[[float], float]:
    """How much `formula` changes when the named symbol grows by a given share, however small the change."""

    def value(point: Point) -> acb:
        known, case = dict(point), _case(formula, point)
        for part in _in_floats_only(case):  # its error is the same on both sides, and must not hide the gap
            known[part] = _walk(part, known, _in_balls).mid()
        terms = _terms(case, known)
        return acb(np.nan) if np.isnan(_settled(terms)[0]) else sum(terms, acb(0))

    def gap(step: float, point: Point) -> tuple[float, float]:
        before = unmoved if point is centre else value(point)
        after = value({x: ball * (1 + arb(step)) if x.name == name else ball for x, ball in point.items()})
        gap = (after - before).real.mid()
        return 0.0 if abs(gap) < 1e-120 * abs(before) else float(gap), 0.0

    def change(step: float) -> float:
        with flint.ctx.workprec(_BITS), np.errstate(all="ignore"):
            return _limit(partial(gap, step), centre)[0]

    with flint.ctx.workprec(_BITS), np.errstate(all="ignore"):
        unmoved = value(centre := _point({x: float(numbers[x.name]) for x in symbols_of(formula)}))
    return change


def is_analytic(formula: sp.Expr, name: str) -> bool:
    """Whether ball arithmetic carries the named symbol all the way, with no step in floats."""
    for x in _in_floats_only(formula):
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


@lru_cache(maxsize=4096)
def _in_floats_only(x: sp.Expr) -> frozenset[sp.Expr]:
    """The outermost parts that are more than arithmetic and FLINT's own functions."""
    if x.is_Add or x.is_Mul or x.is_Pow or x.func in _BALL_FUNCTIONS:
        return frozenset().union(*map(_in_floats_only, x.args))
    return frozenset(() if x.is_Atom else [x])


def _point(numbers: Mapping[sp.Symbol, Value]) -> Point:
    return {symbol: _walk(exact(x), {}, _in_balls) for symbol, x in numbers.items()}


def _case(formula: sp.Expr, point: Point) -> sp.Expr:
    """`formula` with each choice between cases made."""

    def sign(x: sp.Expr) -> float:
        ball = _walk(x, dict(point), _in_balls).real
        return 0 if ball.contains(0) else np.sign(float(ball))

    chosen = {
        x: next((branch for branch, when in x.args if _holds(when, sign)), sp.nan)
        for x in _in_floats_only(formula)
        if isinstance(x, sp.Piecewise)
    }
    return _case(formula.xreplace(chosen), point) if chosen else formula


def _holds(condition: Any, sign: Callable[[sp.Expr], Value]) -> Value:
    if condition.is_Relational:
        return _RELATIONS[condition.rel_op](sign(condition.lhs - condition.rhs), 0)
    if condition.is_Atom:
        return bool(condition)
    join = np.logical_and if isinstance(condition := sp.to_nnf(condition), sp.And) else np.logical_or
    return reduce(join, [_holds(part, sign) for part in condition.args])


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
    return [_walk(term, known, _in_balls) for term in sp.Add.make_args(formula)]


def _settled(terms: list[acb]) -> tuple[float, float]:
    ball = sum(terms, acb(0))
    if not ball.is_finite() or not abs(ball.imag).lower() <= _ACCURACY * abs(ball.real).upper():
        return np.nan, 0.0
    if ball.rad() > _ACCURACY * sum(map(abs, terms), arb(0)).lower() + 1e-100:
        raise ValueError(
            "The formula loses too many digits at these values. Ask the model itself: model.at(values)."
        )
    return 0.0 if ball.real.contains(0) else float(ball.real), 2 * float(ball.rad())


def _walk(x: sp.Expr, known: dict[Any, Any], other: Callable[[sp.Expr, dict[Any, Any]], Any]) -> Any:
    """Plain arithmetic is done directly, which is far quicker than compiling a formula that is used once."""
    if x not in known:
        if x.is_Add or x.is_Mul or x.is_Pow:
            operation = operator.add if x.is_Add else operator.mul if x.is_Mul else operator.pow
            known[x] = reduce(operation, [_walk(part, known, other) for part in x.args])
        else:
            known[x] = _walk(x.args[0], known, other).exp() if x.func is sp.exp else other(x, known)
    return known[x]


@dataclass(slots=True)
class _Rounded:
    """A float or an array of them, and a first-order bound on its error."""

    value: Value
    error: Value

    def __add__(self, other: "_Rounded") -> "_Rounded":
        return _rounded(self.value + other.value, self.error + other.error)

    def __mul__(self, other: "_Rounded") -> "_Rounded":
        return _rounded(
            self.value * other.value, self.error * abs(other.value) + other.error * abs(self.value)
        )

    def __pow__(self, power: "_Rounded") -> "_Rounded":
        value, size = self.value**power.value, abs(self.value) + 1e-300
        return _rounded(
            value, abs(value) * (abs(power.value) * self.error / size + abs(np.log(size)) * power.error)
        )

    def exp(self) -> "_Rounded":
        return _rounded(value := np.exp(self.value), abs(value) * self.error)


def _rounded(value: Value, error: Value = 0.0) -> _Rounded:
    return _Rounded(value, error + _EPS * abs(value))


def _in_floats(x: sp.Expr, known: dict[Any, _Rounded]) -> _Rounded:
    if x is sp.zoo:
        return _rounded(np.float64(np.nan))
    if x.is_Number:
        return _Rounded(np.float64(x), 0.0) if x.is_Integer else _rounded(np.float64(x))
    if isinstance(x, Transform):
        value, error = x.with_error(*(_walk(part, known, _in_floats).value for part in x.args))
        return _rounded(value, error + 8 * _EPS * abs(value))
    if isinstance(x, sp.Piecewise):
        return _cases(x, known)
    if isinstance(x, sp.Heaviside):
        return _Rounded(
            _step(x, [_walk(term, known, _in_floats).value for term in sp.Add.make_args(x.args[0])]), 0.0
        )
    if isinstance(x, sp.Function | sp.Min | sp.Max) and all(isinstance(part, sp.Expr) for part in x.args):
        return _applied(x, [_walk(part, known, _in_floats) for part in x.args])
    return _by_scipy(x, [known[symbol].value for symbol in symbols_of(x)])


def _cases(x: sp.Piecewise, known: dict[Any, _Rounded]) -> _Rounded:
    def sign(gap: sp.Expr) -> Value:
        found = _walk(gap, known, _in_floats)
        return np.sign(found.value) * (abs(found.value) > found.error)

    conditions = [np.asarray(_holds(when, sign)) for _, when in x.args]
    branches = [_walk(branch, known, _in_floats) for branch, _ in x.args]
    values, errors = [branch.value for branch in branches], [branch.error for branch in branches]
    return _Rounded(np.select(conditions, values, np.nan)[()], np.select(conditions, errors)[()])


def _step(x: sp.Heaviside, terms: list[Value]) -> Value:
    """Fixed times tie as in the solver and the simulator, though 0.1 + 0.2 > 0.3 in floats."""
    gap = np.real(sum(terms))
    return np.heaviside(np.where(abs(gap) <= 5e-14 * sum(map(abs, terms)), 0, gap), float(x.args[1]))


def _applied(x: sp.Expr, arguments: list[_Rounded]) -> _Rounded:
    """A function passes on the errors of its arguments, which may be all there is, as in log(1 + λ)."""
    function, values = _function(x.func, len(arguments)), [argument.value for argument in arguments]
    value = np.asarray(function(*values))[()] * 1.0
    moved = (
        function(*values[:k], values[k] + 2 * argument.error, *values[k + 1 :])
        for k, argument in enumerate(arguments)
    )
    return _rounded(value, 8 * _EPS * abs(value) + sum(abs(other - value) for other in moved))


@lru_cache(maxsize=256)
def _function(function: Any, count: int) -> Callable[..., Value]:
    symbols = sp.symbols(f"x:{count}", cls=sp.Dummy)
    return compiled(function(*symbols), symbols)


def _by_scipy(x: sp.Expr, arguments: list[Value]) -> _Rounded:
    if isinstance(x, sp.Integral):
        value, error = (
            np.vectorize(lambda *point: integrate(x, point), "Dd")(*arguments)
            if arguments
            else map(np.array, integrate(x, ()))
        )
        return _rounded(np.real_if_close(value, 1)[()], error[()])
    return _rounded(
        value := np.asarray(compiled(x, symbols_of(x))(*arguments))[()] * 1.0, 8 * _EPS * abs(value)
    )


def _in_balls(x: sp.Expr, known: dict[Any, acb]) -> acb:
    if x.is_Number and x.is_finite:
        return acb(flint.fmpq(*map(int, sp.fraction(exact(x)))))
    if x in (sp.zoo, sp.nan):
        return acb(np.nan)
    if x in (sp.I, sp.pi, sp.E):
        return acb(0, 1) if x is sp.I else acb.pi() if x is sp.pi else acb(1).exp()
    if x.func in _BALL_FUNCTIONS:
        return getattr(_walk(x.args[0], known, _in_balls), x.func.__name__)()
    if isinstance(x, Transform):
        return _by_rule(x, known)
    if isinstance(x, sp.Function | sp.Min | sp.Max) and all(isinstance(part, sp.Expr) for part in x.args):
        parts = sp.Add.make_args(x.args[0]) if isinstance(x, sp.Heaviside) else x.args
        balls = [_walk(part, known, _in_balls) for part in parts]
        floats = [_rounded(np.real_if_close(complex(ball), 1)[()], float(ball.rad())) for ball in balls]
        if isinstance(x, sp.Heaviside):
            return acb(float(_step(x, [part.value for part in floats])))
        rough = _applied(x, floats)
    else:
        rough = _by_scipy(x, [np.float64(float(known[symbol].real)) for symbol in symbols_of(x)])
    return _ball(complex(rough.value), float(rough.error))


def _ball(value: complex, error: float) -> acb:
    if not np.isfinite([value, error]).all():
        return acb(np.nan)
    return acb(arb(value.real, error), arb(value.imag, error if value.imag else 0))


def _by_rule(x: Transform, known: dict[Any, acb]) -> acb:
    """The rule is itself a law. Stretched to the exact mean, it cancels in a formula as the true law does."""
    k, s, *parameters = (_walk(part, known, _in_balls) for part in x.args)
    if not all(ball.is_finite() for ball in (s, *parameters)):
        return acb(np.nan)
    found = x.estimate(int(x.args[0]), complex(s), *(float(ball.real) for ball in parameters))
    if found.error:
        return _ball(complex(found.value), found.error)
    rule = [(arb(time), arb(weight)) for time, weight in zip(found.times, found.weights, strict=True)]
    mass = sum(weight for _, weight in rule)
    mean = _walk(x.family(*x.args[2:]).exact_mean, known, _in_balls)
    stretch = mean * mass / sum(time * weight for time, weight in rule)
    return (
        sum(weight * (-time) ** k * (-s * stretch * time).exp() for time, weight in rule) * stretch**k / mass
    )


@lru_cache(maxsize=1024)
def _infinite(x: sp.Expr) -> bool:
    """Whether ∞ stands in the formula itself, as in the MTSF of a plant that may never fail."""
    if x.is_Add or x.is_Mul or x.is_Pow or x.func is sp.exp:
        return any(map(_infinite, x.args))
    return x in (sp.oo, -sp.oo)
