"""Long-run measures and MTSF against results derived without the engine."""

import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from plants import DAIRY_MEANS, DAIRY_RATES, age_replacement, dairy, lam, machine, queue, standby
from scipy import stats

from reliability import (
    Deterministic,
    Erlang,
    Event,
    Exponential,
    Gamma,
    General,
    Lognormal,
    Model,
    Uniform,
    Weibull,
    evaluate,
    with_mean,
)


def near(value, rel=1e-9):
    return pytest.approx(float(value), rel=rel, abs=0)


def lognormal_transform(mu, sigma):
    return lambda s: mp.quad(
        lambda z: mp.npdf(z) * mp.exp(-s * mp.exp(mu + sigma * z)), mp.linspace(-16, 12, 29)
    )


def weibull_transform(shape, scale):
    return lambda s: mp.quad(
        lambda u: mp.exp(-u - s * scale * u ** (1 / mp.mpf(shape))), [0, 1e-6, 1e-3, 1, 10, 80]
    )


LAWS = {
    "fixed": (Deterministic(20), 20, lambda s: mp.exp(-20 * s)),
    "uniform": (Uniform(10, 30), 20, lambda s: (mp.exp(-10 * s) - mp.exp(-30 * s)) / (20 * s)),
    "erlang": (Erlang(3, 0.125), 24, lambda s: (1 + 8 * s) ** -3),
    "gamma, infinite at 0": (Gamma(0.25, 0.125), 2, lambda s: (1 + 8 * s) ** -0.25),
    "weibull": (Weibull(0.5, 10), 20, weibull_transform(0.5, 10)),
    "lognormal": (Lognormal(2, 1.5), math.exp(3.125), lognormal_transform(2, 1.5)),
    "shifted": (stats.gamma(0.5, loc=3, scale=4), 5, lambda s: mp.exp(-3 * s) / mp.sqrt(1 + 4 * s)),
    "triangle": (stats.triang(0.5, 0, 16), 8, lambda s: ((1 - mp.exp(-8 * s)) / (8 * s)) ** 2),
}


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("rate", [1e-9, 0.01, 2])
def test_standby_pair_with_general_repair(name, rate):
    law, mean, transform = LAWS[name]
    with mp.workdps(40):
        g = transform(mp.mpf(rate))
        cycle, mtsf = (
            g + mp.mpf(rate) * (mp.exp(3.125) if name == "lognormal" else mean),
            (2 - g) / (rate * (1 - g)),
        )
        down, idle = 1 - 1 / cycle, g / cycle
    model = standby(rate, law)
    assert model.mtsf() == near(mtsf)
    assert model.probability({0}) == near(down)
    assert model.probability({2}) == near(idle)
    assert model.frequency("repair") == near(rate / cycle)


def test_standby_pair_in_symbols():
    g, mean = General("G").transform(lam), General("G").mean
    assert sp.simplify(standby().availability() - 1 / (g + lam * mean)) == 0
    assert sp.simplify(standby().mtsf() - (1 / lam + 1 / (lam * (1 - g)))) == 0
    assert standby().regeneration_points == {1, 2}


@pytest.mark.parametrize("room", [1, 3, 8, 40])
def test_m_d_1_k_by_the_chain_at_departures(room):
    with mp.workdps(80):
        load = mp.mpf("0.6")
        arrivals = [mp.exp(-load) * load**k / mp.factorial(k) for k in range(room)]
        left = [mp.mpf(1)]
        for j in range(room - 1):
            rest = left[0] * arrivals[j] + sum(left[i] * arrivals[j - i + 1] for i in range(1, j + 1))
            left.append((left[j] - rest) / arrivals[0])
        scale = left[0] + load * sum(left)
        full = 1 - sum(left) / scale
    assert queue(0.3, Deterministic(2), room).probability({room}) == near(full)
    assert queue(0.3, Deterministic(2), room).probability({0}) == near(left[0] / scale)
    if room <= 3:
        formula = queue(lam, General("G"), room).probability({room})
        assert evaluate(formula, {lam: 0.3, "G": Deterministic(2)}) == near(full)


def test_a_long_queue_with_lognormal_service_obeys_pollaczek_and_khinchine():
    model = queue(0.3, with_mean("lognormal", 1, 0.5), 150)
    length = sum(n * model.probability({n}) for n in range(151))
    assert length == near(0.3 + 0.09 * 1.25 / (2 * 0.7))


def test_age_replacement():
    survival, up = math.exp(-0.25), 50 * math.sqrt(math.pi) * math.erf(0.5)
    cycle = up + 2 * survival + 10 * (1 - survival)
    model = age_replacement(
        Weibull(2, 100), Deterministic(sp.Symbol("T")), Deterministic(2), Exponential(0.1)
    )
    assert model.at({"T": 50}).availability() == near(up / cycle)
    assert model.at({"T": 50}).frequency("age") == near(survival / cycle)
    assert model.at({"T": 50}).mtsf() == near((up + 2 * survival) / (1 - survival))
    assert evaluate(model.availability(), {"T": 50}) == near(up / cycle)


def test_a_tie_between_fixed_times_goes_to_the_event_listed_first():
    model = age_replacement(Deterministic(5), Deterministic(5), Deterministic(1), Deterministic(3))
    assert model.availability() == near(5 / 8)
    assert model.simulate(800, 2, 1).availability().value == near(5 / 8)


@pytest.mark.parametrize(
    ("family", "rate", "availability", "mtsf"),
    [
        ("exponential", 0.05, 0.7223639495, 131.3500666),
        ("exponential", 0.1, 0.7455776098, 141.6595944),
        ("exponential", 0.2, 0.7534247747, 149.8287405),
        ("fixed", 0.05, 0.7593726440, 122.5533457),
    ],
)
def test_dairy_reference_values(family, rate, availability, mtsf):
    laws = {name: with_mean(family, mean) for name, mean in (DAIRY_MEANS | {"G4": 1 / rate}).items()}
    assert dairy().at(DAIRY_RATES | laws).availability() == near(availability)
    assert dairy().at(DAIRY_RATES | laws).mtsf() == near(mtsf)
    assert evaluate(dairy().availability(), DAIRY_RATES | laws) == near(availability)


def test_tiny_probabilities_keep_their_digits():
    model = queue(1e-9, Exponential(1e3), 6)
    ratio = Fraction(1, 10**12)
    assert model.probability({6}) == near(ratio**6 / sum(ratio**k for k in range(7)))
    assert model.mtsf() == near(10**9 * sum((6 - k) / ratio**k for k in range(6)))


def test_closed_classes_and_states_left_for_good():
    x = sp.Symbol("x", positive=True)
    events = [
        Event("choose", Deterministic(3), {"new": {"a": x, "scrap": 1 - x}}),
        Event("fail", Exponential(1), {"a": "b"}),
        Event("mend", Exponential(3), {"b": "a"}),
    ]
    model = Model(events, up={"new", "a"}, failed={"b"}, initial="new")
    assert model.availability() == 3 * x / 4
    assert model.mtsf().subs(x, 0.5) == sp.oo
    assert model.at({x: np.array([0, 0.4, 1])}).availability() == pytest.approx([0, 0.3, 0.75])
    assert model.at({x: np.array([0, 0.4, 1])}).mtsf() == pytest.approx([np.inf, np.inf, 4])
    assert model.at({x: 0.4}).probability("new") == 0


def test_a_rate_of_zero_never_happens():
    model = standby().at({lam: 0, "G": Weibull(2, 1)})
    assert (model.availability(), model.mtsf(), model.reliability(5), model.frequency("repair")) == (
        1,
        np.inf,
        1,
        0,
    )


def test_a_plant_that_starts_failed():
    model = Model([Event("mend", Deterministic(1), {"down": "up"})], up={"up"}, initial="down")
    assert (model.mtsf(), model.reliability(0), model.availability()) == (0, 0, 1)


def test_a_repair_that_takes_no_time():
    model = machine(Exponential(0.5), Deterministic(0))
    assert (model.availability(), model.frequency("repair")) == (1, near(0.5))


def test_a_repair_carried_through_a_loop_has_a_closed_form():
    """Demand swings during the repair. It ends at high demand with the two-state chain's own probability."""
    a, b = sp.symbols("a b", positive=True)
    events = [
        Event("repair", General("G"), {"high": "done high", "low": "done low"}),
        Event("fall", Exponential(a), {"high": "low"}),
        Event("rise", Exponential(b), {"low": "high"}),
    ]
    formula = Model(events, up={"done high"}, initial="high").availability()
    assert sp.simplify(formula - (b + a * General("G").transform(a + b)) / (a + b)) == 0


@pytest.mark.parametrize("family", ["uniform", "erlang", "gamma", "weibull", "lognormal"])
def test_a_family_by_mean_and_spread(family):
    law = with_mean(family, 7, cv=0.5).frozen()
    assert (law.mean(), law.std()) == (near(7), near(3.5))


@pytest.mark.parametrize(
    ("law", "transform"),
    [
        (Weibull(1e5, 10), math.exp(-math.gamma(1 + 1e-5))),
        (Lognormal(math.log(10), 1e-5), math.exp(-1)),
        (Gamma(1 / 400, 1 / 400), 41 ** (-1 / 400)),
        (stats.invgauss(0.15, scale=20), math.exp((1 - (1 + 0.2 * 3**2 / 20) ** 0.5) * 20 / 3)),
        (stats.wald(), math.exp(1 - 1.2**0.5)),
    ],
    ids=["narrow Weibull", "narrow lognormal", "steep gamma", "inverse Gaussian", "Wald"],
)
def test_the_standby_pair_with_an_awkward_density(law, transform):
    """`transform` is G*(0.1). A peak this narrow is a fixed time, to nine digits."""
    assert standby(0.1, law).mtsf() == pytest.approx(10 + 10 / (1 - transform), rel=1e-9)
