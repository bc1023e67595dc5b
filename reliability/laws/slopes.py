"""The density of a law that has only a cdf, and one that cannot take a complex step.

Differences would lose half the digits. So the cdf is followed by polynomials on panels, to its own rounding,
and those are differentiated. A panel's samples include its ends, so no step or corner can hide from them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from reliability.laws.panels import nodes

_PLACES = chebyshev.chebpts2(17)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_PLACES, 16)).T
_ROUNDING, _MOST_PANELS = 2e-15, 20_000


def density_of(law: Any) -> tuple[Callable[[Any], np.ndarray], np.ndarray]:
    """The slope of `law.cdf`, and the edges of the panels on which it is a polynomial."""
    edges = _doublings(law)
    low, high = edges[:-1], edges[1:]
    done: list[tuple[float, float, np.ndarray]] = []
    # A cdf written as 1 - something has the rounding of 1, however small it is.
    early = law.cdf(edges)
    floor = _ROUNDING if (1 - (1 - early) == early).all() else 1e-30
    while len(low):
        if len(done) + len(low) > _MOST_PANELS:
            raise ValueError("its cdf is too rough to give a density")
        values = law.cdf(nodes(low, high, _PLACES))
        rise = values[:, -1] - values[:, 0]
        series = (values - values[:, :1]) @ _TO_SERIES
        noise = _ROUNDING * (values[:, -1] + 4 * rise * high / (high - low)) + floor
        series[abs(series) <= noise[:, None]] = 0
        fine = ~series[:, -4:].any(axis=1) | (high - low < 1e-14 * high)
        done += zip(low[fine], rise[fine], chebyshev.chebder(series[fine], axis=1), strict=True)
        middle = (low + high)[~fine] / 2
        low, high = np.concatenate([low[~fine], middle]), np.concatenate([middle, high[~fine]])
    starts, rises, slopes = map(np.array, zip(*sorted(done, key=lambda panel: panel[0]), strict=True))
    edges = np.append(starts, edges[-1])
    widths = np.diff(edges)
    # Dropping the noise moved each panel's mass a little. It is put back.
    slopes[:, 0] += (rises - chebyshev.chebval(1, chebyshev.chebint(slopes.T, lbnd=-1))) / 2
    if edges[-1] * _ROUNDING > 1e-10 * (rises @ starts):
        raise ValueError("its tail is too long for the digits of a cdf to fix its mean")

    def density(t: Any) -> np.ndarray:
        i = np.clip(np.searchsorted(edges, t) - 1, 0, len(widths) - 1)
        place = 2 * (t - edges[i]) / widths[i] - 1
        slope = chebyshev.chebval(place, slopes.T[:, i], tensor=False) * 2 / widths[i]
        return np.where((edges[0] <= t) & (t <= edges[-1]), slope, 0)

    return density, edges


def _doublings(law: Any) -> np.ndarray:
    """Times that double their distance from the start, from where the cdf leaves 0 to where it reaches 1."""
    start, end = map(float, law.support())
    times = np.unique(np.minimum(start + np.pi / 3 * 2.0 ** np.arange(-300, 300), end))
    chances = law.cdf(times)
    if not (full := chances >= 1 - _ROUNDING).any():
        raise ValueError("its cdf does not reach 1")
    return times[max(np.argmax(chances > 1e-30) - 1, 0) : np.argmax(full) + 1]
