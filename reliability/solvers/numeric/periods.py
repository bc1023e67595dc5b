"""The two integrals of a period (see `kernel`), in floating point."""

from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array, eye_array

from reliability.diagram import Diagram
from reliability.kernel import Integrals, Period, matching
from reliability.solvers.numeric.laplace import PanelTransform, delays
from reliability.solvers.numeric.races import Race
from reliability.solvers.numeric.uniformisation import exponentials, poisson, uniformise

_FEW_STATES, _MOST_DENSE = 24, 130  # of one period, for dense matrices
_MOST_PAIRS, _MOST_TERMS, _MOST_WORK = 2e7, 1e5, 2e10  # for the sparse series


class NumericPeriod:
    """The Markov chain that runs during a period, and its integrals against the period's clocks."""

    def __init__(self, diagram: Diagram, period: Period) -> None:
        self.race, self.period = Race(diagram, period.clocks), period
        size, weights = len(period.states), np.array(diagram.weights(float))[diagram.label]
        source, target = (np.searchsorted(period.states, ends) for ends in (diagram.source, diagram.target))
        moving = period.carrying[source[period.carrying] != target[period.carrying]]
        self.rates = csr_array((weights[moving], (source[moving], target[moving])), (size, size))
        self.lost = np.bincount(source[period.dropping], weights[period.dropping], size)
        self.step, self.q = uniformise(self.rates, self.lost)
        self.still = not len(moving) and not len(period.dropping)
        starts = np.searchsorted(period.states, period.starts)
        reached, count = eye_array(size, dtype=bool, format="csr")[starts], 0
        while reached.nnz > count:
            if (count := reached.nnz) > _MOST_PAIRS:
                raise self._too_large()
            reached = reached @ self.step.astype(bool)
        reached.sort_indices()
        rows, self.reached = reached.nonzero()
        self.origin = starts[rows]

    def integrals(self) -> Integrals:
        size = len(self.period.states)
        if self.still and len(self.race.times) == 1:
            return self._packed(np.outer([float(self.race.times[0].mean), 1], np.ones(len(self.origin))))
        if size > _FEW_STATES:
            terms = self.q * self.race.over_by(1e-16)
            if terms < 2000 or size > _MOST_DENSE:
                return self._packed(self._series(terms))
        return self._packed(self.race.integrate(self._occupancy, np.array([1 / self.q])))

    def transforms(self, s: np.ndarray) -> Integrals:
        """The integrals with exp(-st) inside, for each of `s`."""
        total = self.laplace(s).reshape(1 + len(self.race.times), -1, len(s))
        if self.race.first_fixed is not None:
            total += np.multiply.outer(self._atoms, delays(np.array([self.race.deadline]), s)[0])
        return self._packed(total)

    @property
    def at_deadline(self) -> Integrals:
        """The part of the integrals that falls exactly on the fixed time."""
        return self._packed(self._atoms)

    @cached_property
    def _atoms(self) -> np.ndarray:
        return self.race.at_deadline(self._occupancy) + np.zeros((1 + len(self.race.times), len(self.origin)))

    @cached_property
    def laplace(self) -> PanelTransform:
        if len(self.period.states) > _MOST_DENSE:
            raise self._too_large()
        return PanelTransform(self.race.panels(self._occupancy, np.array([1 / self.q])))

    def _packed(self, integrals: np.ndarray) -> Integrals:
        states = self.period.states
        return Integrals(states[self.origin], states[self.reached], integrals[0], list(integrals[1:]))

    def _occupancy(self, times: np.ndarray) -> np.ndarray:
        """exp(Qt) as [time, pair]."""
        if self.still:
            return np.ones((len(times), len(self.origin)))
        step = np.pad(self.step.toarray(), (0, 1))
        step[:, -1] = [*self.lost / self.q, 1]
        batches = np.array_split(times, 1 + len(times) * step.size // 2_000_000)
        return np.concatenate([exponentials(step, self.q, t)[:, self.origin, self.reached] for t in batches])

    def _series(self, terms: float) -> np.ndarray:
        """Σ Pⁿ ∫ Poisson(n; qt) dG(t), on one copy of the chain for each starting state."""
        arrows, size = self.step.tocoo(), len(self.period.states)
        if terms > _MOST_TERMS or terms * len(self.origin) * arrows.nnz / size > _MOST_WORK:
            raise self._too_large()
        pair, arrow = matching(self.reached, arrows.row)
        key = self.origin.astype(np.int64) * size
        following = np.searchsorted(key + self.reached, key[pair] + arrows.col[arrow])
        step = csr_array((arrows.data[arrow], (following, pair)), (len(key), len(key)))
        occupancy = (self.origin == self.reached).astype(float)
        total = np.zeros((1 + len(self.race.times), len(key)))
        for first in range(0, int(2 * _MOST_TERMS), 128):
            n = np.arange(first, first + 128)
            peaks = np.linspace(max(first**0.5 - 4, 0), n[-1] ** 0.5 + 4, 16) ** 2 / self.q
            weights = self.race.integrate(partial(self._steps_by, n), peaks)
            for number, weight in zip(n, weights.T, strict=True):
                total += np.outer(weight, occupancy)
                # q·time is the chance of more than n steps: all that the later terms can add.
                rest, fires = occupancy * (self.q * weight[0]), total[1:][total[1:].any(axis=1)]
                if number % 8 == 7 and len(fires) and (rest <= 1e-13 * fires + 1e-250).all():
                    return total
                occupancy = step @ occupancy
        raise self._too_large()

    def _steps_by(self, n: np.ndarray, times: np.ndarray) -> np.ndarray:
        return poisson(n, self.q * times[:, None])

    def _too_large(self) -> ValueError:
        return ValueError(
            f"The clock of {self.race.names} runs through {len(self.period.states):,} states: too many to "
            "solve this measure exactly at these rates. Merge states that behave alike, or use simulate."
        )
