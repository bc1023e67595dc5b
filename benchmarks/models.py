"""The plants that are timed. Each is a description from which both tools build their own model."""

import math
from collections.abc import Callable

import sympy as sp

from reliability import Event, Exponential, Lognormal, Model, Weibull, with_mean

DAIRY = {
    "alpha1": {0: 4, 1: 5, 2: 6},
    "alpha2": {0: 3, 1: 8, 2: 9},
    "alpha3": {0: 1, 2: 10},
    "alpha4": {0: 2, 1: 7},
    "lambda1": {4: 0},
    "lambda2": {3: 0},
    "lambda3": {1: 0, 5: 4, 7: 2, 8: 3},
    "lambda4": {2: 0, 6: 4, 9: 3, 10: 1},
}
DAIRY_RATES = dict(zip(DAIRY, [0.001, 0.002, 0.01, 0.02, 0.01, 0.02, 0.03, 0.05], strict=True))


def symbolic(name: str) -> Exponential:
    return Exponential(sp.Symbol(name, positive=True))


def dairy(law: Callable[[str], object] = symbolic) -> Model:
    return Model([Event(name, law(name), moves) for name, moves in DAIRY.items()], up={0, 1, 2}, initial=0)


def wearing_dairy() -> Model:
    """Weibull lives of shape 2, which stand still during a stop, and lognormal repairs."""
    events = [
        Event(name, Weibull(2, 1 / rate / math.gamma(1.5)), DAIRY[name], paused=range(3, 11))
        if name.startswith("alpha")
        else Event(name, with_mean("lognormal", 1 / rate, 0.5), DAIRY[name])
        for name, rate in DAIRY_RATES.items()
    ]
    return Model(events, up={0, 1, 2}, initial=0)


def wearing_pair() -> Model:
    failure = Event("failure", Weibull(2.5, 100), {2: 1, 1: 0})
    return Model([failure, Event("repair", Lognormal(math.log(15), 0.8), {1: 2, 0: 1})], {2, 1}, 2)


def sole_lasting() -> Model:
    failures = {1: {1: 5, 2: 9, 3: 14, 4: 19}, 3: {1: 6, 2: 10, 3: 15, 4: 20}, 5: {1: 7, 2: 11, 3: 16, 4: 21}}
    failures |= {
        6: {1: 8, 2: 12, 3: 17, 4: 22},
        2: {1: 2, 3: 4},
        4: {1: 3, 2: 4},
        7: {2: 13, 4: 23},
        8: {3: 18, 4: 24},
    }
    repairs = {k: {to: state for state, to in moves.items()} for k, moves in failures.items()}
    repairs |= {2: {2: 1}, 4: {3: 1}, 7: {13: 1, 23: 2}, 8: {18: 1, 24: 3}}
    moves = {f"lambda{k}": x for k, x in failures.items()} | {f"mu{k}": x for k, x in repairs.items()}
    return Model([Event(name, symbolic(name), x) for name, x in moves.items()], up={1, 2, 3, 4}, initial=1)


def failure_rate(machine: int) -> float:
    return 0.001 * (1 + machine / 10)


def repair_rate(machine: int) -> float:
    return 0.05 * (1 + machine / 20)


def workshop(machines: int) -> Model:
    """Bit i of the state is set while machine i is out. The repairman works on the lowest such machine."""
    states, events = list(range(2**machines)), []
    for i in range(machines):
        bit = 1 << i
        failing = {s: states[s + bit] for s in states if not s & bit}
        events.append(Event(f"failure {i}", Exponential(failure_rate(i)), failing))
        repairing = dict(zip(states[bit :: 2 * bit], states[:: 2 * bit], strict=True))
        events.append(Event(f"repair {i}", Exponential(repair_rate(i)), repairing))
    return Model(events, up=[s for s in states if s.bit_count() <= 2], initial=0)


def uninterrupted(machines: int, law: Callable[[float], object]) -> Model:
    """The same, but a repair once begun is finished. A state is (machines out, machine under repair)."""

    def begin(out: int) -> tuple[int, int | None]:
        return out, (out & -out).bit_length() - 1 if out else None

    busy = [(out, i) for out in range(2**machines) for i in range(machines) if out >> i & 1]
    events = []
    for i in range(machines):
        failing = {(out, j): (out | 1 << i, j) for out, j in busy if not out >> i & 1} | {
            begin(0): begin(1 << i)
        }
        events.append(Event(f"failure {i}", Exponential(failure_rate(i)), failing))
        repairing = {(out, j): begin(out ^ 1 << i) for out, j in busy if j == i}
        events.append(Event(f"repair {i}", law(1 / repair_rate(i)), repairing))
    return Model(events, up=[begin(0), *(s for s in busy if s[0].bit_count() <= 2)], initial=begin(0))
