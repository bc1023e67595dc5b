"""A bad model gets a ValueError that names what is at fault."""

import pickle

import numpy as np
import pytest
import sympy as sp
from plants import lam, machine, standby
from scipy import stats

from reliability import (
    Deterministic,
    Erlang,
    Event,
    Exponential,
    General,
    Model,
    Uniform,
    Weibull,
    sweep,
    with_mean,
)

go, p, q = Event("go", Exponential(1), {"working": "broken"}), *sp.symbols("p q")
fork = Model([Event("fork", Exponential(1), {0: {1: p, 2: q}})], up={0}, initial=0)
numeric = standby(0.1, Deterministic(1))

CASES = {
    "rate.*-1": lambda: Exponential(-1),
    "rate.*nan": lambda: Exponential(float("nan")),
    "value.*-2": lambda: Deterministic(-2),
    "low below high": lambda: Uniform(3, 1),
    "whole number": lambda: Erlang(2.5, 1),
    "'fast'": lambda: Exponential("fast"),
    "'odd'.*norm.*t ≥ 0": lambda: Event("odd", stats.norm(), {0: 1}),
    "'odd'.*continuous": lambda: Event("odd", stats.poisson(1), {0: 1}),
    "no finite mean": lambda: Event("odd", stats.pareto(1), {0: 1}),
    "'split'.*'a' sum to 0.9": lambda: Event("split", Exponential(1), {"a": {"b": 0.5, "c": 0.4}}),
    "'a' → 'c'.*-0.2": lambda: Event("split", Exponential(1), {"a": {"c": -0.2, "b": 1.2}}),
    "'fork'.*sum to 0.5.*p, q": lambda: fork.at({p: 0.2, q: 0.3}),
    "Two events are named 'go'": lambda: Model([go, go], up={"working"}, initial="working"),
    "'workign'.*'working'": lambda: Model([go], up={"workign"}, initial="working"),
    "initial state 'brokn'.*'broken'": lambda: Model([go], up={"working"}, initial="brokn"),
    "both up and failed": lambda: Model([go], up={"working"}, initial="working", failed={"working"}),
    "'repiar'.*'repair'": lambda: numeric.busy("repiar"),
    "'lamda'.*'lambda'": lambda: standby().at({"lamda": 1}),
    "'failure'.*-3.*lambda": lambda: standby().at({lam: np.array([1, -3])}),
    "'G' is a General law": lambda: standby().at({"G": 3}),
    "'lambda' is a symbol": lambda: standby().at({lam: Deterministic(3)}),
    "Give G with at": lambda: standby().at({lam: np.ones(2)}).mtsf(),
    "Give G, lambda": lambda: standby().simulate(1, 10, 0),
    "time t.*-1": lambda: numeric.availability(-1),
    "'weibul'.*'weibull'": lambda: with_mean("weibul", 1, 1),
    "cv.*None": lambda: with_mean("weibull", 1),
    "up to the horizon": lambda: numeric.simulate(10, 5, 0).availability(11),
    "shorter horizon": lambda: numeric.simulate(1e15, 100, 0),
    "take no time": lambda: machine(Deterministic(0), Deterministic(0)).availability(),
    "look alike": lambda: machine(General("G1"), General("G_1")),
    "'grow'.*sum": lambda: Event("grow", Exponential(1), {0: {1: lam, 2: 1 + lam}}),
    "as a dict": lambda: standby().at([1]),
    "cv.*one number": lambda: with_mean("gamma", 1, np.array([0.5, 1])),
    "list of values": lambda: sweep(lam, {lam: 0.1}),
    "'repair'.*tail is too heavy": lambda: standby(0.1, stats.lomax(1.02)).mtsf(),
}


@pytest.mark.parametrize("message", CASES)
def test_the_error_names_the_cause(message):
    with pytest.raises(ValueError, match=message):
        CASES[message]()


def test_two_ageing_clocks_point_to_simulation():
    events = [
        Event("wear", Weibull(2, 1), {"a": "b", "b": "c"}),
        Event("mend", General("G"), {"b": "a", "c": "b"}),
    ]
    with pytest.raises(ValueError, match="state 'b'.*'wear' and 'mend'.*simulate"):
        Model(events, up={"a", "b"}, initial="a").availability()


def test_a_model_never_changes():
    moves, rates = {"up": "down"}, np.array([1.0, 2.0])
    model = Model([Event("failure", Exponential(lam), moves)], up={"up"}, initial="up")
    numbers = model.at({lam: rates})
    moves["up"], rates[0] = "up", 5
    assert model.mtsf() == 1 / lam
    assert pickle.loads(pickle.dumps(numbers)).mtsf() == pytest.approx([1, 0.5])
    with pytest.raises(AttributeError):
        model.up = {"down"}


def test_values_may_come_in_any_order():
    a, b = sp.symbols("a b")
    model = machine(Exponential(a * b), General("G"))
    stepwise = model.at({a: np.array([1.0, 2.0])}).at({"G": Deterministic(b)}).at({b: 3})
    assert stepwise.availability() == pytest.approx([1 / 10, 1 / 19])
