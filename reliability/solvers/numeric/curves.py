"""A reward in time where clocks age: the curve's jumps exactly, and the rest from its Laplace transform."""

import numpy as np
from scipy.sparse import csr_array

from reliability.diagram import Reward
from reliability.kernel import Kernel, Period, Regeneration, build_kernel
from reliability.laws.families import Deterministic, Erlang, Gamma, Lognormal, Uniform, Weibull
from reliability.solvers.limits import long_run
from reliability.solvers.numeric.inversion import Unresolved, invert
from reliability.solvers.numeric.jumps import Jumps
from reliability.solvers.numeric.periodic import SAME_DATE
from reliability.solvers.numeric.periods import NumericPeriod

_MOST_POINTS = 400  # regeneration points
_MOST_CORNERS = 200_000
_PLAIN = Deterministic | Uniform | Gamma | Erlang | Weibull | Lognormal  # one peak, and no corner inside


def regenerative_curve(
    regeneration: Regeneration,
    periods: dict[Period, NumericPeriod],
    reward: Reward,
    times: np.ndarray,
    total: bool,
) -> np.ndarray:
    """The reward's rate at `times`, or its total by then."""
    if (points := regeneration.points.sum()) > _MOST_POINTS:
        raise ValueError(
            f"A curve with non-exponential times is solved for up to {_MOST_POINTS} regeneration points, "
            f"and this diagram has {points:,}. Take the long run, or simulate."
        )
    corners = {x for period in periods.values() for time in period.race.times for x in time.corners} - {0}
    tolerance = 1e-6 if corners else 1e-8
    transform = _Transform(regeneration, periods, reward, total)
    result, later = transform.jumps.at(times), times > 0
    reach = _reach(regeneration, periods, corners, times[later])
    try:
        result[later] += invert(transform, times[later], reach, tolerance, transform.affordable())
    except Unresolved as stuck:
        raise ValueError(
            f"The curve at t = {stuck.args[0]:g} cannot be found to {tolerance:g}: it has too many sharp "
            "corners by then, or one too near. Take a shorter time, the long run, or simulate. If a fixed "
            "clock keeps to the calendar, let it run in every state: that curve has no such limit."
        ) from None
    return result


class _Transform:
    def __init__(
        self, regeneration: Regeneration, periods: dict[Period, NumericPeriod], reward: Reward, total: bool
    ) -> None:
        self.regeneration, self.periods, self.reward, self.total = regeneration, periods, reward, total
        self.jumps = Jumps(regeneration, periods, reward, total)
        kernel = self.jumps.atoms
        self.entries = len(kernel.jump.rows) + len(kernel.time.rows)

    def __call__(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        batches = np.array_split(s, 1 + len(s) // max(64, min(8192, 2_000_000 // self.entries)))
        rate = np.concatenate([long_run(self._kernel(x).discounted(x))(self.reward) for x in batches])
        return rate / s ** (1 + self.total), np.concatenate(list(map(self.jumps.transform, batches)))

    def repeats(self, s: np.ndarray) -> np.ndarray:
        """The steps that the plant takes before a wave is damped, were all its paths in phase."""
        kernel = self._kernel(np.append(s, s.real[0]))
        points = np.flatnonzero(self.regeneration.points)
        rows, columns = np.searchsorted(points, kernel.jump[:2])

        def by_point(rows: np.ndarray, values: np.ndarray) -> np.ndarray:
            return (
                csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (len(points), len(rows)))
                @ values
            )

        time = by_point(np.searchsorted(points, kernel.time.rows), kernel.time.values)
        whole = by_point(rows, kernel.jump.values) + time * np.append(s, s.real[0])
        steps, durations = abs(kernel.jump.values / whole[rows]), abs(time / whole)[:, -1]
        result = np.empty(len(s))
        for k, frequency in enumerate(s.imag):
            matrix = np.eye(len(points))
            np.subtract.at(matrix, (rows, columns), steps[:, k] * (1 - 1e-9))
            # A step much shorter than the wave is only a small part of a cycle.
            result[k] = np.linalg.solve(matrix, np.minimum(frequency * durations, 1) ** 2).max()
        return result

    def affordable(self) -> float:
        """How many values of the transform take about five seconds. A large diagram is given longer."""
        panels = sum(len(period.laplace.low) for period in self.periods.values())
        return max(4e7 / (self.entries + panels / 2), 25_000)

    def _kernel(self, s: np.ndarray) -> Kernel:
        return build_kernel(
            self.regeneration, lambda x: np.full(len(s), complex(x)), lambda p: self.periods[p].transforms(s)
        )


def _reach(
    regeneration: Regeneration, periods: dict[Period, NumericPeriod], corners: set[float], times: np.ndarray
) -> np.ndarray:
    """The highest frequency to expect at each time: the nearer a corner of the curve, the higher.

    A chain of n stages swings no more than about n radians before the swing has shrunk by e^π (Dmitriev
    and Dynkin), and a law with one peak acts as 1/cv² stages.
    """
    races = [period.race for period in periods.values()]
    unknown = np.full(len(times), np.inf)
    if not all(isinstance(time, _PLAIN) for race in races for time in race.times):
        return unknown
    sums, end = np.zeros(1), 2 * times.max(initial=0)
    for corner in sorted(corners, reverse=True):
        if len(sums) * end / corner > _MOST_CORNERS:
            return unknown
        sums = np.unique(np.add.outer(sums, np.arange(end / corner + 1) * corner))
        sums = sums[(sums <= end) & (np.diff(sums, prepend=-np.inf) > SAME_DATE * sums)]
    sums = np.append(sums, np.inf)
    after = np.searchsorted(sums, times)
    distance = np.minimum(times - sums[after - 1], sums[after] - times)
    stages = regeneration.diagram.size
    for period, race in zip(periods, races, strict=True):
        stages += len(period.starts) * sum((law.mean() / law.std()) ** 2 for law in race.laws.values())
    with np.errstate(divide="ignore"):
        return max(45, 4 * stages) / distance
