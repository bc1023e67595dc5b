"""The working that is shown, and the check of a reader's own formula."""

import math
from xml.etree import ElementTree

import pytest
import sympy as sp
from plants import dairy, lam, queue, standby

from reliability import Deterministic, Equations, Event, Exponential, General, Model, check_formula
from reliability.derivation.notation import s, t

G = General("G")


def test_the_kernel_of_the_standby_pair():
    derivation = standby().derivation()
    assert derivation.transitions[sp.Function("q_11^(0)")(t)] == (1 - sp.exp(-lam * t)) * G.density(t)
    assert derivation.probabilities["p_12"] == G.transform(lam)
    assert derivation.sojourn_times["mu_1"] == (1 - G.transform(lam)) / lam
    assert derivation.sojourn_times["m_1"] == G.mean


@pytest.mark.parametrize(
    ("model", "event"), [(standby(), "repair"), (dairy(), "H1"), (queue(lam, G, 3), "arrival")]
)
def test_the_displayed_steps_lead_to_the_models_measures(model, event):
    derivation = model.derivation()
    assert check_formula(derivation.reliability().value, model.mtsf())
    assert check_formula(derivation.availability().value, model.availability())
    assert check_formula(derivation.busy(event).value, model.busy(event))
    assert check_formula(derivation.visits(event).value, model.frequency(event))


def test_the_solution_solves_the_displayed_transforms():
    working = dairy().derivation().availability()
    solved = sp.solve([left - right for left, right in working.transforms.items()], list(working.transforms))
    formula = sp.Symbol("A_0^*")
    for _ in range(3):
        formula = formula.xreplace(dict(working.solution))
    assert check_formula(formula, solved[sp.Symbol("A_0^*")]).proved


def test_the_transform_of_one_machine():
    model = Model([Event("f", Exponential(lam), {"up": "down"}), Event("r", G, {"down": "up"})], {"up"}, "up")
    assert (
        sp.simplify(model.derivation().availability().transform - 1 / (s + lam - lam * G.transform(s))) == 0
    )
    assert model.derivation().numbers == {"up": 0, "down": 1}


def test_many_states_are_folded_before_they_are_solved():
    rates = sp.symbols("x1:13", positive=True)
    events = [Event(f"f{k}", Exponential(x), {0: k}) for k, x in enumerate(rates, 1)]
    model = Model([*events, Event("r", G, dict.fromkeys(range(1, 13), 0))], {0}, 0)
    assert sp.simplify(model.derivation().availability().value - 1 / (1 + sum(rates) * G.mean)) == 0


def test_a_wrong_formula_comes_with_an_example():
    """It is right for exponential repair alone."""
    verdict = check_formula(2 / lam + 1 / (lam**2 * G.mean), standby().mtsf())
    rate, law = verdict.values["lambda"], verdict.values["G"]
    assert not verdict and isinstance(law, Deterministic)
    assert verdict.yours == pytest.approx(2 / rate + 1 / (rate**2 * law.value))
    assert verdict.derived == pytest.approx((1 + 1 / (1 - math.exp(-rate * law.value))) / rate)
    assert "They differ" in str(verdict)


def test_a_right_formula_in_another_shape_and_other_symbols():
    plain = sp.Symbol("lambda")
    assert check_formula(1 / plain + 1 / (plain - plain * G.transform(plain)), standby().mtsf()).proved
    assert not check_formula(standby().mtsf() * (1 + sp.Rational(1, 10**11)), standby().mtsf())


def test_a_long_formula_is_broken_over_lines():
    terms = sp.symbols("x:60")
    lines = Equations({"y": sum(terms) / (1 + sum(terms))}).latex.splitlines()
    assert max(line.count("x_") for line in lines) <= 20
    assert sum(line.count("x_") for line in lines) == 120


def test_names_stay_text_in_formulas_and_pictures():
    odd = ["$x$", "<b>&", "a\\nb{", "=SUM(A1)"]
    assert Equations({sp.Symbol("50% of $x$"): 1}).latex.count(r"\$") == 2
    model = Model([Event("<i>", Deterministic(1), dict(zip(odd, odd[1:], strict=False)))], odd[:1], odd[0])
    words = "".join(ElementTree.fromstring(model._repr_svg_()).itertext())
    assert all(name in words for name in [*odd, "<i>"])


def test_the_picture_tells_the_kinds_of_state_apart():
    events = [Event("f", Exponential(1), {0: 1, 1: 2}), Event("r", G, {1: 3, 2: 3})]
    svg = ElementTree.fromstring(Model(events, up={0, 1}, failed={2}, initial=0)._repr_svg_())
    shapes = {
        node.findtext(".//{*}text"): node[1].attrib for node in svg.iter() if node.get("class") == "node"
    }
    assert len({shapes[state]["fill"] for state in "023"}) == 3
    assert [state for state, look in shapes.items() if "stroke-dasharray" in look] == ["2"]


@pytest.mark.parametrize(("arrows", "wrapped"), [(1, False), (6, True)])
def test_labels_are_wrapped_before_a_wide_picture_is_shrunk(arrows, wrapped):
    event = Event("the bottle filler is mended", Deterministic(1), {k: k + 1 for k in range(arrows)})
    assert (
        event.name not in "".join(ElementTree.fromstring(Model(event, 0, 0)._repr_svg_()).itertext())
    ) == wrapped


def test_the_picture_and_its_alt_text_show_pauses_and_restarts():
    events = [
        Event("wear", G, {"on": "broken"}, paused="off", restarted_by="service"),
        Event("switch", Exponential(sp.Symbol("lambda_1")), {"on": "off", "off": "on"}),
        Event("service", Exponential(sp.Symbol("service_rate")), {"off": "on", "broken": "on"}),
    ]
    drawing = Model(events, up="on", failed="broken", initial="on").diagram({"on": "at\nwork"})
    svg = ElementTree.fromstring(drawing._repr_svg_())
    words = [node.text.strip() for node in svg.findall(".//{*}text")]
    assert words.count("[wear paused]") == words.count("restarts wear") == 1
    assert {"λ₁", "service_rate"} <= set(words)
    assert svg.get("aria-label") == drawing.alt
    assert "Up: on (at work). Down, not failed: off. Failed: broken." in drawing.alt
    assert "wear leads from on to broken, and is paused in off, and is restarted by service" in drawing.alt


@pytest.mark.parametrize(
    ("names", "numbers"),
    [
        (["S0", "S2", "S1"], [0, 2, 1]),
        (["S_{1}", "S₃", "state 2"], [1, 3, 2]),
        (["S0: new", "S2 (worn)", "broken"], [0, 2, 1]),
        (["new", "A1", "B1"], [0, 1, 2]),
    ],
)
def test_a_state_keeps_the_number_in_its_name(names, numbers):
    ring = dict(zip(names, [*names[1:], names[0]], strict=True))
    derivation = Model([Event("e", Exponential(lam), ring)], names[:2], names[0]).derivation()
    assert derivation.numbers == dict(zip(names, numbers, strict=True))


def test_a_restart_keeps_a_formula_and_is_told_in_words():
    """A life survives each exponential service with chance 1 - G*(λ), and then starts again."""
    events = [Event("wear", G, {0: 1}, restarted_by="service"), Event("service", Exponential(lam), {0: 0})]
    model = Model(events, up=0, initial=0)
    derivation, expected = model.derivation(), (1 - G.transform(lam)) / (lam * G.transform(lam))
    assert model.mtsf() == derivation.reliability().value == expected
    assert derivation.probabilities.meanings[sp.Symbol("p_00")].endswith("“wear” starts afresh")


def test_too_many_equations_to_solve_are_still_shown():
    moves = {"up": {k: k + 1 for k in range(14)}, "down": {k + 1: k for k in range(14)}}
    model = Model([Event(name, Exponential(lam), x) for name, x in moves.items()], up=0, initial=0)
    page = model.derivation().availability()._repr_markdown_()
    assert "A_{14}(t)" in page and "too large" in page


def test_the_mean_life_of_a_plant_that_may_never_fail():
    model = Model([Event("e", Exponential(lam), {0: {1: 0.5, 2: 0.5}})], up={0, 1}, initial=0)
    assert model.derivation().reliability().value == sp.oo
    working = model.derivation().availability()
    assert working.value == sp.Rational(1, 2)
    assert "can be trapped" in working._repr_markdown_()
