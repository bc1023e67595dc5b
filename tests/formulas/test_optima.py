import math

import numpy as np
import pytest
import sympy as sp
from plants import age_replacement

from reliability import Deterministic, Exponential, Weibull, maximum, minimum

x = sp.Symbol("x", real=True)
either = pytest.mark.parametrize(
    "form", [lambda f: f, lambda f: lambda v, g=None: float(f.subs(x, v["x"]))], ids=["formula", "function"]
)


@either
def test_the_economic_interval(form):
    found = minimum(form(200 / x + x / 8), x, (0.01, 1e4))
    assert (found.value, found.best) == pytest.approx((40, 10), rel=1e-6) and not found.at_end
    assert str(found) == "The minimum is 10, at x = 40."


@either
def test_the_highest_of_several_peaks(form):
    peaks = sp.exp(-((x - 2) ** 2)) + sp.Rational(101, 100) * sp.exp(-4 * (x - 7.3) ** 2)
    assert maximum(form(peaks), x, (-1, 10)).value == pytest.approx(7.3, rel=1e-6)


@either
def test_an_end_a_flat_measure_and_a_dip_beside_an_end(form):
    found = maximum(form(1 - sp.exp(-x)), x, (1, 500))
    assert found.value == 500 and found.at_end and "upper end" in str(found)
    assert minimum(form((x + 1) ** 2 - x * (x + 2)), x, (0, 1)).flat
    assert minimum(form((x - 1.001) ** 2), x, (1, 9)).value == pytest.approx(1.001, rel=1e-6)
    assert minimum(form(abs(x - 2.2)), x, (1, 9)).value == pytest.approx(2.2, rel=1e-6)


@either
@pytest.mark.parametrize("measure", [1 / (x - sp.pi), 5 - 1 / (x - sp.pi) ** 2, sp.log(abs(x - sp.pi))])
def test_a_pole_is_no_optimum(form, measure):
    with pytest.raises(ValueError, match="unbounded near x = 3.14159"):
        minimum(form(measure), x, (1, 9))


def test_a_faint_pole_in_a_formula():
    with pytest.raises(ValueError, match="unbounded"):
        minimum(x + 1e-6 / (x - sp.pi), x, (1, 9))


@pytest.mark.parametrize("seed", range(10))
def test_a_noisy_function_is_called_sparingly_and_its_noise_is_no_optimum(seed):
    rng, calls = np.random.default_rng(seed), []

    def noisy(f):
        return lambda v: calls.append(v) or f(v["x"]) * (1 + rng.uniform(-1e-6, 1e-6))

    assert minimum(noisy(lambda x: 200 / x + x / 8), x, (1, 1000)).value == pytest.approx(40, rel=5e-3)
    assert len(calls) <= 45
    assert maximum(noisy(lambda x: 1 - math.exp(-x)), x, (1, 1000)).at_end


def test_the_best_age_meets_barlow_and_proschans_condition():
    """There h(T) ∫S - F(T) = planned / (unplanned - planned), for the mean down times."""
    model = age_replacement(Weibull(2, 100), Deterministic(x), Exponential(1 / 2), Exponential(1 / 10))
    u = maximum(lambda v: model.at(v).availability(), x, (0, 1000)).value / 100
    assert u * math.sqrt(math.pi) * math.erf(u) + math.expm1(-(u**2)) == pytest.approx(2 / 8, rel=1e-5)


def test_an_optimum_that_hides_in_the_last_digits():
    """A formula has more digits to give. A function says how far it can be trusted."""
    share = 1 - x / (2 * 10**15) - 1 / (10**12 * x)
    assert maximum(share, x, (1e-3, 1e5)).value == pytest.approx(math.sqrt(2000), rel=1e-5)
    found = maximum(lambda v: 1 - v["x"] / 2e15 - 1e-12 / v["x"], x, (1e-3, 1e5))
    assert found.stretch[0] < math.sqrt(2000) < found.stretch[1] and "is as good" in str(found)


@either
def test_a_level_bottom_is_given_whole(form):
    found = minimum(form(sp.Max(x - 3, 0, 1 - x)), x, (0, 5))
    assert found.stretch == pytest.approx((1, 3), rel=1e-4)


def test_a_whole_number_stays_one():
    n = sp.Symbol("n", integer=True)
    assert minimum(n + 7 / n, "n", (0.5, 9)).value == 3
    assert minimum(lambda v: v["n"] + 5 / v["n"], n, (1, 9)).best == 4.5
