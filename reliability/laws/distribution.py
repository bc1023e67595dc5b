"""What every law of an event's time offers.

It serves formulas (`transform`, `density`, `survival`, `mean`) and numbers (`frozen`, `corners`, `sample`).
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from reliability.laws.transforms import transform
from reliability.values import Value, checked, exact, numeric


@dataclass(frozen=True)
class Distribution:
    """A law. The fields named in `_ranges` are its parameters."""

    _ranges: ClassVar[dict[str, str]] = {}

    def __post_init__(self) -> None:
        for name, allowed in self._ranges.items():
            value = checked(getattr(self, name), f"The {name} of {type(self).__name__}", allowed)
            object.__setattr__(self, name, value)

    @property
    def parameters(self) -> list[Value]:
        return [getattr(self, name) for name in self._ranges]

    def _map(self, change: Callable[[Value], Value]) -> "Distribution":
        return replace(self, **{name: change(getattr(self, name)) for name in self._ranges})

    @property
    def mean(self) -> Value:
        raise NotImplementedError

    @property
    def exact_mean(self) -> sp.Expr:
        """The mean with no rounding, which would spoil its cancelling against the transform."""
        return exact(self._map(exact).mean)

    def transform(self, s: sp.Expr) -> sp.Expr:
        """E[exp(-sT)]. Without a closed form, it is a function that is evaluated by quadrature."""
        return transform(type(self).__name__, type(self), 0, s, *map(exact, self.parameters))

    def density(self, t: sp.Symbol) -> sp.Expr:
        return sp.piecewise_fold(-self.survival(t).diff(t))

    def survival(self, t: sp.Symbol) -> sp.Expr:
        """P(T > t)."""
        raise NotImplementedError

    def frozen(self) -> Any:
        """The same law in numbers, with the methods of a frozen `scipy.stats` distribution."""
        return self._freeze(*map(numeric, self.parameters))

    @staticmethod
    def _freeze(*parameters: Any) -> Any:
        raise ValueError("This law has no density in numbers.")

    @property
    def corners(self) -> np.ndarray:
        """The times after 0, in order, at which the density or its slope may jump."""
        return np.array([float(end) for end in self.frozen().support() if 0 < end < np.inf])

    def rule(self, level: int) -> tuple[np.ndarray, np.ndarray]:
        """Times and weights that stand in for the law in a transform, twice as many at each `level`.

        They are the tanh-sinh rule (Takahasi and Mori, 1974) on each half of its quantiles. `scipy.integrate`
        keeps its nodes to itself, and a formula that cancels needs them again in ball arithmetic.
        """
        steps = np.arange(-106 * 2**level, 170 * 2**level) / (32 * 2**level)
        tails = 0.5 / (1 + np.exp(np.pi * np.sinh(steps)))
        times, weights = (
            np.concatenate(self._quantiles(tails)),
            np.tile(tails * (1 - 2 * tails) * np.cosh(steps), 2),
        )
        return times[np.isfinite(times)], weights[np.isfinite(times)]

    def _quantiles(self, tails: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The times that cut off these `tails`, from below and from above."""
        law = self.frozen()
        return law.ppf(tails), law.isf(tails)

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> np.ndarray:
        return self.frozen().rvs(size=size, random_state=rng)

    def __str__(self) -> str:
        shown = (getattr(self, field.name) for field in fields(self))
        return (
            f"{type(self).__name__}({', '.join(f'{x:.4g}' if type(x) is float else str(x) for x in shown)})"
        )
