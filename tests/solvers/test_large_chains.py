"""Chains beyond dense elimination, whose answers are known in product form."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from plants import queue

from reliability import Event, Exponential, Gamma, Model
from reliability.solvers import large


def independent(rates):
    """Machines that fail and are repaired on their own. Bit i of the state is set while machine i is out."""
    events, states = [], range(2 ** len(rates))
    for i, (failure, repair) in enumerate(rates):
        events.append(Event(f"f{i}", Exponential(failure), {s: s | 1 << i for s in states if not s >> i & 1}))
        events.append(Event(f"r{i}", Exponential(repair), {s: s ^ 1 << i for s in states if s >> i & 1}))
    return Model(events, up={0}, initial=0)


def check_product_form(rates):
    model = independent(rates)
    assert model.availability() == pytest.approx(math.prod(r / (f + r) for f, r in rates), rel=1e-9, abs=0)
    all_out = model.probability({2 ** len(rates) - 1})
    assert all_out == pytest.approx(math.prod(f / (f + r) for f, r in rates), rel=1e-9, abs=0)
    return model


def test_iteration_is_right_in_the_rarest_state(monkeypatch):
    monkeypatch.setattr(large, "_MOST_DENSE", 0)
    rates = [(0.001 * (1 + i / 10), 0.05 * (1 + i / 20)) for i in range(13)]
    model = check_product_form(rates)
    exact = math.prod((r + f * math.exp(-(f + r) * 30)) / (f + r) for f, r in rates)
    assert model.availability(30) == pytest.approx(exact, abs=1e-10)


def test_stiff_rates():
    check_product_form(list(zip(np.geomspace(1e-9, 1, 11), np.geomspace(1e-6, 1e3, 11), strict=True)))


def test_nearly_separate_halves():
    check_product_form([(1e-9, 3e-9), *[(1, 2 + i) for i in range(10)]])


def test_an_iteration_that_cannot_be_proved_is_refused(monkeypatch):
    monkeypatch.setattr(large, "_MOST_DENSE", 100)
    with pytest.raises(ValueError, match="did not converge.*simulate"):
        independent([(1e-9, 3e-9), *[(1, 2 + i) for i in range(10)]]).availability()


def test_a_long_thin_chain():
    room, load = 20_000, 0.999
    model = queue(load, Exponential(1), room)
    assert model.probability({room}) == pytest.approx(
        (1 - load) * load**room / (1 - load ** (room + 1)), rel=1e-9
    )
    assert queue(1, Exponential(1), room).mtsf() == pytest.approx(room * (room + 1) / 2, rel=1e-9)


@pytest.mark.parametrize("room", [300, 5000])
def test_probabilities_that_span_more_than_floats_can_hold(room):
    assert queue(1000, Exponential(1), room).probability({room}) == pytest.approx(0.999, rel=1e-9)
    assert queue(1, Exponential(1000), room).probability({0}) == pytest.approx(0.999, rel=1e-9)


def two_valleys(half, slope):
    """A walk that is pushed away from its middle, so that by symmetry each side has half the time."""
    lower, upper = range(half), range(half, 2 * half)
    outwards = {n + 1: n for n in lower[:-1]} | {n: n + 1 for n in upper[:-1]}
    inwards = {n: n + 1 for n in lower} | {n: n - 1 for n in upper}
    return Model([Event("out", Exponential(slope), outwards), Event("in", Exponential(1), inwards)], lower, 0)


@pytest.mark.parametrize("half", [200, 2000])
def test_a_barrier_is_crossed_rightly_or_refused(half):
    assert two_valleys(half, 10 ** (150 / half)).availability() == pytest.approx(0.5, rel=1e-9)
    with pytest.raises(ValueError, match="floats cannot hold"):
        two_valleys(half, 10 ** (600 / half)).availability()


def test_iteration_where_failures_are_very_rare(monkeypatch):
    monkeypatch.setattr(large, "_MOST_DENSE", 0)
    check_product_form([(1e-10 * (1 + i / 10), 1 + i / 20) for i in range(12)])


def test_many_closed_classes():
    ends = 20_000
    scatter = Event("scatter", Exponential(1), {0: dict.fromkeys(range(1, ends + 1), 1 / ends)})
    assert Model([scatter], up=range(5001), initial=0).availability() == pytest.approx(0.25, rel=1e-9)


def test_a_clock_through_many_states_equals_the_exponential():
    general, markov = queue(0.7, Gamma(1, 1), 60), queue(0.7, Exponential(1), 60)
    assert general.probability({60}) == pytest.approx(0.3 * 0.7**60 / (1 - 0.7**61), rel=1e-9, abs=0)
    assert general.mtsf() == pytest.approx(markov.mtsf(), rel=1e-9)


@pytest.mark.parametrize("machines", [8, 11])
def test_a_closed_form_too_large_to_use_is_refused(machines):
    rates = zip(sp.symbols(f"f:{machines}"), sp.symbols(f"r:{machines}"), strict=True)
    with pytest.raises(ValueError, match=r"too large.*at\(\)"):
        independent(list(rates)).availability()


def test_an_event_with_many_moves_keeps_its_own_copy_of_them():
    ring = {n: (n + 1) % 2000 for n in range(2000)}
    event, given = Event("step", Exponential(1), ring), dict(ring)
    ring.clear()
    assert event.moves == given == pickle.loads(pickle.dumps(event)).moves
    assert event.moves | {0: 0} == given | {0: 0}
    assert Model([event], up=range(500), initial=0).availability() == pytest.approx(0.25, rel=1e-9)
