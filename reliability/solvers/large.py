"""The stationary vector of a chain too large to eliminate as a dense matrix.

Iteration comes first, and counts only with a proof that every probability is right. A small residual is
no proof: in a nearly separate chain it goes with a wrong answer. Where the proof fails, states are
eliminated in batches, which suits the long thin chains that iteration finds hard.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import csgraph, csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, bicgstab

from reliability.kernel import without_diagonal
from reliability.solvers.elimination import eliminate_dense

_TOLERANCE = 3e-10  # relative, on each probability; a measure is a ratio of two sums of them
_ROUNDING = 8 * np.finfo(float).eps
_TINY = 1e-280  # a trickle into every state keeps the scaling finite
_MOST_LAYERS = 40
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
    leaving = weights @ np.ones(size)
    step = _Step(weights, leaving)
    b, y = np.full(size, _TINY), np.eye(1, size)[0]
    for _ in range(4):
        step.sweep(y, b)
    home = int(y.argmax())
    step.end_at(home)
    b[home] = 1
    y, z = step.sweep(y / y[home], b), np.zeros(size)
    slack = z
    for _ in range(40):
        residual = b + step(y) - y
        error = (abs(residual) / y).max()
        if not z.any() and error < 1e-3:
            for rtol in (0.01, 1e-3, 1e-4):
                z = z + step.solve(y - slack, y, rtol)
                slack = z - step(z) - _ROUNDING * z
                if (slack > y / 4).all():
                    break
            if not ((z > 0).all() and (slack > 0).all()):
                return None
        rtol = 1e-5
        if z.any():
            growth = (z / y).max() * (y / slack).max()
            if growth * (error + _ROUNDING) < _TOLERANCE:
                return y[step.place] / leaving
            if growth * _ROUNDING > _TOLERANCE:
                return None
            rtol = np.clip(_TOLERANCE / growth / error / 10, 1e-8, 0.01)
        y = step.sweep(np.maximum(y + step.solve(residual, y, rtol), 1e-5 * y), b)
        if not np.isfinite(y).all():
            return None
    return None


class _Step:
    """The matrix P of `_iterate`, with state i moved to `place[i]`: in layers, by distance from the first."""

    def __init__(self, weights: csr_array, leaving: np.ndarray) -> None:
        size, (order, before) = len(leaving), csgraph.breadth_first_order(weights, 0)
        place, ends = np.empty(size, weights.indices.dtype), [0, 1]
        place[order] = np.arange(len(order))
        parents = place[before[order[1:]]]
        while ends[-1] < size:
            ends.append(1 + int(np.searchsorted(parents, ends[-1])) if len(ends) <= _MOST_LAYERS else size)
        inflows = csr_array(
            (weights.data, place.take(weights.indices), weights.indptr), weights.shape
        ).T.tocsr()

        def layer(low: int, high: int) -> csr_array:
            starts = inflows.indptr[low : high + 1]
            origins, rates = (x[starts[0] : starts[-1]] for x in (inflows.indices, inflows.data))
            chances = leaving.take(origins)
            np.divide(rates, chances, out=chances)
            return csr_array((chances, place.take(origins), starts - starts[0]), (high - low, size))

        first, *others = ((slice(a, b), layer(a, b)) for a, b in pairwise(ends))
        self.place, self.layers = place, [*others, first]

    def end_at(self, home: int) -> None:
        """A return home ends the count."""
        for states, rows in self.layers:
            if states.start <= home < states.stop:
                rows.data[slice(*rows.indptr[home - states.start :][:2])] = 0

    def __call__(self, y: np.ndarray) -> np.ndarray:
        result = np.empty(len(y))
        for states, rows in self.layers:
            result[states] = rows @ y
        return result

    def sweep(self, y: np.ndarray, b: np.ndarray | None = None) -> np.ndarray:
        """y ← b + Py in place, each layer using the ones just before it (Gauss and Seidel)."""
        for states, rows in self.layers:
            y[states] = rows @ y if b is None else rows @ y + b[states]
        return y

    def solve(self, right: np.ndarray, scale: np.ndarray, rtol: float) -> np.ndarray:
        """Roughly (I - P)⁻¹ right. Scaled, so that a rare state weighs as much as a common one."""
        system = LinearOperator((len(scale),) * 2, lambda v: v - self.sweep(v * scale) / scale, dtype=float)
        swept = self.sweep(np.zeros(len(scale)), right) / scale
        norm = np.linalg.norm(swept)
        return bicgstab(system, swept / norm, rtol=rtol, maxiter=100)[0] * norm * scale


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
