"""A curve from a few dozen values of its transform, by fitting a ratio of polynomials to them.

The poles come from the AAA algorithm (Nakatsukasa, Sète and Trefethen, SIAM J. Sci. Comput. 40, 2018).
Each pole is an exponential in time, so one fit gives the curve at all times.
"""

import warnings
from collections.abc import Callable

import numpy as np
import scipy

_TOLERANCE, _MOST_VALUES = 1e-8, 400


def invert(
    rate: Callable[[complex], complex], times: np.ndarray, total: bool, fastest: float, step: float
) -> np.ndarray:
    """The curve, or its `total` so far, where `rate(s)` is s times its transform. NaN if no fit holds.

    The values are taken on a line Re s > 0, up to the frequency `fastest`, at first a `step` apart in the
    logarithm. A fit must foretell the values half-way between those that it has seen, or it is given them.
    """
    damping = 1 / times.max()

    def sample(u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        s = damping * (1 + 1j * np.sinh(u))
        return s, np.array([rate(x) for x in s.tolist()])

    grid = step * np.arange(np.arcsinh(fastest / damping) / step + 1)
    (s, values), low, high = sample(grid), grid[:-1], grid[1:]
    while len(low):
        if len(s) > _MOST_VALUES or not np.isfinite(values).all():
            return np.full(len(times), np.nan)
        poles, constant, residues = _fit(s, values, damping)
        middle = (low + high) / 2
        new, found = sample(middle)
        error = abs(constant + (1 / np.subtract.outer(new, poles)) @ residues - found) * (high - low)
        missed = ~(error <= _TOLERANCE * abs(values).max())
        s, values = np.append(s, new), np.append(values, found)
        low, high = np.append(low[missed], middle[missed]), np.append(middle[missed], high[missed])
    poles, constant, residues = _fit(s, values, damping)
    z = np.outer(times, poles)
    if not total:
        return (constant + np.expm1(z) @ (residues / poles)).real
    grown = np.where(abs(z) < 1e-4, z / 2 + z**2 / 6, np.expm1(z) / z - 1)
    return times * (constant + grown @ (residues / poles)).real


def _fit(s: np.ndarray, values: np.ndarray, damping: float) -> tuple[np.ndarray, complex, np.ndarray]:
    """The poles p, the constant c and the residues r of c + Σ r / (s - p)."""
    s, values = np.append(s, s[1:].conj()), np.append(values, values[1:].conj())  # the curve is real
    with warnings.catch_warnings(action="ignore"):  # the fit is judged by what it foretells
        # On the unit circle, slow and fast poles are found equally well.
        middle = (damping * abs(s).max()) ** 0.5
        poles = scipy.interpolate.AAA(
            (s - middle) / (s + middle), values, rtol=1e-11, max_terms=min(len(s) // 2, 100), clean_up=False
        ).poles()
        poles = middle * (1 + poles) / (1 - poles)
    poles = poles[np.isfinite(poles) & (poles.real < damping) & (poles != 0)]
    terms = np.column_stack([np.ones(len(s)), 1 / np.subtract.outer(s, poles)])
    sizes = abs(terms).max(axis=0)
    weights = np.linalg.lstsq(terms / sizes, values, rcond=1e-14)[0] / sizes
    return poles, weights[0], weights[1:]
