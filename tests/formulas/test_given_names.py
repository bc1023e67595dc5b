"""A value under a name that the reader sees takes effect or draws a warning."""

import pytest
import sympy as sp
from plants import lam, machine

from reliability import Exponential, General, break_even, elasticities, evaluate, minimum, sweep

pytestmark = pytest.mark.filterwarnings("error")
alpha1 = sp.Symbol("alpha1", positive=True)
model = machine(Exponential(lam), General("G1"))
values = {"lambda": 1, "alpha1": 1, "G1": Exponential(alpha1), "alpha2": 7, "lambda1": 7, "C0": 7}
measures = [model.availability(), lambda v: model.at(v, strict=False).availability()]


@pytest.mark.parametrize("name", ["λ", "lam", "lambda_", r"\lambda", "𝜆", sp.Symbol("λ")])
def test_any_spelling_takes_effect(name):
    given = {name: 3, "α₁": 1, "G₁": Exponential(alpha1)}
    assert evaluate(model.availability(), given) == model.at(given).availability() == pytest.approx(1 / 4)
    with pytest.warns(UserWarning, match="name the same parameter"):
        assert evaluate(model.availability(), values | {name: 3}) == pytest.approx(1 / 4)
    with pytest.warns(UserWarning, match="name the same parameter"):
        assert model.at(values | {name: 3}, strict=False).availability() == pytest.approx(1 / 4)


@pytest.mark.parametrize("measure", [*measures, lambda v: v["alpha1"] / (v["alpha1"] + v["lambda"])])
def test_any_spelling_can_be_varied(measure):
    assert sweep(measure, {"λ": [1, 3]}, values).to_dict("list") == {"λ": [1, 3], "value": [0.5, 0.25]}
    assert break_even(measure, 0.75, "α₁", (1, 9), values).value == pytest.approx(3)
    assert minimum(measure, "lam", (1, 9), values).best == pytest.approx(0.1)
    assert elasticities(measure, values, ["α_1"]).elasticity[0] == pytest.approx(0.5)
    with pytest.warns(UserWarning, match="name the same parameter"):
        assert sweep(measure, {"alpha1": [1]}, values | {"λ": 3}).value[0] == pytest.approx(0.25)


@pytest.mark.parametrize("name", ["lamdba", "Lambda", "alpah1", "m_G1"])
def test_a_near_miss_draws_a_warning(name):
    with pytest.warns(UserWarning, match=f"'{name}' is passed over") as caught:
        evaluate(model.availability(), values | {name: 3})
    assert caught[0].filename == __file__


@pytest.mark.parametrize("slip", [{"G": 5}, {"lambda": Exponential(1)}])
def test_a_number_for_a_law_or_a_law_for_a_number_draws_a_warning(slip):
    with pytest.warns(UserWarning, match="is passed over"):
        evaluate(General("G").transform(lam), slip)


def test_a_name_that_a_function_ignores_draws_a_warning():
    with pytest.warns(UserWarning, match="Nothing changes with 'rate'"):
        sweep(measures[1], {"rate": [1, 2]}, values)


def test_a_value_that_comes_too_late_draws_a_warning():
    plant = model.at(values, strict=False)
    plant.at(values, strict=False)
    with pytest.warns(UserWarning, match="an earlier at"):
        plant.at({"λ": 3}, strict=False)


def test_two_symbols_that_look_alike_stay_apart():
    assert evaluate(lam - sp.Symbol("lam"), {"lambda": 3, "lam": 1}) == 2
    with pytest.raises(ValueError, match="could mean"):
        evaluate(lam - sp.Symbol("lam"), {"λ": 3})
