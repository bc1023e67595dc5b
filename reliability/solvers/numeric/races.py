"""Integrals against the laws of clocks that start together, in floating point."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from reliability.diagram import Diagram
from reliability.laws.families import Deterministic
from reliability.laws.tabulated import quietly
from reliability.solvers.numeric.quadrature import Panels, approximate, mean_over

_TAILS = np.array([1e-250, 1e-100, 1e-40, 1e-16, 1e-6, 0.01, 0.2, 0.5])


class Race:
    """The ageing clocks of a period, all started at time 0. Usually there is just one."""

    def __init__(self, diagram: Diagram, clocks: list[int]) -> None:
        self.names = " and ".join(repr(diagram.names[clock]) for clock in clocks)
        self.times = [diagram.times[clock] for clock in clocks]
        fixed = {c: float(time.value) for c, time in enumerate(self.times) if isinstance(time, Deterministic)}
        self.laws = {c: time.frozen() for c, time in enumerate(self.times) if c not in fixed}
        self.deadline = min(fixed.values(), default=np.inf)
        # A tie goes to the first listed, though 0.1 + 0.2 > 0.3 in floats.
        self.first_fixed = next((c for c in fixed if fixed[c] <= self.deadline * (1 + 1e-13)), None)

    def lasts(self, t: np.ndarray | float, without: int | None = None) -> np.ndarray:
        """The probability that no clock with a density has fired by t."""
        with quietly():
            chances = [law.sf(t) for c, law in self.laws.items() if c != without]
        return np.prod([np.ones_like(t), *chances], axis=0)

    def over_by(self, chance: float) -> float:
        """A time that the race outlasts with no more than about this chance."""
        return min(self.landmarks[self.lasts(self.landmarks) <= 2 * chance], default=self.landmarks[-1])

    @cached_property
    def landmarks(self) -> np.ndarray:
        """Times that panels must not straddle. The last is when the race is surely over."""
        marks, end = [0.0, self.deadline], self.deadline
        for c, law in self.laws.items():
            with quietly():
                early, late = law.ppf(_TAILS), law.isf(_TAILS)
            late = late[np.isfinite(late)]
            steep = early > early[-1] / 4  # a narrow peak would hide between the nodes of a wide panel
            marks += [*self.times[c].corners, *early[steep | (_TAILS >= 0.01)], *late]
            end = min(end, np.nanmax(late) if np.isinf(law.support()[1]) else law.support()[1])
        times = np.unique(np.fmin(marks, end))
        chance = self.lasts(times)
        beyond = (times * chance)[(chance < 2e-100) & (times < self.deadline)]
        if beyond.max(initial=0) > 1e-13 * min(time.mean for time in self.times):
            raise self._refusal("its tail is too heavy to integrate to nine digits")
        return times

    def panels(self, function: Callable[[np.ndarray], np.ndarray], marks: np.ndarray) -> Panels:
        """function(t) times the chance that the race is on, then times each clock's density of winning."""
        end = self.landmarks[-1]
        edges = np.union1d(self.landmarks, marks[marks < end])
        if end > 0:  # no panel is so wide that all its nodes miss the mass at its lower end
            edges = np.union1d(
                edges, np.geomspace(edges[1], end, 2 + int(np.log2(end) - np.log2(edges[1])) // 2)[1:-1]
            )
        else:
            edges = np.zeros(2)

        def integrand(low: np.ndarray, high: np.ndarray, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            missed = np.zeros(len(t), bool)
            weights = np.zeros((*t.shape, 1 + len(self.times)))
            weights[..., 0] = self.lasts(t)
            for c, law in self.laws.items():
                density, ends = law.pdf(t), np.array([low, high])
                before, after = law.cdf(ends), law.sf(ends)
                mass = np.where(after[0] < 0.5, after[0] - after[1], before[1] - before[0])
                # Floats cannot follow an infinite density all the way; a thin panel takes its exact mass.
                thin = (high - low < 1e-9 * high) | (high < 1e-200)
                density[thin] = np.nan_to_num(mass / (high - low))[thin, None]
                # A spike or a corner between the nodes leaves them smooth, but off the panel's true mass.
                allowed = 1e-10 * np.minimum(after[0], before[1]) + 1e-14 * high * density.max(axis=1)
                missed |= abs(mean_over(density) * (high - low) - mass) > allowed + 1e-15
                weights[..., 1 + c] = density * self.lasts(t, without=c)
            values = function(t.ravel()).reshape(*t.shape, 1, -1)
            return (weights[..., None] * values).reshape(*t.shape, -1), missed

        try:
            with quietly():
                return approximate(integrand, edges)
        except ValueError as error:
            raise self._refusal(error) from None

    def at_deadline(self, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray | float:
        """What the first fixed time adds to the integrals of `panels`, as [time or clock, entry]."""
        if self.first_fixed is None:
            return 0.0
        row = function(np.array([self.deadline]))[0] * self.lasts(self.deadline)
        return np.outer(np.arange(1 + len(self.times)) == 1 + self.first_fixed, row)

    def integrate(self, function: Callable[[np.ndarray], np.ndarray], marks: np.ndarray) -> np.ndarray:
        spread = self.panels(function, marks).integral().reshape(1 + len(self.times), -1)
        return spread + self.at_deadline(function)

    def _refusal(self, reason: object) -> ValueError:
        return ValueError(f"Event {self.names}: {reason}. Use another law, or simulate.")
