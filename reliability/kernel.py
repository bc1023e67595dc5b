"""Regeneration points, and the kernel that leads from one to the next.

The plant regenerates when it enters a state with no ageing (non-exponential) clock part-way through its
time. From then until that clock fires or is dropped, only exponential events move the plant: it follows
a Markov chain with generator Q among the states where the clock runs. For a clock with law G,

    it fires in state k with probability     ∫ exp(Qt)[i, k] dG(t)
    and the mean time spent in state k is    ∫ exp(Qt)[i, k] (1 - G(t)) dt.

These two give the kernel of a Markov regenerative process (Choi, Kulkarni and Trivedi, Performance
Evaluation 20, 1994). This module finds the structure; each solver does the integrals in its own arithmetic.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliability.diagram import Diagram, Reward
from reliability.values import Value


class Entries(NamedTuple):
    """A sparse matrix in any arithmetic. A value is a float, a formula, or a row of numbers."""

    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    def where(self, chosen: np.ndarray) -> "Entries":
        return Entries(self.rows[chosen], self.columns[chosen], self.values[chosen])

    @staticmethod
    def join(parts: Iterable["Entries"]) -> "Entries":
        listed = list(parts)
        return listed[0] if len(listed) == 1 else Entries(*map(np.concatenate, zip(*listed, strict=True)))


@dataclass(frozen=True, eq=False)
class Period:
    """The states where the same ageing `clocks` run, and the arrows out of them, by number."""

    clocks: list[int]
    states: np.ndarray
    starts: np.ndarray  # the regeneration points among the states
    carrying: np.ndarray  # exponential arrows that the clock runs on through
    dropping: np.ndarray  # exponential arrows that drop it


@dataclass(frozen=True, eq=False)
class Regeneration:
    """A diagram cut at its regeneration points."""

    diagram: Diagram
    memoryless: np.ndarray  # true for the states where no ageing clock runs
    periods: list[Period]

    @classmethod
    def of(cls, diagram: Diagram) -> "Regeneration":
        diagram = diagram.possible()
        if not diagram.ageing:
            return cls(diagram, np.ones(diagram.size, bool), [])
        reached = diagram.reachable()
        diagram = diagram.stopped(~reached)
        source, target, event = diagram.source, diagram.target, diagram.event
        running = {clock: diagram.running(clock) for clock in diagram.ageing}
        clocks_in = sum(running.values(), np.zeros(diagram.size, int))
        carrying = np.zeros(len(source), bool)
        for clock, runs in running.items():
            carried = runs[source] & runs[target] & (event != clock)
            for arrow in np.flatnonzero(carried & ((clocks_in[source] > 1) | (clocks_in[target] > 1)))[:1]:
                crowded = source[arrow] if clocks_in[source[arrow]] > 1 else target[arrow]
                raise _refusal(diagram, crowded, arrow, clock)
            carrying |= carried
        fresh = np.zeros(diagram.size, bool)
        fresh[target[~carrying]] = fresh[diagram.initial] = True
        exponential = ~np.isin(event, diagram.ageing)

        def period(clocks: list[int], inside: np.ndarray) -> Period:
            leaving = inside[source] & exponential
            masks = inside, inside & fresh, leaving & carrying, leaving & ~carrying
            return Period(clocks, *map(np.flatnonzero, masks))

        periods = [period([clock], runs & (clocks_in == 1)) for clock, runs in running.items()]
        for state in np.flatnonzero(clocks_in > 1):
            racing = [clock for clock, runs in running.items() if runs[state]]
            periods.append(period(racing, np.arange(diagram.size) == state))
        return cls(diagram, reached & (clocks_in == 0), [p for p in periods if len(p.states)])

    @property
    def points(self) -> np.ndarray:
        """True for the regeneration points."""
        points = self.memoryless.copy()
        for period in self.periods:
            points[period.starts] = True
        return points


def _refusal(diagram: Diagram, state: int, arrow: int, carried: int) -> ValueError:
    clocks = " and ".join(repr(diagram.names[c]) for c in diagram.ageing if diagram.running(c)[state])
    move = f"{diagram.states[diagram.source[arrow]]!r} → {diagram.states[diagram.target[arrow]]!r}"
    return ValueError(
        f"In state {diagram.states[state]!r} the non-exponential clocks {clocks} run together, and "
        f"{diagram.names[carried]!r} runs on through the move {move}. There is no exact solution here: "
        "use simulate(horizon, runs, seed)."
    )


class Integrals(NamedTuple):
    """The integrals of a period, for each pair of a starting state and a state that it reaches."""

    starts: np.ndarray
    states: np.ndarray
    time: np.ndarray
    fires: list[np.ndarray]  # one for each clock


@dataclass(frozen=True, eq=False)
class Kernel:
    """From each regeneration point (a row): where the next one is, and what is earned on the way.

    Only ratios within a row matter. So a memoryless state has its rates for `jump` and 1 for `time`.
    """

    size: int
    initial: int
    jump: Entries  # columns are regeneration points
    time: Entries  # columns are states
    fired: Entries  # columns are ageing events
    rates: dict[int, Value]  # of the exponential events

    def earned(self, reward: Reward) -> Entries:
        if reward.event is not None and reward.event not in self.rates:
            return self.fired.where(self.fired.columns == reward.event)
        time = self.time.where(reward.states[self.time.columns])
        return time if reward.event is None else time._replace(values=time.values * self.rates[reward.event])

    def discounted(self, s: Value) -> "Kernel":
        """The plant restarted at rate `s`. Its long-run measures are s times the Laplace transforms."""
        restart = Entries(self.time.rows, np.full_like(self.time.rows, self.initial), self.time.values * s)
        return replace(self, jump=Entries.join([self.jump, restart]))


def endings(diagram: Diagram, period: Period, integrals: Integrals) -> list[tuple[np.ndarray, ...]]:
    """Each way for a period to end, as arrays: the pair in `integrals`, the arrow, and the integral."""
    ways = [(period.dropping, integrals.time)]
    for clock, fires in zip(period.clocks, integrals.fires, strict=True):
        ways.append(
            (np.flatnonzero((diagram.event == clock) & np.isin(diagram.source, period.states)), fires)
        )
    matches = [(*matching(integrals.states, diagram.source[arrows]), arrows, x) for arrows, x in ways]
    return [(pairs, arrows[found], integral[pairs]) for pairs, found, arrows, integral in matches]


def matching(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All positions (i, j) with left[i] == right[j]."""
    order = np.argsort(right, kind="stable")
    first = np.searchsorted(right[order], left)
    counts = np.searchsorted(right[order], left, "right") - first
    i = np.repeat(np.arange(len(left)), counts)
    return i, order[np.arange(len(i)) - np.repeat(np.cumsum(counts) - counts - first, counts)]


def build_kernel(
    regeneration: Regeneration, convert: Callable[[Value], Value], integrate: Callable[[Period], Integrals]
) -> Kernel:
    """The kernel in the arithmetic that `convert` leads to and `integrate` works in."""
    diagram = regeneration.diagram
    table = np.array([*diagram.weights(convert), convert(1)])
    states = np.flatnonzero(regeneration.memoryless)
    jumps = [Entries(diagram.source, diagram.target, table[diagram.label])]
    if regeneration.periods:
        jumps = [jumps[0].where(regeneration.memoryless[diagram.source])]
    times = [Entries(states, states, table[np.full(len(states), -1)])]
    fired = [Entries(states[:0], states[:0], table[:0])]
    for period in regeneration.periods:
        integrals = integrate(period)
        times.append(Entries(integrals.starts, integrals.states, integrals.time))
        for clock, fires in zip(period.clocks, integrals.fires, strict=True):
            fired.append(Entries(integrals.starts, np.full(len(fires), clock), fires))
        for pairs, arrows, integral in endings(diagram, period, integrals):
            weights = integral * table[diagram.label[arrows]]
            jumps.append(Entries(integrals.starts[pairs], diagram.target[arrows], weights))
    rates = {e: convert(diagram.rate(e)) for e in range(len(diagram.times)) if e not in diagram.ageing}
    jump, time, firings = map(Entries.join, (jumps, times, fired))
    return Kernel(diagram.size, diagram.initial, jump, time, firings, rates)
