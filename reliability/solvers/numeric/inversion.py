"""A continuous function of time from its Laplace transform, one octave of frequencies at a time.

The transform is read along a line in Re s > 0, where that of a fixed time is harmless. Smooth windows cut
the line into a base and octaves, and the function is the sum of their Fourier integrals. A series that is
merely cut off takes a steep change for a jump and settles on its middle, so every octave is looked at that
could matter, up to where floats no longer tell one time from the next.

Sampling a band at a spacing of 2π/P adds to its value at t those at t ± P, t ± 2P, …. For the low bands
P is so long that the damping removes these. A high octave is zero except close to the function's corners,
so a few samples do, unless t + kP falls on a corner. That shows: another P then gives another value.
So a value counts once two samplings give it. Zero is the exception, for it also comes up, about once in a
hundred, when the samples keep step with a plant's cycle and miss all its peaks. A feature of the curve
spans neighbouring octaves, so a zero beside an octave that adds something must come up several times.
"""

from typing import Protocol

import numpy as np
from scipy.special import erfc

_PERIOD = 6  # of the full sampling, over the last time
_DAMPING = 27.0  # later values leak back in, times exp(-_DAMPING)
_BASE = 256  # terms below the first octave
_OCTAVES = 38  # the last has waves of 1e-13 of the time
_FEWEST = 128  # samples of an octave
_ZEROS = 4  # samplings that must find nothing in an octave, if its neighbour adds something
_SHARE = 1 / 32  # of the tolerance, for one octave


class Transform(Protocol):
    def __call__(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The transform of a curve, and that of its jumps. The difference is inverted."""

    def repeats(self, s: np.ndarray) -> np.ndarray:
        """For about how many cycles a wave of each frequency can last. Its peak is that narrow."""


class Unresolved(Exception):
    """The function at the time `args[0]` would take more samples than are allowed."""


def invert(
    transform: Transform, times: np.ndarray, reach: np.ndarray, tolerance: float, samples: float
) -> np.ndarray:
    """The function at positive `times`, from no more than `samples` values of the transform.

    At each time, no frequency above its `reach` is expected. That only saves work, and it is checked.
    The error is within `tolerance` times the curve's height if that is under 1, or its value if over 1.
    """
    result, pending = np.empty(len(times)), np.ones(len(times), bool)
    while pending.any():
        group = pending & (times > times[pending].max() / 4)  # these share one set of frequencies
        pending &= ~group
        spectrum = _Spectrum(transform, times[group], tolerance, samples)
        result[group], samples = spectrum.function(reach[group]), spectrum.samples
    return result


class _Spectrum:
    def __init__(self, transform: Transform, times: np.ndarray, tolerance: float, samples: float) -> None:
        self.transform, self.times, self.tolerance, self.samples = transform, times, tolerance, samples
        period = _PERIOD * times.max()
        self.damping, self.spacing = _DAMPING / period, 2 * np.pi / period
        self.counts = _BASE * 2 ** np.arange(_OCTAVES + 1)  # of terms to the top of each band
        self.tops = self.counts * self.spacing
        self.terms, self.height = np.empty(0, complex), 0.0
        self.rng = np.random.default_rng(0)  # for spacings with no common measure
        self.stuck = times.max()  # the time to name if the samples run out
        self._sample_fully(2)
        self.rough = self._full(0, times).real

    def function(self, reach: np.ndarray) -> np.ndarray:
        # The last octave begins beyond the reach, so it must add nothing.
        last = np.clip(np.searchsorted(self.tops / 2, reach) + 1, 2, _OCTAVES)
        octave = np.arange(_OCTAVES + 1)[:, None]
        parts = np.zeros((len(octave), len(last)), complex)
        self._octaves(parts, (octave > 0) & (octave <= last))
        if (doubtful := abs(parts[last, np.arange(len(last))]) > self._allowed()).any():
            self._octaves(parts, (octave > last) & doubtful)
        for time in self.times[abs(parts[-1]) > self._allowed()]:
            raise Unresolved(time)
        return self.rough + parts.sum(axis=0).real

    def _octaves(self, parts: np.ndarray, wanted: np.ndarray) -> None:
        """Fill in what each octave adds at each time, where `wanted`. Complex, so as never to pass zero."""
        sizes, bands = np.zeros(len(wanted)), np.flatnonzero(wanted.any(axis=1))
        if len(high := bands[self.counts[bands] > len(self.terms)]):
            repeats = self.transform.repeats(self.damping + 1j * self.tops[high] / 8)
            sizes[high] = np.maximum(_FEWEST, 8 * repeats)  # too few would fall between the narrow peaks
        seen: list[np.ndarray] = []
        pending, known, zeros = wanted.copy(), ~wanted, np.zeros(wanted.shape, int)
        while pending.any():
            bands = np.flatnonzero(pending.any(axis=1))
            self.stuck = self.times[pending[bands[0]]][0]
            full = bands[self.counts[bands] <= len(self.terms) + 5 * sizes[bands]]
            self._sample_fully(full.max(initial=0))
            for band in bands[self.counts[bands] <= len(self.terms)]:
                parts[band, wanted[band]] = self._full(band, self.times[wanted[band]])
                pending[band], known[band] = False, True
            parts[pending] = self._sparse(pending, sizes)[pending]
            adds = abs(parts) > self._allowed()
            known |= pending & adds & np.any([abs(parts - x) <= self._allowed() for x in seen], axis=0)
            seen.append(np.where(pending, parts, np.inf))
            zeros += pending & ~adds
            sizes[(pending & adds).any(axis=1)] *= 1.4
            found = np.pad(known & adds, [(1, 1), (0, 0)])
            pending = ~known & (adds | (zeros < np.where(found[:-2] | found[2:], _ZEROS, 1)))

    def _allowed(self) -> np.ndarray:
        return _SHARE * self.tolerance * np.maximum(min(self.height, 1), abs(self.rough))

    def _sample_fully(self, band: int) -> None:
        if (count := self.counts[band]) > len(self.terms):
            self._spend(count - len(self.terms))
            (more,) = self._sample([np.arange(len(self.terms), count) * self.spacing])
            self.terms = np.concatenate([self.terms, more])

    def _full(self, band: int, times: np.ndarray) -> np.ndarray:
        terms = self.terms[: self.counts[band]].copy()
        terms[0] /= 2
        return self._sum(band, np.arange(len(terms)) * self.spacing, terms, times)

    def _sparse(self, wanted: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """One new sampling of each octave that is still wanted."""
        parts, bands = np.zeros(wanted.shape, complex), np.flatnonzero(wanted.any(axis=1))
        self._spend(sizes[bands].sum())
        spacings = self.tops[bands] / sizes[bands] * self.rng.uniform(0.85, 1.15, len(bands))
        shift = self.rng.uniform(0.1, 1)  # turns what is added from t + kP, so that two errors seldom match
        grids = [
            np.arange(shift, top / gap) * gap for top, gap in zip(self.tops[bands], spacings, strict=True)
        ]
        for band, grid, terms in zip(bands.tolist(), grids, self._sample(grids), strict=True):
            parts[band, wanted[band]] = self._sum(band, grid, terms, self.times[wanted[band]])
        return parts

    def _sample(self, grids: list[np.ndarray]) -> list[np.ndarray]:
        """The transform on each grid of frequencies. In one call, which has a cost of its own."""
        if not grids:
            return []
        whole, jumps = self.transform(self.damping + 1j * np.concatenate(grids))
        ends = np.cumsum([len(grid) for grid in grids])[:-1]
        for grid, values in zip(grids, np.split(whole, ends), strict=True):
            self.height = max(self.height, abs(values).sum() * (grid[1] - grid[0]) / np.pi / 8)
        return np.split(whole - jumps, ends)

    def _spend(self, samples: float) -> None:
        self.samples -= samples
        if self.samples < 0:
            raise Unresolved(self.stuck)

    def _sum(self, band: int, grid: np.ndarray, terms: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The band's Fourier integral, from `terms` on an even `grid`."""
        window = _window(grid / self.tops[band]) - (band > 0) * _window(2 * grid / self.tops[band])
        spacing, width = (grid[-1] - grid[0]) / (len(grid) - 1), int(len(grid) ** 0.5)
        # exp(iθ(width·a + b)) = exp(iθ·width·a) exp(iθb) needs few exponentials.
        blocks = np.append(terms * window, np.zeros(-len(grid) % width)).reshape(-1, width)
        sums = []
        for t in np.array_split(times, 1 + len(times) * width // 500_000):
            inner = np.exp(1j * np.outer(t, np.arange(width) * spacing)) @ blocks.T
            sums.append((np.exp(1j * np.outer(t, grid[::width])) * inner).sum(axis=1))
        return np.concatenate(sums) * np.exp(self.damping * times) * spacing / np.pi


def _window(x: np.ndarray) -> np.ndarray:
    """Falls from 1 at x = 0 to 0 at x = 1, to within 1e-14."""
    return erfc(11 * (x - 0.5)) / 2
