"""A table of measures over a grid of values."""

from collections.abc import Iterable, Mapping
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from reliability.formulas.given import by_name
from reliability.formulas.measuring import Setting, measured
from reliability.values import refuse_units

if TYPE_CHECKING:
    import pandas as pd

_MOST_POINTS = 5_000_000


def sweep(
    measures: Any, over: Mapping[Any, Iterable[Any]], at: Mapping[Any, Any] | None = None
) -> "pd.DataFrame":
    """A DataFrame with a row for each combination of the values in `over`, and a column for each measure.

    A measure is a formula, or a function of a dict of values such as `lambda v: model.at(v).mtsf()`.
    `measures` is one of them, whose column is "value", or a dict of them by name. `over` gives a list of
    numbers or laws for each parameter, as in `{"lambda": [0.01, 0.02]}`. `at` gives the other values.
    """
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


def _axis(name: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not np.iterable(values):
        raise ValueError(
            f"To sweep {name!r}, give it a list of values, not {values!r}. One value goes in `at`."
        )
    refuse_units(values, f"Each value of {name!r}")
    return list(values)
