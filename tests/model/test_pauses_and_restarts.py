"""`paused`, `restarted_by`, `entries`, and measures of several events."""

import pickle

import numpy as np
import pytest
import sympy as sp
from ageing_plants import integral
from plants import DAIRY_MEANS, DAIRY_RATES, dairy, lam, standby

from reliability import Deterministic, Event, Exponential, General, Model, Weibull, check_formula, evaluate

LIFE = Weibull(2.5, 100)


def shocked(job):
    """A job that starts over at each shock."""
    events = [
        Event("job", job, {"busy": "done"}, restarted_by="shock"),
        Event("shock", Exponential(lam), {"busy": "busy"}),
        Event("next", Exponential(2), {"done": "busy"}),
    ]
    return Model(events, up="busy", initial="busy")


def test_a_restart_stays_exact_in_symbols_and_in_numbers():
    chance = General("G").transform(lam)
    assert check_formula((1 - chance) / (lam * chance), shocked(General("G")).mtsf()).proved
    plant, mean = shocked(Deterministic(3)).at({lam: 0.5}), np.expm1(1.5) / 0.5
    assert plant.availability() == pytest.approx(mean / (mean + 0.5), rel=1e-12)
    assert plant.reliability(4.0) == pytest.approx(1 - np.exp(-1.5) * 1.5, abs=1e-6)
    estimate = plant.simulate(2000, 50, 1).availability()
    assert estimate.low < mean / (mean + 0.5) < estimate.high


def test_a_service_that_takes_no_time_restarts_the_wear():
    age = sp.Symbol("T", positive=True)
    events = [
        Event("failure", LIFE, {"up": "down"}, restarted_by=["service"]),
        Event("service", Deterministic(age), {"up": "up"}),
        Event("repair", Exponential(0.1), {"down": "up"}),
    ]
    plant, life = Model(events, up="up", initial="up"), LIFE.frozen()
    mtsf = integral(life.sf, life, end=40) / life.cdf(40)
    assert plant.at({age: 40}).mtsf() == pytest.approx(mtsf, rel=1e-9)
    assert evaluate(plant.mtsf(), {age: 40}) == pytest.approx(mtsf, rel=1e-9)


@pytest.mark.parametrize("loads", [2, 30])
def test_clocks_that_start_and_end_together_stay_exact_through_other_moves(loads):
    working = range(loads)
    events = [
        Event("failure", LIFE, dict.fromkeys(working, "broken")),
        Event("age", Deterministic(60), dict.fromkeys(working, "stopped")),
        Event("load", Exponential(lam), {n: n + 1 for n in working[:-1]}),
        Event("planned", Deterministic(2), {"stopped": 0}),
        Event("forced", Deterministic(20), {"broken": 0}),
    ]
    plant, life = Model(events, up=working, initial=0), LIFE.frozen()
    cycle = integral(life.sf, life, end=60) + 2 + 18 * life.cdf(60)
    first = integral(lambda t: life.sf(t) * np.exp(-0.05 * t), life, end=60) / cycle
    assert plant.at({lam: 0.05}).probability(0) == pytest.approx(first, rel=1e-9)
    assert plant.at({lam: 0.05}).frequency("age") == pytest.approx(life.sf(60) / cycle, rel=1e-9)
    if loads == 2:
        assert evaluate(plant.probability(0), {lam: 0.05}) == pytest.approx(first, rel=1e-9)


def test_the_simulator_keeps_a_paused_age():
    events = [
        Event("job", Deterministic(5), {"on": "done"}, paused="off"),
        Event("break", Deterministic(2), {"on": "off"}),
        Event("resume", Deterministic(10), {"off": "on"}),
    ]
    plant = Model(events, up=["on", "off"], initial="on")
    runs = pickle.loads(pickle.dumps(plant)).simulate(100, 2, 0)
    assert list(runs.history().end) == [2, 12, 14, 24, 25, 100]
    assert runs.busy("job").value == pytest.approx(0.05)
    assert plant.regeneration_points == {"on", "done"}
    assert pickle.loads(pickle.dumps(events[0])).paused == "off"


def test_a_pause_that_holds_no_age_leaves_a_formula():
    """The repair has not begun while the crew is on its way, and a constant rate has no age."""
    events = [
        Event("failure", Exponential(lam), {(): "waiting"}, paused=["waiting", "mending"]),
        Event("arrival", Deterministic(3), {"waiting": "mending"}),
        Event("repair", General("G"), {"mending": ()}, paused="waiting"),
    ]
    assert check_formula(1 / (1 + lam * (3 + General("G").mean)), Model(events, [()], ()).availability())


def test_entries():
    pair, chance = standby(), General("G").transform(lam)
    up = 1 / (lam * General("G").mean + chance)
    assert check_formula(up * lam * (1 - chance), pair.entries(0)).proved  # stops
    assert check_formula(up * lam * chance, pair.entries({1, 0})).proved  # the repairman's visits
    assert pair.entries({0, 1, 2}) == 0
    rates = np.array([0.01, 0.5])
    found = pair.at({lam: rates, "G": Exponential(1)}).entries(0)
    assert found == pytest.approx(rates**2 / (1 + rates + rates**2))


def test_entries_count_only_the_branch_that_enters():
    events = [
        Event("fault", LIFE, {"up": {"minor": 0.75, "major": 0.25}}),
        Event("mend", Exponential(1), {"minor": {"up": 0.5, "major": 0.5}, "major": "up"}),
    ]
    plant = Model(events, up="up", initial="up")
    rate = 0.625 / (LIFE.mean + 0.75 + 0.625)
    assert plant.entries("major") == pytest.approx(rate, rel=1e-12)
    estimate = plant.simulate(100_000, 40, 1).entries("major")
    assert estimate.low < rate < estimate.high


def test_several_events():
    plant = dairy().at(DAIRY_RATES | {name: Exponential(1 / mean) for name, mean in DAIRY_MEANS.items()})
    repairs = ["R", "P", "H1", "H2"]
    assert plant.busy(repairs) == pytest.approx(1 - plant.probability(0))
    assert plant.busy(["R fails", "P fails"]) == pytest.approx(plant.availability())  # time counts once
    assert plant.frequency({"R", "P"}) == pytest.approx(0.003 * plant.availability())
    assert plant.frequency(["R", "R"]) == pytest.approx(0.001 * plant.availability())
    assert plant.count(("R fails", "P fails"), 50) == pytest.approx(0.003 * plant.time_in(plant.up, 50))
    assert plant.frequency([]) == plant.busy([]) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paused": "dwon"}, "'failure': Unknown paused state 'dwon'. Did you mean 'down'"),
        ({"paused": ["up"]}, "'up' is in both moves and paused"),
        ({"restarted_by": "repiar"}, "'failure': Unknown event 'repiar'. Did you mean 'repair'"),
        ({"restarted_by": [["repair"]]}, "Unknown event"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(ValueError, match=message):
        events = [Event("failure", LIFE, {"up": "down"}, **options), Event("repair", LIFE, {"down": "up"})]
        Model(events, up="up", initial="up")


def test_fixed_times_that_differ_by_rounding_tie():
    events = [
        Event("a", Deterministic(0.1 + 0.2), {0: 1}),
        Event("b", Deterministic(0.3), {0: 2}),
        Event("back", Exponential(1), {1: 0, 2: 0}),
    ]
    plant = Model(events, up=0, initial=0)
    assert plant.frequency("b") == plant.simulate(100, 2, 1).frequency("b").value == 0
