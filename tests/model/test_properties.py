"""What must hold for any diagram, tried on random ones."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability import Deterministic, Erlang, Event, Exponential, General, Model, Uniform, Weibull, evaluate

quick = settings(max_examples=30, derandomize=True, deadline=None, database=None)
rates = st.sampled_from([0.125, 0.5, 1.0, 3.0])
laws = st.sampled_from([Deterministic(1.5), Uniform(0.5, 2), Weibull(0.8, 2), Erlang(2, 1)])


@st.composite
def diagrams(draw, forward=False):
    """Exponential moves, and the moves of one ageing clock. With `forward`, no loop carries that clock."""
    size = draw(st.integers(2, 5))
    state = st.integers(0, size - 1)
    moves = [{i: (i + 1) % size for i in range(size)}]
    moves += draw(st.lists(st.dictionaries(state, state, min_size=1), max_size=2))
    clock = draw(st.dictionaries(state, state, min_size=1))
    if forward:
        moves = [{i: j for i, j in each.items() if j > i or not {i, j} <= set(clock)} for each in moves]
    return size, [(draw(rates), each) for each in moves], clock


def build(diagram, law, scale=1):
    _, exponential, clock = diagram
    events = [Event(f"e{k}", Exponential(rate * scale), moves) for k, (rate, moves) in enumerate(exponential)]
    return Model([*events, Event("clock", law, clock)], up={0}, initial=0)


@quick
@given(diagrams(), laws)
def test_probabilities_sum_to_one(diagram, law):
    model = build(diagram, law)
    assert sum(model.probability({state}) for state in model.states) == pytest.approx(1, abs=1e-12)
    assert sum(model.time_in({state}, 2.7) for state in model.states) == pytest.approx(2.7, abs=1e-5)


@quick
@given(diagrams(), laws)
def test_flows_balance(diagram, law):
    """The clock fires in one state only, so that its frequency is the flow on that one arrow."""
    size, exponential, clock = diagram
    origin, to = next(iter(clock.items()))
    model = build((size, exponential, {origin: to}), law)
    flows = [(i, j, rate * model.probability({i})) for rate, moves in exponential for i, j in moves.items()]
    flows.append((origin, to, model.frequency("clock")))
    for state in range(size):
        entering, leaving = (sum(flow[2] for flow in flows if flow[end] == state) for end in (1, 0))
        assert entering == pytest.approx(leaving, abs=1e-10)


@quick
@given(diagrams(forward=True), laws)
def test_the_closed_form_equals_the_number(diagram, law):
    x = sp.Symbol("x", positive=True)
    model, values = build(diagram, General("G"), x), {x: 0.75, "G": law}
    for measure in Model.availability, Model.mtsf, lambda m: m.frequency("clock"), lambda m: m.busy("e0"):
        assert evaluate(measure(model), values) == pytest.approx(
            measure(model.at(values)), rel=1e-8, abs=1e-12
        )


@quick
@given(diagrams(), st.integers(2, 3), rates)
def test_an_erlang_clock_equals_its_stages(diagram, stages, rate):
    size, exponential, clock = diagram
    states = [(i, k) for i in range(size) for k in range(stages if i in clock else 1)]
    events = [
        Event(f"e{n}", Exponential(r), {(i, k): (to[i], k * (to[i] in clock)) for i, k in states if i in to})
        for n, (r, to) in enumerate(exponential)
    ]
    steps = {(i, k): (i, k + 1) for i, k in states if i in clock and k < stages - 1}
    ends = {(i, stages - 1): (j, 0) for i, j in clock.items()}
    events += [Event("stage", Exponential(rate), steps), Event("clock", Exponential(rate), ends)]
    staged = Model(events, up=[state for state in states if state[0] == 0], initial=(0, 0))
    whole = build(diagram, Erlang(stages, rate))
    for measure in Model.availability, Model.mtsf, lambda m: m.frequency("clock"):
        assert measure(whole) == pytest.approx(measure(staged), rel=1e-9)
    for measure in Model.availability, Model.reliability, lambda m, t: m.count("clock", t):
        assert measure(whole, [0.3, 4]) == pytest.approx(measure(staged, [0.3, 4]), abs=1e-8, rel=1e-8)


@quick
@given(diagrams())
def test_arrays_equal_their_points(diagram):
    x, points = sp.Symbol("x"), np.array([0, 1e-6, 0.5, 100])
    model = build(diagram, Exponential(x))
    for measure in Model.availability, Model.mtsf, lambda m: m.frequency("clock"):
        assert measure(model.at({x: points})) == pytest.approx([measure(model.at({x: p})) for p in points])


@settings(quick, max_examples=12)
@given(diagrams(), laws)
def test_simulation_agrees_with_the_solver(diagram, law):
    model = build(diagram, law)
    value, low, high = model.simulate(6, 3000, seed=1).time_in({0}, 5)
    assert abs(value - model.time_in({0}, 5)) <= high - low  # four standard errors
