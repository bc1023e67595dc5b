"""Random histories of a diagram. Many runs step together, so that NumPy does the looping."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliability.diagram import Diagram
from reliability.laws.families import Deterministic, Distribution
from reliability.values import Value

_SAME_TIME = 1e-13  # two moments this close, relative to their size, differ only by rounding
_MOST_INSTANT_STEPS = 10_000


class Stays(NamedTuple):
    """One stay in a state for each of the runs still going, and the arrow that ends it (-1 for none)."""

    run: np.ndarray
    state: np.ndarray
    start: np.ndarray
    end: np.ndarray
    arrow: np.ndarray


def just_after(t: Value) -> Value:
    """So that an event due at t counts as fired by t, whichever way a sum of fixed times was rounded."""
    return t * (1 + 10 * _SAME_TIME)


class _Draws:
    """Times from a law, drawn in bulk."""

    def __init__(self, law: Distribution, rng: np.random.Generator) -> None:
        self.law, self.rng, self.stock = law, rng, np.empty(0)

    def take(self, count: int) -> np.ndarray:
        if count > len(self.stock):
            self.stock = self.law.sample(self.rng, max(count, 16_384))
        taken, self.stock = self.stock[:count], self.stock[count:]
        return taken


class Walker:
    """A diagram arranged for stepping.

    In each state the exponential events act as one clock, number 0, with the sum of their rates. Each ageing
    event has a clock of its own. The arrows of one state and clock form a group, from which one is drawn.
    """

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram = diagram.possible()
        self.laws = [diagram.times[event] for event in diagram.ageing]
        self.clocks = 1 + len(self.laws)
        # Of fixed times that end together, the one listed first fires, though 0.1 + 0.2 > 0.3 in floats.
        fixed = np.array([False, *(isinstance(law, Deterministic) for law in self.laws)])
        self.delay = 1 + _SAME_TIME * fixed.cumsum() * fixed if fixed.sum() > 1 else None
        clock_of = np.zeros(len(diagram.times), int)
        clock_of[diagram.ageing] = np.arange(1, self.clocks)
        group = diagram.source.astype(np.int64) * self.clocks + clock_of[diagram.event]
        order = np.argsort(group, kind="stable")
        weight, group = np.array(diagram.weights(float))[diagram.label[order]], group[order]
        total = np.bincount(group, weight, diagram.size * self.clocks)
        self.first = np.searchsorted(group, np.arange(len(total) + 1))
        self.running = total.reshape(diagram.size, self.clocks) > 0
        with np.errstate(divide="ignore"):
            self.mean_wait = 1 / total[:: self.clocks]
        # The running total of chances within each group.
        # A last dummy arrow serves states that are never left.
        share, place = weight / total[group], np.arange(len(group)) - self.first[group]
        for k in range(1, place.max(initial=0) + 1):
            later = np.flatnonzero(place == k)
            share[later] += share[later - 1]
        share[self.first[1:][total > 0] - 1] = 1
        self.share = np.append(share, 1)
        self.target, self.arrow = np.append(diagram.target[order], 0), np.append(order, -1)
        self.paused, self.restarts = (
            np.zeros_like(self.running),
            np.zeros((len(self.arrow), self.clocks), bool),
        )
        for clock, event in enumerate(diagram.ageing, 1):
            self.paused[:, clock] = diagram.paused.get(event, False)
            self.restarts[:-1, clock] = np.isin(diagram.event[order], diagram.restarted_by.get(event, ()))
        self.halvings = int(place.max(initial=0)).bit_length()

    def stays(self, runs: int, seed: np.random.SeedSequence, horizon: float) -> Iterator[Stays]:
        """Step all runs until each has passed the `horizon`, or is in a state that is never left."""
        rng = np.random.default_rng(seed)
        draws = [_Draws(law, rng) for law in self.laws]
        run, state, now = np.arange(runs), np.full(runs, self.diagram.initial), np.zeros(runs)
        due, instant = np.full((runs, self.clocks), np.inf), 0
        pauses, restarts = self.paused.any(), self.restarts.any()
        while len(run):
            due[:, 0] = now + rng.standard_exponential(len(run)) * self.mean_wait[state]
            paused = self.paused[state] if pauses else False
            if draws:
                running = self.running[state]
                due[~(running | paused) if pauses else ~running] = np.inf
                starting = running & (due == np.inf)
                for clock in np.flatnonzero(starting.any(axis=0)):
                    rows = np.flatnonzero(starting[:, clock])
                    due[rows, clock] = now[rows] + draws[clock - 1].take(len(rows))
            racing = np.where(paused, np.inf, due) if pauses else due
            fired, rows = (
                (racing if self.delay is None else racing * self.delay).argmin(axis=1),
                np.arange(len(run)),
            )
            end = np.maximum(racing[rows, fired], now)
            due[rows, fired] = np.inf
            arrow = np.where(end < np.inf, self._choose(state * self.clocks + fired, rng), -1)
            if pauses:  # a paused clock is due as much later as the stay was long
                due += np.where(paused, (end - now)[:, None], 0)
            if restarts:
                due[self.restarts[arrow]] = np.inf
            yield Stays(run, state, now, end, self.arrow[arrow])
            instant = 0 if (end > now).any() else instant + 1
            if instant > _MOST_INSTANT_STEPS:
                raise ValueError(
                    f"Time stands still in state {self.diagram.states[state[0]]!r}: its events take none."
                )
            state, now = self.target[arrow], end
            if not (going := (end <= just_after(horizon)) & (end < np.inf)).all():
                run, state, now, due = run[going], state[going], now[going], due[going]

    def _choose(self, group: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """An arrow of each group, by bisection on the chances."""
        low, high, u = self.first[group], self.first[group + 1] - 1, rng.random(len(group))
        for _ in range(self.halvings):
            middle = (low + high) >> 1
            beyond = self.share[middle] <= u
            low, high = np.where(beyond, middle + 1, low), np.where(beyond, high, middle)
        return low
