"""95% intervals from independent runs."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from ..values import Value


class Estimate(NamedTuple):
    """A simulated measure and its 95% interval."""

    value: Value
    low: Value
    high: Value

    def __str__(self) -> str:
        if np.ndim(self.value):
            return repr(self)
        return f"{self.value:.6g} (95%: {self.low:.6g} to {self.high:.6g})"


def _estimate(*parts: np.ndarray) -> Estimate:
    return Estimate(*(part if np.ndim(part) else float(part) for part in parts))


def mean(samples: np.ndarray, most: Value = np.inf, unit: Value = 1.0) -> Estimate:
    """Student's interval for the mean of `samples[run]`, which lie between 0 and `most`.

    Where all runs agree, a different one may merely not have come up. The interval then leaves room for
    that: by the whole range or, with no upper limit, by one `unit`.
    """
    runs, value = len(samples), samples.mean(axis=0)
    half = stdtrit(runs - 1, 0.975) * samples.std(axis=0, ddof=1) / runs**0.5
    unseen = (1 - 0.025 ** (1 / runs)) * (half <= 1e-12 * value)
    below, above = (value, most - value) if np.isfinite(most).all() else (unit, unit)
    return _estimate(
        value, np.maximum(value - half - unseen * below, 0), np.minimum(value + half + unseen * above, most)
    )


def proportion(samples: np.ndarray) -> Estimate:
    """Wilson's interval for the chance that `samples[run]` is true."""
    runs, p, z = len(samples), samples.mean(axis=0), ndtri(0.975)
    centre = (p + z**2 / (2 * runs)) / (1 + z**2 / runs)
    half = z * np.sqrt(p * (1 - p) / runs + z**2 / (4 * runs**2)) / (1 + z**2 / runs)
    return _estimate(p, np.clip(centre - half, 0, p), np.clip(centre + half, p, 1))
