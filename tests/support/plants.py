"""Small plants whose answers are in the textbooks."""

import sympy as sp

from reliability import Event, Exponential, General, Model

lam = sp.Symbol("lambda", positive=True)


def machine(life, repair):
    return Model(
        [Event("failure", life, {"up": "down"}), Event("repair", repair, {"down": "up"})], {"up"}, "up"
    )


def standby(rate=lam, repair=General("G")):  # noqa: B008
    events = [Event("failure", Exponential(rate), {2: 1, 1: 0}), Event("repair", repair, {1: 2, 0: 1})]
    return Model(events, up={2, 1}, initial=2)


def queue(rate, service, room):
    """M/G/1/K. It fails when it is full."""
    events = [
        Event("arrival", Exponential(rate), {n: n + 1 for n in range(room)}),
        Event("service", service, {n + 1: n for n in range(room)}),
    ]
    return Model(events, up=range(room), initial=0)


def age_replacement(life, age, planned, forced):
    events = [
        Event("failure", life, {"working": "broken"}),
        Event("age", age, {"working": "stopped"}),
        Event("planned", planned, {"stopped": "working"}),
        Event("forced", forced, {"broken": "working"}),
    ]
    return Model(events, up={"working"}, initial="working", failed={"broken"})


def dairy():
    a1, a2, a3, a4 = sp.symbols("alpha1:5", positive=True)
    events = [
        Event("R fails", Exponential(a1), {0: 4, 1: 5, 2: 6}),
        Event("P fails", Exponential(a2), {0: 3, 1: 8, 2: 9}),
        Event("H1 fails", Exponential(a3), {0: 1, 2: 10}),
        Event("H2 fails", Exponential(a4), {0: 2, 1: 7}),
        Event("R", General("G1"), {4: 0}),
        Event("P", General("G2"), {3: 0}),
        Event("H1", General("G3"), {1: 0, 5: 4, 7: 2, 8: 3}),
        Event("H2", General("G4"), {2: 0, 6: 4, 9: 3, 10: 1}),
    ]
    return Model(events, up={0, 1, 2}, initial=0)


DAIRY_RATES = {"alpha1": 0.001, "alpha2": 0.002, "alpha3": 0.01, "alpha4": 0.02}
DAIRY_MEANS = {"G1": 100, "G2": 50, "G3": 1 / 0.03, "G4": 20}
