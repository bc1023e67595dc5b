"""exp(Qt) from non-negative terms alone (Jensen's uniformisation).

With q above every rate of leaving, P = I + Q/q is a matrix of probabilities, and
exp(Qt) = Σ Poisson(n; qt) Pⁿ.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.special import gammaln, pdtrc, xlogy

_TRUNCATION, _NOTHING = 1e-12, 1e-250


def uniformise(rates: csr_array, lost: np.ndarray | float = 0.0) -> tuple[csr_array, float]:
    """P and q for the `rates` between states, and those at which each state is `lost` from the chain."""
    leaving = rates @ np.ones(rates.shape[0]) + lost
    q = 1.02 * leaving.max(initial=0.0) or 1.0
    step = rates + diags_array(q - leaving, format="csr")
    step.data /= q
    return step, q


def poisson(n: np.ndarray, mean: np.ndarray | float) -> np.ndarray:
    return np.exp(xlogy(n, mean) - mean - gammaln(n + 1))


def exponentials(
    step: np.ndarray | csr_array, q: float, times: np.ndarray, reward: np.ndarray | None = None
) -> np.ndarray:
    """exp(Qt) for each of `times`, or with `reward` the integral of exp(Qu) reward over (0, t].

    The series is summed for a short time and then squared, so stiffness costs only its logarithm. It is
    longer than any path without a loop that floats can hold, so the smallest entry keeps its digits.
    The rows of `step` must sum to 1: restoring that after each squaring stops rounding from doubling.
    """
    size = step.shape[0]
    squarings = np.ceil(np.log2(np.maximum(q * times, 0.5) * 2)).astype(int)
    short = np.ldexp(q * times, -squarings)[:, None]
    n = np.arange(min(size, 140) + 18)
    result, integral = np.zeros((len(times), size, size)), np.zeros((len(times), size))
    power = np.eye(size)
    for terms in np.array_split(n, min(len(n), 1 + len(n) * size**2 // 4_000_000)):
        powers = np.empty((len(terms), size, size))
        for j in range(len(terms)):
            powers[j], power = power, step @ power
        result += np.tensordot(poisson(terms, short), powers, 1)
        if reward is not None:
            integral += pdtrc(terms, short) / q @ (powers @ reward)
    for done in range(squarings.max(initial=0)):
        more = squarings > done
        half = result[more]
        if reward is not None:
            integral[more] += np.einsum("tij,tj->ti", half, integral[more])
        result[more] = squared(half)
    return result if reward is None else integral


def squared(chances: np.ndarray) -> np.ndarray:
    """The square of a matrix of probabilities, with its rows made to sum to 1 again."""
    square = chances @ chances
    return square / square.sum(axis=-1, keepdims=True)


def series(
    terms: Iterator[np.ndarray], largest: float, q: float, times: np.ndarray, total: bool
) -> np.ndarray:
    """Σ Poisson(n; qt) terms[n], or its integral over (0, t]. The terms broadcast with `times`.

    No term exceeds `largest`, which bounds all that the later ones can add. The sum ends only when that
    bound is small beside the sum itself, so a rare state many moves away is not cut off.
    """
    result, mass, first, mean = np.zeros(1), np.zeros(1), 0, q * times
    while True:
        block = [next(terms)]
        block += islice(terms, 3 + min(first // 16, 100_000 // len(block[0])))
        n = np.arange(first, first := first + len(block))[:, None]
        weights = pdtrc(n, mean) / q if total else poisson(n, mean)
        result, mass = result + (weights * block).sum(axis=0), mass + weights.sum(axis=0)
        rest = largest * pdtrc(n[-1], mean) * (times if total else 1)
        if (rest <= _TRUNCATION * result + _NOTHING).all():
            return result if total else result / mass  # far out, the weights share a rounding error
