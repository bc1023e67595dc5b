import math

import numpy as np
import pytest
from plants import machine, standby

from reliability import Deterministic, Event, Exponential, Model, Weibull
from reliability.simulation import batches, tallies


def test_intervals_cover_the_truth_about_95_times_in_100():
    """One machine with failure rate 1 and repair rate 3, whose curves are in every textbook."""
    model, up_time = machine(Exponential(1), Exponential(3)), lambda t: 0.75 * t + (1 - math.exp(-4 * t)) / 16
    checks = [
        (lambda s: s.availability(), up_time(5) / 5),
        (lambda s: s.frequency("failure"), up_time(5) / 5),
        (lambda s: s.availability(0.5), 0.75 + 0.25 * math.exp(-2)),
        (lambda s: s.time_in("up", 2), up_time(2)),
        (lambda s: s.count("failure", 2), up_time(2)),
        (lambda s: s.reliability(1), math.exp(-1)),
        (lambda s: s.mtsf(), 1),
    ]
    simulations = [model.simulate(5, 100, seed) for seed in range(400)]
    for measure, truth in checks:
        covered = np.mean([estimate.low <= truth <= estimate.high for estimate in map(measure, simulations)])
        assert 0.915 <= covered <= 0.98


def test_several_ageing_clocks():
    """Two machines that never meet are both up for the product of their shares."""
    events, states = [], [(a, b) for a in (0, 1) for b in (0, 1)]
    for i, (life, repair) in enumerate([(Weibull(2, 10), Deterministic(2)), (Weibull(3, 5), Weibull(2, 1))]):
        flip = {s: (1 - s[0], s[1]) if i == 0 else (s[0], 1 - s[1]) for s in states}
        events.append(Event(f"life {i}", life, {s: flip[s] for s in states if not s[i]}))
        events.append(Event(f"repair {i}", repair, {s: flip[s] for s in states if s[i]}))
    first, second = 10 * math.gamma(1.5), 5 * math.gamma(4 / 3)
    truth = first / (first + 2) * second / (second + math.gamma(1.5))
    estimate = Model(events, up={(0, 0)}, initial=(0, 0)).simulate(10_000, 50, 1).availability()
    assert estimate.low <= truth <= estimate.high <= truth + 0.003


def test_a_short_horizon_does_not_shorten_the_mtsf():
    estimate = standby(0.01, Deterministic(20)).simulate(10, 2000, 1).mtsf()
    assert estimate.low <= 100 + 100 / (1 - math.exp(-0.2)) <= estimate.high


def test_a_failure_too_rare_to_see_is_a_lower_bound_and_says_so(monkeypatch):
    monkeypatch.setattr(tallies, "_MOST_STEPS", 500)
    with pytest.warns(UserWarning, match="lower bound"):
        estimate = standby(1e-9, Deterministic(1)).simulate(10, 10, 1).mtsf()
    assert estimate.high == np.inf


def test_a_failure_that_may_never_come():
    model = Model([Event("e", Exponential(1), {0: {1: 0.5, 2: 0.5}})], up={0, 1}, initial=0)
    assert model.simulate(1, 100, 1).mtsf().value == np.inf


def test_runs_that_all_agree_still_leave_room_for_doubt():
    estimate = machine(Exponential(1e-9), Exponential(1)).simulate(10, 100, 1).availability()
    assert estimate.value == 1 and 0.95 < estimate.low < 1 - 1e-9


def test_the_seed_decides_the_result():
    first, again, other = (
        standby(0.1, Weibull(2, 5)).simulate(100, 20, seed).availability() for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_history():
    history = machine(Deterministic(3), Deterministic(1)).simulate(6, 2, 0).history()
    assert history.iloc[:, :3].to_numpy().tolist() == [["up", 0, 3], ["down", 3, 4], ["up", 4, 6]]
    assert list(history.event[:2]) == ["failure", "repair"]


def test_a_long_run_shows_progress(monkeypatch, capsys):
    model = machine(Exponential(1), Exponential(1))
    model.simulate(100, 2, 0)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(batches, "_PATIENCE", 0)
    model.simulate(100, 2, 0)
    assert "Simulating" in capsys.readouterr().err


def test_intervals_cover_the_truth_where_few_runs_see_a_failure():
    """About eight failures in all. Student's interval alone covers 86 times in 100 here."""
    model, rate = machine(Exponential(0.002), Exponential(1)), 1.002
    truth = 1 / rate + 0.002 * (1 - math.exp(-100 * rate)) / (100 * rate**2)
    estimates = [model.simulate(100, 40, seed).availability() for seed in range(500)]
    assert 0.9 <= np.mean([x.low <= truth <= x.high for x in estimates]) <= 0.99


def test_a_way_out_too_rare_to_see_still_makes_the_mtsf_infinite():
    def plant(law):
        return Model([Event("e", law, {0: {1: 1e-9, 2: 1 - 1e-9}})], up={0, 1}, initial=0)

    assert plant(Exponential(1)).simulate(1, 100, 1).mtsf().value == np.inf
    with pytest.warns(UserWarning, match="never does.*lower bound"):
        assert plant(Deterministic(1)).simulate(1, 100, 1).mtsf().high == np.inf


def test_fixed_times_end_together_whatever_floats_make_of_their_sum():
    """0.1 + 0.2 is above 0.3 in floats. The job is listed first, so it beats the deadline."""
    events = [
        Event("first half", Deterministic(0.1), {"begun": "half"}),
        Event("second half", Deterministic(0.2), {"half": "done"}),
        Event("deadline", Deterministic(0.3), {"begun": "late", "half": "late"}),
    ]
    runs = Model(events, up={"begun", "half"}, initial="begun", failed={"done"}).simulate(0.3, 2, 0)
    assert runs.probability("done", 0.3).value == runs.count("second half", 0.3).value == 1
    assert runs.frequency("second half").value == pytest.approx(1 / 0.3)
    assert runs.reliability(0.3).value == 0


def near(estimate, truth):
    """Within four standard errors, in an interval that is narrow enough to tell."""
    return abs(estimate.value - truth) <= estimate.high - estimate.low <= 0.03 * truth


def test_lives_that_pause_while_the_other_machine_is_mended():
    """Barlow and Proschan's series system: each machine fails once in its mean life of running."""
    events = [
        Event("first", Weibull(2.5, 100), {0: 1}, paused=[2]),
        Event("second", Weibull(2, 60), {0: 2}, paused=[1]),
        Event("mend first", Exponential(1 / 20), {1: 0}),
        Event("mend second", Deterministic(5), {2: 0}),
    ]
    first, second = 1 / (100 * math.gamma(1.4)), 1 / (60 * math.gamma(1.5))
    up = 1 / (1 + 20 * first + 5 * second)
    runs = Model(events, up={0}, initial=0).simulate(20_000, 100, 1)
    assert near(runs.busy("first"), up) and near(runs.entries({1, 2}), up * (first + second))


def test_a_life_that_is_restarted_while_it_is_paused():
    """Services come at rate 0.02 and renew the machine. A life is completed if it ends before the next."""
    life = Weibull(2.5, 100)
    events = [
        Event("failure", life, {0: 1}, paused=[2], restarted_by="service"),
        Event("call", Exponential(0.02), {0: 2}),
        Event("service", Deterministic(2), {2: 0}),
        Event("repair", Deterministic(10), {1: 0}),
    ]
    services = 1 / life.frozen().expect(lambda t: math.exp(-0.02 * t)) - 1  # between two failures
    cycle = services * (50 + 2) + 10
    runs = Model(events, up={0}, initial=0).simulate(50_000, 400, 1)
    assert near(runs.probability(1), 10 / cycle) and near(runs.entries({1, 2}), (1 + services) / cycle)
