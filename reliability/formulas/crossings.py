"""Where two measures are equal, and which is the larger elsewhere."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import scipy
import sympy as sp

from reliability.formulas.measuring import for_formulas, is_function
from reliability.formulas.scanning import Scan, near_approaches
from reliability.formulas.substitution import as_formula, prepared
from reliability.laws.transforms import Transform
from reliability.values import Value, exact

_ROUNDING = 1e-13  # two values this close, relative to their size, count as equal
_MOST_POINTS = 4000


@dataclass(frozen=True)
class BreakEven:
    """The `points` where two measures cross. The `leader` at the lower end is 1, 2, or 0 for neither.

    At the `poles` the lead changes with no crossing, since a measure is unbounded there. Along the
    `stretches` the two cannot be told apart, so a crossing there has no sharp place, or may go unseen.
    """

    parameter: str
    between: tuple[float, float]
    points: tuple[float, ...]
    leader: int
    poles: tuple[float, ...] = ()
    level: bool = False  # whether they are equal, to rounding, at some place where they do not cross
    stretches: tuple[tuple[float, float], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.points)

    @property
    def value(self) -> float:
        """The first crossing."""
        if not self.points:
            raise ValueError(repr(self))
        return self.points[0]

    def __repr__(self) -> str:
        vague = " and ".join(f"from {a:.6g} to {b:.6g}" for a, b in self.stretches)
        return self._sentences() + (f" They cannot be told apart {vague}." if vague else "")

    def _sentences(self) -> str:
        span = f"for {self.parameter} from {self.between[0]:g} to {self.between[1]:g}"
        if not self.leader:
            return f"They are equal {span}, as far as their digits go."
        places = ", ".join(f"{x:.6g}" for x in self.points)
        found = f"They cross at {self.parameter} = {places}" if self.points else f"They never cross {span}"
        leader, other = ("first", "second")[:: 1 if self.leader == 1 else -1]
        if not self.points and not self.poles:
            where = "wherever they can be told apart" if self.level else "throughout"
            return f"{found}: the {leader} is larger {where}."
        if not self.poles and len(self.points) == 1:
            side = "above" if self.value == self.between[0] else "below"
            return f"{found}; {side} that, the {leader} is larger."
        if self.poles:
            found += f", and one is unbounded at {', '.join(f'{x:.6g}' for x in self.poles)}"
        stretches = [
            f"from {a:.6g} to {b:.6g}"
            for a, b in pairwise(sorted({*self.between, *self.points, *self.poles}))
        ]
        rest = f", and the {other} {' and '.join(stretches[1::2])}" if stretches[1:] else ""
        return f"{found}. The {leader} is larger {' and '.join(stretches[::2])}{rest}."


def break_even(
    first: Any, second: Any, parameter: Any, between: tuple[float, float], at: Mapping[Any, Any] | None = None
) -> BreakEven:
    """The values of `parameter`, within `between` = (low, high), at which `first` and `second` cross.

    Each is a number, a formula, or a function of a dict of values such as `lambda v: model.at(v).mtsf()`.
    `at` gives the other values. The result has the crossings in `.points` and the first in `.value`. Where
    there is none it is false, and says which is larger.

    The range is scanned at 257 points, or more where the lead changes often, and each change of lead or near
    approach is refined. A lead counts only if it is more than the rounding or noise of the two measures.
    """
    scan = Scan([first, second], parameter, between, at)

    gap = partial(_gap, scan, first, second)
    points = scan.points(257, 1e-9)
    points = np.unique([*points, *scan.beside_poles(first, points), *scan.beside_poles(second, points)])
    scan.setting.expect_effect(scan.name, gap(points))
    points, leads = _all_leads(scan, first, second, points)
    if not leads.all() and _is_exact(difference := _difference(first, second), scan):
        finer = leads.copy()
        finer[leads == 0] = np.sign(scan.of(difference, points[leads == 0]))
        if _changes(finer) > _changes(leads):
            return break_even(difference, 0, parameter, between, at)
    gaps = gap(points)
    if not (apart := np.flatnonzero(leads).tolist()):
        return BreakEven(scan.name, (scan.low, scan.high), (), 0)
    # They meet at an end if the gap closes there, and not if it only dwindles into the rounding.
    met = [
        i
        for i, inner in ((0, 1), (-1, -2))
        if not leads[i] and leads[inner] and abs(gaps[i]) <= 1e-3 * abs(gaps[inner])
    ]
    crossings = list(points[met])
    poles: list[float] = []
    stretches = []
    for i, j in pairwise(apart):
        if leads[i] != leads[j]:
            x, is_pole = _change_of_lead(scan, first, second, points[i], points[j])
            stretch = None
            with suppress(ValueError):  # an integral leaves no digits so near a zero
                x, stretch = (x, None) if is_pole else _placed(scan, first, second, x, points[i : j + 1])
            (poles if is_pole else crossings).append(x)
            stretches += [stretch] if stretch else []
    for i, j in pairwise([-1, *apart, len(points)]):
        if j - i > 2 and not any(a <= points[i + 1] <= b for a, b in stretches):
            stretches.append((float(points[i + 1]), float(points[j - 1])))
    level = len(apart) < len(points)
    leader = 1 if leads[apart[0]] > 0 else 2
    found = tuple(sorted(map(float, crossings)))
    return BreakEven(
        scan.name, (scan.low, scan.high), found, leader, tuple(poles), level, tuple(sorted(stretches))
    )


def _gap(scan: Scan, first: Any, second: Any, x: Value) -> Value:
    with np.errstate(invalid="ignore"):  # two infinite values are equal
        return np.nan_to_num(np.subtract(scan.of(first, x), scan.of(second, x)), posinf=1e300, neginf=-1e300)


def _changes(leads: np.ndarray) -> int:
    return int(np.count_nonzero(np.diff(leads[leads != 0])))


def _difference(first: Any, second: Any) -> sp.Expr | None:
    """Of two formulas. As one formula it has nine digits of its own, however close they are."""
    if is_function(first) or is_function(second):
        return None
    return exact(as_formula(first)) - exact(as_formula(second))


def _is_exact(formula: sp.Expr | None, scan: Scan) -> bool:
    """Whether it holds no quadrature, and no number with so many digits that it may have been rounded."""
    if formula is None:
        return False
    formula, numbers = prepared(formula, for_formulas(scan.setting.values))
    used = [exact(numbers[x.name]) for x in formula.free_symbols if x.name != scan.name]
    fractions = sp.Tuple(formula, *used).atoms(sp.Rational)
    return not formula.has(sp.Integral, Transform) and all(
        len(str(abs(x.p)).strip("0")) <= 12 for x in fractions
    )


def _all_leads(scan: Scan, first: Any, second: Any, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points, and the lead at each. A lead that changes often is scanned again, until no more is found."""
    gap, known = partial(_gap, scan, first, second), 0
    while len(points) < _MOST_POINTS:
        points = np.union1d(points, near_approaches(gap, points))
        leads = _leads(scan, first, second, points, gap(points))
        if (count := _changes(leads)) <= max(known, 3):
            return points, leads
        points, known = np.union1d(points, points[:-1] + np.diff(points) * 0.47), count
    raise ValueError(f"The lead changes too often to follow: {known} times or more. Choose a shorter range.")


def _placed(
    scan: Scan, first: Any, second: Any, x: float, points: np.ndarray
) -> tuple[float, tuple[float, float] | None]:
    """A crossing near x, and the stretch around it, if any, along which the gap is lost in rounding."""
    if (difference := _difference(first, second)) is None:
        noise = scan.noise(first, x) + scan.noise(second, x)
        noise = min(noise, abs(_gap(scan, first, second, points[[0, -1]])).min() / 2)  # more is a jump
    else:
        noise, size = 0.0, min(abs(scan.of(measure, points[0])) for measure in (first, second))
        if min(abs(_gap(scan, first, second, side)) for side in scan.around(x, 1e-7)) > 1e-11 * size:
            return x, None
        first, second = difference, 0
        x, _ = _change_of_lead(scan, first, second, points[0], points[-1])
    return x, scan.stretch(lambda y: abs(_gap(scan, first, second, y)) <= noise, x, 1e-5, points)


def _leads(scan: Scan, first: Any, second: Any, points: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """1 where the first leads, -1 where the second does, and 0 along a stretch whose lead may be noise."""
    sizes = np.minimum(np.maximum(abs(scan.of(first, points)), abs(scan.of(second, points))), 1e300)
    shares = gaps / np.where(sizes > 0, sizes, 1)
    leads = np.sign(shares) * (abs(shares) > _ROUNDING)
    stretches = np.split(np.arange(len(points)), 1 + np.flatnonzero(np.diff(leads)))
    noise = share = 0.0  # what hid the last lead, which often hides the next too
    for stretch in stretches if len(stretches) > 1 else ():
        i = stretch[abs(shares[stretch]).argmax()]
        if leads[i] and (abs(gaps[i]) > noise or abs(shares[i]) > share):
            noise = scan.noise(first, points[i]) + scan.noise(second, points[i])
            share = noise / sizes[i]
        if abs(gaps[i]) <= noise:
            leads[stretch] = 0
        else:  # beside a pole, what was measured is far too much for any other place
            noise = share = 0.0
    return leads


def _change_of_lead(scan: Scan, first: Any, second: Any, low: float, high: float) -> tuple[float, bool]:
    """Its place, and whether it is a pole: there the gap grows as one closes in."""
    gap, tried = partial(_gap, scan, first, second), [low]
    least = max(1e-4 * abs(gap(low)), _ROUNDING * min(abs(scan.of(first, low)), 1e300))

    def noted(x: float) -> float:
        tried.append(x)
        return gap(x)

    def grows(x: float, share: float) -> bool:
        near, far = (max(abs(gap(side)) for side in scan.around(x, k * share)) for k in (1, 100))
        return near > 10 * far and near > least

    try:
        x = scipy.optimize.brentq(noted, low, high, xtol=1e-300, rtol=1e-13, maxiter=200, disp=False)
        x = 0.0 if abs(x) < 1e-13 * (high - low) else x
        return x, grows(x, 1e-10)
    except (ZeroDivisionError, ValueError):  # a measure has no value, or no digits, so near the place
        sides = np.array(scan.around(tried[-1], 1e-4))
        if np.prod(gaps := gap(sides)) >= 0:
            raise
    if grows(tried[-1], 1e-4):
        return tried[-1], True
    return float(sides[0] - gaps[0] * np.ptp(sides) / (gaps[1] - gaps[0])), False
