"""A time with a unit is refused wherever it enters, since a model does not know its own unit."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from plants import lam, machine
from scipy import stats
from sympy.physics import units

from reliability import Deterministic, Exponential, Weibull, break_even, evaluate, sweep, with_mean


class Quantity(np.ndarray):
    unit = "h"


unit = machine(Exponential(0.01), Exponential(1))
SPANS = [
    dt.timedelta(hours=2),
    np.timedelta64(2, "ns"),
    np.datetime64("2026-01-01"),
    [1, np.timedelta64(2, "h")],
    np.array([1.5, np.timedelta64(2, "h")], object),
    pd.Timedelta(hours=2),
    pd.Series(pd.to_timedelta([2], unit="h")),
    pd.timedelta_range("1h", periods=2),
    np.ones(2).view(Quantity),
    SimpleNamespace(magnitude=2, units="hour"),
    2 * units.hour,
    lam * units.hour,
]
USES = [
    Deterministic,
    lambda x: Weibull(2, x),
    lambda x: with_mean("gamma", x, 0.5),
    lambda x: machine(Exponential(1), stats.expon(scale=x)),
    unit.availability,
    lambda x: unit.simulate(x, 10),
    lambda x: machine(Exponential(1), Deterministic(lam)).at({lam: x}),
    lambda x: evaluate(lam, {lam: x}),
    lambda x: sweep(lam, {lam: x if np.iterable(x) else [x]}),
    lambda x: break_even(lam, 1, lam, (0, x)),
    lambda x: break_even(lam, x, lam, (0, 3)),
    lambda x: sweep(lambda v: x, {lam: [1]}),
]


@pytest.mark.parametrize("span", SPANS, ids=lambda x: type(x).__name__)
def test_a_span_is_never_read_as_ticks(span):
    for use in USES:
        with pytest.raises(ValueError, match="unit of time|single numbers"):
            use(span)


def test_a_span_divided_by_its_unit_is_a_number():
    hours = pd.Series(pd.to_timedelta([120], unit="min"), index=["units"]) / dt.timedelta(hours=1)
    assert machine(Exponential(0.01), Deterministic(hours)).availability() == pytest.approx([1 / 1.02])
