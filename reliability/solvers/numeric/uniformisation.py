"""exp(Qt) from non-negative terms alone (Jensen's uniformisation).

With q above every rate of leaving, P = I + Q/q is a matrix of probabilities, and
exp(Qt) = Σ Poisson(n; qt) Pⁿ.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.special import gammaln, pdtrc, xlogy


def uniformise(rates: csr_array, lost: np.ndarray | float = 0.0) -> tuple[csr_array, float]:
    """P and q for the `rates` between states, and those at which each state is `lost` from the chain."""
    leaving = rates.sum(axis=1) + lost
    q = 1.02 * leaving.max(initial=0.0) or 1.0
    return (rates / q + diags_array(1 - leaving / q)).tocsr(), q


def poisson(n: np.ndarray, mean: np.ndarray | float) -> np.ndarray:
    return np.exp(xlogy(n, mean) - mean - gammaln(n + 1))


def exponentials(
    step: np.ndarray, q: float, times: np.ndarray, reward: np.ndarray | None = None
) -> np.ndarray:
    """exp(Qt) for each of `times`, or with `reward` the integral of exp(Qu) reward over (0, t].

    The series is summed for a short time and then squared, so stiffness costs only its logarithm.
    The rows of `step` must sum to 1: restoring that after each squaring stops rounding from doubling.
    """
    squarings = np.ceil(np.log2(np.maximum(q * times, 0.5) * 2)).astype(int)
    short = np.ldexp(q * times, -squarings)[:, None]
    n = np.arange(min(len(step), 140) + 18)
    result = np.zeros((len(times), *step.shape))
    integral = np.zeros((len(times), len(step)))
    power = np.eye(len(step))
    for terms in np.array_split(n, 1 + len(n) * step.size // 4_000_000):
        powers = np.empty((len(terms), *step.shape))
        for j in range(len(terms)):
            powers[j], power = power, power @ step
        result += np.tensordot(poisson(terms, short), powers, 1)
        if reward is not None:
            integral += pdtrc(terms, short) / q @ (powers @ reward)
    for done in range(squarings.max(initial=0)):
        more = squarings > done
        half = result[more]
        if reward is not None:
            integral[more] += np.einsum("tij,tj->ti", half, integral[more])
        whole = half @ half
        result[more] = whole / whole.sum(axis=2, keepdims=True)
    return result if reward is None else integral
