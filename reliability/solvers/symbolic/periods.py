"""The two integrals of a period (see `kernel`), as formulas.

Each entry of exp(Qt) is a sum of terms c tᵐ exp(-at), and ∫ tᵐ exp(-at) dG(t) is the m-th derivative of
G*(s) at a, but for its sign. So the law G can stay unspecified.
"""

import numpy as np
import sympy as sp

from reliability.diagram import Diagram
from reliability.formulas.rational import Field, too_large
from reliability.kernel import Entries, Integrals, Period
from reliability.laws.families import Deterministic, Distribution, Erlang
from reliability.solvers.elimination import eliminate
from reliability.solvers.symbolic.exponentials import Term, partial_fractions
from reliability.values import exact

_MOST_PAIRS = 300
_s, _t = sp.Dummy("s", positive=True), sp.Dummy("t", positive=True)


class SymbolicPeriod:
    """exp(Qt) for each pair of a starting state and a state that it reaches, and its integrals."""

    def __init__(self, diagram: Diagram, period: Period) -> None:
        self.laws = [diagram.times[clock] for clock in period.clocks]
        self.occupancy: dict[tuple[int, int], list[Term]] = {}
        weights = diagram.weights(exact)
        field = Field([_s, *weights])
        for start in period.starts.tolist():
            inside = diagram.keeping(period.carrying).reachable(start)
            states = np.flatnonzero(inside).tolist()
            if len(self.occupancy) + len(states) > _MOST_PAIRS:
                raise too_large(f"{diagram.names[period.clocks[0]]!r} runs on through too many states")
            # Restart at rate s, as in Kernel.discounted.
            # One extra state holds the plant once the clock is dropped.
            number, dropped = {state: k for k, state in enumerate(states)}, len(states)
            arrows = [
                (
                    number[diagram.source[m]],
                    dropped if m in period.dropping else number[diagram.target[m]],
                    field(weights[diagram.label[m]]),
                )
                for m in (*period.carrying, *period.dropping)
                if inside[diagram.source[m]]
            ]
            size = len(states) + any(to == dropped for _, to, _ in arrows)
            arrows += [(k, number[start], field(_s)) for k in range(size)]
            x = eliminate(size, Entries(*map(np.array, zip(*arrows, strict=True))))
            scale = field(_s) * x.sum()
            for state in states:
                self.occupancy[start, state] = partial_fractions(x[number[state]] / scale, _s)

    def integrals(self, s: sp.Expr = sp.S.Zero) -> Integrals:
        """With `s`, their Laplace transforms."""

        def column(winner: int | None) -> np.ndarray:
            sums = [
                sp.Add(*(c * self._integral(winner, m, s + a) for c, m, a in terms))
                for terms in self.occupancy.values()
            ]
            return np.array(sums, object)

        starts, states = np.array(list(self.occupancy)).T
        return Integrals(starts, states, column(None), [column(c) for c in range(len(self.laws))])

    def in_time(self, t: sp.Symbol) -> Integrals:
        """The integrands themselves."""
        occupancy = np.array(
            [sp.Add(*(term.at(t) for term in terms)) for terms in self.occupancy.values()], object
        )
        fires = [occupancy * _weight(self.laws, c, t) for c in range(len(self.laws))]
        starts, states = np.array(list(self.occupancy)).T
        return Integrals(starts, states, occupancy * _weight(self.laws, None, t), fires)

    def _integral(self, winner: int | None, power: int, decay: sp.Expr) -> sp.Expr:
        """∫ t**power exp(-decay·t) against the density of `winner` firing first, or of none yet."""
        if len(self.laws) > 1:
            return _race(self.laws, winner, power, decay)
        (law,) = self.laws
        if decay == 0:
            return law.exact_mean if winner is None else sp.S.One
        transform = (1 - law.transform(_s)) / _s if winner is None else law.transform(_s)
        return (-1) ** power * transform.diff(_s, power).subs(_s, decay)


def _weight(laws: list[Distribution], winner: int | None, t: sp.Symbol) -> sp.Expr:
    return sp.Mul(*(law.density(t) if c == winner else law.survival(t) for c, law in enumerate(laws)))


def _race(laws: list[Distribution], winner: int | None, power: int, decay: sp.Expr) -> sp.Expr:
    """Unless every law is Erlang, it is left as an integral, which is evaluated once the numbers are in."""
    t = _t  # the same in every integral, so that equal integrals cancel
    fixed = {c: exact(law.value) for c, law in enumerate(laws) if isinstance(law, Deterministic)}
    smooth = [c for c in range(len(laws)) if c not in fixed]
    weight = (
        t**power
        * sp.exp(-decay * t)
        * _weight([laws[c] for c in smooth], smooth.index(winner) if winner in smooth else None, t)
    )
    if all(isinstance(law, Erlang) and exact(law.stages).is_Integer and law.rate != 0 for law in laws):
        total = decay + sp.Add(*(exact(law.parameters[1]) for law in laws))
        polynomial = sp.Poly(weight.replace(lambda x: isinstance(x, sp.exp) and x.has(t), lambda _: 1), t)
        return sp.Add(*(c * sp.factorial(m) / total ** (m + 1) for (m,), c in polynomial.terms()))
    if winner not in fixed:
        return sp.Integral(weight, (t, 0, sp.Min(sp.oo, *fixed.values())))
    first = (
        sp.Heaviside(value - fixed[winner], int(winner < c)) for c, value in fixed.items() if c != winner
    )
    return weight.subs(t, fixed[winner]) * sp.Mul(*first)
