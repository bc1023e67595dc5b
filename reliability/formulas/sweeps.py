"""How a measure moves with its parameters: sweeps, elasticities and break-even points.

A measure here is a formula, or a function of a dict of values such as `lambda v: model.at(v).mtsf()`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from reliability.formulas.given import by_name
from reliability.formulas.measuring import Setting, measured
from reliability.values import Value, checked, refuse_units

if TYPE_CHECKING:
    import pandas as pd

_MOST_POINTS, _SCAN = 5_000_000, 257


def sweep(
    measures: Any, over: Mapping[Any, Iterable[Any]], at: Mapping[Any, Any] | None = None
) -> "pd.DataFrame":
    """A row for each combination of the values in `over`, with a column for each of the named `measures`."""
    import pandas as pd

    named = dict(measures) if isinstance(measures, Mapping) else {"value": measures}
    setting = Setting(named.values(), at)
    axes = {name: _axis(name, values) for name, values in by_name(over).items()}
    if len({setting.varied(name) for name in axes}) < len(axes):
        raise ValueError(f"Two of {', '.join(map(repr, axes))} name the same parameter. Sweep it once.")
    if (points := prod(map(len, axes.values()))) > _MOST_POINTS:
        raise ValueError(f"A sweep of {points:,} points is above the limit of {_MOST_POINTS:,}.")
    if clash := axes.keys() & named.keys():
        raise ValueError(f"{clash.pop()!r} names both a parameter and a measure. Rename the measure.")
    table = pd.DataFrame(product(*axes.values()), columns=list(axes))
    columns = {name: table[name].to_numpy() for name in axes}
    rows = table.to_dict("records") if any(column.dtype == object for column in columns.values()) else None
    for name, measure in named.items():
        table[name] = (
            measured(measure, setting.changed(columns))
            if rows is None
            else [measured(measure, setting.changed(row)) for row in rows]
        )
    results = table[list(named)].to_numpy().reshape(*map(len, axes.values()), len(named))
    for axis, name in enumerate(axes):
        setting.expect_effect(name, np.moveaxis(results, axis, 0))
    return table


def elasticities(
    measure: Any, at: Mapping[Any, Any], parameters: Iterable[Any] | None = None
) -> "pd.DataFrame":
    """The per cent change in the measure for 1% more of each parameter (all, by default), largest first.

    It is positive where the measure rises, even if the measure is a loss.
    """
    import pandas as pd

    setting = Setting([measure], at)
    base = setting.values
    if parameters is None:
        used = setting.names
        numbers = [name for name, x in base.items() if isinstance(x, Real) and not isinstance(x, bool)]
        parameters = [name for name in numbers if used is None or name in used]
    if not (centre := measured(measure, base)) or not np.isfinite(centre):
        raise ValueError(f"The measure is {centre:g} here, so it has no elasticity.")
    rows = []
    for name in map(setting.varied, parameters):
        if name not in base:
            raise ValueError(f"Give {name!r} a value in `at`.")
        step, value = 1e-3, float(checked(base[name], f"The value of {name!r}"))
        # Fourth-order differences from below: a probability may stand at 1, and have no room above.
        below = measured(measure, setting.changed({name: value * np.exp(-step * np.arange(5))}))
        slope = (np.broadcast_to(below, 5) - centre) @ [25, -48, 36, -16, 3] / (12 * step)
        rows.append((name, value, slope / abs(centre) + 0.0))
    rows.sort(key=lambda row: -float(f"{abs(row[2]):.7g}"))  # a tie keeps its order on every processor
    return pd.DataFrame(rows, columns=["parameter", "value", "elasticity"])


@dataclass(frozen=True)
class BreakEven:
    """The `points` where two measures cross. The `leader` at the lower end is 1, 2, or 0 for neither."""

    parameter: str
    between: tuple[float, float]
    points: tuple[float, ...]
    leader: int

    def __bool__(self) -> bool:
        return bool(self.points)

    @property
    def value(self) -> float:
        """The first crossing."""
        if not self.points:
            raise ValueError(repr(self))
        return self.points[0]

    def __repr__(self) -> str:
        span = f"for {self.parameter} from {self.between[0]:g} to {self.between[1]:g}"
        larger = f"the {('first', 'second')[self.leader - 1]} is larger"
        if self.points:
            places = ", ".join(f"{x:.6g}" for x in self.points)
            return f"They cross at {self.parameter} = {places}; below that, {larger}."
        return f"They never cross {span}: {larger} throughout." if self.leader else f"They are equal {span}."


def break_even(
    first: Any, second: Any, parameter: Any, between: tuple[float, float], at: Mapping[Any, Any] | None = None
) -> BreakEven:
    """Where two measures are equal, by scanning the range and refining. Either may be a number."""
    setting = Setting([first, second], at)
    name = setting.varied(parameter)
    low, high = (float(checked(end, "An end of the range")) for end in between)
    if not low < high:
        raise ValueError(f"The range must run from low to high, not from {low:g} to {high:g}.")
    scan = np.linspace(low, high, _SCAN)
    if low >= 0:  # rates span many powers of ten
        scan = np.union1d(scan[::2], np.geomspace(low or high * 1e-9, high, _SCAN // 2))

    def gap(x: Value) -> Value:
        a, b = (measured(measure, setting.changed({name: x})) for measure in (first, second))
        return np.where(np.isclose(a, b, rtol=1e-13, atol=0), 0, np.subtract(a, b)) + np.zeros(np.shape(x))

    gaps = gap(scan)
    setting.expect_effect(name, gaps)
    apart = np.flatnonzero(gaps)
    if not len(apart):
        return BreakEven(name, (low, high), (), 0)
    points = [low] * bool(gaps[0] == 0)
    for i, j in zip(apart, apart[1:], strict=False):
        if np.sign(gaps[i]) != np.sign(gaps[j]):
            x = scipy.optimize.brentq(gap, scan[i], scan[j], xtol=1e-300, rtol=1e-13, disp=False)
            points += [x] * bool(abs(gap(x)) <= min(abs(gaps[[i, j]])))  # a pole changes sign too
    points += [high] * bool(gaps[-1] == 0)
    return BreakEven(name, (low, high), tuple(points), 1 if gaps[apart[0]] > 0 else 2)


def _axis(name: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not np.iterable(values):
        raise ValueError(
            f"To sweep {name!r}, give it a list of values, not {values!r}. One value goes in `at`."
        )
    refuse_units(values, f"Each value of {name!r}")
    return list(values)
