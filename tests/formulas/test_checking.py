"""check_formula accuses only on good evidence, and says what is wrong."""

import math
import re

import numpy as np
import pytest
import sympy as sp
from plants import lam, machine, standby
from scipy.special import betainc, ndtr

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
    with_mean,
)

a, b, p = sp.symbols("a b p", positive=True)
G, mtsf = General("G"), standby().mtsf()


def first_wins(first, second):
    events = [Event("x", first, {0: 1}), Event("y", second, {0: 2}), Event("r", Exponential(1), {1: 0, 2: 0})]
    model = Model(events, up={0}, initial=0)
    return model.frequency("x") / model.frequency("r")


def test_weibull_clocks_of_one_shape_race_as_their_rates_do():
    chance = first_wins(Weibull(p, a ** (-1 / p)), Weibull(p, b ** (-1 / p)))
    assert check_formula(a / (a + b), chance)
    wrong = check_formula(b / (a + b), chance)
    assert not wrong and 0.5 < wrong.values["p"] < 4
    for shape in (0.024, 3, 2000):
        assert evaluate(chance, {a: 0.021, b: 0.02, p: shape}) == pytest.approx(21 / 41, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_races_on_scales_far_apart_meet_their_closed_forms(seed):
    rng = np.random.default_rng(seed)
    rate, shape, sigma = 10 ** rng.uniform([-9, -2, -3], [9, 3, 0.5])
    gammas = first_wins(Gamma(p, a), Gamma(2 * p, b))
    assert evaluate(gammas, {p: shape, a: rate, b: 2.1 * rate}) == pytest.approx(
        betainc(shape, 2 * shape, 1 / 3.1), rel=1e-9
    )
    lognormals = first_wins(Lognormal(sp.log(a), 3 * p), Lognormal(sp.log(b), 4 * p))
    values = {p: sigma, a: rate * math.exp(15 * sigma), b: rate}
    assert evaluate(lognormals, values) == pytest.approx(ndtr(-3), rel=1e-9)


def test_fixed_times_tie_as_in_the_model():
    assert evaluate(first_wins(Deterministic(a + b), Deterministic(p)), {a: 0.1, b: 0.2, p: 0.3}) == 1
    assert evaluate(first_wins(Deterministic(a), Deterministic(p)), {a: 0.3 + 1e-15, p: 0.3}) == 1


def test_no_accusation_at_senseless_values():
    assert check_formula(sp.sqrt((1 - a - b) ** 2), 1 - a - b)
    n = sp.Symbol("n", integer=True)
    assert check_formula(sp.floor(n / 2) + sp.ceiling(n / 2), n)
    assert check_formula(
        sp.Piecewise((0, p < a), ((p - a) / (b - a), p < b), (1, True)),
        first_wins(Uniform(a, b), Deterministic(p)),
    )


def test_the_chances_of_a_branch_sum_to_one():
    minor, major = sp.symbols("minor major", positive=True)
    events = [
        Event("failure", Exponential(lam), {0: {1: minor, 2: major}}),
        Event("reset", Exponential(a), {1: 0}),
        Event("repair", Exponential(b), {2: 0}),
    ]
    model = Model(events, up={0}, initial=0)
    right = check_formula(1 / (1 + lam * (minor / a + (1 - minor) / b)), model.availability())
    assert right.proved and str(right).startswith("They agree, where minor = 1 - major")
    wrong = check_formula(1 / (1 + lam * (major / a + minor / b)), model.availability())
    assert not wrong and model.at(wrong.values).availability() == pytest.approx(wrong.derived)


@pytest.mark.parametrize(
    "law", [Uniform(a, b), Uniform(*sp.symbols("low high")), Erlang(p, a), Weibull(p, a)]
)
def test_the_model_accepts_the_example(law):
    model = standby(lam, law)
    wrong = check_formula(2 / lam + 1 / (lam**2 * law.mean), model.mtsf())
    assert not wrong and model.at(wrong.values).mtsf() == pytest.approx(wrong.derived, rel=1e-9)


def test_a_formula_may_hold_sums_and_limits():
    k = sp.Symbol("k")
    poisson = sp.exp(-a * b) * sp.Sum((a * b) ** k / sp.factorial(k), (k, 0, p - 1))
    chance = first_wins(Erlang(p, a), Deterministic(b))
    assert check_formula(1 - poisson, chance) and not check_formula(poisson, chance)
    assert check_formula(sp.Limit(k * (k + a) / (k**2 + k * b), k, 0), a / b)


def test_a_gap_within_a_solvers_accuracy_is_no_accusation():
    with pytest.raises(ValueError, match="could not be decided.*numerical solver"):
        check_formula(sp.Rational(1, 3), 0.3333335)
    assert not check_formula(sp.Rational(1, 3), 0.33334)


def test_a_given_value_may_be_a_formula_in_another():
    assert check_formula(a + b, a * b, {a: 1 / b, b: 50}).values == {"a": 0.02, "b": 50}


def test_no_accusation_from_the_last_digit_of_a_float():
    assert check_formula(
        (sp.exp(math.sqrt(2) * a) - 1 - sp.sqrt(2) * a - a**2) * 1.0,
        sp.exp(sp.sqrt(2) * a) - 1 - sp.sqrt(2) * a - a**2,
    )


@pytest.mark.parametrize("formula", [sp.sqrt(-a), sp.Integral(1 / (1 + b), (b, a, sp.oo))])
def test_it_says_when_it_cannot_decide(formula):
    with pytest.raises(ValueError, match="could not be decided"):
        check_formula(formula, a)


def test_a_symbol_matches_in_any_spelling():
    assert check_formula(mtsf.subs(lam, sp.Symbol("λ")), mtsf).proved


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        (mtsf.subs(lam, a), "holds a, which.*G, lambda"),
        (2 * mtsf, "2 times"),
        (-mtsf, "sign"),
        (1 / mtsf, "upside down"),
        (1 - mtsf, "complement"),
        (2 / lam, "also depends on G"),
        (2 / lam + 1 / (lam**2 * G.mean), "right if G is exponential"),
        (mtsf - 1 / lam, "short by 1/lambda"),
    ],
)
def test_a_common_slip_is_named(formula, hint):
    assert re.search(hint, str(check_formula(formula, mtsf)))


@pytest.mark.parametrize(
    ("other", "advice"),
    [
        (standby(), "one of its measures"),
        (standby().mtsf, "Call it"),
        ("1/lambda", "expand"),
        (..., "SymPy"),
        (None, "SymPy"),
        ([a], "SymPy"),
        (sp.Eq(a, b), "right side"),
    ],
)
def test_what_is_no_formula_is_refused(other, advice):
    for pair in (other, a), (a, other):
        with pytest.raises(ValueError, match=advice):
            check_formula(*pair)


def test_constants_with_many_digits():
    model = machine(Exponential(lam), with_mean("uniform", a, 0.3))
    assert check_formula(1 / (1 + lam * a), model.availability())
