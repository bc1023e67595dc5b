"""A reward in time, in floating point: its rate at t, or its total over (0, t]."""

import heapq
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.special import pdtrc

from reliability.diagram import Reward
from reliability.kernel import Kernel, Period, Regeneration, build_kernel
from reliability.laws.families import Deterministic, Uniform
from reliability.solvers.limits import long_run
from reliability.solvers.numeric.inversion import invert
from reliability.solvers.numeric.periods import NumericPeriod
from reliability.solvers.numeric.uniformisation import exponentials, poisson, uniformise

_FEW_STATES, _MOST_DENSE = 40, 1500
_MOST_WORK = 3e10  # multiplications in one sparse series
_MOST_POINTS = 400  # regeneration points, for a curve with ageing clocks
_MOST_JUMPS = 20_000


def markov_curve(regeneration: Regeneration, reward: Reward, times: np.ndarray, total: bool) -> np.ndarray:
    """Where every clock is exponential."""
    diagram = regeneration.diagram
    size, start = diagram.size, diagram.initial
    rates = np.array(diagram.weights(float))[diagram.label] * (diagram.source != diagram.target)
    step, q = uniformise(csr_array((rates, (diagram.source, diagram.target)), (size, size)))
    gain = reward.states * (1.0 if reward.event is None else float(diagram.rate(reward.event)))
    terms = int(q * times.max() + 9 * (q * times.max()) ** 0.5 + 25)
    work = terms * (step.nnz + 5000 + 30 * len(times))
    if size <= _FEW_STATES or (size <= _MOST_DENSE and work > (len(times) + 5) * size**3):
        batches = np.array_split(times, min(len(times), 1 + len(times) * size**2 // 4_000_000))
        if total:
            return np.concatenate([exponentials(step.toarray(), q, t, gain)[:, start] for t in batches])
        return np.concatenate([exponentials(step.toarray(), q, t)[:, start] @ gain for t in batches])
    if work > _MOST_WORK:
        raise ValueError(
            f"A curve of {size:,} states up to t = {times.max():g} needs {terms:,} steps, which is too many. "
            "Take a shorter time, the long run, or simulate."
        )
    after = np.empty(terms)
    for n in range(terms):
        after[n], gain = gain[start], step @ gain
    steps = np.arange(terms)
    if total:
        return np.array([pdtrc(steps, q * t) @ after / q for t in times])
    return np.array([np.average(after, weights=poisson(steps, q * t)) for t in times])


class RegenerativeCurves:
    """Where some clocks age: the Laplace transform inverted, with its jumps added back exactly."""

    def __init__(self, regeneration: Regeneration, periods: dict[Period, NumericPeriod]) -> None:
        if (points := regeneration.points.sum()) > _MOST_POINTS:
            raise ValueError(
                f"A curve with non-exponential times is solved for up to {_MOST_POINTS} regeneration points, "
                f"and this diagram has {points:,}. Take the long run, or simulate."
            )
        self.regeneration, self.periods = regeneration, periods
        self.races = [period.race for period in periods.values()]
        sharp = any(isinstance(time, Deterministic | Uniform) for race in self.races for time in race.times)
        corners = {x for race in self.races for law in race.laws.values() for x in law.support()}
        self.corners = (corners | {race.deadline for race in self.races}) - {0, np.inf}
        self.tolerance = 1e-6 if sharp or self.corners else 1e-8

    def __call__(self, reward: Reward, times: np.ndarray, total: bool) -> np.ndarray:
        when, size = self._jumps(reward, 2 * times.max(), total)
        entries = len(when) + self._atoms.time.rows.size + self._atoms.jump.rows.size

        def transform(s: np.ndarray) -> np.ndarray:
            if len(s) > 64 and len(s) * entries > 2e6:
                return np.concatenate([transform(half) for half in np.array_split(s, 2)])
            kernel = build_kernel(
                self.regeneration,
                lambda x: np.full(len(s), complex(x)),
                lambda p: self.periods[p].transforms(s),
            )
            rate = long_run(kernel.discounted(s))(reward)
            return ((rate / s if total else rate) - np.exp(-np.outer(s, when)) @ size) / s

        result = np.cumsum([0, *size])[np.searchsorted(when, times * (1 + 1e-13), "right")].astype(float)
        later = times > 0
        result[later] += invert(
            transform, times[later], self.tolerance, self._cycles, self._kinks(times[later])
        )
        return result

    @cached_property
    def _atoms(self) -> Kernel:
        """The kernel's share that comes from fixed times running to their end."""
        return build_kernel(self.regeneration, float, lambda p: self.periods[p].at_deadline)

    def _jumps(self, reward: Reward, end: float, total: bool) -> tuple[np.ndarray, np.ndarray]:
        """When the curve jumps, and by how much: only fixed times, end to end from time 0, make it jump."""
        if total and reward.event is None:
            return np.zeros(0), np.zeros(0)
        atoms, jumps = self._atoms, {0.0: 0.0 if total else float(reward.states[self._atoms.initial])}
        fixed = {
            int(i): p
            for period, p in self.periods.items()
            if p.race.first_fixed is not None
            for i in period.starts
        }
        mass, queue = {(0.0, atoms.initial): 1.0}, [(0.0, atoms.initial)]
        for _ in range(_MOST_JUMPS):
            if not queue:
                return np.array(sorted(jumps)), np.array([jumps[t] for t in sorted(jumps)])
            now, state = heapq.heappop(queue)
            chance = mass.pop((now, state))
            if state not in fixed or chance < 1e-14 or now > end:
                continue
            period = fixed[state]
            then = float(f"{now + period.race.deadline:.14g}")
            _, following, weights = atoms.jump.where((atoms.jump.rows == state) & (atoms.jump.values > 0))
            if total:
                change = atoms.fired.values[
                    (atoms.fired.rows == state) & (atoms.fired.columns == reward.event)
                ].sum()
            else:
                pairs = period.at_deadline
                before = sum(pairs.fires) @ ((pairs.starts == state) & reward.states[pairs.states])
                change = weights @ reward.states[following] - before
            jumps[then] = jumps.get(then, 0.0) + chance * change
            for to, weight in zip(following.tolist(), weights, strict=True):
                if (then, to) not in mass:
                    heapq.heappush(queue, (then, to))
                mass[then, to] = mass.get((then, to), 0.0) + chance * weight
        raise ValueError(
            f"The curve jumps over {_MOST_JUMPS:,} times. Take a shorter time, the long run, or simulate."
        )

    def _kinks(self, times: np.ndarray) -> np.ndarray:
        """True for the times that are a sum of fixed times and ends of supports."""
        sums = np.zeros(1)
        for corner in sorted(self.corners, reverse=True):
            multiples = np.arange(min(times.max(initial=0) / corner + 1, 1e6 / len(sums))) * corner
            sums = np.unique(np.add.outer(sums, multiples))
            sums = sums[sums <= times.max(initial=0) * 1.001]
        return np.searchsorted(sums, times * (1 - 1e-12)) < np.searchsorted(sums, times * (1 + 1e-12))

    def _cycles(self, t: float) -> float:
        """How many cycles a swing of the curve can last by time t. Variance in a cycle's length damps it."""
        lengths = [(race.deadline, 0.0) for race in self.races if 0 < race.deadline < np.inf]
        lengths += [(law.mean(), law.std()) for race in self.races for law in race.laws.values()]
        ring = self.regeneration.diagram.size / 2  # a long ring of exponential stages swings too
        return max([ring, *(min(t / mean, self._lasting(mean, spread)) for mean, spread in lengths)])

    def _lasting(self, mean: float, spread: float) -> float:
        states = self.regeneration.points.sum()
        if spread > 0:
            return states * max(1, mean / spread) ** 2 / 4
        # A cycle of fixed times either repeats by itself, or has an exponential wait or a density in it.
        jump = self._atoms.jump.where(~self.regeneration.memoryless[self._atoms.jump.rows])
        used, (rows, columns) = np.unique([jump.rows, jump.columns], return_inverse=True)
        repeats = abs(
            np.linalg.eigvals(csr_array((jump.values, (rows, columns)), (len(used),) * 2).toarray())
        ).max()
        diagram = self.regeneration.diagram
        rates = [float(diagram.rate(e)) for e in range(len(diagram.times)) if e not in diagram.ageing]
        rates += [1 / law.std() for race in self.races for law in race.laws.values()]
        return max(20 / max(1 - repeats, 1e-12), states * (1 + mean * sum(rates)) ** 2)
