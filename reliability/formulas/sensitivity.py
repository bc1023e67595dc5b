"""Elasticities: the slope of a measure against the logarithm of each parameter."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from numbers import Number
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import sympy as sp

from reliability.formulas.evaluation import changes, is_analytic
from reliability.formulas.measuring import Setting, for_formulas, is_from_one, is_function, measured
from reliability.formulas.substitution import prepared
from reliability.messages import warn
from reliability.values import checked, is_symbolic

if TYPE_CHECKING:
    import pandas as pd

Change = Callable[[float], float]  # a relative step in the parameter -> the relative change in the measure

_PLACES = np.sqrt([1, 4.5, 11])  # uneven, so that a function's rounding cannot pass for a slope
_STEPS = (1e-3, 2e-2, *(10.0**-n for n in range(4, 14)))


def elasticities(
    measure: Any, at: Mapping[Any, Any], parameters: Iterable[Any] | None = None
) -> "pd.DataFrame":
    """The per cent change in `measure` for 1% more of each parameter, largest first.

    `measure` is a formula, or a function of a dict of values such as `lambda v: model.at(v).mtsf()`. `at`
    gives the values, and `parameters` those to vary: by default, every number that the measure may use.

    An elasticity is positive where the measure rises, even if the measure is a loss. It is the slope at the
    given values, so a real change of 1% may do less or more. A formula gives its derivative. A function is
    tried at shorter or longer steps until the slopes agree, and is refused if they never do.
    """
    import pandas as pd

    setting = Setting([measure], at)
    if np.ndim(centre := measured(measure, setting.changed({}))):
        raise ValueError("An elasticity is taken at one point. Give no arrays in `at`.")
    if not centre or not np.isfinite(centre):
        raise ValueError(f"The measure is {centre:g} here, so it has no elasticity.")
    if parameters is None:
        numbers = [name for name, x in setting.values.items() if _is_number(x)]
        parameters = [name for name in numbers if setting.names is None or name in setting.names]
    rows = []
    for name in map(setting.varied, [parameters] if isinstance(parameters, str | sp.Symbol) else parameters):
        if not _is_number(setting.values.get(name)):
            raise ValueError(f"Give {name!r} a value in `at`: one number, which can be varied.")
        value = float(checked(setting.values[name], f"The value of {name!r}"))
        rows.append((name, value, _elasticity(measure, setting, name, centre) + 0.0 if value else 0.0))
    rows.sort(key=lambda row: -float(f"{abs(row[2]):.7g}"))  # a tie keeps its order on every processor
    return pd.DataFrame(rows, columns=["parameter", "value", "elasticity"])


def _is_number(x: Any) -> bool:
    if isinstance(x, sp.Expr):
        return not is_symbolic(x)
    if isinstance(x, np.ndarray):
        return x.ndim == 0 and _is_number(x[()])
    return isinstance(x, Number) and not isinstance(x, bool)


def _elasticity(measure: Any, setting: Setting, name: str, centre: float) -> float:
    if is_function(measure):
        value = float(setting.values[name])

        def moved(step: float) -> float:
            new = value * (1 + step)
            rise = (measured(measure, setting.changed({name: new})) - centre) / abs(centre)
            return rise * step * value / (new - value)  # a float cannot take a very short step exactly

        return _by_steps(moved, name, floor=1e-11, grain=1e-15 * max(1, is_from_one(centre) / abs(centre)))
    formula, numbers = prepared(measure, for_formulas(setting.values))
    formula = formula.replace(sp.Heaviside, lambda *parts: sp.Heaviside(*parts).rewrite(sp.Piecewise))
    change = changes(formula, numbers, name)
    if is_analytic(formula, name):
        # In 700-bit arithmetic so short a step leaves the derivative, with every digit of a float.
        above, below = (change(step) / step / abs(centre) for step in (1e-40, -1e-40))
        if abs(above - below) <= 1e-12 * abs(above) + 1e-30:
            return (above + below) / 2 if abs(above + below) > abs(above - below) else 0.0
    floor, grain = (1e-11, 1e-15) if formula.has(sp.Integral) else (1e-15, 0.0)
    return _by_steps(lambda step: change(step) / abs(centre), name, floor, grain)


class _Slope(NamedTuple):
    value: float
    error: float


def _doubt(slope: _Slope) -> float:
    return slope.error / max(abs(slope.value), 0.01)


def _by_steps(change: Change, name: str, floor: float, grain: float) -> float:
    """The slope at the first step where the two sides, which share no point but the centre, agree on it.

    An error below `floor` does not matter. No change is known better than to `grain`.
    """
    refusals: list[Exception] = []
    change = cache(change)

    @cache
    def side(step: float) -> _Slope | None:
        """By a cubic. The error is its gap from a parabola's. None beyond the parameter's range."""
        try:
            quotients = np.array([change(x) / x for x in step * _PLACES])
        except (ValueError, ArithmeticError, TypeError) as error:
            refusals.append(error)
            return None
        if not np.isfinite(quotients).all():
            return None
        cubic, parabola = (np.polyfit(_PLACES[:n], quotients[:n], n - 1)[-1] for n in (3, 2))
        return _Slope(cubic, abs(cubic - parabola))

    def settled(slope: _Slope, share: float = 1e-5) -> bool:
        return slope.error <= share * abs(slope.value) + floor

    def told(slope: _Slope) -> float:
        return slope.value if abs(slope.value) > slope.error else 0.0

    tried: dict[float, _Slope] = {}
    for step in _STEPS:
        if sides := [slope for slope in (side(step), side(-step)) if slope]:
            values, errors = zip(*sides, strict=True)
            slope = tried[step] = _Slope(float(np.mean(values)), np.ptp(values) + max(errors))
            if slope.error + grain / step < 1e-5 * abs(slope.value):
                return slope.value
            # A slope of little or nothing may be rounding: it counts only if the longest step shows it.
            if step == max(_STEPS) and settled(slope := _Slope(slope.value, slope.error + grain / step)):
                return told(slope)
    if not tried:
        reason = f" ({refusals[0]})" if refusals else ""
        raise ValueError(
            f"The measure cannot be found when {name!r} moves{reason}. Leave it out of `parameters`."
        )
    above, below = side(1e-4), side(-1e-4)
    steady = above and below and settled(above, 1e-3) and settled(below, 1e-3)
    if above and below and steady and not np.isclose(above.value, below.value, rtol=1e-2, atol=floor):
        warn(
            f"The measure has a corner at this {name}. The elasticity is for a rise; "
            f"for a fall it is {below.value:.4g}."
        )
        return above.value
    # The two sides can agree by luck. What the shortest steps show is noise, and counts against all.
    ways = [way for step in tried for way in (step, -step) if side(way)]
    moves = [abs(change(x)) for way in ways for x in way * _PLACES]
    stair = 0.0 if all(moves) else min(filter(None, moves), default=0.0)
    noise = max(grain, 3 * stair, tried[min(tried)].error * min(tried))
    judged = [_Slope(x.value, max(x.error, noise / step)) for step, x in tried.items() if any(x)]
    best = min(judged, key=_doubt, default=_Slope(0.0, noise / max(_STEPS)))
    if _doubt(best) > 0.02:
        if steady and not any(above or ()) and grain < floor:  # level here, with a corner further off
            return 0.0
        raise ValueError(
            f"The measure has no steady slope in {name!r}: it jumps here, or has too few digits. "
            "Leave it out of `parameters`, or use sweep."
        )
    if not settled(best, 1e-3):
        warn(f"The elasticity for {name!r} is known only to about ±{best.error:.1g}.")
    return told(best)
