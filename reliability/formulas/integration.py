"""The integrals that a race of clocks leaves in a formula, in numbers.

The integrand is taken in logarithms, against u = log t, so that nothing overflows or underflows. For every
named family that logarithm is concave between corners. A peak, however narrow, then shows from far away.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
import scipy
import sympy as sp

from reliability.laws.from_scipy import LawFunction
from reliability.laws.panels import WEIGHTS, Panels, nodes, resolve
from reliability.values import Value, compiled, symbols_of

_EDGES = np.sinh(np.linspace(-14, 14, 40))  # in u
_FINE_EDGES = np.linspace(-35, 35, 1000)  # for a sum, which may have several peaks


class _Logged(NamedTuple):
    """sign · exp(log). For a complex number the sign is on the unit circle."""

    sign: Value
    log: Value

    @property
    def value(self) -> Value:
        return self.sign * np.exp(self.log)


def _logged(value: Value) -> _Logged:
    return _Logged(np.sign(value), np.log(abs(value)))


def integrate(integral: sp.Integral, point: Sequence[float]) -> tuple[complex, float]:
    """The value and a bound on its error, with `point` for the symbols."""
    if len(integral.limits) > 1 or len(integral.limits[0]) < 3 or integral.function.has(sp.Integral):
        raise ValueError(f"Only a single integral between two limits can be evaluated, not {integral}.")
    symbols, t = symbols_of(integral), integral.limits[0][0]
    low, high = (float(compiled(end, symbols)(*point)) for end in integral.limits[0][1:])
    given = {symbol: _logged(np.float64(x)) for symbol, x in zip(symbols, point, strict=True)}

    def integrand(u: np.ndarray) -> _Logged:
        sign, log = _in_logs(integral.function, given | {t: _Logged(1.0, u)})
        if np.isnan(log := log + u).any() or np.isposinf(log).any():
            raise ValueError("it has no finite value somewhere in its range")
        return _Logged(sign, log)

    try:
        if not 0 <= low <= high:
            raise ValueError("its limits must be in order, and not below 0")
        marks = np.log([x for mark in _marks(integral) for x in np.ravel(mark(*point)) if x > 0])
        sums = _has_sum(integral.function, t)
        ends = np.clip(np.log([low, high]), _EDGES[0], _EDGES[-1])
        edges = np.unique(np.clip([*_EDGES, *marks, *(_FINE_EDGES if sums else ())], *ends))
        if len(edges) < 2:
            return 0.0, 0.0
        return _total(integrand, resolve(lambda u: integrand(u).log, edges, density=False), marks)
    except ValueError as error:
        raise ValueError(
            f"An integral in the formula cannot be found at these values: {error}. "
            "Ask the model itself: model.at(values)."
        ) from None


def _total(
    integrand: Callable[[np.ndarray], _Logged], panels: Panels, marks: np.ndarray
) -> tuple[complex, float]:
    """By Gauss's rule. The error is its gap from the tanh-sinh rule, on panels twice as wide."""
    low, high, logs, doubt = panels
    if (peak := logs.max()) == -np.inf:
        return 0.0, 0.0
    sizes = np.exp(logs - peak) @ WEIGHTS * (high - low) / 2
    felt = sizes > 1e-19 * sizes.sum()
    if (felt & ((low == _EDGES[0]) | (high == _EDGES[-1]))).any():
        raise ValueError("it does not converge")

    def scaled(u: np.ndarray) -> np.ndarray:
        sign, log = integrand(u.real)
        return sign * np.exp(log - peak)

    low, high = low[felt], high[felt]
    value = (scaled(nodes(low, high)) @ WEIGHTS) @ (high - low) / 2
    alone = np.isin(low, marks) | (low != np.roll(high, 1)) | (doubt[felt] + np.roll(doubt[felt], 1) > 0)
    starts = alone | (np.arange(len(low)) % 2 == 0)
    second = scipy.integrate.tanhsinh(
        scaled,
        low[starts],
        high[np.roll(starts, -1)],
        minlevel=3,
        maxlevel=7,
        rtol=1e-14,
        atol=1e-16 * sizes.sum(),
    )
    error = abs(second.integral.sum() - value) + sizes @ doubt + 2e-16 * (8 + abs(peak)) * sizes.sum()
    return value * np.exp(peak), error * np.exp(peak)


def _has_sum(x: sp.Expr, t: sp.Symbol) -> bool:
    if isinstance(x, sp.Piecewise):
        return any(_has_sum(branch, t) for branch, _ in x.args)
    return any(factor.is_Add and factor.has(t) for factor in sp.Mul.make_args(x))


@lru_cache(maxsize=256)
def _marks(integral: sp.Integral) -> list[Callable[..., Value]]:
    """The times of the integrand's corners, each as a function of the symbols."""
    t, function = integral.limits[0][0], integral.function
    steps = [x.args[0] for x in function.atoms(sp.Heaviside)]
    steps += [x.lhs - x.rhs for x in function.atoms(sp.core.relational.Relational)]
    corners = [-x.subs(t, 0) / x.diff(t) for x in steps if x.has(t) and not x.diff(t).has(t)]
    return [compiled(corner, symbols_of(integral)) for corner in corners] + [
        lambda *_, law=law: law.edges() for law in function.atoms(LawFunction)
    ]


def _in_logs(x: sp.Expr, known: dict[Any, _Logged]) -> _Logged:
    if x not in known:
        known[x] = _operation(x, known)
    return known[x]


def _in_floats(x: sp.Basic, known: dict[Any, _Logged]) -> Value:
    return compiled(x, symbols_of(x))(*(known[symbol].value for symbol in symbols_of(x)))


def _operation(x: sp.Expr, known: dict[Any, _Logged]) -> _Logged:
    if x.is_Rational and x:
        return _Logged(float(sp.sign(x)), math.log(abs(x.p)) - math.log(x.q))
    if isinstance(x, sp.Piecewise):
        cases = [np.asarray(_in_floats(when, known), bool) for _, when in x.args]
        signs, logs = zip(*(_in_logs(branch, known) for branch, _ in x.args), strict=True)
        return _Logged(np.select(cases, signs), np.select(cases, logs, np.nan))
    if not (x.is_Add or x.is_Mul or x.is_Pow or x.func in (sp.exp, sp.log, sp.gamma, sp.erfc, sp.uppergamma)):
        return _logged(_in_floats(x, known) * 1.0)
    parts = [_in_logs(part, known) for part in x.args]
    if x.is_Mul:
        zero = reduce(np.logical_or, [part.log < -1e290 for part in parts])
        sign, log = math.prod(part.sign for part in parts), sum(part.log for part in parts)
        return _Logged(np.where(zero, 0, sign), np.where(zero, -np.inf, log))
    if x.is_Add:
        top = np.nan_to_num(reduce(np.maximum, [part.log for part in parts]))
        sign, log = _logged(sum(part.sign * np.exp(part.log - top) for part in parts))
        return _Logged(sign, log + top)
    first = parts[0]
    if x.is_Pow:
        power = float(x.exp) if x.exp.is_Rational else parts[1].value
        sign = (np.power if x.exp.is_Integer else np.emath.power)(first.sign, power)
        return _Logged(sign, np.where(power == 0, 0, power * first.log))
    if x.func is sp.log:
        return _logged(first.log + np.log(first.sign))
    if x.func is sp.exp:
        z = first.sign * np.exp(np.minimum(first.log, 700))
        return _Logged(np.exp(1j * z.imag) if np.iscomplexobj(z) else 1.0, z.real)
    special, z = scipy.special, first.value
    if x.func is sp.erfc:
        return _Logged(1.0, np.log(2) + special.log_ndtr(-np.sqrt(2) * z))
    if x.func is sp.gamma:
        return _Logged(special.gammasgn(z), special.gammaln(z))
    tiny = -np.expm1(z * parts[1].log - special.gammaln(z + 1))
    share = np.where(parts[1].log < -600, tiny, special.gammaincc(z, parts[1].value))
    return _Logged(1.0, np.log(share) + special.gammaln(z))


def sift(integral: sp.Integral) -> sp.Expr:
    """An integral against the density of a fixed time is the integrand at that time."""
    ((t, _, end),) = integral.limits
    for spike in integral.function.atoms(sp.DiracDelta):
        when = sp.expand(t - spike.args[0] / spike.args[0].diff(t))
        steps = [x.args[0] for x in integral.function.atoms(sp.Heaviside)] + [end - t]
        if any(step.subs(t, when) == 0 for step in steps):
            raise ValueError("Two fixed times in a race are equal. Ask the model itself: model.at(values).")
        return integral.function.xreplace({spike: sp.S.One}).subs(t, when) * sp.Heaviside(end - when, 0)
    return integral
