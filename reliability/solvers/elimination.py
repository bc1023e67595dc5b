"""The stationary vector of an irreducible chain, by taking its states out one at a time.

This is the algorithm of Grassmann, Taksar and Heyman (Operations Research 33, 1985). A state's rate of
leaving is summed from its arrows and never found by subtraction, so tiny probabilities keep their digits.
"""

from typing import Any

import numpy as np

from reliability.kernel import Entries

_BLOCK = 48  # states taken out between two matrix products
_FLOOR = 1e-300  # a flow below this may have been lost to underflow


def eliminate(size: int, arrows: Entries) -> np.ndarray:
    """For weights that can be added, multiplied and divided: formulas, or rows of numbers."""
    out: list[dict[int, Any]] = [{} for _ in range(size)]
    into: list[set[int]] = [set() for _ in range(size)]

    def add(i: int, j: int, weight: Any) -> None:
        if i != j:
            out[i][j] = out[i][j] + weight if j in out[i] else weight
            into[j].add(i)

    for i, j, weight in zip(arrows.rows.tolist(), arrows.columns.tolist(), arrows.values, strict=True):
        add(i, j, weight)
    left, steps = set(range(size)), []
    while len(left) > 1:
        k = min(left, key=lambda state: (len(into[state]) * len(out[state]), -state))  # least new arrows
        left.remove(k)
        first, *others = out[k].values()
        leaving = sum(others, first)
        shares = {i: out[i].pop(k) / leaving for i in sorted(into[k])}
        for j, weight in out[k].items():
            into[j].remove(k)
            for i, share in shares.items():
                if i != j:
                    add(i, j, share * weight)
        steps.append((k, shares))
    x = np.ones((size, *arrows.values.shape[1:]), arrows.values.dtype)
    for k, shares in reversed(steps):
        first, *others = (x[i] * share for i, share in shares.items())
        x[k] = sum(others, first)
    return x


def eliminate_dense(weights: np.ndarray) -> np.ndarray:
    """For a square matrix of floats, which is overwritten."""
    a, size = weights, len(weights)
    leaving = np.zeros(size)
    for top in range(size, 1, -_BLOCK):
        low = max(top - _BLOCK, 1)
        for k in range(top - 1, low - 1, -1):
            a[k, :k] += a[k, k + 1 : top] @ a[k + 1 : top, :k]
            a[:k, k] += a[:k, k + 1 : top] @ a[k + 1 : top, k]
            leaving[k] = a[k, :k].sum()
            a[k, :k] /= leaving[k] or 1
        a[:low, :low] += a[:low, low:top] @ a[low:top, :low]
    x = _shares(a, leaving, 0)
    if x.min() < 1e-200 and not np.allclose(x, _shares(a, leaving, _FLOOR), rtol=1e-10, atol=1e-200):
        raise ValueError(
            "The plant passes between two groups of states with a chance under 1e-300, which floats cannot "
            "hold. Solve the groups one by one."
        )
    return x


def _shares(a: np.ndarray, leaving: np.ndarray, floor: float) -> np.ndarray:
    """Put the states back in. Each is entered at the rate `floor` at least."""
    x = np.ones(len(a))
    for k in range(1, len(a)):
        entering = x[:k] @ a[:k, k] + floor
        if entering > leaving[k]:  # keep the largest at 1, or a long chain overflows
            x[:k] *= leaving[k] / entering
        else:
            x[k] = entering / (leaving[k] or 1)
    return x
