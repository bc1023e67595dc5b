"""The integrals that a race of clocks leaves in a formula, in numbers."""

from collections.abc import Sequence

import numpy as np
import scipy
import sympy as sp

from reliability.values import compiled, symbols_of

_SCAN = np.geomspace(1e-15, 1e15, 100_000)  # no peak wider than 1e-4 of its place can hide between these
_TAILS = np.geomspace(1e-15, 0.3, 12)


def integrate(integral: sp.Integral, point: Sequence[float]) -> tuple[float, float]:
    """The value and its error, with `point` for the symbols. The integrand is not negative."""
    symbols = symbols_of(integral)
    ((t, *ends),) = integral.limits
    low, high = (float(compiled(end, symbols)(*point)) for end in ends)
    formula = compiled(integral.function, (t, *symbols))

    def integrand(time: np.ndarray | float) -> np.ndarray:
        return np.nan_to_num(formula(np.float64(time), *point), posinf=0, neginf=0)

    times = _SCAN[(low < _SCAN) & (high > _SCAN)]
    mass = np.cumsum([0, *(abs(integrand(times)) * times)])[1:]
    marks = times[np.searchsorted(mass, np.outer(mass[-1:], [*_TAILS, *(1 - _TAILS)]).ravel())]
    steps = [x.args[0] for x in integral.function.atoms(sp.Heaviside)]
    steps += [x.lhs - x.rhs for x in integral.function.atoms(sp.core.relational.Relational)]
    corners = [float(compiled(t - x / x.diff(t), (t, *symbols))(0.0, *point)) for x in steps if x.has(t)]
    edges = np.unique(np.clip([low, *marks, *corners, high], low, high))

    def piece(a: float, b: float) -> tuple[float, float]:
        """In log t, where a long tail and a peak at zero are both tame."""
        return scipy.integrate.quad(
            lambda u: np.nan_to_num(integrand(np.exp(u)) * np.exp(u)),
            *np.log([a, b]),
            epsabs=0,
            epsrel=1e-12,
            full_output=True,
        )[:2]

    value, error = np.sum([(0, 0), *map(piece, edges, edges[1:])], axis=0)
    return value, error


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
