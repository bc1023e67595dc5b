"""Panels on which a non-negative function is smooth, so that Gauss's rule integrates it to the last digit.

The test is made on the function's logarithm, so a tail of 1e-200 is followed as closely as the peak. It takes
in each panel's two ends, which Gauss's rule never sees and where a corner could otherwise hide.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

ORDER = 20
NODES, WEIGHTS = legendre.leggauss(ORDER)
TO_LEGENDRE = legendre.legvander(NODES, ORDER - 1) * WEIGHTS[:, None] * (np.arange(ORDER) + 0.5)
_TO_ENDS = TO_LEGENDRE @ legendre.legvander([-1, 1], ORDER - 1).T
_EPS, _SMOOTH, _WIDEST_SPAN, _MOST_PANELS = 2.0**-52, 3e-11, 6, 20_000


class Panels(NamedTuple):
    low: np.ndarray
    high: np.ndarray
    logs: np.ndarray  # of the function, as [panel, node]
    doubt: np.ndarray  # the share of a panel's integral that may be wrong, where it is not smooth


def nodes(low: np.ndarray, high: np.ndarray, places: np.ndarray = NODES) -> np.ndarray:
    return low[:, None] + (high - low)[:, None] * (places + 1) / 2


def resolve(log_of: Callable[[np.ndarray], np.ndarray], edges: np.ndarray, density: bool) -> Panels:
    """Halve the panels between `edges` until each is smooth, or too small to matter.

    A `density` is followed until 1e-250 is left. Any other function is one of log t, and is followed
    while it adds to its whole integral.
    """
    low, high = edges[:-1], edges[1:]
    done: list[Panels] = []
    count, whole = 0, 0.0 if density else -np.inf  # the logarithm of the integral so far
    while len(low):
        if (count := count + len(low)) > _MOST_PANELS + len(edges) or len(done) > 200:
            raise ValueError("it is too rough to integrate to nine digits")
        width, grain = high - low, 4 * _EPS * np.maximum(abs(low), abs(high)).clip(0 if density else 1)
        inset = np.minimum(grain, width / 1000)
        logs = log_of(np.column_stack([nodes(low, high), low + inset, high - inset]))
        top = logs.max(axis=1)
        shape = np.fmax(logs - top[:, None], -1e4) * np.isfinite(top)[:, None]
        span, size = -shape.min(axis=1), top + np.log(width)
        misfit = np.column_stack(
            [shape[:, :-2] @ TO_LEGENDRE[:, -2:], shape[:, :-2] @ _TO_ENDS - shape[:, -2:]]
        )
        rough = abs(misfit).max(axis=1)
        rounding = 32 * _EPS * abs(top) + 8 * grain / width * span
        smooth = (rough <= min(1e-13 * 10.0 ** len(done), _SMOOTH) + rounding) & (span <= _WIDEST_SPAN)
        smooth &= abs(np.exp(shape[:, :-2]) @ TO_LEGENDRE[:, -2:]).max(axis=1) <= 1e-13 + 4 * rough + rounding
        if not density:
            whole = np.logaddexp.reduce([whole, *(size - span)[smooth]])
        unseen = size <= (-575 if density else max(whole - 42, top.max() - 80))
        harmless = (size + np.log(np.minimum(rough, 1)) < whole - 39) & (len(done) >= 4)
        harmless &= (rough > _SMOOTH) & ((span <= _WIDEST_SPAN) | (rough > 0.1))
        fine = smooth | unseen | harmless | (width <= 4 * grain)
        doubt = np.where(rough > _SMOOTH, np.minimum(rough, 1), 0)
        done.append(Panels(low[fine], high[fine], logs[fine, :-2], doubt[fine]))
        middle = (low + high)[~fine] / 2
        low, high = np.concatenate([low[~fine], middle]), np.concatenate([middle, high[~fine]])
    parts = [np.concatenate(part) for part in zip(*done, strict=True)]
    return Panels(*(part[np.argsort(parts[0])] for part in parts))
