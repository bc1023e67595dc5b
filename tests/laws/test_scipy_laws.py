"""Any law of SciPy's reaches nine digits in a model and in a formula. The witness is mpmath."""

import pickle

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from engineers_laws import cases, histogram, trapezium
from plants import age_replacement, lam, machine, standby
from scipy import stats

from reliability import Deterministic, Event, Exponential, General, Model, Weibull, evaluate
from reliability.laws.from_scipy import as_distribution

CASES = cases()
age = sp.Symbol("age", positive=True)
pair = standby()
replaced = age_replacement(General("G"), Deterministic(age), Exponential(1), Exponential(1))


def assert_both(model, measure, values, expected):
    assert measure(model.at(values)) == pytest.approx(float(expected), rel=1e-9, abs=0)
    assert evaluate(measure(model), values) == pytest.approx(float(expected), rel=1e-9, abs=0)


def assert_textbook(case, rate, limit):
    """Gnedenko's cold standby pair, and Barlow and Proschan's replacement at an age."""
    second_failure = case.mean_of(lambda t: -mp.expm1(-rate * t))
    assert_both(pair, Model.mtsf, {lam: rate, "G": case.law}, (1 + 1 / second_failure) / rate)
    running = limit - case.mean_of(lambda t: limit - t, end=limit)
    assert_both(
        replaced, lambda m: m.frequency(["planned", "forced"]), {age: limit, "G": case.law}, 1 / (running + 1)
    )


@pytest.mark.parametrize("name", CASES)
def test_a_law_in_a_model_a_formula_and_a_simulation(name):
    case = CASES[name]
    assert_textbook(case, 0.01, 2.2)
    draws = as_distribution(case.law).sample(np.random.default_rng(1), 4000)
    assert np.exp(-draws).mean() == pytest.approx(float(case.mean_of(lambda t: mp.exp(-t))), abs=0.02)


@pytest.mark.parametrize("seed", range(8))
def test_random_corners_on_scales_far_apart(seed):
    rng = np.random.default_rng(seed)
    edges = np.cumsum(10 ** rng.uniform(-3, 4, 4 if seed % 2 else 7))
    case = (
        trapezium(*edges)
        if seed % 2
        else histogram(rng.choice([0, 1, 30, 10_000], 6) + [1, 0, 0, 0, 0, 1], edges)
    )
    assert_textbook(case, 10 ** rng.uniform(-9, 1), rng.uniform(edges[0], edges[-1]))


def test_corners_are_read_or_found():
    assert list(as_distribution(CASES["a rare week"].law).corners) == [1, 4, 24, 25, 168, 169]
    assert list(as_distribution(CASES["shifted and scaled"].law).corners) == [1, 1.9, 4]
    assert list(as_distribution(CASES["four points"].law).corners) == pytest.approx([0.02, 3, 700])
    assert not len(as_distribution(CASES["Lindley, mixed"].law).corners) and not len(Weibull(2, 3).corners)


def test_a_spike_that_nothing_points_to():
    class Spiked(stats.rv_continuous):
        def _pdf(self, t):
            return 0.999 * np.exp(-t) + 0.001 * stats.norm.pdf(t, 5000, 0.01)

        def _cdf(self, t):
            return -0.999 * np.expm1(-t) + 0.001 * stats.norm.cdf(t, 5000, 0.01)

    assert_both(pair, Model.mtsf, {lam: 1, "G": Spiked(a=0)}, 1 + 1 / (1 - 0.999 / 2))


def test_a_density_that_is_infinite_at_both_ends():
    """The arcsine law on (2, 4) has the transform exp(-3s) I₀(s)."""
    assert_both(
        pair,
        Model.mtsf,
        {lam: 0.5, "G": stats.arcsine(2, 2)},
        2 + 2 / (1 - mp.exp(-1.5) * mp.besseli(0, 0.5)),
    )


@pytest.mark.parametrize("shape", [0.4, 1.2, 3])
def test_a_shifted_weibull_life_in_a_race(shape):
    running = 1 + mp.quad(lambda t: mp.exp(-(t**shape)), [0, 1e-9, 1e-3, 1.5])
    values = {age: 2.5, "G": stats.weibull_min(shape, loc=1)}
    assert_both(replaced, Model.availability, values, running / (running + 1))


def test_a_shifted_life_against_a_weibull_age():
    running = mp.quad(lambda t: mp.exp(-(max(t - 1, 0) ** 0.8) - (t / 3) ** 2), [0, 1, 1.001, 3, 40])
    model = age_replacement(stats.weibull_min(0.8, loc=1), Weibull(2, age), Exponential(1), Exponential(1))
    assert_both(model, Model.availability, {age: 3}, running / (running + 1))


def test_a_law_known_only_by_its_cdf():
    class Plain(stats.rv_continuous):
        def _cdf(self, t):
            return -np.expm1(-t)

    assert_both(pair, Model.mtsf, {lam: 0.05, "G": Plain(a=0)}, 1.1 / 0.05**2)


def _by_real_cdf(cdf):
    class Real(stats.rv_continuous):
        def _cdf(self, t):
            return cdf(np.real(t))

    return Real(a=0)


@pytest.mark.parametrize("name", ["Lindley, mixed", "shifted and scaled"])
@pytest.mark.parametrize("from_above", [False, True])
def test_a_cdf_that_takes_only_real_times(name, from_above):
    case = CASES[name]
    cdf = (lambda t: 1 - (1 - case.law.cdf(t))) if from_above else case.law.cdf
    assert_textbook(case._replace(law=_by_real_cdf(cdf)), 0.01, 2.2)


def test_a_cdf_through_points():
    points, counts = [0, 2, 7, 30], [3, 5, 2]
    law = _by_real_cdf(lambda t: np.interp(t, points, np.cumsum([0, *counts]) / 10))
    assert_textbook(histogram(counts, points)._replace(law=law), 0.01, 2.2)


def test_a_tail_that_outruns_the_floats():
    assert machine(Exponential(1), stats.pareto(1.02)).availability() == pytest.approx(1 / 52, rel=1e-9)


def test_two_laws_of_one_name_race_in_a_formula():
    """Densities 2t and t/2: the second wins with chance ∫ t/2 (1 - t²) dt = 1/8."""
    first, second = stats.triang(1), stats.triang(1, scale=2)
    events = [
        Event("a", first, {0: 1}),
        Event("b", second, {0: 2}),
        Event("c", Exponential(lam), {1: 0, 2: 0}),
    ]
    model = Model(events, up={0}, initial=0)
    share = pickle.loads(pickle.dumps(model.frequency("b") / model.frequency("c")))
    assert evaluate(share, {lam: 1}) == pytest.approx(1 / 8, rel=1e-10)


class _Short(stats.rv_continuous):
    def _pdf(self, t):
        return 0.98 * np.exp(-t)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (stats.Normal(mu=9, sigma=1), "starts at -inf.*truncate"),
        (stats.Uniform(a=[1, 2], b=3), "one valid law"),
        (stats.triang(2), "one valid law"),
        (stats.poisson(3), "continuous"),
        (stats.ecdf([1, 2, 4]), "observed times.*rv_histogram"),
        (_by_real_cdf(lambda t: 1 - (1 + t) ** -1.5), "tail is too long.*`_pdf` beside its `_cdf`"),
        (_by_real_cdf(lambda t: 0.9 * stats.expon.cdf(t)), "does not reach 1"),
        (_by_real_cdf(lambda t: np.round(stats.expon.cdf(t), 6)), "too rough"),
        (stats.expon, "must be frozen"),
        (stats.Normal, "must be a law"),
        (stats.halfcauchy(), "no finite mean"),
        (_Short(a=0, b=50), "adds up to 0.98"),
    ],
)
def test_what_is_no_law_of_a_time_is_refused(law, message):
    with pytest.raises(ValueError, match=message):
        standby(0.1, law).mtsf()
