"""A closed form, given numbers, keeps nine digits where floats alone would not."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from plants import age_replacement, lam, machine, queue, standby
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
    check_formula,
    evaluate,
    sweep,
    with_mean,
)

a, b, c = sp.symbols("a b c", positive=True)
LAWS = [
    Deterministic(0.7),
    Uniform(1, 2),
    Erlang(3, 0.7),
    Gamma(0.3, 0.7),
    Weibull(0.6, 3),
    Weibull(40, 3),
    Lognormal(0.3, 1.2),
    stats.invgauss(0.5, scale=3),
    stats.fisk(4, scale=3),
]


@pytest.mark.parametrize("law", LAWS, ids=lambda law: getattr(law, "dist", law).__class__.__name__)
def test_a_small_rate_keeps_its_digits(law):
    """To first order the standby pair has MTSF 1/(λ² E[T]), and is down for λ² E[T²]/2 of the time."""
    frozen = law if hasattr(law, "dist") else None if isinstance(law, Deterministic) else law.frozen()
    mean, square = (frozen.mean(), frozen.moment(2)) if frozen else (0.7, 0.49)
    values = {lam: 1e-13, "G": law}
    assert evaluate(standby().mtsf(), values) == pytest.approx(1e26 / mean, rel=1e-9)
    assert evaluate(1 - standby().availability(), values) == pytest.approx(
        1e-26 * square / 2, rel=1e-7, abs=0
    )


@pytest.mark.parametrize("law", LAWS, ids=lambda law: getattr(law, "dist", law).__class__.__name__)
def test_the_closed_form_equals_the_number_at_any_rate(law):
    model, rates = queue(lam, General("G"), 4), np.geomspace(1e-9, 1e3, 5)
    values = {lam: rates, "G": law}
    assert evaluate(model.probability(4), values) == pytest.approx(
        model.at(values).probability(4), rel=1e-8, abs=0
    )


def carried(last):
    """A repair that runs on through two failures, at rates a and b, and perhaps back round."""
    events = [
        Event("a", Exponential(a), {0: 1, 1: 2}),
        Event("b", Exponential(b), {2: 3}),
        Event("c", Exponential(c), last),
        Event("repair", General("G"), {1: 0, 2: 0, 3: 0}),
    ]
    return Model(events, up={0, 1}, initial=0)


@pytest.mark.parametrize("rate", [0.1, 0.3 / 3, 0.1 + 1e-13])
def test_rates_that_coincide(rate):
    """During a repair of 10 hours the failures are a Poisson process, and a cycle lasts 20."""
    share = evaluate(carried({}).probability(2), {a: 0.1, b: rate, "G": Deterministic(10)})
    assert share == pytest.approx(10 * (1 - 2 / math.e) / 20, rel=1e-9)


@pytest.mark.parametrize("law", [Deterministic(2), Weibull(2, 3)], ids=str)
def test_a_loop_with_complex_rates_of_decay(law):
    model, values = carried({3: 1}), {a: np.array([1, 1.5, 30]), b: 1, c: 1, "G": law}
    assert evaluate(model.availability(), values) == pytest.approx(model.at(values).availability(), rel=1e-9)


def test_a_zero_gives_the_limit_if_there_is_one():
    assert evaluate((1 - sp.exp(-3 * a)) / a, {a: 0}) == pytest.approx(3, rel=1e-15)
    assert evaluate(standby().mtsf(), {lam: 0, "G": Uniform(1, 2)}) == np.inf
    assert evaluate(1 - a - b, {a: 0.9, b: 0.1}) == 0
    assert np.isnan(evaluate(a / (a + b), {a: 0, b: 0}))
    assert np.isnan(evaluate(sp.sqrt(a - b), {a: 1, b: 2}))


@pytest.mark.parametrize(
    ("life", "running"),
    [
        (Weibull(2, 1e4), lambda age: 1e4 * math.sqrt(math.pi) / 2 * math.erf(age / 1e4)),
        (
            Weibull(0.5, 100),
            lambda age: 200 * (1 - (1 + (age / 100) ** 0.5) * math.exp(-((age / 100) ** 0.5))),
        ),
        (Uniform(1000, 3000), lambda age: min(age, 2000)),
        (stats.uniform(1000, 2000), lambda age: min(age, 2000)),
        (Deterministic(2000), lambda age: min(age, 2000)),
        (with_mean("lognormal", 2000, 0.001), lambda age: min(age, 2000)),
    ],
)
def test_a_race_can_be_swept(life, running):
    """Either kind of replacement takes 10 hours on average."""
    model = age_replacement(General("F"), Deterministic(a), Exponential(0.1), Exponential(0.1))
    table = sweep(model.availability(), {a: [500, 5000]}, {"F": life})
    assert list(table.value) == pytest.approx([1 / (1 + 10 / running(age)) for age in table.a], rel=1e-9)


def test_a_race_of_two_densities():
    """Weibull times of one shape have a Weibull minimum."""
    model = age_replacement(Weibull(2, a), Weibull(2, b), Exponential(1), Exponential(1))
    running = 3e3 * 4e3 / 5e3 * math.sqrt(math.pi) / 2
    assert evaluate(model.availability(), {a: 3e3, b: 4e3}) == pytest.approx(
        running / (running + 1), rel=1e-11
    )


@pytest.mark.parametrize("law", [Weibull(1, 5), stats.expon(scale=5)], ids=["ours", "scipy"])
def test_a_formula_can_be_sent_to_a_worker(law):
    formula = pickle.loads(pickle.dumps(standby(lam, law).mtsf()))
    assert evaluate(formula, {lam: 0.1}) == pytest.approx((2 * 0.1 + 0.2) / 0.1**2, rel=1e-12)
    assert float(formula.subs(lam, 0.1)) == pytest.approx(40, rel=1e-12)


def test_a_value_may_be_a_formula_in_another():
    model = machine(Exponential(a), Exponential(1))
    assert model.at({a: 2 * b, b: np.array([1, 2])}).availability() == pytest.approx([1 / 3, 1 / 5])
    assert machine(Exponential(a), Exponential(b)).at({a: b, b: a}).availability() == a / (a + b)


def test_an_array_that_waits_is_not_replaced_in_part():
    model = machine(Exponential(a * b), Exponential(a)).at({a: np.array([1, 2])})
    with pytest.raises(ValueError, match="'a' already has its values"):
        model.at({a: 3, b: 1})


def test_a_slip_among_large_values_is_caught():
    assert not check_formula(sp.Min(a, 20), a)
    with pytest.raises(ValueError, match="f is an undefined function"):
        check_formula(sp.Function("f")(a), a)


def test_a_formula_in_cases_keeps_its_digits():
    cases = sp.Piecewise(((1 - sp.exp(-a)) / a, sp.Eq(1 - b - c, 0)), (sp.oo, (b > 0.5) | (c > 2)), (2, True))
    assert evaluate(cases, {a: 1e-12, b: np.array([0.9, 0.8, 0.1]), c: 0.1}) == pytest.approx(
        [1, np.inf, 2], rel=1e-11
    )


def test_a_function_passes_on_the_rounding_of_its_argument():
    assert evaluate(sp.log(1 + a), {a: 1e-13}) == pytest.approx(1e-13, rel=1e-9, abs=0)
    assert evaluate(sp.Max(sp.exp(a) - 1, 0), {a: 1e-13}) == pytest.approx(1e-13, rel=1e-9, abs=0)


def test_zero_over_rounding_noise_is_not_taken_for_zero():
    formula = lam / (lam + (a + b) * c - a * c - b * c)  # 1, though the divisor leaves noise in floats
    rates = np.random.default_rng(0).uniform(0.1, 1, (3, 20))
    assert evaluate(formula, {lam: 0, **dict(zip((a, b, c), rates, strict=True))}) == pytest.approx(1)


def test_a_sum_that_cancels_keeps_its_digits():
    """The mean life of n units in parallel, by inclusion and exclusion, is the harmonic number."""
    k = sp.Symbol("k", integer=True)
    life = sp.Sum((-1) ** (k + 1) * sp.binomial(a, k) / k, (k, 1, a))
    expected = [float(sp.harmonic(n)) for n in (3, 80)]
    assert evaluate(life, {a: np.array([3, 80])}) == pytest.approx(expected, rel=1e-12)
    assert evaluate(sp.Sum(a**k, (k, 0, sp.oo)), {a: 0.75}) == 4
    with pytest.raises(ValueError, match="whole numbers"):
        evaluate(life, {a: 2.5})
    with pytest.raises(ValueError, match="polylog cannot be evaluated"):
        evaluate(sp.polylog(3, a), {a: 0.5})


def test_a_factor_too_small_for_a_float_still_counts():
    assert evaluate(sp.exp(-a) * b, {a: 760, b: 1e300}) == pytest.approx(
        math.exp(300 * math.log(10) - 760), rel=1e-9, abs=0
    )


def test_a_whole_number_of_intervals_is_whole():
    values = {a: np.array([0.3, 0.7, 0.35, 1.2]), b: 0.1}
    assert list(evaluate(sp.floor(a / b), values)) == [3, 7, 3, 12]
    assert list(evaluate(sp.ceiling(a / b), values)) == [3, 7, 4, 12]
    assert evaluate(sp.Mod(a, b), values) == pytest.approx([0, 0, 0.05, 0])


def test_a_moment_that_lies_beyond_the_rule_is_refused():
    """A Lomax law of shape c has E[T²] = 2 / ((c - 1)(c - 2)), if c > 2."""
    square = General("G").transform(a).diff(a, 2).subs(a, 0)
    assert evaluate(square, {"G": stats.lomax(2.5)}) == pytest.approx(2 / 0.75, rel=1e-9)
    for shape in (1.5, 2.05):
        with pytest.raises(ValueError, match="nine digits"):
            evaluate(square, {"G": stats.lomax(shape)})
