"""A measure along the range of one parameter: where to look, and how far its values can be trusted."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import scipy
import sympy as sp

from reliability.formulas.measuring import Setting, is_function, measured
from reliability.values import Value, checked

_JITTER = np.array([0, 0.7, 1.5, 2.3, 3.1, 3.8, 4.7])  # uneven, so that rounding to a grid shows as noise too


class Scan:
    """Some measures as one `parameter` runs through a range. No function is called twice at one point."""

    def __init__(
        self, measures: Sequence[Any], parameter: Any, between: Any, at: Mapping[Any, Any] | None
    ) -> None:
        self.setting, self._key = Setting(measures, at), getattr(parameter, "name", parameter)
        self.name = self.setting.varied(parameter)
        if isinstance(between, str) or not np.iterable(between) or len(ends := list(between)) != 2:
            raise ValueError(f"Give the range as its two ends, such as (1, 100), not {between!r}.")
        self.low, self.high = (float(checked(end, "An end of the range")) for end in ends)
        if not self.low < self.high:
            raise ValueError(f"The range must run from low to high, not from {self.low:g} to {self.high:g}.")
        self._known: dict[tuple[int, float], float] = {}

    def of(self, measure: Any, x: Value) -> Value:
        """The measure at one value of the parameter, or at an array of them."""
        if np.ndim(x) and is_function(measure):
            return np.reshape([self.of(measure, point) for point in x.flat], x.shape)
        if np.ndim(x):
            return measured(measure, self.setting.changed({self._key: x})) + np.zeros(x.shape)
        if (key := (id(measure), float(x))) not in self._known:
            result = measured(measure, self.setting.changed({self._key: float(x)}))
            if np.ndim(result):
                raise ValueError(
                    f"The measure must be one number for each {self.name}. Give no arrays in `at`."
                )
            self._known[key] = result
        return self._known[key]

    def points(self, count: int, depth: float) -> np.ndarray:
        """Spread partly by ratio, as rates span many powers of ten. After 0 comes `depth` × high."""
        if self.low < 0:
            return np.linspace(self.low, self.high, count)
        fine = np.geomspace(self.low or self.high * depth, self.high, 4096)
        place = np.linspace(0, 1, len(fine)) + (fine - fine[0]) / (fine[-1] - fine[0])
        return np.union1d([self.low, self.high], np.interp(np.linspace(0, 2, count), place, fine))

    def beside_poles(self, measure: Any, points: np.ndarray) -> np.ndarray:
        """Points on both sides of each zero of a formula's denominators, which a scan could step over."""
        powers = measure.atoms(sp.Pow) if isinstance(measure, sp.Expr) else ()
        zeros = []
        for base in {x.base for x in powers if x.exp.is_negative and not x.base.is_positive}:
            with suppress(ValueError):  # a part of an integrand has no value of its own
                signs = np.sign(self.of(base, points))
                zeros += [
                    scipy.optimize.brentq(
                        lambda x, base=base: self.of(base, np.array([x]))[0],
                        *points[i : i + 2],
                        xtol=1e-300,
                        disp=False,
                    )
                    for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)
                ]
        return np.clip(np.outer(zeros, [1 - 1e-12, 1 + 1e-12]).ravel(), self.low, self.high)

    def noise(self, measure: Any, x: float) -> float:
        """The scatter of the measure about a parabola, over steps too short for its shape to show."""
        step = 1e-5 * min(abs(x) or np.inf, self.high - self.low)
        results = self.of(measure, x + _JITTER * (step if x + 5 * step < self.high else -step))
        if not np.isfinite(results).all():
            return 0.0
        results, size = results - results[0], abs(results[0])
        scatter = abs(results - np.polyval(np.polyfit(_JITTER, results, 2), _JITTER)).max()
        return min(10 * scatter, 1e-5 * size) + 4e-16 * size  # more than that is a corner or a pole
