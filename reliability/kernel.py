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
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from reliability.diagram import Diagram, Reward
from reliability.values import Value


class Entries(NamedTuple):
    """A sparse matrix in any arithmetic. A value is a float, a formula, or a row of numbers."""

    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    @property
    def plain(self) -> bool:
        """Whether each value is one float."""
        return self.values.dtype == float and self.values.ndim == 1

    def where(self, chosen: np.ndarray) -> "Entries":
        """The entries that a mask or an array of positions picks."""
        if chosen.dtype == bool and chosen.all():
            return self
        return Entries(self.rows[chosen], self.columns[chosen], self.values[chosen])

    @staticmethod
    def join(parts: Iterable["Entries"]) -> "Entries":
        """The entries of all the `parts`, one after another."""
        listed = list(parts)
        return listed[0] if len(listed) == 1 else Entries(*map(np.concatenate, zip(*listed, strict=True)))


def without_diagonal(weights: csr_array) -> csr_array:
    """`weights`, changed in place to have no entries on the diagonal."""
    if weights.diagonal().any():
        rows = np.repeat(np.arange(weights.shape[0], dtype=weights.indices.dtype), np.diff(weights.indptr))
        weights.data[weights.indices == rows] = 0
    weights.eliminate_zeros()
    return weights


@dataclass(frozen=True, eq=False)
class Period:
    """The states where the same ageing `clocks` run, and the arrows out of them, by number."""

    clocks: list[int]
    states: np.ndarray
    starts: np.ndarray  # the regeneration points among the states
    carrying: np.ndarray  # exponential arrows that the clock runs on through
    dropping: np.ndarray  # exponential arrows that drop it, or restart it


@dataclass(frozen=True, eq=False)
class Regeneration:
    """A diagram cut at its regeneration points."""

    diagram: Diagram
    memoryless: np.ndarray  # true for the states where no ageing clock runs
    periods: list[Period]

    @classmethod
    def of(cls, diagram: Diagram) -> "Regeneration":
        """Raises `NoRegeneration` if a period would need more than a Markov chain and its clocks' laws."""
        diagram = diagram.possible()
        if not diagram.ageing:
            return cls(diagram, np.ones(diagram.size, bool), [])
        reached = diagram.reachable()
        diagram = diagram.stopped(~reached)
        source, target = diagram.source, diagram.target
        running = np.array([diagram.running(clock) for clock in diagram.ageing])
        carried = np.array([diagram.carried(clock) for clock in diagram.ageing])
        carrying = carried.any(axis=0)
        # Clocks that run on must be all that run, before the move and after it.
        apart = carrying & ((carried != running[:, source]) | (carried != running[:, target])).any(axis=0)
        for arrow in np.flatnonzero(apart)[:1]:
            raise _refusal(diagram, arrow)
        fresh = np.zeros(diagram.size, bool)
        fresh[target[~carrying]] = fresh[diagram.initial] = True
        exponential = ~np.isin(diagram.event, diagram.ageing)

        def period(inside: np.ndarray) -> Period:
            leaving = inside[source] & exponential
            masks = inside, inside & fresh, leaving & carrying, leaving & ~carrying
            clocks = list(compress(diagram.ageing, running[:, inside.argmax()]))
            return Period(clocks, *map(np.flatnonzero, masks))

        clocks_in = running.sum(axis=0)
        groups = [runs & (clocks_in == 1) for runs in running]
        if (racing := clocks_in > 1).any():
            links = np.ones(carrying.sum()), (source[carrying], target[carrying])
            part = csgraph.connected_components(csr_array(links, (diagram.size, diagram.size)))[1]
            groups += [part == number for number in np.unique(part[racing])]
        return cls(diagram, reached & (clocks_in == 0), [period(inside) for inside in groups if inside.any()])

    @property
    def points(self) -> np.ndarray:
        """True for the regeneration points."""
        points = self.memoryless.copy()
        for period in self.periods:
            points[period.starts] = True
        return points


def regeneration_points(diagram: Diagram) -> np.ndarray:
    """True for the states that the plant can enter with no ageing clock part-way, in any diagram."""
    diagram = diagram.live()
    fresh = np.ones(len(diagram.source), bool)
    for clock in diagram.ageing:
        fresh &= ~diagram.carried(clock)
    return np.isin(np.arange(diagram.size), [diagram.initial, *diagram.target[fresh]])


class NoRegeneration(ValueError):
    """The diagram has no kernel of this form. In numbers, `solvers.ageing` takes it on."""


def _refusal(diagram: Diagram, arrow: int) -> NoRegeneration:
    ends = diagram.source[arrow], diagram.target[arrow]
    kept = [clock for clock in diagram.ageing if diagram.carried(clock)[arrow]]
    carried = min(kept, key=lambda clock: diagram.running(clock)[list(ends)].all())  # a paused one, if any
    name, move = repr(diagram.names[carried]), " → ".join(repr(diagram.states[end]) for end in ends)
    if paused := [end for end in ends if not diagram.running(carried)[end]]:
        why = f"In state {diagram.states[paused[0]]!r} the non-exponential clock {name} is paused part-way"
    else:
        clocks = {end: [c for c in diagram.ageing if diagram.running(c)[end]] for end in ends}
        crowded = max(ends, key=lambda end: len(clocks[end]))
        why = (
            f"In state {diagram.states[crowded]!r} the non-exponential clocks "
            f"{' and '.join(repr(diagram.names[c]) for c in clocks[crowded])} run together, and {name} "
            f"runs on through the move {move}"
        )
    return NoRegeneration(
        f"{why}. Such a plant has no formula here: give numbers and laws with at(), then ask for the "
        "measure or simulate(horizon, runs, seed)."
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

    diagram: Diagram
    jump: Entries  # columns are regeneration points
    time: Entries  # columns are states
    fired: Entries  # columns are ageing events
    fired_in: np.ndarray  # the state of each of those firings
    weights: np.ndarray  # of the diagram's labels

    @property
    def size(self) -> int:
        """The number of states."""
        return self.diagram.size

    @property
    def initial(self) -> int:
        """The number of the initial state."""
        return self.diagram.initial

    @cached_property
    def graph(self) -> csr_array:
        """The jumps between different points: their weights if these are plain floats, and otherwise ones."""
        rows, columns, values = self.jump
        weights = values if self.jump.plain else np.ones(len(rows))
        return without_diagonal(csr_array((weights, (rows, columns)), (self.size, self.size)))

    def earned(self, reward: Reward) -> Entries:
        """The mean `reward` from each regeneration point (a row) to the next, by the state that earns it."""
        diagram = self.diagram
        amounts = self.time
        if reward.event in diagram.ageing:
            amounts = self.fired._replace(columns=self.fired_in).where(self.fired.columns == reward.event)
        if reward.into is not None:
            arrows = np.flatnonzero(diagram.counted(reward))
            pairs, found = matching(amounts.columns, diagram.source[arrows])
            amounts, label = amounts.where(pairs), diagram.label[arrows[found]]
            return amounts._replace(values=amounts.values * self.weights[label])
        amounts = amounts.where(reward.states[amounts.columns])
        if reward.event is None:
            return amounts
        whole = [label.event for label in diagram.labels].index(reward.event)  # its first label has chance 1
        return amounts._replace(values=amounts.values * self.weights[[whole]])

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
    regeneration: Regeneration,
    convert: Callable[[Value], Value],
    integrate: Callable[[Period], Integrals],
    pack: Callable[[list[Value]], np.ndarray] = np.array,
) -> Kernel:
    """The kernel in the arithmetic that `convert` leads to, `integrate` works in and `pack` holds."""
    diagram = regeneration.diagram
    table = pack([*diagram.weights(convert), convert(1)])
    states = np.flatnonzero(regeneration.memoryless)
    jumps = [Entries(diagram.source, diagram.target, table[diagram.label])]
    if regeneration.periods:
        jumps = [jumps[0].where(regeneration.memoryless[diagram.source])]
    times = [Entries(states, states, table[np.full(len(states), -1)])]
    fired, fired_in = [Entries(states[:0], states[:0], table[:0])], [states[:0]]
    for period in regeneration.periods:
        integrals = integrate(period)
        times.append(Entries(integrals.starts, integrals.states, integrals.time))
        for clock, fires in zip(period.clocks, integrals.fires, strict=True):
            fired.append(Entries(integrals.starts, np.full(len(fires), clock), fires))
            fired_in.append(integrals.states)
        for pairs, arrows, integral in endings(diagram, period, integrals):
            weights = integral * table[diagram.label[arrows]]
            jumps.append(Entries(integrals.starts[pairs], diagram.target[arrows], weights))
    jump, time, firings = map(Entries.join, (jumps, times, fired))
    return Kernel(diagram, jump, time, firings, np.concatenate(fired_in), table[:-1])
