"""On random diagrams, the derivation's value, the closed form and the number agree with each other.

Where every ageing law is Erlang they also agree with the Markov chain of its stages, which is built here.
Where the laws are piecewise polynomials, they agree with the solution in `reference.py`.
"""

import itertools
import math
import random

import numpy as np
import pytest
import random_plants
import sympy as sp
from reference import Reference

from reliability import Deterministic, Erlang, Event, Exponential, General, Model, Uniform, Weibull, evaluate

x = sp.Symbol("x", positive=True)
LAWS = [Deterministic(0.8), Deterministic(1.3), Uniform(0.2, 1.5), Weibull(2, 1.2), Erlang(2, 1.5)]


def random_plant(rng):
    """Each state has no ageing clock, one that may run on or be restarted, or two that race."""
    size = rng.randint(3, 5)
    kinds = [rng.choice(["", "G", "G", "HK"]) for _ in range(size)]

    def moves(states):
        pairs = {i: rng.sample(range(size), 2) for i in states}
        return {i: j if rng.random() < 0.7 else {j: 0.25, k: 0.75} for i, (j, k) in pairs.items()}

    events = [
        Event("a", Exponential(x), {i: (i + 1) % size for i in range(size - (rng.random() < 0.2))}),
        Event(
            "b", Exponential(rng.choice([0.5, 2])), {i: rng.randrange(i + 1, size) for i in range(size - 2)}
        ),
        Event("c", Exponential(0.3), moves(rng.sample(range(size), 2))),
    ]
    for name in "GHK":
        restarts = ["c", *{"G": "", "H": "K", "K": "H"}[name]]
        states = [i for i in range(size) if name in kinds[i]]
        events += [Event(name, General(name), moves(states), restarted_by=restarts)]
    model = Model(events, up=range(size - 2), initial=0, failed={size - 1})
    return events, model


def measures(model):
    return [
        model.mtsf(),
        model.availability(),
        model.busy(["G", "H"]),
        model.frequency(["b", "G", "K"]),
        model.entries({1, 2}),
    ]


def derived(model):
    steps = model.derivation()
    workings = [steps.reliability(), steps.availability(), steps.busy(["G", "H"])]
    return [working.value for working in [*workings, steps.visits(["b", "G", "K"]), steps.entries({1, 2})]]


def availability_by_stages(events, model, rate, stage_rates):
    """Each ageing clock is two exponential stages. A state is the plant's, and the stage of each clock."""
    states = list(itertools.product(sorted(model.states), itertools.product((0, 1), repeat=3)))
    q = np.zeros((len(states), len(states)))
    for (row, (i, stages)), (n, event) in itertools.product(enumerate(states), enumerate(events)):
        if i not in event.moves:
            continue
        speed = stage_rates[n - 3] if n >= 3 else rate if n == 0 else event.time.rate
        if n >= 3 and stages[n - 3] == 0:
            q[row, states.index((i, tuple(1 if k == n - 3 else s for k, s in enumerate(stages))))] += speed
            continue
        to = event.moves[i]
        for j, chance in ({to: 1} if isinstance(to, int) else to).items():
            kept = (j in e.moves and e is not event and event.name not in e.restarted_by for e in events[3:])
            q[row, states.index((j, tuple(s * k for s, k in zip(stages, kept, strict=True))))] += (
                speed * chance
            )
    step = np.eye(len(q)) + (q - np.diag(q.sum(axis=1))) / 20
    for _ in range(30):
        step = step @ step
        step /= step.sum(axis=1, keepdims=True)
    return sum(p for p, (i, _) in zip(step[0], states, strict=True) if i in model.up)


@pytest.mark.parametrize("seed", [1, 2, 6])
def test_every_route_gives_the_same_number(seed):
    rng = random.Random(seed)
    events, model = random_plant(rng)
    rates = [1.5, 2.5, 4]
    erlangs = {name: Erlang(2, rate) for name, rate in zip("GHK", rates, strict=True)} | {"x": 0.7}
    others = dict(zip("GHK", rng.sample(LAWS, 3), strict=True)) | {"x": rng.choice([0.01, 0.7])}
    routes = measures(model), derived(model)
    for values in erlangs, others:
        numbers = measures(model.at(values))
        for formulas in routes:
            assert [evaluate(formula, values) for formula in formulas] == pytest.approx(
                numbers, rel=1e-7, abs=1e-12
            )
    by_stages = availability_by_stages(events, model, 0.7, rates)
    assert evaluate(routes[1][1], erlangs) == pytest.approx(by_stages, abs=1e-9)


@pytest.mark.parametrize("seed", range(1010, 1026))
def test_races_corners_and_far_time_scales_in_symbols(seed):
    """Every ageing law but a fixed time is left open, and a symbol multiplies every rate."""
    plant = random_plants.random_plant(seed, periodic=seed % 4 == 0, forward=True)
    ageing = [c for c in plant.clocks if isinstance(c.law, str) and not c.law.startswith("fixed")]
    model = plant.model(x, {c.name: General(c.name.upper()) for c in ageing})
    values = {x: 1} | {c.name.upper(): random_plants.LAWS[c.law][0](plant.unit) for c in ageing}
    steps, numbers = model.derivation(), plant.model()
    for expected, number, *formulas in [
        (
            Reference(plant).long_run(plant.up),
            numbers.availability(),
            model.availability(),
            steps.availability().value,
        ),
        (Reference(plant, stopped=True).mtsf(), numbers.mtsf(), model.mtsf(), steps.reliability().value),
    ]:
        found = [number, *(evaluate(formula, values) for formula in formulas)]
        assert found == pytest.approx([expected] * 3, rel=1e-8, abs=1e-60)


@pytest.mark.parametrize("wear", [Erlang(2, 0.1), Weibull(2, 20)])
def test_a_race_in_numbers_gives_a_number(wear):
    """By renewal reward, from the chance that wear wins and the mean length of the race."""
    events = [
        Event("wear", wear, {0: 1}),
        Event("service due", Erlang(2, 0.4), {0: 2}),
        Event("repair", Exponential(1), {1: 0}),
        Event("service", Exponential(2), {2: 0}),
    ]
    life, due = wear.frozen(), Erlang(2, 0.4).frozen()
    wins, lasts = life.expect(due.sf), life.expect(lambda t: 5 - math.exp(-0.4 * t) * (5 + t))
    steps = Model(events, up={0}, initial=0, failed={1}).derivation()
    assert steps.reliability().value.is_Number
    assert float(steps.reliability().value) == pytest.approx((lasts + (1 - wins) / 2) / wins)
    assert float(steps.availability().value) == pytest.approx(lasts / (lasts + wins + (1 - wins) / 2))
