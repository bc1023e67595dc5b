"""A function of time as polynomials on panels, for its integral and its Laplace transform."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

_ORDER = 16
_TOLERANCE = 1e-12  # of one panel, relative to the whole integral of the same entry
_MOST_PANELS = 4000
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_LEGENDRE = legendre.legvander(_NODES, _ORDER - 1).T * _WEIGHTS * (np.arange(_ORDER)[:, None] + 0.5)

Integrand = Callable[[np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


class Panels(NamedTuple):
    low: np.ndarray
    high: np.ndarray
    coefficients: np.ndarray  # [panel, Legendre polynomial, entry]

    def integral(self) -> np.ndarray:
        return (self.high - self.low) @ self.coefficients[:, 0]


def mean_over(values: np.ndarray) -> np.ndarray:
    """The mean on each panel, from values[panel, node]."""
    return values @ _WEIGHTS / 2


def approximate(integrand: Integrand, edges: np.ndarray) -> Panels:
    """Split the panels between `edges` until every entry of a non-negative integrand is resolved.

    `integrand(low, high, t)` gives [panel, node, entry] for the times t[panel, node], and marks each panel
    that fails a check of its own.
    """
    low, high = edges[:-1], edges[1:]
    done: list[Panels] = []
    total, count = 0.0, 0
    while len(low):
        count += len(low)
        t = low[:, None] + (high - low)[:, None] * (_NODES + 1) / 2
        values, failed = integrand(low, high, t)
        panels = Panels(low, high, _TO_LEGENDRE @ values)
        if count > _MOST_PANELS + 2 * len(edges) or not np.isfinite(panels.coefficients).all():
            raise ValueError("its density is too rough to integrate to nine digits")
        error = (high - low)[:, None] * abs(panels.coefficients[:, -2:]).sum(axis=1)
        fine = (error <= _TOLERANCE * (total + panels.integral()) + 1e-270).all(axis=1) & ~failed
        done.append(Panels(low[fine], high[fine], panels.coefficients[fine]))
        total = total + done[-1].integral()
        low, high = low[~fine], high[~fine]
        # A density may be infinite at zero: close in on it many halvings at a time.
        cuts = [
            b / 2.0 ** np.arange(12, -1, -1) if a == 0 else [(a + b) / 2, b]
            for a, b in zip(low, high, strict=True)
        ]
        low = np.concatenate([[], *([a, *cut[:-1]] for a, cut in zip(low, cuts, strict=True))])
        high = np.concatenate([[], *cuts])
    return Panels(*map(np.concatenate, zip(*done, strict=True)))
