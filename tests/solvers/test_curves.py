"""Curves in time against exact solutions."""

import math

import numpy as np
import pytest
import sympy as sp
from plants import DAIRY_MEANS, DAIRY_RATES, age_replacement, dairy, lam, machine, standby
from scipy import integrate, linalg, special, stats

from reliability import Deterministic, Erlang, Event, Exponential, Gamma, Model, Uniform, Weibull, with_mean


def test_one_machine_in_numbers_and_in_symbols():
    t = sp.Symbol("t", positive=True)
    exact = (2 + lam * sp.exp(-(lam + 2) * t)) / (lam + 2)
    model = machine(Exponential(lam), Exponential(2))
    assert sp.simplify(model.availability(t) - exact) == 0
    assert sp.simplify(model.time_in("up", t).diff(t) - exact) == 0
    assert model.at({lam: 1}).availability(0.5) == pytest.approx((2 + math.exp(-1.5)) / 3, abs=1e-12)
    assert model.at({lam: 1}).count("failure", 3) == pytest.approx(2 + (1 - math.exp(-9)) / 9, abs=1e-12)


@pytest.mark.parametrize(("rate", "repair"), [(0.01, 20), (0.5, 3), (1, 10)])
def test_fixed_repair_on_and_beside_its_kinks(rate, repair):
    """Up at t after n repairs means n failures in t - n·repair of running."""
    times = repair * np.array([0, 0.3, 0.99, 1, 1.01, 2, 2.5, 3, 12.25])
    exact = [
        sum(stats.poisson.pmf(n, rate * (t - n * repair)) for n in range(int(t / repair) + 1)) for t in times
    ]
    repairs = [
        sum(special.gammainc(n, rate * (t - n * repair)) for n in range(1, int(t / repair) + 1))
        for t in times
    ]
    model = machine(Exponential(rate), Deterministic(repair))
    assert model.availability(times) == pytest.approx(exact, abs=1e-6)
    assert model.count("repair", times) == pytest.approx(repairs, abs=1e-6, rel=1e-6)


def test_fixed_times_alone_give_a_square_wave():
    model = machine(Deterministic(0.7), Deterministic(0.1))
    times = [0, 0.699999, 0.7, 0.75, 0.8, 80.35, 80.75]
    assert model.availability(times) == pytest.approx([1, 1, 0, 0, 1, 1, 0], abs=1e-6)
    assert model.count("failure", times) == pytest.approx([0, 0, 1, 1, 1, 100, 101], abs=1e-6)
    assert model.time_in("down", [0.75, 8]) == pytest.approx([0.05, 1], abs=1e-6)


def test_uniform_life():
    model = machine(Uniform(2, 6), Exponential(1))
    assert model.reliability([1, 2, 3, 6, 7]) == pytest.approx([1, 1, 0.75, 0, 0], abs=1e-6)
    assert model.availability(3.5) == pytest.approx(1 - (1 - math.exp(-1.5)) / 4, abs=1e-6)


def test_age_replacement_jumps_at_the_age():
    model = age_replacement(Weibull(2, 100), Deterministic(50), Deterministic(2), Deterministic(10))
    assert model.probability("stopped", [49.99, 50, 51.99]) == pytest.approx(
        [0, *[math.exp(-0.25)] * 2], abs=1e-6
    )


@pytest.mark.parametrize("shape", [0.3, 2.5, 400])
def test_gamma_renewals(shape):
    """With one scale, a sum of gamma times is gamma. The last case swings for hundreds of cycles."""
    times, n = shape * np.array([0.01, 0.5, 1, 7.3, 201.2]), np.arange(1, 2000)[:, None]
    exact = 1 - (special.gammainc(shape * (2 * n - 1), times) - special.gammainc(shape * 2 * n, times)).sum(
        axis=0
    )
    assert machine(Gamma(shape, 1), Gamma(shape, 1)).availability(times) == pytest.approx(exact, abs=1e-8)


def test_standby_reliability_before_the_first_fixed_repair_ends():
    times = np.array([5.0, 20.0])
    exact = np.exp(-0.05 * times) * (1 + 0.05 * times)
    assert standby(0.05, Deterministic(20)).reliability(times) == pytest.approx(exact, abs=1e-6)


def test_standby_with_erlang_repair_against_its_stages():
    f, r = 0.05, 0.2  # states: both good; one out in stage 1, 2; both out in stage 1, 2
    q = np.array(
        [[-f, f, 0, 0, 0], [0, -f - r, r, f, 0], [r, 0, -f - r, 0, f], [0, 0, 0, -r, r], [0, r, 0, 0, -r]]
    )
    times = [1e-6, 3, 40, 1e5]
    exact = [linalg.expm(q * t)[0, :3].sum() for t in times]
    assert standby(f, Erlang(2, r)).availability(times) == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize("repair", [Exponential(1e3), Gamma(1, 1e3)])
def test_a_stiff_plant_over_a_long_time(repair):
    """The fast mode is long gone, and leaves an exponential life whose mean is the textbook MTSF."""
    mtsf = (2e-3 + 1e3) / 1e-6
    assert standby(1e-3, repair).reliability(mtsf) == pytest.approx(math.exp(-1), abs=1e-8)


def test_dairy_reference_values():
    model = dairy().at(DAIRY_RATES | {name: Exponential(1 / mean) for name, mean in DAIRY_MEANS.items()})
    assert model.availability([10, 100]) == pytest.approx([0.9595495761, 0.7528321456], abs=1e-9)


def test_the_area_under_reliability_is_the_mtsf():
    model = dairy().at(
        DAIRY_RATES | {name: with_mean("weibull", mean, 0.5) for name, mean in DAIRY_MEANS.items()}
    )
    times = np.linspace(0, 3000, 3001)
    assert integrate.simpson(model.reliability(times), x=times) == pytest.approx(model.mtsf(), rel=1e-7)


def test_times_broadcast_with_the_values():
    rates, times = np.array([[0.1], [0.2]]), np.array([1, 2, 3])
    curve = machine(Exponential(lam), Exponential(1)).at({lam: rates}).reliability(times)
    assert curve == pytest.approx(np.exp(-rates * times))


def test_a_curve_that_cannot_be_reached_says_so():
    with pytest.raises(ValueError, match="long run"):
        machine(Deterministic(1), Deterministic(1)).availability(1e14)


def test_a_long_ring_of_stages_keeps_swinging():
    """Every stage is exponential, though one is not declared so. The number passed by t is Poisson."""
    size, t = 150, 3000
    events = [
        Event("stage", Exponential(1), {n: (n + 1) % size for n in range(1, size)}),
        Event("first stage", Gamma(1, 1), {0: 1}),
    ]
    passed = np.arange(2 * t)
    exact = stats.poisson(t).pmf(passed[passed % size < 40]).sum()
    assert Model(events, up=range(40), initial=0).availability(t) == pytest.approx(exact, abs=1e-8)


def down_after_fixed_lives(life, rate, times):
    """Down at t after n lives means n - 1 repairs ended in t - n·life of repairing."""
    lives = np.arange(1, max(times) / life + 1)[:, None]
    repairing = np.asarray(times) - lives * life
    return (stats.poisson.pmf(lives - 1, rate * abs(repairing)) * (repairing >= 0)).sum(axis=0)


@pytest.mark.parametrize("seed", [21, 28, 30])
def test_a_short_stop_is_still_seen_after_a_hundred_cycles(seed):
    """The transform is a comb of narrow peaks, and evenly spaced samples can miss every one of them."""
    rng = np.random.default_rng(seed)
    life, cycles = 10 ** rng.uniform(0, 3), int(10 ** rng.uniform(1.2, 2.5))
    rate = 10 ** rng.uniform(1.5, 5) / life
    times = cycles * life + np.append(cycles + 2 * cycles**0.5 * rng.normal(size=3), 0) / rate
    model = machine(Deterministic(life), Exponential(rate))
    assert model.probability("down", times) == pytest.approx(
        down_after_fixed_lives(life, rate, times), abs=1e-6
    )
