"""A law as a short sum of exponentials: P(T > t) ≈ start · exp(-rates · t) · alive.

This is the form of a law made of exponential stages, with complex numbers for the stages' rates and chances.
A Markov chain's formulas still hold for it (Bean and Nielsen, Stochastic Models 26, 2010).
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

from reliability.laws.families import Deterministic, Distribution

_COUNTDOWN_TERMS = (6, 8, 10, 13, 17, 22, 29, 38, 50, 66, 86, 115, 150)
ORDERS = len(_COUNTDOWN_TERMS)
_MOST_TERMS = 70
_NOISE = 2e-15  # a singular value this far below the largest is rounding


class Phases(NamedTuple):
    start: np.ndarray
    rates: np.ndarray  # a matrix; `phases` makes it diagonal, or else upper triangular
    alive: np.ndarray
    misfit: float = 0.0  # how far the fit was from the law's own mean, before that was imposed

    @property
    def fires(self) -> np.ndarray:
        """The rate at which each phase ends the clock."""
        return self.rates @ self.alive

    @property
    def staged(self) -> bool:
        """Whether one phase leads to another."""
        return bool(np.triu(self.rates, 1).any())


def constant_rate(law: Distribution) -> Phases:
    """One phase, with the law's mean."""
    return Phases(np.ones(1), np.array([[1 / float(law.mean)]]), np.ones(1))


@lru_cache(maxsize=256)
def phases(law: Distribution, order: int, together: int) -> Phases:
    """The law at an `order` from 0, for use with up to `together` clocks in a state."""
    start, rates, alive, misfit = _fitted(law, order)
    # Separate exponentials are the quickest to solve. But their weights can be large and cancel, as they do
    # near an Erlang law, and the loss multiplies over the clocks of a state. Then stages keep the digits.
    poles, vectors = linalg.eig(rates)
    if np.linalg.cond(vectors) < 1e12:
        weights = (start @ vectors) * np.linalg.solve(vectors, alive)
        if np.linalg.norm(weights) ** together < 1e8 / 3**order and abs(weights).max() < 1e3:
            return Phases(weights, np.diag(poles), np.ones(len(poles)), misfit)
    triangle, turn = linalg.schur(rates, output="complex")
    return Phases(start @ turn, triangle, turn.conj().T @ alive, misfit)


@lru_cache(maxsize=256)
def _fitted(law: Distribution, order: int) -> Phases:
    mean, terms = float(law.mean), _COUNTDOWN_TERMS[order]
    if isinstance(law, Deterministic):
        return _countdown(np.ones(terms), mean, mean)
    frozen = law.frozen()
    (first, last), nearly = frozen.support(), frozen.isf(1e-15)
    if last < 10 * mean or nearly < 2.2 * mean:  # bounded, or so narrow that it might be
        end = last if last < 10 * mean else nearly
        return _countdown(_moments(law, end, terms), end, mean)
    rest = _pencil(frozen, first, mean - first, order)
    if not first:
        return rest
    wait = _countdown(np.ones(terms), first, first)  # a least time, and then the rest
    rates = linalg.block_diag(wait.rates, rest.rates)
    rates[:terms, terms:] = -np.outer(wait.fires, rest.start)
    return Phases(
        np.append(wait.start, 0 * rest.start), rates, np.append(wait.alive, rest.alive), rest.misfit
    )


def _countdown(moments: np.ndarray, end: float, mean: float) -> Phases:
    """Follow the time that is left, in Legendre polynomials P_k from 0 to `end`. `moments` are E[P_k(T)].

    For a time fixed at `end` they are all 1, and this gives the Padé approximant of exp(-s·end).
    """
    k = np.arange(len(moments))
    norms = np.sqrt(2 * k + 1)
    rates = np.outer(norms, norms) * np.where(k[:, None] < k, 1, (-1.0) ** (k[:, None] + k)) / end
    return Phases(moments * norms, rates, np.eye(len(k))[0], abs((1 + moments[1]) * end / 2 / mean - 1))


def _moments(law: Distribution, end: float, terms: int) -> np.ndarray:
    """By parts, on panels that stop at the law's corners and close in on both ends."""
    frozen, (x, weights) = law.frozen(), legendre.leggauss(12)
    shares = np.append(np.sin(np.linspace(0, np.pi / 2, 40 + terms)) ** 2, 0.5 ** np.arange(40))
    edges = np.union1d(end * shares, [*frozen.ppf(np.arange(1, 64) / 64), *law.corners[law.corners < end]])
    half = np.diff(edges)[:, None] / 2
    t = (edges[:-1, None] + half * (x + 1)).ravel()
    slopes = legendre.legvander(2 * t / end - 1, terms - 2) @ legendre.legder(np.eye(terms)) * 2 / end
    return (-1.0) ** np.arange(terms) + (frozen.sf(t) * (half * weights).ravel()) @ slopes


def _pencil(law: Any, first: float, mean: float, order: int) -> Phases:
    """The few functions that span the law's survival curves at every age, and how they turn into each other.

    A sum of n exponentials makes the matrix S(t_i + t_j) of rank n, so its leading singular vectors give the
    best short sum (Kung, 1978). Each order has a grid and weights of its own, so that no two share an error.
    """
    low, high = (
        np.clip(law.ppf(1e-11) - first, 1e-8 * mean, 1e-3 * mean) / (4 + order),
        law.isf(1e-17) - first,
    )
    t = np.geomspace(low, high, 230 + 13 * order)
    weights = (t / mean) ** (0.25 - 0.02 * min(order, 8) + 0.03 * (order % 2))
    later, both = first + np.add.outer(t, t), np.outer(weights, weights)
    sizes, basis = linalg.eigh(law.sf(later) * both)
    ranks = np.argsort(-abs(sizes))[:_MOST_TERMS]
    sizes, basis = sizes[ranks], basis[:, ranks]
    shares = abs(sizes / sizes[0])
    terms = 0
    for step in range(order + 1):  # each order takes at least one term more, while there is one to take
        terms = min(max(terms + 1, (shares > 1e-5 / 15**step).sum()), (shares > _NOISE).sum())
    slopes = basis.T @ (law.pdf(later) * both) @ basis / sizes[:, None]
    growing = (n for n in range(terms, 1, -1) if linalg.eigvals(slopes[:n, :n]).real.min() > 0)
    kept = next(growing, 1)
    rates, start = slopes[:kept, :kept], (law.sf(first + t) * weights) @ basis[:, :kept]
    alive = start / sizes[:kept]
    # The least change that makes S(0) = 1 and the mean exact.
    held = np.array([alive, np.linalg.solve(rates, alive) / mean])
    gaps, lengths = 1 - held @ start, np.linalg.norm(held, axis=1)
    start = start + np.linalg.lstsq(held / lengths[:, None], gaps / lengths)[0]
    scale = shares[:kept] ** 0.5
    return Phases(start / scale, rates * scale[:, None] / scale, alive * scale, abs(gaps[1]))
