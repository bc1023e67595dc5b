"""Whatever a derivation displays or prints, `expand` reads back."""

import re
import warnings

import pytest
import scipy.stats
import sympy as sp
from plants import age_replacement, dairy, lam, machine, queue, standby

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
)
from reliability.derivation.notation import s, t
from reliability.derivation.parsing import parse
from reliability.formulas.rational import tidy

G = General("G")
a, b, c, k, theta, gamma = sp.symbols("a b c k theta gamma", positive=True)


def two_causes(repair, first=a, second=b):
    events = [
        Event("wear", Exponential(first), {0: 1, 1: 2, 2: 3}),
        Event("shock", Exponential(second), {0: {1: c, 3: 1 - c}, 1: 3, 2: 3}),
        Event("repair", repair, {1: 0, 2: 1, 3: 2}),
    ]
    return Model(events, up={0, 1, 2}, initial=0)


def star():
    rates = sp.symbols("mu1:12", positive=True)
    events = [Event(f"f{n}", Exponential(x), {0: n}) for n, x in enumerate(rates, 1)]
    return Model([*events, Event("r", Exponential(lam), dict.fromkeys(range(1, 12), 0))], {0}, 0)


MODELS = {
    "dairy": dairy,
    "queue": lambda: queue(lam, General("G_1"), 4),
    "derivatives at a sum": lambda: two_causes(General("N")),
    "many states": star,
    "race": lambda: age_replacement(General("F"), Weibull(2, theta), G, Exponential(a)),
    "race with a fixed time": lambda: age_replacement(Erlang(2, a), Deterministic(theta), G, G),
    "Weibull": lambda: standby(gamma, Weibull(k, theta)),
    "Rayleigh": lambda: standby(lam, Weibull(2, theta)),
    "lognormal": lambda: standby(lam, Lognormal(a, b)),
    "uniform": lambda: standby(lam, Uniform(a, b)),
    "gamma": lambda: standby(lam, Gamma(sp.Rational(1, 3), b)),
    "numbers": lambda: standby(0.01, Deterministic(2.5)),
    "SciPy": lambda: standby(lam, scipy.stats.fisk(3)),
    "a law in small letters": lambda: standby(lam, General("repair")),
    "odd names": lambda: machine(Exponential(sp.Symbol("50% of x") + sp.Symbol("λ_é")), General("Repair")),
}


def displayed(step):
    """Each equation on the page, as the LaTeX of its two sides."""
    for block in re.findall(
        r"\$\\displaystyle \\begin\{aligned\}(.*?)\\end\{aligned\}\$", step._repr_markdown_()
    ):
        for row in block.split(r"\\[3pt]"):
            for cell in re.split(r"&\\quad (?!\{\})", row):
                yield cell.split("&=")


def same(x, y):
    if x == y:
        return True
    gap = (x - y).replace(sp.exp, lambda power: sp.expand(sp.exp(sp.expand(power))))
    return str(x) == str(y) or tidy(gap) == 0


@pytest.mark.parametrize("name", MODELS)
def test_every_line_reads_back_as_what_is_solved(name):
    model = MODELS[name]()
    derivation = model.derivation()
    kernel = [derivation.transitions, derivation.probabilities, derivation.sojourn_times]
    steps = [(derivation, step) for step in kernel + ([derivation.balance] if name == "many states" else [])]
    for working in derivation.reliability(), derivation.availability():
        steps += [(working, step) for step in working._steps()]
    for reader, step in steps:
        shown = list(displayed(step))
        assert len(shown) >= len(step) > 0
        for (left, right), printed, typeset in zip(
            step.items(), repr(step).splitlines(), shown, strict=False
        ):
            value = reader.expand(right)
            for sides in printed.split(" = ", 1), typeset:
                assert same(reader.expand(sides[1]), value), sides[1]
                assert same(reader.expand(sides[0]), value) or reader.expand(sides[0]) == left, sides[0]
        for left, right in shown[len(step) :]:
            assert reader.expand(left) == reader.expand(right)
    for measure in model.mtsf(), model.availability():
        for text in (str(measure), sp.latex(measure)) if isinstance(measure, sp.Expr) else ():
            assert same(derivation.expand(text), measure), text


@pytest.mark.parametrize(
    ("texts", "meaning"),
    [
        (["G^*(lambda)", "G*(λ)", "G(λ)", "p_12", "p₁₂", "p_{12}", "q_12^*(0)"], G.transform(lam)),
        (["μ₂", "µ2", "mu_2", r"\mu_{2}", "1/λ", "λ⁻¹", "𝜆^-1"], 1 / lam),
        (["p₁₁⁽⁰⁾", "p_11^(0)", "p11^(0)", "p11via0", "1 − G∗(λ)", "λμ₁", "λ·[μ₁]"], 1 - G.transform(lam)),
        (["Ḡ(t) e^(−λt)", "Z₁(t)", "Z1_t"], G.survival(t) * sp.exp(-lam * t)),
        (["G*'(λ)", "G^*′(λ)"], G.transform(lam).diff(lam)),
        (["2λ²", "2 lambda**2", "2*lambda^(2)"], 2 * lam**2),
        (["gamma(3/2)", "Γ(1.5)", "sqrt(pi)/2", "√π/2"], sp.sqrt(sp.pi) / 2),
        (["q21", "q₂₁^*", "q_21^*(s)"], lam / (lam + s)),
        (["U1", "U₁", "g*(0)", "G(0)"], 1),
        (["g*(λ)", "g^*(lam)", "G**(λ)", "p_{1,2}", r"\dfrac{g^{*}(\lambda)}{1}"], G.transform(lam)),
        (["-g*'(0)", "−G*′(0)", "Ḡ*(0)"], G.mean),
        (["Ḡ*(s)", "Gbar^*(s)", r"\overline{G}^*(s)"], (1 - G.transform(s)) / s),
        (["G(t)"], 1 - G.survival(t)),
        (["G'(t)", "g(t)"], G.density(t)),
    ],
)
def test_a_name_may_be_written_in_many_ways(texts, meaning):
    derivation = standby().derivation()
    for text in texts:
        assert same(derivation.expand(text), meaning), text


def test_a_law_with_a_subscript_is_one_law_however_it_is_written():
    derivation = dairy().derivation()
    for text in "G1(s)", "G1*(s)", "G_1^*(s)", "G₁*(s)", "G^{*}_{1}(s)", "g₁*(s)":
        assert derivation.expand(text) == General("G1").transform(s), text


def test_a_line_is_found_under_the_name_that_it_shows():
    derivation = standby().derivation()
    assert derivation.probabilities["p₁₁⁽⁰⁾"] == derivation.probabilities["p11via0"] == 1 - G.transform(lam)
    assert derivation.transitions["q_21(t)"] == lam * sp.exp(-lam * t)
    assert "D'(0)" in derivation.availability().limit and "p13" not in derivation.probabilities


def test_the_weights_are_the_availabilitys_and_a_rival_reading_is_named():
    derivation = dairy().derivation()
    with warnings.catch_warnings(action="error"):
        assert derivation.expand("U0") == derivation.expand("1 - p12via7*p21via10")
        assert same(derivation.expand("MTSF"), dairy().mtsf())
    assert derivation.reliability().expand("U0") == 1
    with pytest.warns(UserWarning, match=r"derivation.reliability\(\).expand"):
        assert derivation.expand("U0") != 1


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("μ0", "psi0"),
        ("p13", "p13via8"),
        ("p_12^(8)", "p12via7"),
        ("alpa1", "alpha1"),
        ("α₅", "alpha4"),
        ("Psi1", "psi1"),
        ("p01psi1", r"p01\*psi1"),
    ],
)
def test_a_hint_points_to_the_right_name(typed, hint):
    with pytest.raises(ValueError, match=f"Did you mean '{hint}'"):
        dairy().derivation("psi").expand(f"1 + {typed}")


def test_what_can_be_read_in_two_ways_is_refused():
    chance = sp.Symbol("p01", positive=True)
    derivation = two_causes(G, first=chance).derivation()
    assert derivation.expand("p01") == chance != derivation.expand("p_01")
    for text, reason in ("p₀₁", "two ways"), ("1/2 b", "above or below"), ("q_01(b)", r"Write q_01\(t\) or"):
        with pytest.raises(ValueError, match=reason):
            derivation.expand(text)


@pytest.mark.parametrize(
    "text", ["-a^2", "a^-b", "a^b^c", "a/b/c", "a-b-c", "a/b*c", "2^-1*a", "1e-3*a - -b", ".5/(a+b)^2"]
)
def test_arithmetic_binds_as_in_python(text):
    names = {"a": a, "b": b, "c": c}
    assert parse(text, names) == sp.sympify(text, names, rational=True)


@pytest.mark.parametrize(
    "text",
    ["lambda.is_positive", "1 000", "1,5", "(1", "", "a = b", "exp", "9^9^9", "((9^99)^99)^99", "(" * 3000],
)
def test_a_typed_formula_is_arithmetic_only(text):
    with pytest.raises(ValueError, match="Cannot read|limit|Unknown"):
        standby().derivation().expand(text)
