"""Plants with several ageing clocks, and textbook answers for them."""

from itertools import product

import numpy as np
from scipy.integrate import quad

from reliability import Deterministic, Event, Model, Weibull


def weibull(shape, mean):
    return Weibull(shape, mean / Weibull(shape, 1).mean)


def cold_pair(life, repair):
    return Model([Event("failure", life, {2: 1, 1: 0}), Event("repair", repair, {1: 2, 0: 1})], {1, 2}, 2)


def integral(function, *laws, end=np.inf):
    """From 0 to `end`, in pieces between the laws' quantiles."""
    shares = np.array([0, 1e-9, 1e-4, 0.1, 0.5])
    marks = [x for law in laws for x in (*law.ppf(shares), *law.isf(shares), law.isf(1e-15))]
    edges = np.unique(np.minimum([0, *marks], end))
    edges = edges[np.isfinite(edges)]
    pieces = zip(edges, edges[1:], strict=False)
    return sum(quad(function, a, b, epsabs=0, epsrel=1e-10, full_output=True)[0] for a, b in pieces)


def gnedenko(life, repair):
    """A cold pair's share of down time, and its MTSF. A cycle lasts the longer of a life and a repair."""
    f, mean = life.frozen(), float(life.mean)
    if isinstance(repair, Deterministic):
        wait, overlap = integral(f.cdf, f, end=repair.value), f.cdf(repair.value)
    else:
        g = repair.frozen()
        wait, overlap = (integral(lambda t, h=h: f.cdf(t) * h(t), f, g) for h in (g.sf, g.pdf))
    return wait / (mean + wait), mean + mean / np.float64(overlap)


def independent(machines, up):
    """Each (life, repair) has its own crew. A state has a 1 for each broken machine."""
    states, events = list(product((0, 1), repeat=len(machines))), []
    for i, (life, repair) in enumerate(machines):
        flip = {s: (*s[:i], 1 - s[i], *s[i + 1 :]) for s in states}
        events.append(Event(f"life {i}", life, {s: flip[s] for s in states if not s[i]}))
        events.append(Event(f"repair {i}", repair, {s: flip[s] for s in states if s[i]}))
    return Model(events, [s for s in states if up(s)], states[0])
