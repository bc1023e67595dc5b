"""Long-run measures and the mean time to failure of a kernel, in whatever arithmetic it holds.

Each is the stationary vector of some irreducible chain: sending the plant back to its initial state turns
a question about first arrivals into one about the long run.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csgraph, csr_array

from reliability.diagram import Reward
from reliability.kernel import Entries, Kernel, without_diagonal
from reliability.solvers.elimination import eliminate, eliminate_dense
from reliability.solvers.large import solve_large
from reliability.values import Value

_MOST_DENSE = 1200  # states; beyond this, iteration is quicker


def long_run(kernel: Kernel) -> Callable[[Reward], Value]:
    """The function that gives any reward's long-run rate."""
    chain = _Chain(kernel)
    visits = np.zeros((kernel.size, *kernel.time.values.shape[1:]), kernel.time.values.dtype)
    number = chain.closed_class()
    for states in chain.closed:
        visits[states] = chain.stationary(states)
    spent = kernel.time.where(number[kernel.time.rows] >= 0)
    times = _grouped(visits[spent.rows] * spent.values, number[spent.rows], len(chain.closed))
    if visits.dtype == float and not times.reshape(len(times), -1).any(axis=1).all():
        raise ValueError("The plant is caught in a loop of events that take no time.")
    if len(chain.closed) == 1:  # dividing last keeps the terms of a formula small
        return lambda reward: _total(visits, kernel.earned(reward)) / times[0]
    visits[number >= 0] *= (chain.ends() / times)[number[number >= 0]]
    return lambda reward: _total(visits, kernel.earned(reward))


def time_to_failure(kernel: Kernel, failed: np.ndarray) -> Value:
    """For a kernel in which the `failed` states are never left."""
    chain = _Chain(kernel)
    if not all(failed[states[0]] for states in chain.closed):
        return np.inf
    if failed[kernel.initial]:
        return 0
    visits, arrivals = chain.restarted()
    with np.errstate(divide="ignore", over="ignore"):
        return _total(visits, kernel.earned(Reward(~failed))) / arrivals.sum(axis=0)


def _total(visits: np.ndarray, earned: Entries) -> Value:
    return (visits[earned.rows] * earned.values).sum(axis=0)


def _grouped(values: np.ndarray, group: np.ndarray, groups: int) -> np.ndarray:
    if groups == 1:
        return values.sum(axis=0, keepdims=True)
    totals = np.zeros((groups, *values.shape[1:]), values.dtype)
    np.add.at(totals, group, values)
    return totals


class _Chain:
    """The regeneration points that the plant reaches: the `closed` classes, and those it `passes` through."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.graph, self.floats = kernel, kernel.graph, kernel.jump.plain
        parts, part = csgraph.connected_components(self.graph, connection="strong")
        if parts == 1:
            self.closed, self.passes = [np.arange(kernel.size)], np.arange(0)
            return
        reached = np.sort(csgraph.breadth_first_order(self.graph, kernel.initial, return_predecessors=False))
        origin, to = self.graph[reached].nonzero()
        left = np.zeros(parts, bool)
        left[part[reached[origin]][part[reached[origin]] != part[to]]] = True
        self.passes, final = reached[left[part[reached]]], reached[~left[part[reached]]]
        final = final[np.argsort(part[final], kind="stable")]
        self.closed = np.split(final, np.flatnonzero(np.diff(part[final])) + 1)

    def closed_class(self) -> np.ndarray:
        """For each state, the number of its closed class, or -1."""
        number, sizes = np.full(self.kernel.size, -1), list(map(len, self.closed))
        number[np.concatenate(self.closed)] = np.repeat(np.arange(len(sizes)), sizes)
        return number

    def stationary(self, states: np.ndarray) -> np.ndarray:
        if len(states) == 1:
            return np.ones(1, self.kernel.time.values.dtype)
        if self.floats and len(states) == self.kernel.size:
            return _solve_floats(self.graph)
        number = np.full(self.kernel.size, -1)
        number[states] = np.arange(len(states))
        return self._solve(len(states), self._renumbered(number, number >= 0))

    def restarted(self) -> tuple[np.ndarray, np.ndarray]:
        """In proportion: the visits to each state before a closed class, and the arrivals in each class."""
        jump, start = self.kernel.jump, self.kernel.initial
        number = np.full(self.kernel.size, -1)
        number[self.passes] = np.arange(len(self.passes))
        arrows = self._renumbered(np.where(number < 0, number[start], number), number >= 0)
        visits = np.zeros((self.kernel.size, *jump.values.shape[1:]), jump.values.dtype)
        visits[self.passes] = self._solve(len(self.passes), arrows)
        end = self.closed_class()
        last = jump.where((number[jump.rows] >= 0) & (end[jump.columns] >= 0))
        return visits, _grouped(visits[last.rows] * last.values, end[last.columns], len(self.closed))

    def ends(self) -> np.ndarray:
        """The probability of ending in each closed class."""
        arrivals = self.restarted()[1]
        return arrivals / arrivals.sum(axis=0, keepdims=True)

    def _renumbered(self, number: np.ndarray, origins: np.ndarray) -> Entries:
        jump = self.kernel.jump
        rows, columns, values = jump.where(origins[jump.rows] & (number[jump.columns] >= 0))
        return Entries(number[rows], number[columns], values)

    def _solve(self, size: int, arrows: Entries) -> np.ndarray:
        if not self.floats:
            return eliminate(size, arrows)
        return _solve_floats(without_diagonal(csr_array((arrows.values, arrows[:2]), (size, size))))


def _solve_floats(weights: csr_array) -> np.ndarray:
    return eliminate_dense(weights.toarray()) if weights.shape[0] <= _MOST_DENSE else solve_large(weights)
