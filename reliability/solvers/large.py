"""The stationary vector of a chain too large to eliminate as a dense matrix.

Iteration comes first, and counts only with a proof that every probability is right. A small residual is
no proof: in a nearly separate chain it goes with a wrong answer. Where the proof fails, states are
eliminated in batches, which suits the long thin chains that iteration finds hard.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, bicgstab

from reliability.solvers.elimination import eliminate_dense

_TOLERANCE = 3e-10  # relative, on each probability; a measure is a ratio of two sums of them
_ROUNDING = 8 * np.finfo(float).eps
_TINY = 1e-280  # a trickle into every state keeps the scaling finite
_MOST_DENSE = 6000
_MOST_PRODUCTS = 3e7  # of two weights, in one batch of eliminations


def solve_large(weights: csr_array) -> np.ndarray:
    """`weights` has no diagonal."""
    with np.errstate(all="ignore"):
        x = _iterate(weights)
        if x is None:
            x = _eliminate_in_batches(weights)
    if x is None or not np.isfinite(x).all():
        raise ValueError(
            f"The iteration for these {weights.shape[0]:,} states did not converge to nine digits, and they "
            "cannot be eliminated. The chain is stiff or falls into nearly separate parts. Merge states that "
            "behave alike, solve the parts one by one, or use simulate(horizon, runs, seed)."
        )
    return x


def _iterate(weights: csr_array) -> np.ndarray | None:
    """Solve y = b + Py for the mean visits y to each state between two visits to a much-visited one.

    (I - P) has a non-negative inverse. So any z with (I - P)z ≥ |residual| bounds the error, state by state.
    """
    size = weights.shape[0]
    leaving = weights.sum(axis=1)
    chances = weights.data / np.repeat(leaving, np.diff(weights.indptr))
    step = csr_array((chances, weights.indices, weights.indptr), weights.shape).T.tocsr()
    y = np.ones(size)
    for _ in range(12):
        y += step @ y
    home = int(y.argmax())
    b = np.full(size, _TINY)
    b[home] = 1
    step.data[step.indptr[home] : step.indptr[home + 1]] = 0  # a return home ends the count

    def solve(right: np.ndarray, scale: np.ndarray, rtol: float) -> np.ndarray:
        """Scaled, so that a rare state weighs as much as a common one."""
        system = LinearOperator(step.shape, lambda v: v - step @ (v * scale) / scale, dtype=float)
        norm = np.linalg.norm(right / scale)
        return bicgstab(system, right / scale / norm, rtol=rtol, maxiter=150)[0] * norm * scale

    y, z = b + step @ y / y[home], None
    for _ in range(40):
        residual = b + step @ y - y
        if z is None and (abs(residual) < 1e-3 * y).all():
            z = solve(y, y, 0.5 / size**0.5)
            slack = z - step @ z - _ROUNDING * z
            if not ((z > 0).all() and (slack > 0).all()):
                return None
        if z is not None:
            growth = (z / y).max() * (y / slack).max()
            if growth * ((abs(residual) / y).max() + _ROUNDING) < _TOLERANCE:
                return y / leaving
            if growth * _ROUNDING > _TOLERANCE:
                return None
        y = b + step @ np.maximum(y + solve(residual, y, 1e-5), 1e-5 * y)
        if not np.isfinite(y).all():
            return None
    return None


def _eliminate_in_batches(weights: csr_array) -> np.ndarray | None:
    """Take out, at once, states that have few neighbours and no arrow between them."""
    rng = np.random.default_rng(0)  # only breaks ties
    steps = []
    while (size := weights.shape[0]) > 500 and weights.nnz < size**2 / 10:
        leaving, arrows = weights.sum(axis=1), weights.tocoo()
        products = np.diff(weights.indptr) * np.bincount(weights.indices, minlength=size).astype(float)
        cost = np.where(leaving > 0, products + rng.random(size), np.inf)
        chosen = cost <= 2 * np.median(cost)
        chosen[np.where(cost[arrows.row] > cost[arrows.col], arrows.row, arrows.col)] = False
        chosen &= leaving > 0
        if chosen.sum() < size / 200 or products[chosen].sum() > _MOST_PRODUCTS:
            break
        entering, kept = weights[~chosen][:, chosen], weights[~chosen][:, ~chosen]
        weights = kept + entering @ (diags_array(1 / leaving[chosen]) @ weights[chosen][:, ~chosen])
        weights = without_diagonal(weights)
        steps.append((chosen, entering, leaving[chosen]))
    if weights.shape[0] > _MOST_DENSE:
        return None
    x = eliminate_dense(weights.toarray())
    for chosen, entering, leaving in reversed(steps):
        x, rest = np.empty(len(chosen)), x
        x[~chosen], x[chosen] = rest, rest @ entering / leaving
        x /= x.max()
    return x


def without_diagonal(weights: csr_array) -> csr_array:
    weights.data[weights.indices == np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))] = 0
    weights.eliminate_zeros()
    return weights
