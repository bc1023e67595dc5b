"""Random diagrams that regenerate: with races, periodic clocks, restarts, corners and rates far apart.

A plant is plain data, from which `model` builds ours and `reference.py` an independent solution.
Every corner of a law is at a whole number, and `unit` then stretches time by a float such as 0.1.
"""

import random
from typing import NamedTuple

from flint import fmpq, fmpq_poly
from scipy import stats

from reliability import Deterministic, Event, Exponential, Model, Uniform

x, one = fmpq_poly([0, 1]), fmpq_poly([1])

# Each law for a given unit of time, and its survival function on (0, 1), (1, 2), … until it is zero.
LAWS = {
    "fixed 1": (lambda unit: Deterministic(unit), [one]),
    "fixed 2": (lambda unit: Deterministic(2 * unit), [one, one]),
    "fixed 3": (lambda unit: Deterministic(3 * unit), [one, one, one]),
    "uniform": (lambda unit: Uniform(unit, 3 * unit), [one, (3 - x) / 2, (3 - x) / 2]),
    "uniform from 0": (lambda unit: Uniform(0, 2 * unit), [1 - x / 2, 1 - x / 2]),
    "triangle": (
        lambda unit: stats.triang(1 / 3, 0, 3 * unit),
        [1 - x**2 / 3, (3 - x) ** 2 / 6, (3 - x) ** 2 / 6],
    ),
    "histogram": (
        lambda unit: stats.rv_histogram(([3, 0, 1], [0, unit, 2 * unit, 3 * unit]), density=False)(),
        [1 - 3 * x / 4, one * fmpq(1, 4), (3 - x) / 4],
    ),
}
RATES = [1e-7, 1e-4, 0.02, 0.3, 0.5, 1.0, 2.5, 40.0, 1e4]


class Clock(NamedTuple):
    name: str
    law: str | float  # a key of LAWS, or an exponential rate
    moves: dict[int, dict[int, float]]
    restarted_by: tuple[str, ...] = ()


class Plant(NamedTuple):
    size: int
    clocks: list[Clock]
    up: set[int]
    unit: float

    def model(self, scale=1, laws=None):
        """`scale` multiplies the rates, and `laws` replaces the laws of the named clocks."""

        def law(clock):
            if isinstance(clock.law, float):
                return Exponential(clock.law / self.unit * scale)
            return (laws or {}).get(clock.name) or LAWS[clock.law][0](self.unit)

        events = [Event(c.name, law(c), c.moves, restarted_by=c.restarted_by) for c in self.clocks]
        return Model(events, self.up, 0)


def random_plant(seed, *, periodic=False, forward=False, most_clocks=2):
    """With `periodic` one fixed clock runs in every state. With `forward`, no loop carries a clock."""
    rng = random.Random(seed)
    states = range(rng.randint(2, 5))

    def moves(origins):
        def branches(first, second):
            return {first: 0.25, second: 0.75} if first != second and rng.random() < 0.3 else {first: 1.0}

        return {state: branches(*rng.choices(states, k=2)) for state in origins}

    # The same ageing clocks run in all the states of a group, and none in group 0.
    group = [1 if periodic else rng.randint(0, 2) for _ in states]
    group[rng.choice(states)] = 1
    exponential = [{state: {(state + 1) % len(states): 1.0} for state in states}]
    exponential += [moves(rng.sample(states, rng.randint(1, len(states)))) for _ in range(rng.randint(0, 2))]
    clocks = [Clock(f"e{k}", rng.choice(RATES), each) for k, each in enumerate(exponential)]
    restarts = tuple(clock.name for clock in clocks if not periodic and rng.random() < 0.15)
    for clock in clocks:
        for state, branches in list(clock.moves.items()) if forward and clock.name not in restarts else []:
            if any(to < state and group[to] == group[state] > 0 for to in branches):
                del clock.moves[state]
    for number in sorted(set(group) - {0}):
        names = [f"g{number}", f"h{number}"][: 1 if periodic or rng.random() < 0.6 else most_clocks]
        for name in names:
            law = f"fixed {rng.randint(1, 3)}" if periodic else rng.choice(list(LAWS))
            rivals = tuple(other for other in names if other != name)
            clocks.append(Clock(name, law, moves(s for s in states if group[s] == number), restarts + rivals))
    up = {0, *rng.sample(states, rng.randint(0, len(states) - 1))} - {states[-1]}
    return Plant(len(states), clocks, up, rng.choice([1.0, 0.1, 730.0]))
