"""95% intervals from independent runs."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from reliability.values import Value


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

    Where few runs see a failure the samples are skewed, and the interval is too short on the side of their
    tail. That side is lengthened by Hall's cubic transformation of the t statistic.

    Where all runs agree, a different one may merely not have come up. The interval then leaves room for
    that: by the whole range or, with no upper limit, by one `unit`.
    """
    runs, value, spread = len(samples), samples.mean(axis=0), samples.std(axis=0, ddof=1)
    t, error, alike = stdtrit(runs - 1, 0.975), spread / runs**0.5, spread <= 1e-12 * value
    skewness = (((samples - value) / np.where(alike, np.inf, spread)) ** 3).mean(axis=0)
    lean = np.where(abs(skewness) < 1e-6, 1e-6, skewness) / (6 * runs**0.5)
    down, up = (abs(np.cbrt(1 + 6 * lean * (side - lean)) - 1) / abs(2 * lean) for side in (t, -t))
    unseen = (1 - 0.025 ** (1 / runs)) * alike
    below, above = (value, most - value) if np.isfinite(most).all() else (unit, unit)
    low = value - error * np.maximum(t, down) - unseen * below
    high = value + error * np.maximum(t, up) + unseen * above
    return _estimate(value, np.maximum(low, 0), np.minimum(high, most))


def proportion(samples: np.ndarray) -> Estimate:
    """Wilson's interval for the chance that `samples[run]` is true."""
    runs, p, z = len(samples), samples.mean(axis=0), ndtri(0.975)
    centre = (p + z**2 / (2 * runs)) / (1 + z**2 / runs)
    half = z * np.sqrt(p * (1 - p) / runs + z**2 / (4 * runs**2)) / (1 + z**2 / runs)
    return _estimate(p, np.clip(centre - half, 0, p), np.clip(centre + half, p, 1))
