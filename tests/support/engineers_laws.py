"""Laws as engineers have them, each with its density written out for mpmath."""

from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
from scipy import stats


class Case(NamedTuple):
    law: Any
    density: Any
    breaks: list  # the density is smooth between these

    def mean_of(self, function, end=mp.inf):
        breaks = sorted({min(mp.mpf(float(x)), end) for x in self.breaks})
        with mp.workdps(20):
            return mp.quad(lambda t: function(t) * self.density(t), breaks)


def histogram(counts, edges):
    def density(t):
        k = np.searchsorted(edges[1:-1], float(t))
        return mp.mpf(int(counts[k])) / int(sum(counts)) / (float(edges[k + 1]) - float(edges[k]))

    return Case(stats.rv_histogram((np.array(counts), np.array(edges)), density=False), density, list(edges))


def trapezium(a, b, c, d):
    """It rises from a to b, and falls from c to d."""

    def density(t):
        return 2 / (d + c - b - a) * ((t - a) / (b - a) if t < b else (d - t) / (d - c) if t > c else 1)

    shape, place = [(b - a) / (d - a), (c - a) / (d - a)], {"loc": a, "scale": d - a}
    law = stats.triang(shape[0], **place) if b == c else stats.trapezoid(*shape, **place)
    return Case(law, density, [a, b, c, d])


class _Lindley(stats.rv_continuous):
    def _pdf(self, t):
        return (1 + t) * np.exp(-t / 2) / 6


def _lindley(t):
    return (1 + t) * mp.exp(-t / 2) / 6


def cases():
    gamma, triangle = map(stats.make_distribution, (stats.gamma, stats.triang))
    estimate, far = trapezium(1, 1.9, 1.9, 4), [0, 1, 10, 100, mp.inf]
    return {
        "a rare week": histogram([900, 0, 99, 0, 1], [1, 4, 24, 25, 168, 169]),
        "three points": estimate,
        "four points": trapezium(0, 0.02, 3, 700),
        "shifted and scaled": estimate._replace(law=3 * triangle(c=0.3) + 1),
        "Lindley, mixed": Case(
            stats.Mixture([2 * gamma(a=1), 2 * gamma(a=2)], weights=[1 / 3, 2 / 3]), _lindley, far
        ),
        "Lindley, by density": Case(_Lindley(a=0, name="Lindley"), _lindley, far),
        "cut normal": Case(
            stats.truncate(stats.Normal(mu=2, sigma=3), lb=0),
            lambda t: mp.npdf(t, 2, 3) / mp.ncdf(2 / 3),
            far,
        ),
        "cut triangle": Case(
            stats.truncate(triangle(c=0.5), ub=0.75), lambda t: min(t, 1 - t) * 4 / 0.875, [0, 0.5, 0.75]
        ),
        "a far spike": Case(
            stats.Mixture([gamma(a=0.5), stats.exp(stats.Normal(mu=7, sigma=1e-4))], weights=[0.999, 0.001]),
            lambda t: 0.999 * mp.exp(-t) / mp.sqrt(mp.pi * t) + 0.001 * mp.npdf(mp.log(t), 7, 1e-4) / t,
            [0, 1e-20, 1e-10, 1, 50, *np.exp(7 + 1e-4 * np.arange(-9, 10, 3))],
        ),
    }
