"""A measure along the range of one parameter: where to look, and how far its values can be trusted."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import scipy
import sympy as sp

from reliability.formulas.measuring import Setting, is_from_one, is_function, measured
from reliability.formulas.substitution import as_formula
from reliability.values import Value, checked

_JITTER = np.array([0, 0.7, 1.5, 2.3, 3.1, 3.8, 4.7])  # uneven, so that rounding to a grid shows as noise too


class Scan:
    """Some measures as one `parameter` runs through a range. None is worked out twice at one point."""

    def __init__(
        self, measures: Sequence[Any], parameter: Any, between: Any, at: Mapping[Any, Any] | None
    ) -> None:
        self.setting, self._key = Setting(measures, at), getattr(parameter, "name", parameter)
        self.name = self.setting.varied(parameter)
        formulas = [x for x in (parameter, *measures) if isinstance(x, sp.Expr)]
        self.whole = any(x.is_integer and x.name == self.name for f in formulas for x in f.free_symbols)
        if isinstance(between, str) or not np.iterable(between) or len(ends := list(between)) != 2:
            raise ValueError(f"Give the range as its two ends, such as (1, 100), not {between!r}.")
        self.low, self.high = (float(checked(end, "An end of the range")) for end in ends)
        if not self.low < self.high:
            raise ValueError(f"The range must run from low to high, not from {self.low:g} to {self.high:g}.")
        for name, x in self.setting.values.items():
            used = isinstance(x, np.ndarray) if self.setting.names is None else name in self.setting.names
            if used and name != self.name and np.ndim(x):
                raise ValueError(f"Give {name!r} one value in `at`, not an array.")
        self._known: dict[Any, dict[float, float]] = {}

    def of(self, measure: Any, x: Value) -> Value:
        """The measure at one value of the parameter, or at an array of them."""
        known = self._known.setdefault(id(measure) if is_function(measure) else as_formula(measure), {})
        places = np.ravel(x).tolist()
        if new := [place for place in places if place not in known]:
            results = measured(measure, self.setting.changed({self._key: np.array(new)}))
            known.update(zip(new, np.broadcast_to(results, len(new)).tolist(), strict=True))
        return np.reshape([known[place] for place in places], np.shape(x))[()]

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
                divisor = partial(self.of, base)
                places = np.union1d(points, near_approaches(divisor, points))
                signs = np.sign(divisor(places))
                zeros += [
                    scipy.optimize.brentq(divisor, *places[i : i + 2], xtol=1e-300, disp=False)
                    for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)
                ]
        return np.clip(np.outer(zeros, [1 - 1e-12, 1 + 1e-12]).ravel(), self.low, self.high)

    def around(self, x: float, share: float) -> list[float]:
        """The points in the range that are this `share` of x away from it."""
        step = share * max(abs(x), 1e-3 * (self.high - self.low) * (self.low < 0 or x == 0))
        return [side for side in (x - step, x + step) if self.low <= side <= self.high]

    def stretch(
        self, holds: Callable[[float], bool], x: float, share: float, points: np.ndarray
    ) -> tuple[float, float] | None:
        """How far something `holds` on each side of x. None if it holds at neither x ± `share` x."""
        if not any(map(holds, self.around(x, share))):
            return None
        ends = []
        for side in points[points < x][::-1], points[points > x]:
            inner = outer = x
            for outer in side:
                if not holds(outer):
                    break
                inner = outer
            for _ in range(30):
                if abs(outer - inner) > 1e-5 * abs(outer - x):
                    inner, outer = (half, outer) if holds(half := (inner + outer) / 2) else (inner, half)
            ends.append(float(inner))
        return ends[0], ends[1]

    def noise(self, measure: Any, x: float) -> float:
        """The scatter of the measure about a parabola, over steps too short for its shape to show.

        A function that is rounded, or is a difference such as 1 - availability, moves in stairs. It needs
        longer steps before it moves at all.
        """
        for share in (1e-5, 1e-3, 3e-2) if is_function(measure) else (1e-5,):
            step = share * min(abs(x) or np.inf, self.high - self.low)
            results = self.of(measure, x + _JITTER * (step if x + 5 * step < self.high else -step))
            if not np.isfinite(results).all():
                return 0.0
            if (levels := len(set(results))) > 2:
                break
        size, moves = abs(results[0]), results - results[0]
        scatter = 10 * abs(moves - np.polyval(np.polyfit(_JITTER, moves, 2), _JITTER)).max()
        if levels <= 2 or share == 1e-5 and levels == len(results):  # much scatter is then a jump or a pole
            scatter = min(scatter, 1e-5 * size)
        from_one = is_function(measure) and is_from_one(results)
        return scatter + 4e-16 * max(size, from_one)


def near_approaches(gap: Callable[[Value], Value], points: np.ndarray) -> list[float]:
    """Where `gap` is least between points on one side of 0, since two zeros may lie in between."""
    gaps = gap(points)
    before, size, after = abs(gaps[:-2]), abs(gaps[1:-1]), abs(gaps[2:])
    one_side = abs(np.convolve(np.sign(gaps), [1, 1, 1], "valid")) == 3
    near = np.flatnonzero(
        one_side & (size <= before) & (size <= after) & (1.00001 * size < np.maximum(before, after))
    )
    return [
        bottom(lambda x, i=i: np.sign(gaps[i]) * gap(x), points[i : i + 3], 1e-12 * size[i])  # type: ignore[misc]
        for i in sorted(near, key=lambda i: size[i] / max(before[i], after[i]))[:4]
    ]


def bottom(loss: Callable[[Value], Value], bracket: np.ndarray, noise: float) -> float:
    """Where `loss` is least, between three points of which the middle one is lowest."""
    from scipy.optimize.elementwise import find_minimum

    tolerances = {"xrtol": 1e-9, "xatol": 1e-12 * np.ptp(bracket), "fatol": noise, "frtol": 0}
    found = find_minimum(np.vectorize(loss, "d"), tuple(bracket), tolerances=tolerances, maxiter=200)
    return float(found.x) if np.isfinite(found.x) else bracket[1]
