import pytest
import sympy as sp
from plants import lam, machine

from reliability import Deterministic, Exponential, General, break_even, elasticities, sweep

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
