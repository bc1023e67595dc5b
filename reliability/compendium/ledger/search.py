"""A search of a box of positive values for a setting at which every margin is above zero.

It tries one value at a time, so that the answer is easy to state; then many at random, corners included; and
then follows the margins uphill from the best of those, which finds regions too thin for any draw to hit.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

Margins = Callable[[Mapping[str, Any]], np.ndarray]  # a row for each condition, a column for each setting
Box = Mapping[str, tuple[float, float]]

_ALONG, _DRAWS, _STARTS, _STEPS = 13, 1000, 8, 18
_NUDGE, _STRIDE = 1e-6, 0.3  # of the box's width


def find(margins: Margins, start: Mapping[str, float], box: Box) -> dict[str, float] | None:
    """The values to change in `start` so that all `margins` are positive; None if the search finds none."""
    if margins({}).min() > 0:
        return {}
    if not box:
        return None
    low, high = np.log(list(box.values())).T
    width, size = np.maximum(high - low, 1e-12), len(box)
    home = (np.log(np.clip([start[name] for name in box], np.exp(low), np.exp(high))) - low) / width

    def at(places: np.ndarray) -> np.ndarray:
        found = margins(dict(zip(box, np.exp(low + width * places).T, strict=True)))
        return np.broadcast_to(found, (len(found), len(places))).T

    singly = np.where(np.eye(size, dtype=bool)[:, None], np.linspace(0, 1, _ALONG)[:, None], home)
    rng = np.random.default_rng(0)
    draws = rng.uniform(-0.15, 1.15, (min(_DRAWS, 10 * 4**size), size)).clip(0, 1)
    draws = np.where(rng.random(draws.shape) < rng.uniform(-1, 0.8, (len(draws), 1)), home, draws)

    def stages() -> Iterator[np.ndarray]:
        for places in singly.reshape(-1, size), draws:
            least = at(places).min(axis=1)
            yield places[least > 0]
        yield _climb(at, np.vstack([home, draws[np.argsort(-least.round(12), kind="stable")[:_STARTS]]]))

    for found in stages():
        nearest_first = np.lexsort([abs(found - home).sum(axis=1).round(6), (found != home).sum(axis=1)])
        for place in found[nearest_first[:_STARTS]]:
            values = zip(box, np.exp(low + width * place), place != home, strict=True)
            if margins(point := {name: float(x) for name, x, moved in values if moved}).min() > 0:
                return point
    return None


def _climb(at: Callable[[np.ndarray], np.ndarray], places: np.ndarray) -> np.ndarray:
    """Gauss-Newton steps on the margins that fall short. SciPy's solvers would take one start at a time."""
    size = places.shape[1]
    for _ in range(_STEPS):
        nudges = np.where(places > 0.5, -_NUDGE, _NUDGE)
        around = places[:, None] + np.eye(size + 1, size, -1) * nudges[:, None]
        values = at(around.reshape(-1, size)).reshape(len(places), size + 1, -1)
        if (met := values[:, 0].min(axis=1) > 0).any():
            return places[met]
        rises = (values[:, 1:] - values[:, :1]).transpose(0, 2, 1)
        slopes = np.where(abs(rises) > 1e-13 * abs(values[:, 0, :, None]), rises, 0) / nudges[:, None]
        steepness = np.linalg.norm(slopes, axis=2) + 1e-300
        room = (
            np.clip(values[:, 0], -1e6 * steepness, 1e6 * steepness) / steepness
        )  # to where the margin is 0
        short = np.where(room > 0, 0, 1e-8 - room)
        tight = (
            room <= short.max(axis=1, keepdims=True) / 100
        )  # those only just met are held, or it would zigzag
        slopes *= (tight / steepness)[..., None]
        pull = (slopes * short[..., None]).sum(axis=1)
        slopes *= ~((places <= 0) & (pull < 0) | (places >= 1) & (pull > 0))[:, None]  # held by a wall
        steps = (np.linalg.pinv(slopes, 1e-5) @ short[..., None])[..., 0]
        steps *= _STRIDE / np.maximum(abs(steps).max(axis=1, keepdims=True), _STRIDE)
        if not len(places := (places + steps).clip(0, 1)[abs(steps).max(axis=1) > 1e-10]):
            break
    return places[:0]


def stretch(
    margins: Margins, name: str, value: float, span: tuple[float, float]
) -> tuple[float, float] | None:
    """The two-digit numbers in `span` between which the margins stay positive as `name` leaves `value`."""
    decades = np.arange(np.floor(np.log10(span[0])) - 1, np.log10(span[1]))
    line = np.outer(10.0**decades, np.arange(10, 100)).ravel()
    line = line[(line >= span[0] * (1 - 1e-9)) & (line <= span[1] * (1 + 1e-9))]
    failing = np.append(
        line[np.broadcast_to(margins({name: line}).min(axis=0) <= 0, line.shape)], [0, np.inf]
    )
    line = line[(line > failing[failing < value].max()) & (line < failing[failing > value].min())]
    return (line[0], line[-1]) if len(line) > 1 else None


def rounded(margins: Margins, point: Mapping[str, float]) -> dict[str, float] | None:
    """`point` to the fewest digits, at most five, at which the margins stay positive."""
    tries = {name: np.array([float(f"{x:.{n}g}") for n in range(1, 6)]) for name, x in point.items()}
    good = np.flatnonzero(margins(tries).min(axis=0) > 0)
    return {name: x[good[0]] for name, x in tries.items()} if len(good) else None
