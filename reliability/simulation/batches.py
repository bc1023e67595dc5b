"""Runs in batches, shared among workers. The batches depend on the number of runs alone."""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

import joblib
import numpy as np
from tqdm import tqdm

from reliability.simulation.paths import Stays, Walker

_PATIENCE = 5.0  # seconds before a job shows progress, and is worth starting other processes for
_LEAST, _MOST = 1000, 8192  # runs in a batch: NumPy is slow on fewer, and the cache too small for more


class Batches:
    def __init__(self, runs: int, seed: int | None, jobs: int | None) -> None:
        if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
            raise ValueError(f"The number of jobs must be a whole number from 1, not {jobs!r}.")
        count = max(-(-runs // _MOST), min(runs // _LEAST, 16), min(runs // 250, 2), 1)
        sizes = [(runs + k) // count for k in range(count)]
        self.parts = list(zip(sizes, np.random.SeedSequence(seed).spawn(count), strict=True))
        self.runs, self.jobs = runs, jobs

    def each(self, tally: Callable[..., Any], walker: Walker, horizon: float, *arguments: Any) -> list[Any]:
        """`tally(stays, runs, horizon, *arguments)` of every batch."""
        calls = [(tally, walker, size, seed, horizon, arguments) for size, seed in self.parts]
        chosen = joblib.parallel.get_active_backend()[1]  # set inside a `workers` block
        jobs, results = self.jobs or chosen, []
        shown = "Simulating: {percentage:3.0f}%|{bar}| {remaining} left"
        with tqdm(total=self.runs, bar_format=shown, delay=_PATIENCE, leave=False) as progress:
            while calls and (jobs in (None, 1) or len(calls) == 1):
                started = perf_counter()
                results.append(_tally(*calls.pop(0), progress))
                if jobs is None and (perf_counter() - started) * len(calls) > _PATIENCE:
                    jobs = -1
            if calls:
                shared = joblib.Parallel(jobs, return_as="generator")(
                    joblib.delayed(_tally)(*call) for call in calls
                )
                for result in shared:
                    results.append(result)
                    progress.update(self.parts[len(results) - 1][0])
        return results


def _tally(
    tally: Callable[..., Any],
    walker: Walker,
    runs: int,
    seed: np.random.SeedSequence,
    horizon: float,
    arguments: tuple[Any, ...],
    progress: Any = None,
) -> Any:
    steps = walker.stays(runs, seed, horizon)
    return tally(
        steps if progress is None else _reported(steps, runs, horizon, progress), runs, horizon, *arguments
    )


def _reported(steps: Iterator[Stays], runs: int, horizon: float, progress: Any) -> Iterator[Stays]:
    before = progress.n
    for taken, stays in enumerate(steps):
        if taken % 100 == 0:
            progress.update(before + runs - (1 - stays.start / horizon).sum() - progress.n)
        yield stays
    progress.update(before + runs - progress.n)
