"""One measure worked out: its recursions, their transforms, the solution and the limit.

Each step is computed from the equations of the step before, so what is shown is what is solved.
"""

from functools import cached_property

import sympy as sp

from reliability.derivation.cramer import Cramer
from reliability.derivation.notation import Forms, Notation, s
from reliability.derivation.typesetting import Convolution, Equations
from reliability.diagram import Reward
from reliability.formulas.rational import tidy


class Working:
    """X_i(t) = (what is earned before the next regeneration) + Σ q_ij ⊛ X_j(t), for each point i.

    `letters` name X, the first term and the limit. With `stops`, the states outside the reward end the
    process, and the limit is the integral of X over all time rather than its final value.
    """

    def __init__(
        self, notation: Notation, reward: Reward, letters: tuple[str, str, str], stops: bool = False
    ) -> None:
        self._notation, self._stops, self._name = notation, stops, sp.Symbol(letters[2])
        self._points = [i for i in notation.points if reward.states[i] or not stops]
        if notation.diagram.initial not in self._points:
            raise ValueError("The plant starts in a failed state, so its reliability is 0 from the start.")
        self._transitions = [q for q in notation.transitions if {q.origin, q.to} <= set(self._points)]
        self._x = {i: Forms.named(letters[0], str(notation.number[i]), sp.nan) for i in self._points}
        self._earned = {i: value for i in self._points if (value := notation.earned(i, reward)).in_time != 0}
        self._first = {
            i: Forms.named(letters[1], str(notation.number[i]), self._total(i, reward, letters[1]))
            for i in self._earned
        }
        self._forms = [*self._x.values(), *self._first.values(), *(q.symbol for q in self._transitions)]

    @cached_property
    def recursions(self) -> Equations:
        """The convolution equations in time, and then the first term of each."""
        sides = {
            self._x[i].in_time: self._first[i].in_time if i in self._first else sp.S.Zero
            for i in self._points
        }
        for q in self._transitions:
            sides[self._x[q.origin].in_time] += Convolution(q.symbol.in_time, self._x[q.to].in_time)
        return Equations(sides | {self._first[i].in_time: value.in_time for i, value in self._earned.items()})

    @cached_property
    def transforms(self) -> Equations:
        """The same after Laplace transformation, which turns each convolution into a product."""
        starred = {form.in_time: form.transform for form in self._forms}
        rights = (
            self.recursions[x.in_time].xreplace(starred).replace(Convolution, sp.Mul)
            for x in self._x.values()
        )
        return Equations(zip((x.transform for x in self._x.values()), rights, strict=True))

    @cached_property
    def solution(self) -> Equations:
        """N(s)/D(s), by Cramer's rule. U_i is the cofactor that multiplies the first term of state i."""
        solved, top, bottom = self._solved, sp.Function("N")(s), sp.Function("D")(s)
        sides = {self._x[self._notation.diagram.initial].transform: top / bottom}
        sides |= {top: solved.weighted(solved.first), bottom: solved.determinant}
        return Equations(sides | solved.cofactors | solved.abbreviations)

    @cached_property
    def limit(self) -> Equations:
        """The limit s → 0, in the transition probabilities and mean times."""
        solved, notation = self._solved, self._notation
        at_zero = {form.transform: form.total for form in self._forms}
        at_zero |= {q.symbol.transform: 1 for q in self._transitions if q.value.total == 1}
        at_zero |= {x: sp.Symbol(x.name.replace("^*", "").replace("qt", "pt")) for x in solved.abbreviations}
        at_zero |= {x: sp.Symbol(x.name.replace("^*", "")) for x in solved.cofactors}
        below = {
            x.xreplace(at_zero): y.xreplace(at_zero)
            for x, y in (solved.cofactors | solved.abbreviations).items()
        }
        below |= {x.total: self._earned[i].total for i, x in self._first.items() if x.total.is_Function}
        if self._stops:
            name, bottom = sp.Function("D")(0), solved.determinant
        else:
            # The plant is always in some state, so D(s) = s Σ U_i(s) × (transform of not having regenerated).
            name, bottom = (
                sp.Function("D'")(0),
                solved.weighted({i: solved.folded(notation.cycle, i) for i in solved.kept}),
            )
        top = sp.Function("N")(0)
        sides = {self._name: top / name, top: solved.weighted(solved.first).xreplace(at_zero)}
        return Equations(sides | {name: bottom.xreplace(at_zero)} | below)

    @property
    def value(self) -> sp.Expr:
        """The limit in the model's own symbols."""
        top, bottom = (self.expand(part) for part in sp.fraction(self.limit[self._name]))
        if top.has(sp.oo, sp.nan) or bottom.has(sp.oo, sp.nan) or tidy(bottom) == 0:
            if self._stops:
                return sp.oo
            raise ValueError(
                "The limit is not N(0)/D'(0) where the plant can be trapped. Ask the model for the measure."
            )
        return tidy(top / bottom)

    @property
    def transform(self) -> sp.Expr:
        """N(s)/D(s) in the model's own symbols."""
        return self.expand(next(iter(self.solution.values())))

    @property
    def latex(self) -> str:
        return "\n\n".join(f"\\[\n{step.latex}\n\\]" for step in self._steps().values())

    def _steps(self) -> dict[str, Equations]:
        return {
            "Recursions": self.recursions,
            "Laplace transforms": self.transforms,
            "Solution": self.solution,
            "Limit": self.limit,
        }

    def _repr_markdown_(self) -> str:
        return "\n\n".join(f"*{title}*\n\n{step._repr_latex_()}" for title, step in self._steps().items())

    def __repr__(self) -> str:
        return f"<Working for {self._name}>"

    def expand(self, formula: sp.Expr) -> sp.Expr:
        """A formula in the symbols of these steps, such as N(0) or U_1, in the model's own symbols."""
        steps = dict([*self.solution.items()][1:] + [*self.limit.items()][1:])
        while (expanded := formula.xreplace(steps)) != formula:
            formula = expanded
        first = {self._first[i].transform: value.transform for i, value in self._earned.items()}
        return formula.xreplace(self._notation.definitions | first)

    def _total(self, i: int, reward: Reward, letter: str) -> sp.Expr:
        """The first term's transform at s = 0, under a name that it already has if there is one."""
        notation, value = self._notation, self._earned[i].total
        ways = [q for q in notation.transitions if q.origin == i and q.events == {reward.event}]
        known = [
            (notation.own[i].total, notation.time[i][i].total),
            (notation.cycle[i], sp.Add(*(time.total for time in notation.time[i].values()))),
        ]
        if reward.event is not None:
            known = [
                (sp.S.One, sp.S.One),
                (sp.Add(*(q.symbol.total for q in ways)), sp.Add(*(q.value.total for q in ways))),
            ]
        same = (name for name, meaning in known if meaning == value or tidy(meaning - value) == 0)
        return next(same, sp.Function(f"{letter}_{notation.number[i]}^*")(0))

    @cached_property
    def _solved(self) -> Cramer:
        matrix, first = sp.linear_eq_to_matrix(
            [x - y for x, y in self.transforms.items()], list(self.transforms)
        )
        return Cramer(self._notation, self._points, sp.eye(len(self._points)) - matrix, list(first))
