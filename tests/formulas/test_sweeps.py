import math
import warnings
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from plants import lam, machine, standby

from reliability import (
    Deterministic,
    Erlang,
    Event,
    Exponential,
    General,
    Model,
    Weibull,
    break_even,
    elasticities,
    sweep,
)

model, x = machine(Exponential(lam), General("G")), sp.Symbol("x")
at = {lam: 0.1, "G": Deterministic(x), x: 4}


@pytest.mark.parametrize("measure", [model.availability(), lambda v: model.at(v).availability()])
def test_formulas_and_functions_serve_alike(measure):
    table = sweep({"A": measure}, {lam: [0.1, 0.2], "x": [1, 2, 3]}, at)
    assert list(table) == ["lambda", "x", "A"] and len(table) == 6
    assert list(table.A) == pytest.approx(list(1 / (1 + table["lambda"] * table.x)))
    assert list(elasticities(measure, at).elasticity) == pytest.approx([-0.4 / 1.4] * 2, rel=1e-8)
    assert break_even(measure, 0.5, x, (1, 100), at).value == pytest.approx(10, rel=1e-10)


def test_a_sweep_over_laws():
    table = sweep(model.availability(), {"G": [Deterministic(10), Exponential(1)]}, {lam: 0.1})
    assert list(table.value) == pytest.approx([0.5, 1 / 1.1])


def test_curves_that_never_cross_say_so():
    result = break_even(1 / x, 0, x, (-1, 2))
    assert not result and "never cross" in str(result)
    with pytest.raises(ValueError, match="never cross"):
        _ = result.value
    assert "equal" in str(break_even(x, x, x, (0, 1)))


def test_every_crossing_is_found():
    assert break_even(x**2, 3 * x - 2, x, (0, 4)).points == pytest.approx((1, 2))


def test_a_misspelt_or_missing_parameter():
    with pytest.raises(ValueError, match="'lamda'.*'lambda'"):
        sweep(model.availability(), {"lamda": [1]}, at)
    with pytest.raises(ValueError, match="needs a value for m_G"):
        sweep(model.availability(), {lam: [1]})


def test_two_crossings_among_small_rates():
    assert break_even((x - 1e-5) * (x - 1e-4), 0, x, (0, 1)).points == pytest.approx((1e-5, 1e-4))


def test_an_exact_fraction_has_an_elasticity():
    assert list(elasticities(x**3, {x: sp.Rational(1, 3)}).elasticity) == pytest.approx([3])


def test_a_loss_that_shrinks_has_a_positive_elasticity():
    price = sp.Symbol("price", positive=True)
    assert elasticities(price - 30, {price: 10}).elasticity[0] == pytest.approx(10 / 20)


def test_a_gap_that_dwindles_into_rounding_is_no_crossing():
    """The pairs are down for λ² and λ²/2 of the time."""
    first, second = (standby(lam, law).availability() for law in (Exponential(1), Deterministic(1)))
    for low in (0, 1e-9, 4e-7):
        result = break_even(first, second, lam, (low, 1))
        assert not result and result.leader == 2


@pytest.mark.parametrize("seed", range(5))
def test_noise_is_no_crossing_and_hides_none(seed):
    rng = np.random.default_rng(seed)

    def noisy(v):
        return (1 + v["x"] ** 4) * (1 + rng.uniform(-1e-8, 1e-8))

    assert not break_even(noisy, 1, x, (1e-6, 1))
    assert "equal" in str(break_even(noisy, 1 + x**4, x, (1e-6, 1)))
    assert break_even(noisy, 17, x, (1e-6, 5)).points == pytest.approx((2,))


@pytest.mark.parametrize("measure", [1 / (x - 1.1), lambda v: 1 / (float(v["x"]) - 1.1)])
def test_a_pole_changes_the_lead_without_a_crossing(measure):
    result = break_even(measure, 0, x, (0.001, 3))
    assert not result and result.poles == pytest.approx((1.1,))
    assert str(result).endswith("The second is larger from 0.001 to 1.1, and the first from 1.1 to 3.")
    assert break_even(measure, 1e4, x, (0.001, 3)).points == pytest.approx((1.1001,), rel=1e-12)


def test_crossings_at_an_end_close_together_or_only_touching():
    assert str(break_even(x, 0, x, (0, 1))) == "They cross at x = 0; above that, the first is larger."
    assert break_even((x - 2) * (x - 2.0001), 0, x, (0, 9)).points == pytest.approx((2, 2.0001), rel=1e-10)
    assert not break_even(x**2 + 4, 4 * x, x, (0, 9))


@pytest.mark.parametrize("value", [Decimal("0.25"), Fraction(1, 4), sp.sqrt(2) / 4, np.array(0.25)])
def test_any_kind_of_number_has_its_row(value):
    table = elasticities(1 / (1 + lam * x), {lam: value, x: 2})
    assert list(table.elasticity) == pytest.approx([-2 * float(value) / (1 + 2 * float(value))] * 2)


@pytest.mark.parametrize("coverage", [0.5, 0.999, 0.9999, 1])
def test_an_elasticity_beside_and_at_the_edge_of_a_range(coverage):
    """A duplex has MTSF (λ + μ + 2λc) / (2λ (λ + μ (1 - c)))."""
    events = [
        Event("first", Exponential(2e-5), {0: {1: x, 2: 1 - x}}),
        Event("second", Exponential(1e-5), {1: 2}),
        Event("repair", Exponential(0.1), {1: 0, 2: 1}),
    ]
    duplex = Model(events, up={0, 1}, initial=0)
    expected = coverage * (2e-5 / (0.10001 + 2e-5 * coverage) + 0.1 / (1e-5 + 0.1 * (1 - coverage)))
    for measure, accuracy in (duplex.mtsf(), 1e-11), (lambda v: duplex.at(v).mtsf(), 1e-6):
        assert elasticities(measure, {x: coverage}).elasticity[0] == pytest.approx(expected, rel=accuracy)


def test_a_tiny_elasticity_keeps_its_digits():
    """At a small rate the pair is down for λ² E[T²]/2 of the time, and E[T²] = x² Γ(1 + 2/k)."""
    k = sp.Symbol("k", positive=True)
    table = elasticities(standby(lam, Weibull(k, x)).availability(), {lam: 1e-9, x: 1, k: 2})
    expected = {"lambda": -1e-18, "x": -1e-18, "k": 0.5e-18 * (1 - np.euler_gamma)}
    assert dict(zip(table.parameter, table.elasticity, strict=True)) == pytest.approx(
        expected, rel=1e-6, abs=0
    )


def test_a_symbol_inside_a_value_and_a_formula_that_is_0_over_0():
    assert list(elasticities(x**2, {x: lam**3, lam: 2}).elasticity) == pytest.approx([6])
    assert list(elasticities((x**3 - lam**3) / (x - lam), {x: 2, lam: 2}).elasticity) == pytest.approx([1, 1])


def test_a_function_that_is_rounded_level_cornered_or_broken():
    def slope(function, value=2):
        return elasticities(lambda v: function(v["x"]), {x: value}).elasticity[0]

    with warnings.catch_warnings(action="ignore"):
        assert slope(lambda x: round(x**0.3, 5)) == pytest.approx(0.3, rel=0.01)
        assert slope(lambda x: round(1 - x / 5000, 6)) == pytest.approx(-4e-4, rel=0.1)
    assert slope(lambda x: 7) == slope(lambda x: min(x, 1.99)) == 0
    assert slope(lambda x: min(x, 2.001)) == pytest.approx(1)
    with pytest.warns(UserWarning, match="corner.*for a fall it is 1"):
        assert slope(lambda x: min(x, 2)) == 0
    with pytest.raises(ValueError, match="no steady slope in 'x'"):
        slope(math.floor)
    with pytest.raises(ValueError, match="when 'x' moves"):
        slope(lambda x: Erlang(x, 1).mean)


def test_the_stairs_of_one_minus_availability_are_no_crossings():
    def down(v):
        return v["x"] ** 2 / (1 + v["x"] + v["x"] ** 2)

    assert "equal" in str(break_even(lambda v: 1 - (1 - down(v)), down, x, (1e-9, 1)))
    assert break_even(lambda v: 1 - (1 - down(v)), 1e-10, x, (1e-9, 1)).points == pytest.approx(
        (1e-5,), rel=1e-4
    )


def test_a_zero_where_an_integral_leaves_no_digits():
    share = sp.Integral(sp.exp(-lam), (lam, 0, x))
    assert break_even(x * (2 * share - 1), 0, x, (0.1, 9)).points == pytest.approx((math.log(2),), rel=1e-7)


def test_two_formulas_cross_beyond_the_digits_of_a_float():
    """The pairs are down for about λ² and λ²x²/2 of the time."""
    first, second = (standby(lam, law).availability() for law in (Exponential(1), Deterministic(x)))
    for rate in (1e-6, 1e-9):
        assert break_even(first, second, x, (0.1, 10), {lam: rate}).points == pytest.approx(
            (2**0.5,), rel=3e-6
        )


def test_the_rounding_of_a_constant_is_no_crossing():
    assert "equal" in str(break_even(1 + (math.sqrt(2) - sp.sqrt(2)) * (x - 1), 1, x, (0, 3)))


@pytest.mark.parametrize("measure", [sp.floor(x), lambda v: math.floor(v["x"])])
def test_a_crossing_with_no_sharp_place(measure):
    result = break_even(measure, 2, x, (0, 5))
    assert result.stretches[0] == pytest.approx((2, 3), rel=1e-4) and "apart from" in str(result)


def test_a_lead_that_changes_often():
    """The first scan has too few points to see every crossing."""
    found = break_even(lambda v: math.cos(v["x"]), 0.99, x, (1, 100)).points
    assert len(found) == 30 and np.cos(found) == pytest.approx(0.99)
    with pytest.raises(ValueError, match="too often"):
        break_even(sp.sin(x), 0, x, (1, 1e6))


def test_a_measure_with_no_value_names_the_place():
    with pytest.raises(ValueError, match="no real value at x = -1"):
        sweep(sp.sqrt(x), {x: [1, -1]})
    with pytest.raises(ValueError, match="must give a number, not None"):
        sweep(lambda v: None, {x: [1]})


@pytest.mark.parametrize("seed", range(4))
def test_an_elasticity_is_within_its_stated_error_or_refused(seed):
    """The function is a power, with the stairs of 1 - availability or with random noise."""
    rng = np.random.default_rng(seed)
    for _ in range(25):
        power, size, noise = rng.uniform(0.5, 3), 10 ** rng.uniform(-15, -5), 10 ** rng.uniform(-12, -3)

        def stairs(v, power=power, size=size):
            return 1 - (1 - size * v["x"] ** power)

        def noisy(v, power=power, noise=noise):
            return v["x"] ** power * (1 + noise * rng.normal())

        with warnings.catch_warnings(record=True, action="always") as said, suppress(ValueError):
            found = elasticities(noisy if seed % 2 else stairs, {x: 1}).elasticity[0]
            error = 2 * float(str(said[0].message).split("±")[1][:-1]) if said else 2e-3 * power
            assert found == pytest.approx(power, abs=error)


def test_a_step_elsewhere_leaves_a_formulas_slope_alone():
    assert elasticities(x * sp.Heaviside(2.0001 - x), {x: 2}).elasticity[0] == 1


def test_a_function_that_is_very_steep_at_its_edge():
    found = elasticities(lambda v: 1 / (1e-9 + (1 - v["x"])) if v["x"] <= 1 else math.nan, {x: 1})
    assert found.elasticity[0] == pytest.approx(1e9, rel=1e-6)


@pytest.mark.parametrize("seed", [*range(5), 44, 86])
def test_the_zeros_and_poles_of_a_random_fraction(seed):
    """It is built from them, on scales far apart, and multiplied out. Seed 86 has two close poles."""
    rng = np.random.default_rng(seed)
    places = [sp.Rational(f"{place:.3g}") for place in 10 ** rng.uniform(-6, 3, 5)]
    zeros, poles = sorted(places[:3]), sorted(places[3:])
    top, bottom = (sp.expand(sp.prod(x - place for place in part)) for part in (zeros, poles))
    result = break_even(sp.expand(top + bottom) / bottom, 1, x, (1e-7, 1e4))
    assert result.points == pytest.approx(list(map(float, zeros)), rel=1e-7)
    assert result.poles == pytest.approx(list(map(float, poles)), rel=1e-7)
    assert result.leader == 2
