"""A formula in floats, each with a bound on its rounding error."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from reliability.formulas.integration import integrate
from reliability.laws.transforms import Transform
from reliability.values import Value, compiled, symbols_of

UNFINISHED = sp.Sum | sp.Product | sp.Limit | sp.Derivative | sp.Subs  # left to ball arithmetic
_EPS, TINY = 2.0**-53, 2.0**-1022  # a float below TINY has lost digits, or all of them
_RELATIONS = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}


def walk(x: sp.Expr, known: dict[Any, Any], other: Callable[[sp.Expr, dict[Any, Any]], Any]) -> Any:
    """Plain arithmetic is done directly, which is far quicker than compiling a formula that is used once."""
    if x not in known:
        if x.is_Add or x.is_Mul or x.is_Pow:
            operation = operator.add if x.is_Add else operator.mul if x.is_Mul else operator.pow
            known[x] = reduce(operation, [walk(part, known, other) for part in x.args])
        else:
            known[x] = walk(x.args[0], known, other).exp() if x.func is sp.exp else other(x, known)
    return known[x]


@dataclass(slots=True)
class _Rounded:
    """A float or an array of them, and a first-order bound on its error."""

    value: Value
    error: Value

    def __add__(self, other: "_Rounded") -> "_Rounded":
        return rounded(self.value + other.value, self.error + other.error)

    def __mul__(self, other: "_Rounded") -> "_Rounded":
        return rounded(
            self.value * other.value, self.error * abs(other.value) + other.error * abs(self.value)
        )

    def __pow__(self, power: "_Rounded") -> "_Rounded":
        value, size = self.value**power.value, abs(self.value) + 1e-300
        error = abs(value) * (abs(power.value) * self.error / size + abs(np.log(size)) * power.error)
        # A divisor that may be zero has no bound. A finite one would let 0/0 pass as an exact 0.
        return rounded(value, np.where((np.real(power.value) < 0) & (self.error >= size), np.inf, error)[()])

    def exp(self) -> "_Rounded":
        return rounded(value := np.exp(self.value), abs(value) * self.error + TINY)


def rounded(value: Value, error: Value = 0.0) -> _Rounded:
    return _Rounded(value, error + _EPS * abs(value))


def in_floats(x: sp.Expr, known: dict[Any, _Rounded]) -> _Rounded:
    if x is sp.zoo:
        return rounded(np.float64(np.nan))
    if isinstance(x, UNFINISHED):
        return rounded(np.nan * sum((known[symbol].value for symbol in symbols_of(x)), np.float64(0)))
    if x.is_Integer and abs(x.p) < 2**53:
        return _Rounded(np.float64(x.p), 0.0)
    if x.is_Number:
        return rounded(np.float64(x))
    if isinstance(x, Transform):
        value, error = x.with_error(*(walk(part, known, in_floats).value for part in x.args))
        return rounded(value, error + 8 * _EPS * abs(value))
    if isinstance(x, sp.Piecewise):
        return _cases(x, known)
    if isinstance(x, sp.Heaviside):
        return _Rounded(
            heaviside(x, [walk(term, known, in_floats).value for term in sp.Add.make_args(x.args[0])]), 0.0
        )
    if isinstance(x, sp.Function | sp.Min | sp.Max) and all(isinstance(part, sp.Expr) for part in x.args):
        return applied(x, [walk(part, known, in_floats) for part in x.args])
    return by_scipy(x, [known[symbol].value for symbol in symbols_of(x)])


def _cases(x: sp.Piecewise, known: dict[Any, _Rounded]) -> _Rounded:
    def sign(gap: sp.Expr) -> Value:
        found = walk(gap, known, in_floats)
        return np.sign(found.value) * (abs(found.value) > found.error)

    conditions = [np.asarray(holds(when, sign)) for _, when in x.args]
    branches = [walk(branch, known, in_floats) for branch, _ in x.args]
    values, errors = [branch.value for branch in branches], [branch.error for branch in branches]
    return _Rounded(np.select(conditions, values, np.nan)[()], np.select(conditions, errors)[()])


def holds(condition: Any, sign: Callable[[sp.Expr], Value]) -> Value:
    if condition.is_Relational:
        return _RELATIONS[condition.rel_op](sign(condition.lhs - condition.rhs), 0)
    if condition.is_Atom:
        return bool(condition)
    join = np.logical_and if isinstance(condition := sp.to_nnf(condition), sp.And) else np.logical_or
    return reduce(join, [holds(part, sign) for part in condition.args])


def heaviside(x: sp.Heaviside, terms: list[Value]) -> Value:
    """Fixed times tie as in the solver and the simulator, though 0.1 + 0.2 > 0.3 in floats."""
    gap = np.real(sum(terms))
    return np.heaviside(np.where(abs(gap) <= 5e-14 * sum(map(abs, terms)), 0, gap), float(x.args[1]))


def applied(x: sp.Expr, arguments: list[_Rounded]) -> _Rounded:
    """A function passes on the errors of its arguments, which may be all there is, as in log(1 + λ)."""
    function, values = _function(x.func, len(arguments)), [argument.value for argument in arguments]
    value = np.asarray(function(*values))[()] * 1.0
    moved = (
        function(*values[:k], values[k] + 2 * argument.error, *values[k + 1 :])
        for k, argument in enumerate(arguments)
    )
    return rounded(value, 8 * _EPS * abs(value) + sum(abs(other - value) for other in moved))


@lru_cache(maxsize=256)
def _function(function: Any, count: int) -> Callable[..., Value]:
    symbols = sp.symbols(f"x:{count}", cls=sp.Dummy)
    return compiled(function(*symbols), symbols)


def by_scipy(x: sp.Expr, arguments: list[Value]) -> _Rounded:
    if isinstance(x, sp.Integral):
        value, error = (
            np.vectorize(lambda *point: integrate(x, point), "Dd")(*arguments)
            if arguments
            else map(np.array, integrate(x, ()))
        )
        return rounded(np.real_if_close(value, 1)[()], error[()])
    return rounded(
        value := np.asarray(compiled(x, symbols_of(x))(*arguments))[()] * 1.0, 8 * _EPS * abs(value)
    )
