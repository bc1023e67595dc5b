"""The two integrals of a period (see `kernel`), in floating point."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array, eye_array

from ..diagram import Diagram
from ..distributions import Deterministic
from ..kernel import Integrals, Period, matching
from .quadrature import Panels, approximate
from .uniformisation import exponentials, poisson, uniformise

_FEW_STATES, _MOST_DENSE = 24, 130  # of one period, for dense matrices
_MOST_PAIRS, _MOST_TERMS, _MOST_WORK = 2e7, 1e5, 2e10  # for the sparse series
_TAILS = np.array([1e-250, 1e-100, 1e-40, 1e-16, 1e-6, 0.01, 0.2, 0.5])


class Race:
    """The ageing clocks of a period, all started at time 0. Usually there is just one."""

    def __init__(self, diagram: Diagram, clocks: list[int]) -> None:
        self.names = " and ".join(repr(diagram.names[clock]) for clock in clocks)
        self.times = [diagram.times[clock] for clock in clocks]
        fixed = {c: float(time.value) for c, time in enumerate(self.times) if isinstance(time, Deterministic)}
        self.laws = {c: time.frozen() for c, time in enumerate(self.times) if c not in fixed}
        self.first_fixed = min(fixed, key=fixed.__getitem__, default=None)  # a tie goes to the first listed
        self.deadline = min(fixed.values(), default=np.inf)

    def lasts(self, t: np.ndarray | float, without: int | None = None) -> np.ndarray:
        """The probability that no clock with a density has fired by t."""
        return np.prod(
            [np.ones_like(t), *(law.sf(t) for c, law in self.laws.items() if c != without)], axis=0
        )

    @cached_property
    def landmarks(self) -> np.ndarray:
        """Times that panels must not straddle. The last is when the race is surely over."""
        marks, end = [0.0, self.deadline], self.deadline
        for law in self.laws.values():
            with np.errstate(all="ignore"):
                late = law.isf(_TAILS)
            late = late[np.isfinite(late)]
            marks += [*law.support(), *law.ppf(_TAILS[-3:]), *late]
            end = min(end, law.support()[1] if np.isfinite(law.support()[1]) else late.max())
        return np.unique(np.minimum(marks, end))

    def panels(self, function: Callable[[np.ndarray], np.ndarray], marks: np.ndarray) -> Panels:
        """function(t) times the chance that the race is still on,
        then times each clock's density of winning.
        """
        end = self.landmarks[-1]
        edges = np.union1d(self.landmarks, marks[marks < end])
        if end > 0:  # no panel is so wide that all its nodes miss the mass at its lower end
            edges = np.union1d(
                edges, np.geomspace(edges[1], end, 2 + int(np.log2(end) - np.log2(edges[1])) // 2)[1:-1]
            )
        else:
            edges = np.zeros(2)

        def integrand(low: np.ndarray, high: np.ndarray, t: np.ndarray) -> np.ndarray:
            weights = np.zeros((*t.shape, 1 + len(self.times)))
            weights[..., 0] = self.lasts(t)
            for c, law in self.laws.items():
                density = law.pdf(t)
                # Floats cannot follow an infinite density away from zero; a thin panel takes its exact mass.
                if (thin := high - low < 1e-9 * high).any():
                    a, b = low[thin], high[thin]
                    mass = np.where(law.sf(a) < 0.5, law.sf(a) - law.sf(b), law.cdf(b) - law.cdf(a))
                    density[thin] = (mass / (b - a))[:, None]
                weights[..., 1 + c] = density * self.lasts(t, without=c)
            values = function(t.ravel()).reshape(*t.shape, 1, -1)
            return (weights[..., None] * values).reshape(*t.shape, -1)

        try:
            with np.errstate(all="ignore"):
                return approximate(integrand, edges)
        except ValueError as error:
            raise ValueError(f"Event {self.names}: {error}. Use another law, or simulate.") from None

    def at_deadline(self, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray | float:
        """What the first fixed time adds to the integrals of `panels`, as [time or clock, entry]."""
        if self.first_fixed is None:
            return 0.0
        row = function(np.array([self.deadline]))[0] * self.lasts(self.deadline)
        return np.outer(np.arange(1 + len(self.times)) == 1 + self.first_fixed, row)

    def integrate(self, function: Callable[[np.ndarray], np.ndarray], marks: np.ndarray) -> np.ndarray:
        spread = self.panels(function, marks).integral().reshape(1 + len(self.times), -1)
        return spread + self.at_deadline(function)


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
        reached, count = (
            eye_array(size, dtype=bool, format="csr")[np.searchsorted(period.states, period.starts)],
            0,
        )
        while reached.nnz > count:
            if (count := reached.nnz) > _MOST_PAIRS:
                raise self._too_large()
            reached = reached @ self.step.astype(bool)
        reached.sort_indices()
        rows, self.reached = reached.nonzero()
        self.origin = np.searchsorted(period.states, period.starts)[rows]

    def integrals(self) -> Integrals:
        size = len(self.period.states)
        if self.still and len(self.race.times) == 1:
            return self._packed(np.outer([float(self.race.times[0].mean), 1], np.ones(len(self.origin))))
        if size > _FEW_STATES:
            terms = self.q * min([self.race.deadline, *(law.isf(1e-16) for law in self.race.laws.values())])
            if terms < 2000 or size > _MOST_DENSE:
                return self._packed(self._series(terms))
        return self._packed(self.race.integrate(self._occupancy, np.array([1 / self.q])))

    def transforms(self, s: np.ndarray) -> Integrals:
        """The integrals with exp(-st) inside, for each of `s`."""
        total = self._panels.transform(s).reshape(1 + len(self.race.times), -1, len(s))
        if self.race.first_fixed is not None:
            total += np.multiply.outer(self.atoms, np.exp(-s * self.race.deadline))
        return self._packed(total)

    @cached_property
    def atoms(self) -> np.ndarray:
        """The part of the integrals that falls exactly on the fixed time."""
        return self.race.at_deadline(self._occupancy) + np.zeros((1 + len(self.race.times), len(self.origin)))

    @cached_property
    def _panels(self) -> Panels:
        if len(self.period.states) > _MOST_DENSE:
            raise self._too_large()
        return self.race.panels(self._occupancy, np.array([1 / self.q]))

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
        occupancy, total = (self.origin == self.reached).astype(float), np.zeros((2, len(key)))
        for first in range(0, int(2 * _MOST_TERMS), 128):
            n = np.arange(first, first + 128)
            peaks = np.linspace(max(first**0.5 - 4, 0), n[-1] ** 0.5 + 4, 16) ** 2 / self.q
            weights = self.race.integrate(partial(self._steps_by, n), peaks)
            for number, (time, fires) in zip(n, weights.T, strict=True):
                total[0] += time * occupancy
                total[1] += fires * occupancy
                # q·time is the chance of more than n steps: all that the later terms can add.
                if number % 8 == 7 and (occupancy * (self.q * time) <= 1e-13 * total[1] + 1e-250).all():
                    return total
                occupancy = step @ occupancy
        raise self._too_large()

    def _steps_by(self, n: np.ndarray, times: np.ndarray) -> np.ndarray:
        return poisson(n, self.q * times[:, None])

    def _too_large(self) -> ValueError:
        return ValueError(
            f"The clock of {self.race.names} runs through {len(self.period.states):,} states: "
            f"too many to solve "
            "this measure exactly at these rates. Merge states that behave alike, or use simulate."
        )
