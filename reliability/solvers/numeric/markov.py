"""A reward in time under the exponential events alone. Nothing is subtracted, so small values are right."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from reliability.diagram import Reward
from reliability.kernel import Kernel
from reliability.solvers.numeric.uniformisation import exponentials, series, squared, uniformise

MOST_DENSE = 1500  # states
_FEW_STATES = 40
_MOST_WORK = 3e10  # multiplications in sparse series


class MarkovChain:
    """The chain of a kernel that has only exponential events, and its rate of earning `reward`."""

    def __init__(self, kernel: Kernel, reward: Reward) -> None:
        self.size = kernel.size
        self.step, self.q = uniformise(kernel.graph)
        if self.size <= _FEW_STATES:
            self.step = self.step.toarray()
        rows, _, earned = kernel.earned(reward)
        self.gain = np.bincount(rows, earned, self.size).astype(float)

    def curve(self, starts: np.ndarray, times: np.ndarray, total: bool) -> np.ndarray:
        """The reward's rate at `times`, or its total by then. `starts` is one row of chances, or one each."""
        work = self.work(times.max(), len(times) * (30 + self.size * (len(starts) > 1)))
        squarings = np.log2(2 + self.q * times.max())
        if self.size > MOST_DENSE:
            self.afford(work, times.max())
        if self.size > MOST_DENSE or work < 3e5 + squarings * (self.size + len(times)) * self.size**2 / 20:
            return self._series(starts, times, total)
        short = 2 ** np.floor(np.log2(0.5 / self.q))
        counts, rest = np.divmod(times, short)
        starts, earned = repeated(*self.over(short, total), starts, counts)
        return earned + self._series(starts, rest, total)

    def over(self, time: float, total: bool) -> tuple[np.ndarray, np.ndarray]:
        """From each state: the chances after `time` and, if `total`, what is earned by then."""
        arguments = self.step, self.q, np.array([time])
        earned = exponentials(*arguments, self.gain)[0] if total else np.zeros(self.size)
        return exponentials(*arguments)[0], earned

    def after(self, start: np.ndarray, time: float) -> np.ndarray:
        """The chance of each state, `time` after the chances `start`."""
        return series(_powers(self.step.T, start), 1, self.q, np.array([time]), total=False)

    def work(self, time: float, extra: float = 0) -> float:
        """The multiplications in a series up to `time`, with `extra` for each term."""
        return (self.q * time + 9 * (self.q * time) ** 0.5 + 25) * (self.step.size + 5000 + extra)

    def afford(self, work: float, time: float) -> None:
        if work > _MOST_WORK:
            raise ValueError(
                f"A curve of {self.size:,} states up to t = {time:g} needs too many steps. "
                "Take a shorter time, the long run, or simulate."
            )

    def _series(self, starts: np.ndarray, times: np.ndarray, total: bool) -> np.ndarray:
        terms = (starts @ gain for gain in _powers(self.step, self.gain))
        return series(terms, self.gain.max(), self.q, times, total)


def _powers(step: np.ndarray | csr_array, vector: np.ndarray) -> Iterator[np.ndarray]:
    while True:
        yield vector
        vector = step @ vector


def repeated(
    chances: np.ndarray, earns: np.ndarray, starts: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where `counts` steps by the matrix `chances` lead from `starts`, and what they earn. By doubling."""
    ends, earned = starts + np.zeros((len(counts), 1)), np.zeros(len(counts))
    while True:
        counts, digit = np.divmod(counts, 2)
        odd = digit == 1
        earned[odd] += ends[odd] @ earns
        ends[odd] = ends[odd] @ chances
        if not counts.any():
            return ends, earned
        chances, earns = squared(chances), earns + chances @ earns
