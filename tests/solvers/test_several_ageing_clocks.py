"""The solver for plants that do not regenerate, against results that owe nothing to its method."""

from itertools import product

import numpy as np
import pytest
import sympy as sp
from ageing_plants import cold_pair, gnedenko, independent, integral, weibull
from plants import machine
from scipy import stats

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
    with_mean,
)
from reliability.solvers.ageing import chain

LIFE, REPAIR = Weibull(2.5, 100), Lognormal(np.log(15), 0.8)


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("life", "repair"),
    [
        (LIFE, REPAIR),
        (Weibull(2.5, 2000), REPAIR),  # down for one part in 1.6 million
        (Weibull(0.6, 100), REPAIR),
        (Weibull(1.5, 100), Lognormal(1, 2)),
        (Weibull(8, 100), Lognormal(4, 0.05)),
        (Weibull(1.3, 100), Deterministic(20)),
        (LIFE, Uniform(5, 30)),
        (LIFE, stats.triang(0.3, 5, 30)),
        (Erlang(4, 0.04), Gamma(4.001, 0.2)),
        (stats.weibull_min(2, 20, 80), REPAIR),
    ],
    ids=range(10),
)
def test_gnedenkos_cold_standby(life, repair):
    pair = cold_pair(life, repair)
    down, mtsf = gnedenko(*(Event("", law, {}).time for law in (life, repair)))
    assert pair.probability(0) == close(down)
    assert pair.mtsf() == close(mtsf)
    assert pair.entries(0) == close((1 - down) / (mtsf - float(Event("", life, {}).time.mean)))


@pytest.mark.parametrize("seed", range(6))
def test_random_cold_pairs(seed):
    rng = np.random.default_rng(seed)
    life, repair = (
        with_mean(rng.choice(["weibull", "lognormal", "gamma"]), mean, rng.uniform(0.35, 1.5))
        for mean in (100, rng.uniform(10, 100))
    )
    pair = cold_pair(life, repair)
    assert [pair.probability(0), pair.mtsf()] == close(list(gnedenko(life, repair)))


def test_barlow_and_proschans_series_system():
    """Lives pause during a stop, so only the means matter."""
    lives, repairs = [LIFE, weibull(1.5, 300), Gamma(3, 0.01)], [REPAIR, Deterministic(8), Exponential(0.2)]
    events = []
    for i, (life, repair) in enumerate(zip(lives, repairs, strict=True)):
        events.append(Event(f"life {i}", life, {"up": i}, paused={0, 1, 2} - {i}))
        events.append(Event(f"repair {i}", repair, {i: "up"}))
    line = Model(events, up="up", initial="up")
    up = 1 / (1 + sum(repair.mean / life.mean for life, repair in zip(lives, repairs, strict=True)))
    assert line.availability() == close(up)
    assert line.busy(["life 0", "life 1"]) == close(up)  # a paused clock is not busy
    assert line.entries({0, 1, 2}) == close(up * sum(1 / life.mean for life in lives))


def test_independent_machines():
    """The product of single machines, which regenerate and are solved by the kernel."""
    machines = [(LIFE, REPAIR), (weibull(1.8, 150), with_mean("gamma", 25, 0.5))]
    plant, alone = independent(machines, up=lambda state: not all(state)), [machine(*m) for m in machines]
    t = np.array([0, 0.5, 30, 100, 250, 3000])
    assert plant.probability((1, 1)) == close(np.prod([one.probability("down") for one in alone]))
    both = np.prod([one.availability(t) for one in alone], axis=0)
    assert plant.probability((0, 0), t) == pytest.approx(both, abs=1e-6)
    stops = sum(one.count("failure", t) for one in alone)
    assert plant.count(["life 0", "life 1"], t) == pytest.approx(stops, rel=1e-6, abs=1e-6)
    assert plant.time_in([(0, 0), (0, 1)], t) == pytest.approx(alone[0].time_in("up", t), rel=1e-6, abs=1e-6)


def test_four_rare_outages_at_once_keep_their_digits():
    machines = [(weibull(2, 5000 + 1000 * i), Erlang(2, 0.5 + i)) for i in range(4)]
    plant = independent(machines, up=lambda state: not all(state))
    down = np.prod([repair.mean / (life.mean + repair.mean) for life, repair in machines])
    assert down < 1e-14
    assert plant.probability([(1, 1, 1, 1)]) == close(down)


def priority(urgent, routine, rate):
    """One crew leaves the routine repair for the urgent one, and then takes it up where it stopped."""
    events = [
        Event("urgent fails", Exponential(rate), {"": "u", "r": "ur"}),
        Event("routine fails", Exponential(0.02), {"": "r"}),
        Event("urgent", urgent, {"u": "", "ur": "r"}),
        Event("routine", routine, {"r": ""}, paused="ur"),
    ]
    return Model(events, up="", initial="")


@pytest.mark.parametrize("routine", [REPAIR, Deterministic(12)], ids=str)
def test_a_repair_that_resumes_by_renewal_reward(routine):
    urgent, rate = weibull(2, 6), 0.05
    plant = priority(urgent, routine, rate)
    idle, interrupted = 1 / (rate + 0.02), rate * routine.mean * 6
    cycle = idle * (1 + rate * 6 + 0.02 * (routine.mean + interrupted))
    assert plant.availability() == close(idle / cycle)
    assert plant.probability("ur") == close(idle * 0.02 * interrupted / cycle)
    assert plant.busy("routine") == close(idle * 0.02 * routine.mean / cycle)


def test_erlang_clocks_against_their_stages():
    """A hot pair with one crew, whose first machine is made new whenever the second is mended."""
    lives, repairs = [Erlang(3, 0.03), Erlang(2, 0.02)], [Erlang(2, 0.1), Erlang(3, 0.2)]
    queues = [(), (0,), (1,), (0, 1), (1, 0)]
    events = []
    for i in (0, 1):
        moves = {q: (*q, i) for q in queues if i not in q}
        events.append(Event(f"life {i}", lives[i], moves, restarted_by=["repair 1"] * (i == 0)))
        events.append(Event(f"repair {i}", repairs[i], {q: q[1:] for q in queues if q[:1] == (i,)}))
    plant = Model(events, up=queues[:3], initial=())

    states = list(product(queues, range(3), range(2), range(3)))
    steps = {name: {} for name in ("life 0", "life 1", "repair 0", "repair 1")}
    for state in states:
        q, a, b, r = state
        if 0 not in q:
            steps["life 0"][state] = (q, a + 1, b, r) if a < 2 else ((*q, 0), 0, b, r)
        if 1 not in q:
            steps["life 1"][state] = (q, a, b + 1, r) if b < 1 else ((*q, 1), a, 0, r)
        if q:
            done = (q[1:], a * (q[0] == 0), b, 0)
            steps[f"repair {q[0]}"][state] = (q, a, b, r + 1) if r + 1 < repairs[q[0]].stages else done
    rates = dict(zip(steps, [law.rate for law in lives + repairs], strict=True))
    stages = Model(
        [Event(name, Exponential(rates[name]), moves) for name, moves in steps.items()],
        up=[state for state in states if len(state[0]) < 2],
        initial=((), 0, 0, 0),
    )
    assert [plant.availability(), plant.mtsf()] == close([stages.availability(), stages.mtsf()])
    t = np.array([1, 50, 400])
    assert plant.availability(t) == pytest.approx(stages.availability(t), abs=1e-6)
    assert plant.reliability(t) == pytest.approx(stages.reliability(t), abs=1e-6)


def test_age_replacement_of_a_machine_that_ages_only_while_it_works():
    """By renewal reward. Idle spells add 0.1 × 4 hours to each working hour."""
    events = [
        Event("failure", LIFE, {"working": "broken"}, paused="idle"),
        Event("age", Deterministic(60), {"working": "stopped"}, paused="idle"),
        Event("no orders", Exponential(0.1), {"working": "idle"}),
        Event("orders", weibull(2, 4), {"idle": "working"}),
        Event("planned", Deterministic(2), {"stopped": "working"}),
        Event("forced", REPAIR, {"broken": "working"}),
    ]
    plant, life = Model(events, up="working", initial="working", failed="broken"), LIFE.frozen()
    work, fails = integral(life.sf, life, end=60), life.cdf(60)
    assert plant.availability() == close(work / (1.4 * work + 2 * (1 - fails) + REPAIR.mean * fails))
    assert plant.mtsf() == close((1.4 * work + 2 * (1 - fails)) / fails)


def test_the_end_that_a_plant_comes_to():
    """The life runs on through a change of load, and races a scrapping date that starts there."""
    events = [
        Event("failure", LIFE, {"light": "broken", "heavy": "broken"}),
        Event("load", Exponential(0.02), {"light": "heavy"}),
        Event("sold", REPAIR, {"heavy": "running"}),
        Event("stop", Exponential(1), {"running": "resting"}),
        Event("start", Deterministic(3), {"resting": "running"}),
    ]
    plant, f, g = (
        Model(events, up=["light", "heavy"], initial="light", failed="broken"),
        LIFE.frozen(),
        REPAIR.frozen(),
    )
    load, waits = np.polynomial.legendre.leggauss(80)
    sold = integral(
        lambda y: g.pdf(y) * 250 * waits @ (0.02 * np.exp(-5 * (load + 1)) * f.sf(250 * (load + 1) + y)), g
    )
    assert plant.probability("broken") == close(1 - sold)
    assert plant.probability("resting") == close(0.75 * sold)
    assert plant.mtsf() == np.inf


def test_arrays_and_zero_rates():
    rate = sp.Symbol("rate", nonnegative=True)
    plant = priority(weibull(2, 6), REPAIR, rate).at({rate: np.array([0, 0.05])})
    expected = 1 / (1 + np.array([0, 0.3]) + 0.02 * REPAIR.mean * np.array([1, 1.3]))
    assert plant.availability() == close(expected)


@pytest.mark.parametrize("seed", range(8))
def test_random_diagrams_against_the_simulator(seed):
    rng = np.random.default_rng(seed)
    events = [Event("round", Exponential(0.3), {i: (i + 1) % 4 for i in range(4)})]
    for name, family in zip("abc", rng.permutation(["weibull", "lognormal", "gamma"]), strict=True):
        role = rng.permutation(
            ["runs", "runs", rng.choice(["runs", "paused"]), rng.choice(["paused", "off"])]
        )
        moves = {
            i: dict(zip(rng.permutation(4)[:2].tolist(), (0.3, 0.7), strict=True))
            for i in range(4)
            if role[i] == "runs"
        }
        law = with_mean(family, rng.uniform(1, 4), rng.uniform(0.4, 0.8))
        restarts = [other for other in ["round", *"abc"] if rng.random() < 0.15]
        events.append(Event(name, law, moves, np.flatnonzero(role == "paused").tolist(), restarts))
    plant = Model(events, up={0, 1, 2}, initial=0)
    runs = plant.simulate(3000, 200, seed)
    for measure in (
        lambda m: m.availability(),
        lambda m: m.frequency(["a", "b"]),
        lambda m: m.entries({1, 2}),
        lambda m: m.busy(["b", "c"]),
        lambda m: m.mtsf(),
    ):
        estimate = measure(runs)
        assert abs(measure(plant) - estimate.value) <= estimate.high - estimate.low  # four standard errors


@pytest.mark.parametrize(
    ("ask", "reason"),
    [
        (lambda: cold_pair(Weibull(3, 1e7), REPAIR).probability(0), "too rare"),
        (lambda: cold_pair(Deterministic(21), Deterministic(20)).probability(0), "sharp edges"),
        (lambda: cold_pair(Uniform(50, 60), Uniform(5, 10)).mtsf(), "sharp edges"),
        (lambda: cold_pair(Deterministic(20), Deterministic(20)).mtsf(), "can end together"),
        (lambda: cold_pair(LIFE, Deterministic(0)).mtsf(), "takes no time"),
        (lambda: independent([(LIFE, REPAIR)] * 7, any).availability(), "too large.*128 states.*7 ageing"),
        (lambda: independent([(LIFE, REPAIR)] * 10, any).availability(), "up to 10,000 moves"),
    ],
)
def test_a_refusal_says_why_and_points_to_simulation(ask, reason):
    with pytest.raises(ValueError, match=f"{reason}.*simulate"):
        ask()


def test_fixed_times_in_step_are_not_taken_for_independent():
    """Both are down for 1/3 of the time, but blurred times would drift apart and give 1/3 × 5/6."""
    machines = [(Deterministic(2), Deterministic(1)), (Deterministic(0.5), Deterministic(2.5))]
    with pytest.raises(ValueError, match="in step.*simulate"):
        independent(machines, any).probability((1, 1))


def test_an_iteration_that_has_not_settled_gives_no_answer(monkeypatch):
    monkeypatch.setattr(chain, "_MOST_STEPS", 1)
    with pytest.raises(ValueError, match="do not settle"):
        independent([(LIFE, REPAIR)] * 2, any).availability()


def test_a_formula_is_refused_with_the_reason():
    with pytest.raises(ValueError, match="'failure' and 'repair' run together.*numbers"):
        cold_pair(General("F"), General("G")).availability()
    with pytest.raises(ValueError, match="state 'ur'.*'routine' is paused.*numbers"):
        priority(Exponential(1), General("G"), 1).availability()


def test_a_small_sharp_pulse_is_not_blurred_into_a_wrong_curve():
    """The first machine is down with a chance of 4e-6 at t = 100."""
    events = [
        Event("a fails", with_mean("lognormal", 100, cv=0.01), {0: 1, 2: 3}),
        Event("a is reset", Exponential(1e5), {1: 0, 3: 2}),
        Event("b fails", Weibull(2, 300), {0: 2, 1: 3}),
        Event("b is mended", Exponential(0.1), {2: 0, 3: 1}),
    ]
    with pytest.raises(ValueError, match="do not settle.*too narrow"):
        Model(events, up={0}, initial=0).availability(100)
