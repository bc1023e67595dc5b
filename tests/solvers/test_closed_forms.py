"""Curves as sums of exponentials, formulas at the edge of a range, and the way from FLINT to SymPy."""

import math
import random

import mpmath
import pytest
import sympy as sp
from plants import lam, machine

from reliability import Deterministic, Erlang, Event, Exponential, General, Model, evaluate
from reliability.formulas.rational import Field, tidy

t, c, d = sp.symbols("t c d", positive=True)


def chain(rates, up):
    return Model([Event(str(move), Exponential(x), dict([move])) for move, x in rates.items()], up, 0)


def by_matrix_exponential(rates, up, time):
    with mpmath.workdps(50):
        q = mpmath.zeros(1 + max(map(max, rates)))
        for (i, j), rate in rates.items():
            q[i, j] += mpmath.mpf(str(sp.N(rate, 50 if isinstance(rate, sp.Expr) else 15)))
            q[i, i] -= q[i, j]
        return float(sum(mpmath.expm(q * time)[0, k] for k in up))


def twice(block):
    """The same three states one after the other, so that every root is repeated."""
    return block | {(i + 3, j + 3): rate for (i, j), rate in block.items()}


RING = {(0, 1): 1, (1, 2): 2, (2, 0): 3, (2, 3): 0.5}
LADDER = {(0, 1): 0.06, (1, 2): 0.05, (2, 3): 0.04, (1, 0): 1, (2, 1): 1}
CHAINS = {
    "real roots": LADDER,
    "complex roots": RING,
    "a complex pair alone": {(0, 1): 1, (1, 2): 1, (2, 0): 1},
    "repeated real roots": twice(LADDER),
    "repeated complex roots": twice(RING),
    "roots that nearly coincide": twice(RING) | {(5, 6): 0.5000001},
    "far time scales": LADDER | {(0, 1): 1e-7, (1, 0): 1e3},
    "an irrational rate": RING | {(0, 1): sp.sqrt(2)},
}


@pytest.mark.parametrize("name", CHAINS)
def test_a_curve_in_numbers_is_a_real_sum_of_exponentials(name):
    rates = CHAINS[name]
    up = range(max(map(max, rates)))
    curve = chain(rates, up).availability(t)
    assert not curve.has(sp.I, sp.CRootOf) and curve.free_symbols == {t}
    assert curve.has(sp.cos) == any(word in name for word in ("complex", "nearly", "irrational"))
    for time in 0, 0.7, 9, 3000:
        truth = by_matrix_exponential(rates, up, time)
        assert float(curve.subs(t, sp.Rational(str(time)))) == pytest.approx(truth, abs=1e-12)
        assert evaluate(curve, {t: time}) == pytest.approx(truth, abs=1e-8)


def test_the_reliability_has_one_exponential_for_each_up_state():
    model = chain(LADDER | {(3, 2): 1}, {0, 1, 2})
    curve = model.reliability(t)
    assert len(curve.atoms(sp.exp)) == len(curve.args) == 3
    assert float(curve.subs(t, 1000)) == pytest.approx(
        by_matrix_exponential(LADDER, range(3), 1000), rel=1e-13
    )


def test_counts_and_erlang_times_have_such_sums_too():
    model = machine(Erlang(3, 1.5), Exponential(2))
    assert float(model.count("failure", t).subs(t, 4)) == pytest.approx(model.count("failure", 4), rel=1e-6)


def test_a_curve_with_rational_poles_stays_exact():
    assert machine(Exponential(1), Exponential(2)).availability(t) == sp.Rational(2, 3) + sp.exp(-3 * t) / 3


def test_a_formula_holds_at_the_edge_of_a_probability():
    trip = Model([Event("fail", Exponential(lam), {0: {1: c, 2: 1 - c}})], up={0}, initial=0, failed={1})
    for mtsf in trip.mtsf(), trip.derivation().reliability().value:
        assert evaluate(mtsf, {lam: 0.01, c: 1}) == pytest.approx(100)
        assert mtsf.subs(c, 0.5) == math.inf


def test_a_trap_that_only_two_edges_together_close():
    events = [
        Event("fail", Exponential(lam), {0: {1: c, 2: 1 - c}}),
        Event("spoil", Exponential(3 * (1 - d)), {1: 2}),
        Event("repair", Exponential(2), {1: 0}),
    ]
    model = Model(events, up={0}, initial=0)
    for formula in model.availability(), model.derivation().availability().value:
        assert [evaluate(formula, {lam: 2, c: x, d: y}) for x, y in ((1, 1), (1, 0.5), (0.5, 1))] == [
            0.5,
            0,
            0,
        ]


def test_halves_of_a_plant_that_an_edge_parts():
    events = [Event("f", Exponential(1), {0: {1: c, 2: 1 - c}, 2: {3: c, 0: 1 - c}})]
    model = Model([*events, Event("r", General("G"), {1: 0, 3: 2})], up={0}, initial=0)
    for formula in model.availability(), model.derivation().availability().value:
        assert evaluate(formula, {c: 1, "G": Exponential(1)}) == pytest.approx(1 / 2)
        assert evaluate(formula, {c: 0.5, "G": Exponential(1)}) == pytest.approx(1 / 3)


def test_an_edge_that_is_only_a_pole_adds_no_case():
    covered = Model([Event("fail", Exponential(lam), {0: {0: c, 1: 1 - c}})], up={0}, initial=0)
    assert covered.mtsf() == 1 / (lam * (1 - c))


@pytest.mark.parametrize("seed", range(20))
def test_a_polynomial_is_the_expression_that_sympy_would_build(seed):
    rng, transform = random.Random(seed), General("G").transform
    atoms = [lam, c, sp.Symbol("c"), sp.Dummy("s"), transform(c + d), transform(lam).diff(lam)]
    atoms += [transform(t).diff(t).subs(t, c + d), *[sp.exp(c), sp.exp(d), sp.sqrt(2)] * (seed % 2)]
    formula = sp.Add(
        *(
            rng.choice([1, -1, 2, -3, 10**20]) * sp.Mul(*rng.choices(atoms, k=rng.randrange(5)))
            for _ in range(rng.randrange(30))
        )
    )
    field = Field([formula])
    built = field.polynomial(field(formula).top)
    assert built == formula and built.args == formula.args


@pytest.mark.parametrize("seed", range(10))
def test_a_ratio_is_factored_as_sympy_would_factor_it(seed):
    rng = random.Random(seed)
    primes = [c, d, lam + c, 1 - c, c**2 + d**2, 2 * lam * d + 3 * c, lam**2 * c + d * t + 1, sp.Integer(-6)]
    primes += [10**30 * c**2 + 7 * d**2, 10**30 * c**2 + (10**25 + 1) * d**2]
    top, bottom = (sp.expand(sp.Mul(*rng.choices(primes, k=4))) for _ in range(2))
    found = tidy(top / bottom)
    assert sp.cancel(found - top / bottom) == 0
    assert len(found.as_coeff_mul()[1]) == len(sp.factor(top / bottom).as_coeff_mul()[1])


def test_rates_with_many_digits_beside_an_open_law():
    """A round has a failure if two exponential stages end before its test: the hypoexponential law."""
    a, b = 0.02 / 730, 0.3 / 730
    events = [Event("a", Exponential(a * c), {0: 1}), Event("b", Exponential(b * c), {1: 2})]
    model = Model([*events, Event("test", General("G"), {0: 0, 1: 0, 2: 0})], up={0, 1}, initial=0)
    found = (b * (1 - math.exp(-a * 730)) - a * (1 - math.exp(-b * 730))) / (b - a)
    rate = evaluate(model.frequency("b"), {c: 1, "G": Deterministic(730)})
    assert rate == pytest.approx(found / 730, rel=1e-9)
