"""The Laplace transform of polynomials on panels: exact on each panel, however fast exp(-st) oscillates."""

from math import factorial

import numpy as np
from numpy.polynomial import legendre

from reliability.solvers.numeric.quadrature import Panels

# The integral of p(x) exp(-zx) over (-1, 1) is a power series for small z, and is taken by parts for large z.
_SMALL, _TERMS = 5, 38


class PanelTransform:
    """The integral of `panels` against exp(-st). Called with an array of s, it gives [entry, s]."""

    def __init__(self, panels: Panels) -> None:
        self.low, self.high, coefficients = panels
        self.half, order = (self.high - self.low) / 2, coefficients.shape[1]
        self.mass = self.half[:, None] * abs(coefficients[:, 0])
        x, weights = legendre.leggauss(_TERMS)
        moments = np.array([(-x) ** j * weights / factorial(j) for j in range(_TERMS)])
        self.series = np.tril(moments @ legendre.legvander(x, order - 1)) @ coefficients
        self.left, self.right = (
            np.array([legendre.legval(end, legendre.legder(np.eye(order), j)) for j in range(order)])
            @ coefficients
            for end in (-1, 1)
        )

    def __call__(self, s: np.ndarray) -> np.ndarray:
        total = np.empty((self.mass.shape[1], len(s)), complex)
        damped = self.mass * np.exp(-s.real.min() * self.low)[:, None]
        felt = (damped > 1e-18 * damped.sum(axis=0)).any(axis=1)
        # Those s go together for which the same panels are short, to within an octave.
        tops = 2 ** np.ceil(np.log2(abs(s)))
        short = np.searchsorted(np.sort(self.half[felt]), _SMALL / tops, "right")
        for count in np.unique(short):
            chosen = np.flatnonzero(short == count)
            for some in np.array_split(chosen, 1 + len(chosen) * len(felt) // 100_000):
                total[:, some] = self._together(s[some], tops[some].max(), felt)
        return total

    def _together(self, s: np.ndarray, top: float, felt: np.ndarray) -> np.ndarray:
        near, far = felt & (self.half * top <= _SMALL), felt & (self.half * top > _SMALL)
        total = np.zeros((self.mass.shape[1], len(s)), complex)
        if near.any():
            z = self.half[near] * top
            terms = min(_TERMS, 6 + int(20 * z.max() ** 0.3))
            scales = self.half[near] * _powers(z, terms)
            centres = delays(self.low[near], s, further=self.half[near])
            total += _sum(self.series[near, :terms], scales, centres, _powers(s / top, terms))
        if far.any():
            order = self.left.shape[1]
            scales, powers = _powers(1 / (self.half[far] * top), order), _powers(top / s, order) / s
            edges, place = np.unique([self.low[far], self.high[far]], return_inverse=True)
            low, high = delays(edges, s)[place.reshape(2, -1)]
            total += _sum(self.left[far], scales, low, powers) - _sum(self.right[far], scales, high, powers)
        return total


def delays(times: np.ndarray, s: np.ndarray, further: np.ndarray | float = 0.0) -> np.ndarray:
    """exp(-s(t + further)) as [time, s], where `further` is short.

    The ends of neighbouring panels must cancel even after 1e13 turns, so the whole turns are taken off
    a product of leading bits, which is exact (Dekker, Numerische Mathematik 18, 1971).
    """
    frequency = s.imag / (2 * np.pi)
    t, f = (x * (2**27 + 1) - (x * (2**27 + 1) - x) for x in (times, frequency))
    turns = np.outer(t, f)
    turns -= np.rint(turns)
    turns += np.outer(t, frequency - f) + np.outer(times - t + further, frequency)
    return np.exp(-np.outer(times + further, s.real) - 2j * np.pi * turns)


def _sum(table: np.ndarray, scales: np.ndarray, delayed: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Σ table[panel, j, entry] scales[j, panel] delayed[panel, s] powers[j, s], as [entry, s].

    The table is real, so the products run on real and imaginary parts side by side, at half the cost.
    """
    panels, terms, entries = table.shape
    if entries > panels:
        basis = (delayed[:, None] * powers * scales.T[..., None]).reshape(panels * terms, -1)
        return (table.reshape(-1, entries).T @ basis.view(float)).view(complex)
    summed = (table * scales.T[..., None]).reshape(panels, -1).T @ delayed.view(float)
    return np.einsum("jes,js->es", summed.view(complex).reshape(terms, entries, -1), powers)


def _powers(z: np.ndarray, count: int) -> np.ndarray:
    powers = np.ones((count, len(z)), z.dtype)
    for j in range(1, count):
        np.multiply(powers[j - 1], z, out=powers[j])
    return powers
