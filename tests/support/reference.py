"""The measures of a `random_plants.Plant`, by a route that shares nothing with the package.

Let u(t) be the rate of fresh starts in each state, and C the generator of the moves that keep the clocks.
A survival function or density is a sum of terms c·(x - a)ᵏ/k! that begin at x = a. So all that is needed is

    z_k(t) = ∫ u(t - x) xᵏ/k! exp(Cx) dx,    for which    z_0' = z_0 C + u    and    z_k' = z_k C + z_(k-1).

In time this is a linear equation with whole delays, which one large matrix exponential solves. Its
transform is a small matrix formula, taken here in 600 digits at an s so small that it gives the long run.
"""

import math
from functools import reduce
from operator import add

import numpy as np
from flint import arb, arb_mat, ctx, fmpq_poly
from random_plants import LAWS
from scipy.linalg import expm

precise = ctx.workprec(2000)
_DELAYS, _DEGREES = range(4), range(5)


class Reference:
    """With `stopped`, the states that are not up are never left. A measure is of states, or of a clock."""

    @precise
    def __init__(self, plant, stopped=False):
        self.plant, size = plant, plant.size
        self.eye = _diagonal([1] * size)
        moves = {
            c.name: {i: to for i, to in c.moves.items() if not stopped or i in plant.up} for c in plant.clocks
        }
        ageing = [[c for c in plant.clocks if c.law in LAWS and i in moves[c.name]] for i in range(size)]
        self.carrying = arb_mat(size, size)
        fresh = {clock.name: arb_mat(size, size) for clock in plant.clocks}
        for clock in plant.clocks:
            for i, branches in moves[clock.name].items():
                for j, chance in branches.items():
                    if clock.law not in LAWS:
                        self.carrying[i, i] -= arb(clock.law) * chance
                    kept = clock.law not in LAWS and ageing[i] and ageing[i] == ageing[j]
                    if not kept or clock.name in ageing[i][0].restarted_by:
                        fresh[clock.name][i, j] += chance
                    else:
                        self.carrying[i, j] += arb(clock.law) * chance
        # A linear form in the z_k(t - a) is {(a, k): matrix}. Here k = -1 stands for u(t - a) itself.
        shifts = [(self.carrying * a).exp().mid() for a in _DELAYS]

        def form(terms):
            keys = {key for each in terms for key, c in each.items() if c}
            return {(a, k): shifts[a] * _diagonal([each.get((a, k), 0) for each in terms]) for a, k in keys}

        self.occupancy, self.firings, self.starts = form(list(map(_survival, ageing))), {}, {}
        for clock in plant.clocks:
            if clock.law in LAWS:
                self.firings[clock.name] = form([_density(clock, running) for running in ageing])
            else:
                rates = _diagonal([clock.law * (i in moves[clock.name]) for i in range(size)])
                self.firings[clock.name] = {key: m * rates for key, m in self.occupancy.items()}
            for key, matrix in self.firings[clock.name].items():
                self.starts[key] = self.starts.get(key, 0 * self.eye) + matrix * fresh[clock.name]

    def long_run(self, measure):
        return self._transform(measure) * 1e-100 / (self.plant.unit if isinstance(measure, str) else 1)

    def mtsf(self):
        area = self._transform(self.plant.up)
        return area * self.plant.unit if area < 1e60 else math.inf

    @precise
    def _transform(self, measure):
        s = arb(1e-100)
        inverse = (s * self.eye - self.carrying).inv().mid()

        def transform(form):
            terms = (inverse ** (k + 1) * matrix * (-s * a).exp() for (a, k), matrix in form.items())
            return reduce(add, terms, 0 * self.eye).mid()

        return float(((self.eye - transform(self.starts)).inv() * transform(self._form(measure)))[0, 0])

    @precise
    def _form(self, measure):
        if isinstance(measure, str):
            form, chosen = self.firings[measure], range(self.plant.size)
        else:
            form, chosen = self.occupancy, measure
        first_column = arb_mat(
            [[int(i in chosen and j == 0) for j in range(self.plant.size)] for i in range(self.plant.size)]
        )
        return {key: matrix * first_column for key, matrix in form.items()}

    def curve(self, measure, times, total=False):
        """At `times` in the plant's units. The unknowns are the z_k(m + φ) for each m, and the total."""
        size, count = self.plant.size, int(max(times)) + 1
        starts, reward = (
            {key: _floats(m) for key, m in f.items()} for f in (self.starts, self._form(measure))
        )
        degrees = 1 + max(k for _, k in self.occupancy)
        width = degrees * size + 1
        unknowns = np.eye(count * width)
        z = (
            unknowns.reshape(-1, count, width)[..., :-1]
            .reshape(-1, count, degrees, size)
            .transpose(1, 2, 0, 3)
        )
        slopes, u, masses, rates, atoms = np.zeros((len(unknowns), count, width)), [], [], [], []

        def apply(form, m):
            terms = ((z[m - a, k] if k >= 0 else u[m - a]) @ c for (a, k), c in form.items() if a <= m)
            at_once = (masses[m - a] @ c for (a, k), c in form.items() if a <= m and k < 0)
            return sum(terms, np.zeros((len(unknowns), size))), sum(at_once, np.zeros(size))

        for m in range(count):
            flow, mass = apply(starts, m)
            u.append(flow)
            masses.append(mass + (m == 0) * np.eye(size)[0])
            rate, atom = apply(reward, m)
            rates.append(rate[:, 0])
            atoms.append(atom[0])
            derivatives = z[m] @ _floats(self.carrying) + [flow, *z[m, :-1]]
            slopes[:, m] = np.column_stack([*derivatives, rates[m]])
        slopes = slopes.reshape(unknowns.shape)
        whole, begin = expm(slopes), np.zeros((count, width))
        for m in range(count):
            begin[m] = (begin.ravel() @ whole).reshape(count, width)[m - 1] * (m > 0)
            begin[m, :size] += masses[m]
            begin[m, -1] += atoms[m]
        values = [(int(t), begin.ravel() @ expm(slopes * (t % 1))) for t in times]
        if not total:
            return np.array([value @ rates[m] for m, value in values])
        unit = 1 if isinstance(measure, str) else self.plant.unit
        return np.array([value.reshape(count, width)[m, -1] for m, value in values]) * unit


@precise
def periodic_curve(plant, measure, time, total=False, stopped=False):
    """For a periodic plant, whose last clock is the fixed one. One more state holds the total."""
    size, (*exponential, test) = plant.size, plant.clocks
    generator, move = arb_mat(size + 1, size + 1), _diagonal([1] * (size + 1))
    for i in plant.up if stopped else range(size):
        for clock in exponential:
            for j, chance in clock.moves.get(i, {}).items():
                generator[i, j] += arb(clock.law) * chance
                generator[i, i] -= arb(clock.law) * chance
                generator[i, size] += arb(clock.law) * chance * (clock.name == measure)
        move[i, i], move[i, size] = 0, int(test.name == measure)
        for j, chance in test.moves[i].items():
            move[i, j] += chance
    for i in () if isinstance(measure, str) else measure:
        generator[i, size] = plant.unit
    interval = len(LAWS[test.law][1])
    tests, rest = divmod(time, interval)
    chances = ((generator * interval).exp() * move) ** int(tests) * (generator * rest).exp()
    return float(sum(chances[0, j] for j in ([size] if total else measure)))


def _survival(running):
    return _terms(_product([LAWS[c.law][1] for c in running])) if running else {(0, 0): 1}


def _density(clock, running):
    """Of `clock` firing first. A tie between fixed times goes to the one listed first."""
    if clock not in running:
        return {}
    cells, others = LAWS[clock.law][1], [LAWS[c.law][1] for c in running if c != clock]
    if not clock.law.startswith("fixed"):
        return _terms(_product([[-cell.derivative() for cell in cells], *others]))
    alive = _product([cells, *others])
    first = next(c for c in running if c.law == clock.law)
    return {(len(cells), -1): alive[-1](len(cells))} if len(alive) == len(cells) and first == clock else {}


def _product(functions):
    return [math.prod(cells) for cells in zip(*functions, strict=False)]


def _terms(cells):
    """The jump in each derivative at each whole number."""
    terms, nothing = {}, fmpq_poly([])
    for a, (before, after) in enumerate(zip([nothing, *cells], [*cells, nothing], strict=True)):
        step = after - before
        for k in _DEGREES:
            terms[a, k], step = step(a), step.derivative()
    return terms


def _diagonal(values):
    return arb_mat([[value if i == j else 0 for j in range(len(values))] for i, value in enumerate(values)])


def _floats(matrix):
    return np.array([[float(value) for value in row] for row in matrix.tolist()])
