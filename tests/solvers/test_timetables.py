"""Curves of plants with several fixed times whose dates no chance can shift."""

import itertools
import random

import numpy as np
import pytest
from scipy.linalg import expm

from reliability import Deterministic, Erlang, Event, Exponential, Model, Uniform, Weibull
from reliability.solvers.numeric import periodic

YEAR = 8760


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-200)


def channel(life, repair, test, during_repair=True):
    tested = {"ok": "ok", "hidden": "found"} | ({"found": "found"} if during_repair else {})
    events = [
        Event("fail", life, {"ok": "hidden"}),
        Event("repair", repair, {"found": "ok"}),
        Event("test", test, tested),
    ]
    return Model(events, up={"ok"}, initial="ok")


@pytest.mark.parametrize("partial", [24, 168, 730])
def test_partial_tests_between_full_ones(partial):
    """A partial test finds the first kind of fault alone, and each kind is absent with its own chance."""
    states = list(itertools.product((0, 1), repeat=2))
    events = [
        Event("stuck", Exponential(6e-9), {(0, b): (1, b) for b in (0, 1)}),
        Event("leak", Exponential(4e-9), {(a, 0): (a, 1) for a in (0, 1)}),
        Event("partial", Deterministic(partial), {(a, b): (0, b) for a, b in states}),
        Event("full", Deterministic(YEAR), dict.fromkeys(states, (0, 0))),
    ]
    valve = Model(events, up={(0, 0)}, initial=(0, 0))
    t = np.array([partial, YEAR - 1, YEAR, YEAR + 5, 19 * YEAR + 1000.5, 20 * YEAR - 0.001, 20 * YEAR])
    exposure = 6e-9 * np.minimum(t % partial, t % YEAR) + 4e-9 * (t % YEAR)
    assert valve.probability(states[1:], t) == close(-np.expm1(-exposure))
    assert valve.count(["partial", "full"], t) == close(t // partial + t // YEAR)


def test_a_fixed_repair_of_what_the_test_finds():
    found = 0.0
    for _ in range(20):
        found = -(1 - found) * np.expm1(-1e-9 * YEAR) - found * np.expm1(-1e-9 * (YEAR - 8))
    since = np.array([0, 7.999, 8, 100])
    hidden = -(1 - found) * np.expm1(-1e-9 * since) - found * np.expm1(-1e-9 * np.maximum(since - 8, 0))
    model = channel(Exponential(1e-9), Deterministic(8), Deterministic(YEAR))
    assert model.probability({"hidden", "found"}, 20 * YEAR + since) == close(hidden + found * (since < 8))


def by_ticks(rates, fixed, size, ticks):
    """The chance of each state after each tick, carrying every clock's age in the state."""
    whole, history = expm(rates - np.diag(rates.sum(axis=1))), []
    chances = {(0, (0,) * len(fixed)): 1.0}
    for _ in range(ticks):
        pending = [
            (
                j,
                [(age + 1) * (j in moves) for age, (_, moves) in zip(ages, fixed, strict=True)],
                p * whole[i, j],
            )
            for (i, ages), p in chances.items()
            for j in np.flatnonzero(whole[i] > 1e-14)
        ]
        chances = {}
        for i, ages, p in pending:
            while due := [c for c, (length, _) in enumerate(fixed) if ages[c] == length]:
                i, ages[due[0]] = fixed[due[0]][1][i], 0
                ages = [age * (i in moves) for age, (_, moves) in zip(ages, fixed, strict=True)]
            chances[i, tuple(ages)] = chances.get((i, tuple(ages)), 0) + p
        history.append(np.bincount([i for i, _ in chances], list(chances.values()), size))
    return np.array(history)


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_random_timetables(seed, dense, monkeypatch):
    """Two clocks run everywhere. A third starts when the first fires, and chance may cut it short."""
    if not dense:
        monkeypatch.setattr(periodic, "_MOST_STORED", 0)
    rng, unit = random.Random(seed), [1, 0.1, 730][seed % 3]
    free, job = [0, 1, 2], [3, 4]
    fixed = [
        (rng.randint(3, 6), {i: rng.choice(free + job) for i in free + job}),
        (rng.randint(1, 7), {i: rng.choice(free if i in free else free + job) for i in free + job}),
        (rng.randint(1, 2), {i: rng.choice(free) for i in job}),
    ]
    rng.shuffle(fixed)
    rates = np.zeros((5, 5))
    for i, j in (0, 1), (1, 2), (2, 0), (3, 4), (4, rng.choice([0, 3])):
        rates[i, j] = rng.choice([0.02, 0.3, 2.5])
    events = [Event(f"fixed {c}", Deterministic(n * unit), moves) for c, (n, moves) in enumerate(fixed)]
    events += [Event(f"{i} to {j}", Exponential(rates[i, j] / unit), {i: j}) for i, j in np.argwhere(rates)]
    expected = by_ticks(rates, fixed, 5, 100)[:, [1, 4]].sum(axis=1)
    got = Model(events, up={1, 4}, initial=0).availability(np.arange(1, 101) * unit)
    assert got == pytest.approx(expected, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(
    "model",
    [
        channel(Exponential(1e-9), Erlang(2, 0.25), Deterministic(YEAR)),
        channel(Exponential(1e-9), Erlang(2, 0.25), Uniform(YEAR - 1, YEAR + 1)),
        channel(Exponential(1e-6), Deterministic(36), Deterministic(24)),
        channel(Weibull(1.2, 1e8), Exponential(0.125), Deterministic(YEAR), during_repair=False),
    ],
)
def test_tests_that_phases_would_blur_are_refused(model):
    """The first is down with a chance of 1e-7, and three orders of phases agree on 3.6e-6."""
    with pytest.raises(ValueError, match="falls on set dates.*simulate"):
        model.availability(20 * YEAR + 100)


def test_a_test_that_is_not_yet_due_changes_nothing():
    model, t = channel(Weibull(2, 1e4), Erlang(2, 0.25), Deterministic(YEAR)), np.array([0, 100, YEAR - 0.01])
    assert model.availability(t) == pytest.approx(np.exp(-((t / 1e4) ** 2)), abs=1e-8)
    assert model.count("test", t) == pytest.approx(0 * t)


def test_a_small_jump_is_not_taken_for_its_middle():
    """The chance is 1e-5 from t = 50 on. At 50 itself, the orders of phases close in on half of that."""
    events = [
        Event("demand", Deterministic(50), {0: {1: 1e-5, 2: 1 - 1e-5}}),
        Event("wear", Erlang(2, 0.01), {0: 0, 1: 1, 2: 2}),
    ]
    model = Model(events, up={0, 2}, initial=0)
    assert model.probability(1, 200) == pytest.approx(1e-5, abs=1e-6)
    with pytest.raises(ValueError, match="'demand' falls on set dates"):
        model.probability(1, 50)
