"""The long run of a plant whose clocks are made of phases.

A state holds a tensor, with an axis for each ageing clock that runs or is paused there. Time passing divides
it by the sum of the running rates. A move sums out the axes of the clocks that it ends, and the next state
multiplies in those that it starts. The long run is the flow that one sweep through the states returns
unchanged, and GMRES finds it.
"""

from collections.abc import Mapping
from functools import reduce
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import ztrsv
from scipy.sparse import csgraph, csr_array
from scipy.sparse.linalg import LinearOperator, gmres

from reliability.diagram import Diagram
from reliability.solvers.ageing.phases import Phases, constant_rate

_MOST_STEPS, _MOST_STORED = 300, 100_000_000  # steps and numbers of GMRES, before it starts again


class Gate(NamedTuple):
    """Where the flows meet that enter one state with the same clocks part-way."""

    state: int
    kept: tuple[int, ...]
    back: bool  # the sweep has passed the state already, so this flow is an unknown


class Move(NamedTuple):
    arrow: int
    event: int
    weight: float
    gate: Gate


class Totals(NamedTuple):
    """Per unit time: the time in each state, and the moves along each arrow."""

    time: np.ndarray
    moves: np.ndarray


class Layout:
    """The states that are reached from `first`, in the order of a sweep, with their clocks and moves.

    The arrows marked in `ending` lead back to `first` instead, with every clock new.
    """

    def __init__(self, diagram: Diagram, first: int, ending: np.ndarray) -> None:
        self.diagram = diagram
        source, target = diagram.source, np.where(ending, first, diagram.target)
        graph = csr_array((np.ones(len(source)), (source, target)), (diagram.size, diagram.size))
        self.states = csgraph.breadth_first_order(graph, first, return_predecessors=False).tolist()
        place = {state: k for k, state in enumerate(self.states)}
        runs = {clock: diagram.running(clock) for clock in diagram.ageing}
        carried = {clock: diagram.carried(clock) & ~ending for clock in diagram.ageing}
        weights = diagram.weights(float)
        self.running = {i: [clock for clock in runs if runs[clock][i]] for i in self.states}
        self.moves: dict[int, list[Move]] = {i: [] for i in self.states}
        held = {i: set(self.running[i]) for i in self.states}
        for arrow in np.flatnonzero(np.isin(source, self.states)).tolist():
            i, j = int(source[arrow]), int(target[arrow])
            kept = tuple(clock for clock in carried if carried[clock][arrow])
            gate = Gate(j, kept, place[j] <= place[i])
            self.moves[i].append(Move(arrow, int(diagram.event[arrow]), weights[diagram.label[arrow]], gate))
            held[i].update(kept)
            held[j].update(kept)
        self.clocks = {i: sorted(clocks) for i, clocks in held.items()}
        self.restart = Gate(first, (), True)
        gates = dict.fromkeys([self.restart, *(move.gate for i in self.states for move in self.moves[i])])
        self.unknown = [gate for gate in gates if gate.back]
        self.gates: dict[int, list[Gate]] = {i: [] for i in self.states}
        for gate in gates:
            self.gates[gate.state].append(gate)

    def size(self, laws: Mapping[int, Phases]) -> tuple[int, float]:
        """The unknowns, and about how many multiplications a sweep takes. A call to NumPy counts as 3,000."""
        work = 0.0
        for i, clocks in self.clocks.items():
            passes = len(self.moves[i]) + len(self.gates[i])
            stages = [len(laws[c].start) for c in self.running[i] if laws[c].staged]
            work += prod(len(laws[c].start) for c in clocks) * (passes + sum(stages) / 2)
            work += 3000 * (2 * passes + prod(stages))
        return sum(prod(len(laws[c].start) for c in gate.kept) for gate in self.unknown), work


class Chain:
    """A layout with phases for its clocks. With `s`, the plant is also made new at that rate."""

    def __init__(self, layout: Layout, laws: Mapping[int, Phases], s: complex = 0) -> None:
        self.layout, self.laws, self.s = layout, laws, s
        self._fires = {clock: law.fires for clock, law in laws.items()}
        self._staged = {clock: law.rates for clock, law in laws.items() if law.staged}
        self._shapes = [tuple(len(laws[c].start) for c in gate.kept) for gate in layout.unknown]
        self._cuts = np.cumsum([0, *map(prod, self._shapes)])

    def long_run(self, seed: int) -> Totals:
        """NaN if the iteration does not settle."""
        gates, flows = self.layout.unknown, self._rough_flows()
        new = [_outer([self.laws[c].start for c in gate.kept]).ravel() for gate in gates]
        mass = np.concatenate([_outer([self.laws[c].alive for c in gate.kept]).ravel() for gate in gates])
        # Each gate is measured against its own likely flow, so that a rare one keeps its digits.
        scale = np.repeat(flows * [np.linalg.norm(x) for x in new], np.diff(self._cuts))
        # A result that still depends on this guess differs from one order to the next, and is refused.
        shares = flows * np.random.default_rng(seed).uniform(0.5, 1.5, len(gates))
        guess = (
            np.concatenate([share / shares.sum() * x for share, x in zip(shares, new, strict=True)]) / scale
        )

        def imbalance(x: np.ndarray) -> np.ndarray:
            """Inflow less the next inflow, with a term that fixes the total at 1."""
            return x - self.sweep(x * scale) / scale + guess * (mass @ (x * scale))

        size = len(guess)
        operator = LinearOperator((size, size), imbalance, dtype=complex)
        x, _ = gmres(operator, guess, rtol=1e-13, restart=min(_MOST_STEPS, _MOST_STORED // size), maxiter=3)
        if not np.linalg.norm(imbalance(x) - guess) <= 1e-10 * max(np.linalg.norm(guess), np.linalg.norm(x)):
            x *= np.nan
        diagram = self.layout.diagram
        totals = Totals(np.zeros(diagram.size, complex), np.zeros(len(diagram.source), complex))
        self.sweep(x * scale, totals)
        with np.errstate(invalid="ignore"):
            return Totals(totals.time / totals.time.sum(), totals.moves / totals.time.sum())

    def sweep(self, inflow: np.ndarray, totals: Totals | None = None) -> np.ndarray:
        """From the flows through the unknown gates, those that next come back through them."""
        layout, returning = self.layout, np.zeros(len(inflow), complex)
        entering, leaving = self._by_gate(inflow), self._by_gate(returning)
        for i in layout.states:
            clocks = layout.clocks[i]
            x = self._stay(
                i, reduce(np.add, (self._enter(gate, entering.pop(gate)) for gate in layout.gates[i]))
            )
            for arrow, event, weight, gate in layout.moves[i]:
                flow = weight * self._end(x, clocks, gate.kept, event)
                if gate.back:
                    leaving[gate] += flow
                else:
                    entering[gate] = entering.get(gate, 0) + flow
                if totals:
                    totals.moves[arrow] = self._end(flow, list(gate.kept))
            if self.s:
                leaving[layout.restart] += self.s * self._end(x, clocks)
            if totals:
                totals.time[i] = self._end(x, clocks)
        return returning

    def _by_gate(self, flows: np.ndarray) -> dict[Gate, np.ndarray]:
        parts = zip(self.layout.unknown, self._cuts, self._cuts[1:], self._shapes, strict=False)
        return {gate: flows[low:high].reshape(shape) for gate, low, high, shape in parts}

    def _enter(self, gate: Gate, flow: np.ndarray) -> np.ndarray:
        """Multiply in the clocks that start."""
        clocks = self.layout.clocks[gate.state]
        flow = np.reshape(flow, [len(self.laws[c].start) if c in gate.kept else 1 for c in clocks])
        return flow * _outer([np.ones(1) if c in gate.kept else self.laws[c].start for c in clocks])

    def _stay(self, state: int, inflow: np.ndarray) -> np.ndarray:
        """The time spent in each phase of a state."""
        clocks, running = self.layout.clocks[state], self.layout.running[state]
        rates = [np.diag(self.laws[c].rates) if c in running else np.zeros(1) for c in clocks]
        constant = sum(move.weight for move in self.layout.moves[state] if move.event not in self.laws)
        leaving = reduce(np.add.outer, rates, np.array(constant + self.s))
        axes = [k for k, c in enumerate(clocks) if c in running and c in self._staged]
        if not axes:
            return inflow / leaving
        front = range(len(axes))
        stages = [self._staged[clocks[k]] for k in axes]
        x = _through(np.moveaxis(inflow, axes, front), np.moveaxis(leaving, axes, front), stages)
        return np.moveaxis(x, front, axes)

    def _end(
        self, x: np.ndarray, clocks: list[int], kept: tuple[int, ...] = (), event: int = -1
    ) -> np.ndarray:
        """Sum out the clocks that are not `kept`: that of the `event` fires, and the rest are dropped."""
        for axis, clock in reversed(list(enumerate(clocks))):
            if clock not in kept:
                by = self._fires[clock] if clock == event else self.laws[clock].alive
                shape, after = x.shape[:axis] + x.shape[axis + 1 :], prod(x.shape[axis + 1 :])
                x = (
                    by @ x.reshape(-1, len(by), after) if after > 1 else x.reshape(-1, len(by)) @ by
                ).reshape(shape)
        return x

    def _rough_flows(self) -> np.ndarray:
        """The order of size of each unknown gate's flow, from a few sweeps at constant rates."""
        times = self.layout.diagram.times
        plain = Chain(self.layout, {c: constant_rate(times[c]) for c in self.laws}, abs(self.s))
        flows = np.zeros(len(self.layout.unknown))
        flows[0] = 1
        flows = plain.sweep(flows).real
        for _ in range(3):
            flows = (flows + plain.sweep(flows).real) / 2
        return np.maximum(flows, 1e-100)


def _outer(vectors: list[np.ndarray]) -> np.ndarray:
    return reduce(np.multiply.outer, vectors, np.ones((), complex))


def _through(inflow: np.ndarray, leaving: np.ndarray, stages: list[np.ndarray]) -> np.ndarray:
    """inflow / leaving, where along each of the first axes a phase also feeds the later ones."""
    if not stages:
        return inflow / leaving
    if inflow.ndim == 1:  # the same, in one call
        matrix = stages[0].copy()
        np.fill_diagonal(matrix, leaving)
        return ztrsv(matrix.T, inflow, lower=True)
    x = np.zeros(inflow.shape, complex)
    flat = x.reshape(len(x), -1)
    for k in range(len(x)):
        fed = (stages[0][:k, k] @ flat[:k]).reshape(x.shape[1:])
        x[k] = _through(inflow[k] - fed, leaving[k], stages[1:])
    return x
