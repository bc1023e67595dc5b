"""What is kept of a batch of runs. Histories are not stored: the seed gives them again."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.sparse import csr_array

from reliability.simulation.paths import Stays, just_after

_MOST_STEPS, _MOST_EVENTS = 200_000, 30_000_000  # of a batch, in the search for first failures


def totals(steps: Iterator[Stays], runs: int, horizon: float, states: int, arrows: int) -> csr_array:
    """For each run, the time in each state and then the moves along each arrow."""
    total = csr_array((runs, states + arrows))
    while block := list(islice(steps, 1 + 500_000 // runs)):
        run, state, start, end, arrow = Stays(*map(np.concatenate, zip(*block, strict=True)))
        fired = end <= just_after(horizon)
        amounts = np.concatenate(
            [np.minimum(end, horizon) - np.minimum(start, horizon), np.ones(fired.sum())]
        )
        rows, columns = np.concatenate([run, run[fired]]), np.concatenate([state, states + arrow[fired]])
        if np.prod(total.shape) <= 4_000_000:  # counting is quicker than sorting
            counted = np.bincount(rows * total.shape[1] + columns, amounts, np.prod(total.shape))
            total += csr_array(counted.reshape(total.shape))
        else:
            total += csr_array((amounts, (rows, columns)), total.shape)
    return total


def at_times(
    steps: Iterator[Stays],
    runs: int,
    horizon: float,
    states: np.ndarray,
    counted: np.ndarray | None,
    times: np.ndarray,
    total: bool,
) -> np.ndarray:
    """For each run and each of the sorted `times`: whether it is in `states`, or its `total` time in them.

    If some arrows are `counted`, it is the moves along those instead.
    """
    level, slope = np.zeros((2, runs, len(times) + 1))  # the changes, at the first of `times` that sees them
    moments = just_after(times)
    for run, state, start, end, arrow in steps:
        if start.min() > moments[-1]:
            break
        if counted is not None:
            moved = arrow >= 0
            level[run[moved], np.searchsorted(moments, end[moved])] += counted[arrow[moved]]
            continue
        inside = states[state]
        for moment, sign in (start[inside], 1), (np.minimum(end[inside], 2 * horizon), -1):
            where = run[inside], np.searchsorted(moments, moment)
            slope[where] += sign
            level[where] -= sign * moment
    level, slope = level[:, :-1].cumsum(axis=1), slope[:, :-1].cumsum(axis=1)
    return level + slope * times if total else slope


def first_failures(
    steps: Iterator[Stays], runs: int, horizon: float, failed: np.ndarray, safe: np.ndarray
) -> np.ndarray:
    """For each run, how long it went without a failure, and 1 if that is the whole of its life.

    A run that enters a `safe` state never fails. With no horizon, the search ends at a limit of work.
    """
    life, events = np.zeros((runs, 2)), 0
    for taken, (run, state, start, end, _) in enumerate(steps):
        life[run, 0] = np.where(failed[state], start, np.where(safe[state], np.inf, end))
        life[run, 1] = failed[state] | safe[state]
        events += len(run)
        if horizon == np.inf and (taken > _MOST_STEPS or events > _MOST_EVENTS):
            break
    return life
