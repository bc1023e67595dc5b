"""The value of a parameter that makes a measure least or greatest."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from reliability.formulas.measuring import is_function
from reliability.formulas.scanning import Scan, bottom
from reliability.formulas.substitution import as_formula
from reliability.values import Value, exact

_MOST_DIPS, _MOST_WHOLE_NUMBERS = 12, 10_000


@dataclass(frozen=True)
class Optimum:
    """The best `value` of the parameter, and the measure there, `best`.

    `at_end` is true if no value inside the range beats that end, and `flat` if every value is as good.
    Where values 1% away or more are as good, `stretch` gives the first and last of them.
    """

    parameter: str
    between: tuple[float, float]
    kind: str  # "minimum" or "maximum"
    value: float
    best: float
    flat: bool = False
    stretch: tuple[float, float] | None = None

    @property
    def at_end(self) -> bool:
        return self.value in self.between

    def __repr__(self) -> str:
        low, high = self.between
        if self.flat:
            return f"The measure is {self.best:.6g} for every {self.parameter} from {low:g} to {high:g}."
        found = f"The {self.kind} is {self.best:.6g}, at {self.parameter} = {self.value:.4g}"
        if self.stretch:
            span = f"from {self.stretch[0]:.4g} to {self.stretch[1]:.4g}"
            return f"{found}. Any value {span} is as good, as far as the measure's digits go."
        if not self.at_end or math.isinf(self.best):
            return f"{found}."
        end = "lower" if self.value == low else "upper"
        return f"{found}. That is the {end} end of the range, so a better value may lie beyond it."


def minimum(
    measure: Any, parameter: Any, between: tuple[float, float], at: Mapping[Any, Any] | None = None
) -> Optimum:
    """The value of `parameter`, within `between` = (low, high), at which `measure` is least.

    `measure` is a formula, or a function of a dict of values such as `lambda v: model.at(v).busy("repair")`.
    `at` gives the other values. The result has the parameter in `.value` and the measure there in `.best`.
    `.at_end` is true if that is an end of the range. A measure that falls without bound is refused.

    The range is scanned, at 257 points for a formula and 21 for a function, and each dip is refined.
    A dip narrower than the scan's steps can be missed. A symbol made with `integer=True` takes
    each whole number in the range.
    """
    return _optimum("minimum", measure, Scan([measure], parameter, between, at))


def maximum(
    measure: Any, parameter: Any, between: tuple[float, float], at: Mapping[Any, Any] | None = None
) -> Optimum:
    """The value of `parameter`, within `between` = (low, high), at which `measure` is greatest.

    `measure` is a formula, or a function of a dict of values such as `lambda v: model.at(v).availability()`.
    `at` gives the other values. The result has the parameter in `.value` and the measure there in `.best`.
    `.at_end` is true if that is an end of the range. A measure that rises without bound is refused.

    The range is scanned, at 257 points for a formula and 21 for a function, and each peak is refined.
    A peak narrower than the scan's steps can be missed. A symbol made with `integer=True` takes
    each whole number in the range.
    """
    return _optimum("maximum", measure, Scan([measure], parameter, between, at))


def _optimum(kind: str, measure: Any, scan: Scan) -> Optimum:
    sign = 1 if kind == "minimum" else -1

    def loss(x: Value) -> Value:
        return np.clip(sign * scan.of(measure, x), -1e150, 1e150)

    def result(x: float, **notes: Any) -> Optimum:
        return Optimum(scan.name, (scan.low, scan.high), kind, float(x), float(scan.of(measure, x)), **notes)

    if scan.whole:
        if not 0 <= math.floor(scan.high) - math.ceil(scan.low) < _MOST_WHOLE_NUMBERS:
            raise ValueError(
                f"The range of {scan.name} must hold 1 to {_MOST_WHOLE_NUMBERS:,} whole numbers."
            )
        points = np.arange(math.ceil(scan.low), math.floor(scan.high) + 1)
        return result(points[loss(points).argmin()], flat=bool(np.ptp(loss(points)) == 0))
    points = scan.points(21, 1e-4) if is_function(measure) else scan.points(257, 1e-9)
    points = np.union1d(points, scan.beside_poles(measure, points))
    losses = loss(points)
    scan.setting.expect_effect(scan.name, losses)
    noise = min(scan.noise(measure, points[losses.argmin()]), 1e-4 * abs(losses.min()))
    if np.ptp(losses) <= noise:
        return result(scan.low, flat=True)
    found = [bottom(loss, bracket, noise) for bracket in _dips(loss, points, losses, noise)]
    best = min([points[losses.argmin()], *found], key=loss)
    if loss(end := min(scan.low, scan.high, key=loss)) <= loss(best) + noise:
        return result(end)
    if _bottomless(loss, best, scan, noise):
        raise ValueError(
            f"The measure has no {kind}: it is unbounded near {scan.name} = {best:.6g}. "
            "Choose a range on one side of that."
        )
    if is_function(measure) or min(map(loss, scan.around(best, 1e-4))) > loss(best) + noise:
        return result(best, stretch=scan.stretch(lambda x: loss(x) <= loss(best) + noise, best, 0.01, points))
    # Less its best value, a formula has nine digits of its own.
    rest = partial(scan.of, sign * (exact(as_formula(measure)) - exact(float(scan.of(measure, best)))))
    worse = points[losses > loss(best) + noise]
    best = bottom(rest, np.array([worse[worse < best][-1], best, worse[worse > best][0]]), 0.0)
    return result(best, stretch=scan.stretch(lambda x: rest(x) <= rest(best), best, 0.01, points))


def _dips(
    loss: Callable[[Value], Value], points: np.ndarray, losses: np.ndarray, noise: float
) -> list[np.ndarray]:
    """Three points, the middle one lowest, around each of the deepest dips."""
    before, after = np.diff(losses, prepend=losses[0]), np.diff(losses, append=losses[-1])
    lowest = np.flatnonzero((before <= 0) & (after >= 0) & (after - before > noise))
    brackets = []
    for i in sorted(lowest, key=losses.__getitem__)[:_MOST_DIPS]:
        if 0 < i < len(points) - 1:
            brackets.append(points[i - 1 : i + 2])
            continue
        end, inner = points[[0, 1] if i == 0 else [-1, -2]]  # the bottom may lie just inside the end
        probes = (end + share * (inner - end) for share in (0.1, 1e-3, 1e-6))
        if (probe := next((x for x in probes if loss(x) < losses[i] - noise), None)) is not None:
            brackets.append(np.sort([end, probe, inner]))
    return brackets


def _bottomless(loss: Callable[[Value], Value], x: float, scan: Scan, noise: float) -> bool:
    """A dip flattens as one closes in on it. At a pole, most of the fall comes in the last step."""

    def fall(share: float) -> float:
        return min(map(loss, scan.around(x, share))) - loss(x)

    return fall(1e-6) > 100 * noise + 1e-3 * abs(loss(x)) and fall(1e-6) > 0.3 * fall(1e-4)
