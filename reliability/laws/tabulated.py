"""A law worked out afresh from its density alone.

SciPy's own survival function, quantiles and mean may come from a quadrature that steps over a corner, or be
noise in the far tail. Here the density is added up panel by panel, from each end. The check is that it comes
to 1: a spike that every node missed would leave it short.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from reliability.laws.panels import ORDER, TO_LEGENDRE, WEIGHTS, Panels, nodes, resolve


@contextmanager
def quietly() -> Iterator[None]:
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        yield


class Tabulated:
    """`law`, with this density, as a frozen SciPy law. Its `known` corners, and `hints`, save a search."""

    def __init__(self, law: Any, pdf: Callable[[Any], Any], known: np.ndarray, hints: np.ndarray) -> None:
        self._law, self._pdf, self._total = law, pdf, 1.0
        self._start, self._end = map(float, law.support())
        self._known = np.unique(np.clip([self._start, *known, self._end], self._start, self._end))
        with quietly():
            edges = self._first_edges(np.concatenate([self._known, hints]))
            for _ in range(12):
                self._tabulate(resolve(lambda t: np.log(self._own_density(t)), edges[1:], density=True))
                if abs(self._masses.sum() - 1) < 3e-12 or not len(more := self._overlooked()):
                    break
                edges = np.union1d(edges, more)
        self._total = self._masses.sum()
        if not abs(self._total - 1) < 1e-9:
            raise ValueError(f"its density adds up to {self._total:.10g}, and not to 1")
        self._masses /= self._total
        self._below = np.cumsum([0, *self._masses])
        self._above = np.cumsum([0, *self._masses[::-1]])[::-1]

    def _first_edges(self, marks: np.ndarray) -> np.ndarray:
        """Doubling steps from the start, as far as the density reaches. None falls on a round number."""
        scale = min(self._end - self._start, 1.0)
        with suppress(ArithmeticError, ValueError, TypeError, RuntimeError):
            scale = half if 0 < (half := float(self._law.median()) - self._start) < np.inf else scale
        marks = marks[np.isfinite(marks) & (marks >= self._start)]
        steps = scale * np.pi / 3 * 2.0 ** np.arange(-50, 1000)
        times = self._start + steps[(steps > 1e-14 * self._start) & (steps < 1e300)]
        last = times[-1]
        for later in np.array_split(times, 128):
            later = later[later > max(self._start + scale, marks.max())]
            density = self._own_density(later)
            spent = density < np.maximum(1e-250 / later, 1e-300)
            if (level := density >= self._own_density(later / 2)).any() and not spent.any():
                spent[level] = self._law.cdf(later[level]) >= 1  # what is left is rounding
            if len(gone := later[spent]):
                last = gone[0]
                break
        return np.unique(np.minimum([*times[times <= last], *marks], self._end))

    def _tabulate(self, panels: Panels) -> None:
        """The first panel is a sliver, since the density may be infinite at the start."""
        self.edges = np.concatenate([[self._start], panels.low, panels.high[-1:]])
        values, width = np.vstack([np.ones(ORDER), np.exp(panels.logs)]), np.diff(self.edges)
        self._masses = values @ WEIGHTS * width / 2
        # Floats cannot follow a density that is infinite at a point. There the law's own cdf gives the mass.
        self._steep = np.array([True, *(panels.doubt * self._masses[1:] > 1e-13)])
        self._steep |= np.ptp(values, axis=1) * self.edges[1:] > 1e4
        self._masses[self._steep] = self._own_mass(self.edges[:-1][self._steep], self.edges[1:][self._steep])
        values[(np.array([0, *panels.doubt]) > 0.01) | ~values.any(axis=1)] = 1
        self._shapes = (values / (values @ WEIGHTS)[:, None]) @ TO_LEGENDRE  # each of area 1 on (-1, 1)

    def _own_density(self, t: Any) -> Any:
        with quietly():
            try:
                density = self._pdf(np.asarray(t, float))
            except (TypeError, ValueError):
                raise ValueError(
                    "it needs a `_pdf` that takes an array of times, written with NumPy"
                ) from None
        return np.fmax(np.nan_to_num(density, posinf=0), 0) / self._total

    def _own_mass(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return np.fmax(self._law.cdf(high) - self._law.cdf(low), 0) / self._total

    def _overlooked(self) -> np.ndarray:
        """More edges, where the law's own cdf says that mass was missed."""
        beyond = min(self.edges[-1] * 256, self._end)
        edges = np.array([*self.edges, beyond])
        missed = abs(np.diff(self._law.cdf(edges)) - [*self._masses, 0])
        where = np.flatnonzero(missed > abs(self._masses.sum() - 1) / 20)
        if len(where) > 20:  # the cdf itself is too rough to tell
            return np.empty(0)
        if len(where) or self._law.cdf(beyond) > 1 - 1e-12:
            return nodes(edges[where], edges[where + 1], np.linspace(-1, 1, 32)[1:]).ravel()
        return np.array([beyond])

    @cached_property
    def corners(self) -> np.ndarray:
        """The ends, the known corners, and each point that the halving of panels closed in on."""
        width, found = np.diff(self.edges), list(self._known)
        narrowest = (width[1:-1] < 0.75 * width[:-2]) & (width[1:-1] < 1.5 * width[2:])
        likely = np.minimum(self._below, self._above)[1:-2] > 1e-13
        for i in 1 + np.flatnonzero(narrowest & likely & (width[1:-1] < 1e-4 * self.edges[1:-2])):
            low, middle, high = self.edges[i : i + 3]
            if not np.isclose(middle, found, rtol=1e-4, atol=0).any():
                found.append(next(x for n in range(18) if low <= (x := float(f"{middle:.{n}g}")) <= high))
        return np.sort(found)

    def rule(self, level: int) -> tuple[np.ndarray, np.ndarray]:
        """Times and weights that stand in for the law, more of them at each `level`."""
        places, weights = legendre.leggauss(ORDER * 2 ** (level - 1) if level else 14)
        shares = np.maximum(legendre.legval(places, self._shapes.T), 0) * weights
        shares *= (self._masses / shares.sum(axis=1))[:, None]
        return nodes(self.edges[:-1], self.edges[1:], places)[shares > 0], shares[shares > 0]

    def support(self) -> tuple[float, float]:
        return self._start, self._end

    def mean(self) -> float:
        times, weights = self.rule(1)
        mean, far = float(times @ weights), self.edges[-1] / np.array([1e6, 1e3])
        nearer, further = self._own_density(far) * far * far
        if self._end < np.inf or self.edges[-1] < 1e30 * self.median() or further < 1e-15 * mean:
            return mean
        # A power tail goes on past the largest float, and its share of the mean falls by a steady ratio.
        if (decay := np.log(nearer / further) / np.log(1e3)) < 1e-6:
            return np.inf
        last = self.edges[np.searchsorted(self.edges, far[1])]
        return float(
            times[times < last] @ weights[times < last] + self._own_density(last) * last * last / decay
        )

    def std(self) -> float:
        times, weights = self.rule(1)
        return float(np.linalg.norm((times - self.mean()) * np.sqrt(weights)))

    def median(self) -> float:
        return float(self.ppf(0.5))

    def pdf(self, t: Any) -> Any:
        times, i, place = self._located(t)
        width = self.edges[i + 1] - self.edges[i]
        density = 2 * self._masses[i] / width * legendre.legval(place, self._shapes.T[:, i], tensor=False)
        if (steep := self._steep[i]).any():
            density[steep] = self._own_density(times[steep])
        return np.where(times == np.ravel(t), np.maximum(density, 0), 0).reshape(np.shape(t))[()]

    def cdf(self, t: Any) -> Any:
        return self._beside(t, upper=False)

    def sf(self, t: Any) -> Any:
        return self._beside(t, upper=True)

    def ppf(self, chance: Any) -> Any:
        return self._quantile(chance, upper=False)

    def isf(self, chance: Any) -> Any:
        return self._quantile(chance, upper=True)

    @cached_property
    def _areas(self) -> np.ndarray:
        return legendre.legint(self._shapes.T, lbnd=-1)

    def _located(self, t: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each time brought within the table, its panel, and its place there from -1 to 1."""
        times = np.clip(np.ravel(t), self._start, self.edges[-1])
        i = np.clip(np.searchsorted(self.edges, times) - 1, 0, len(self._masses) - 1)
        return times, i, 2 * (times - self.edges[i]) / (self.edges[i + 1] - self.edges[i]) - 1

    def _beside(self, t: Any, upper: bool) -> Any:
        times, i, place = self._located(t)
        low, high, mass = self.edges[i], self.edges[i + 1], self._masses[i]
        part = mass * legendre.legval(place, self._areas[:, i], tensor=False)
        if (steep := self._steep[i]).any():
            with quietly():
                part[steep] = self._own_mass(low[steep], times[steep])
        part = np.where(times == high, mass, np.clip(part, 0, mass))
        chance = self._above[i + 1] + (mass - part) if upper else self._below[i] + part
        return np.minimum(chance, 1).reshape(np.shape(t))[()]

    def _quantile(self, chance: Any, upper: bool) -> Any:
        from scipy.optimize.elementwise import find_root

        chance = np.asarray(chance, float)
        i = np.searchsorted(-self._above, -chance) if upper else np.searchsorted(self._below, chance)
        low, high = (self.edges[np.clip(i, 1, len(self._masses)) - k] for k in (1, 0))
        found = find_root(
            lambda t, p: self._beside(t, upper) - p,
            (low, high),
            args=(chance,),
            tolerances={"fatol": 0},
            maxiter=100,
        )
        return np.where(np.isnan(found.x), high, found.x)[()]
