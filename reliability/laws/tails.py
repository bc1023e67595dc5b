"""The far tails of a frozen SciPy law, where its own `sf` and `isf` may be noise."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

_SOUND = ("expon", "gamma", "weibull_min", "lognorm")
# The exp-sinh rule (Takahasi and Mori, 1974), for an integral from 0 to ∞.
_STEPS = np.arange(-120, 72) / 32
_NODES = np.exp(np.pi / 2 * np.sinh(_STEPS))
_WEIGHTS = _NODES * np.pi / 64 * np.cosh(_STEPS)


@contextmanager
def quietly() -> Iterator[None]:
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        yield


def survival(law: Any) -> Callable[[Any], np.ndarray]:
    """P(T > t), with its digits even where the law takes it from 1 - P(T ≤ t)."""

    def mended(t: Any) -> np.ndarray:
        chance = np.array(law.sf(t))
        far = ~(chance > 1e-4)
        chance[far] = _beyond(law, np.asarray(t)[far])
        return chance

    if law.dist.name in _SOUND or np.isfinite(law.support()[1]):
        return law.sf
    tails = np.array([1e-12, 1e-20, 1e-100])
    with quietly():
        return law.sf if np.allclose(law.sf(quantiles(law, tails, upper=True)), tails, 1e-7, 0) else mended


def quantiles(law: Any, tails: np.ndarray, upper: bool = False) -> np.ndarray:
    """The times that cut off these `tails`. NaN where there is none to be found."""
    with quietly():
        times = _by_scipy(law, tails, upper)
        if upper and law.dist.name not in _SOUND and np.isinf(law.support()[1]):
            far = tails < 1e-4
            far[far] = ~np.isclose(_beyond(law, times[far]), tails[far], 1e-10, 0)
            times[far] = _by_bisection(law, tails[far])
        return times


def _by_scipy(law: Any, tails: np.ndarray, upper: bool) -> np.ndarray:
    inverse, forward, inwards = (law.isf, law.sf, -1e-6) if upper else (law.ppf, law.cdf, 1e-6)
    try:
        times = inverse(tails)
    except (ArithmeticError, ValueError, RuntimeError):
        if len(tails) == 1:
            return np.array([np.nan])
        return np.concatenate([_by_scipy(law, half, upper) for half in np.array_split(tails, 2)])
    # A quantile lost in the far tail is no use; one rounded onto the end of the support is.
    more, less = forward(times * (1 + inwards) + 1e-300), forward(times * (1 - inwards))
    return np.where(np.isfinite(times) & (more > tails / 100) & (less < tails * 100), times, np.nan)


def _by_bisection(law: Any, tails: np.ndarray) -> np.ndarray:
    low, high = np.full(len(tails), law.isf(1e-4)), np.full(len(tails), 1e300)
    for _ in range(62 if len(tails) else 0):
        middle = np.sqrt(low) * np.sqrt(high)
        early = _beyond(law, middle) > tails
        low, high = np.where(early, middle, low), np.where(early, high, middle)
    return low


def _beyond(law: Any, t: np.ndarray) -> np.ndarray:
    """The density added up from t on."""
    later = np.multiply.outer(t, np.exp(_NODES))
    return np.nan_to_num(law.pdf(later) * later, posinf=0) @ _WEIGHTS
