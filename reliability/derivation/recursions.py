"""One measure worked out: its recursions, their transforms, the solution and the limit.

Each step is computed from the equations of the step before, so what is shown is what is solved.
"""

import itertools
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from reliability.derivation.cramer import Cramer
from reliability.derivation.equations import Line, Step
from reliability.derivation.notation import Forms, Notation, s
from reliability.derivation.typesetting import Convolution
from reliability.derivation.vocabulary import Vocabulary
from reliability.derivation.wording import Wording
from reliability.diagram import Diagram, Reward
from reliability.formulas.rational import tidy
from reliability.formulas.substitution import evaluate
from reliability.solvers.symbolic.edges import with_edges
from reliability.solvers.symbolic.solver import SymbolicSolver

_MOST_UNFOLDED = 20  # lines, in all four steps


class Measure(NamedTuple):
    """The letters for X, its first term and its limit, and the words for X and for what it adds up."""

    letter: str
    first: str
    limit: str
    meaning: str
    amount: str


class Working:
    """X_i(t) = (what is earned before the next regeneration) + Σ q_ij ⊛ X_j(t), for each point i.

    With `stops`, the states outside the reward end the process, and the limit is the integral of X over
    all time rather than its final value.
    """

    def __init__(
        self,
        notation: Notation,
        vocabulary: Vocabulary,
        rewards: list[Reward],
        measure: Measure,
        stops: bool = False,
    ) -> None:
        self._notation, self._vocabulary, self._words = notation, vocabulary, Wording(notation)
        self._rewards, self._measure, self._stops = rewards, measure, stops
        self._name = sp.Symbol(measure.limit)
        self._points = [i for i in notation.points if not stops or rewards[0].states[i]]
        if notation.diagram.initial not in self._points:
            raise ValueError("The plant starts in a failed state, so its reliability is 0 from the start.")
        self._transitions = [q for q in notation.transitions if {q.origin, q.to} <= set(self._points)]
        self._x = {i: Forms.named(measure.letter, str(notation.number[i]), sp.nan) for i in self._points}
        self._earned = {i: value for i in self._points if (value := notation.earned(i, rewards)).in_time != 0}
        self._first = {
            i: Forms.named(measure.first, str(notation.number[i]), self._total(i)) for i in self._earned
        }
        self._forms = [*self._x.values(), *self._first.values(), *(q.symbol for q in self._transitions)]

    @cached_property
    def recursions(self) -> Step:
        """The convolution equations in time, and then the first term of each."""
        sides = {
            self._x[i].in_time: self._first[i].in_time if i in self._first else sp.S.Zero
            for i in self._points
        }
        for q in self._transitions:
            sides[self._x[q.origin].in_time] += Convolution(q.symbol.in_time, self._x[q.to].in_time)
        lines = [self._line(i, x.in_time, sides[x.in_time], self._onward(i)) for i, x in self._x.items()]
        lines += [
            self._line(
                i,
                self._first[i].in_time,
                value.in_time,
                f"from state {{}}: {self._measure.meaning}, with no regeneration yet",
            )
            for i, value in self._earned.items()
        ]
        purpose = (
            f"{self._measure.letter}ᵢ(t) is {self._measure.meaning}, after a regeneration in state i at "
            "time 0. Either no other has come by t, or the next one starts the same question afresh. "
            "The convolution ⊛ adds up over the times at which it may come."
        )
        return Step("Recursions", purpose, lines, self._vocabulary.short)

    def _line(self, i: int, left: sp.Expr, right: sp.Expr, meaning: str = "") -> Line:
        """A line about state i, whose name takes the place of the first {} in `meaning`."""
        return Line(left, right, meaning.replace("{}", self._words.state(i), 1), self._notation.number[i])

    def _onward(self, i: int) -> str:
        following = {q.to for q in self._transitions if q.origin == i}
        ways = ["no regeneration yet"] * (i in self._first)
        ways += [f"a fresh start in {self._words.states(following)}"] if following else []
        return f"from state {{}}: {', or '.join(ways) or 'nothing more is added'}"

    @cached_property
    def transforms(self) -> Step:
        """The recursions after Laplace transformation, which turns each convolution into a product."""
        starred = {form.in_time: form.transform for form in self._forms}
        rights = (
            self.recursions[x.in_time].xreplace(starred).replace(Convolution, sp.Mul)
            for x in self._x.values()
        )
        lines = (self._line(i, x.transform, y) for (i, x), y in zip(self._x.items(), rights, strict=True))
        purpose = "The transform, marked with a star, turns each convolution into a product."
        return Step("Laplace transforms", purpose, lines)

    @cached_property
    def solution(self) -> Step:
        """N(s)/D(s), by Cramer's rule. U_i is the cofactor that multiplies the first term of state i."""
        solved, top, bottom = self._solved, sp.Function("N")(s), sp.Function("D")(s)
        start = self._notation.diagram.initial
        lines = [
            self._line(
                start, self._x[start].transform, top / bottom, "the transform, from the initial state {}"
            ),
            Line(top, solved.weighted(solved.first), "each first term, times the cofactor of its state"),
            Line(bottom, solved.determinant, "the determinant of the equations"),
            *(self._line(i, u, solved.cofactors[u], "the cofactor of state {}") for i, u in solved.u.items()),
            *(
                self._line(
                    i,
                    *side,
                    f"from {{}} to {self._words.state(j)}, at once or through a state with one way on",
                )
                for (i, j), side in solved.abbreviations.items()
            ),
        ]
        return Step("Solution", "Cramer's rule solves the linear equations for the initial state.", lines)

    @cached_property
    def limit(self) -> Step:
        """The limit s → 0, in the transition probabilities and mean times."""
        if not self._is_ratio:
            return self._limit_of_trapped_plant()
        solved, notation, amount = self._solved, self._notation, self._measure.amount
        at_zero = {form.transform: form.total for form in self._forms}
        at_zero |= {q.symbol.transform: 1 for q in self._transitions if q.value.total == 1}
        named = self.solution._lines[3:]
        at_zero |= {x.left: sp.Symbol(x.left.name.replace("^*", "").replace("qt", "pt")) for x in named}
        if self._stops:
            name, bottom = sp.Function("D")(0), solved.determinant
            purpose = "The MTSF is the integral of the reliability, which is its transform at s = 0."
            whole, below = "the mean time to system failure", "the determinant at s = 0"
        else:
            # The plant is always in some state, so D(s) = s Σ U_i(s) × (transform of not having regenerated).
            name = sp.Function("D'")(0)
            bottom = solved.weighted({i: solved.folded(notation.cycle, i) for i in solved.kept})
            purpose = "The long-run value is the limit of s times the transform as s → 0, where D(0) = 0."
            whole = f"the long-run {amount}, per unit of time"
            below = "the mean time from each regeneration to the next, weighted in the same way"
        top = sp.Function("N")(0)
        lines = [
            Line(self._name, top / name, whole),
            Line(
                top,
                solved.weighted(solved.first),
                f"the mean {amount} from each regeneration to the next, weighted by how often it comes",
            ),
            Line(name, bottom, below),
            *(
                self._line(
                    i, u, solved.cofactors[u], "in proportion to the number of regenerations in state {}"
                )
                for i, u in solved.u.items()
            ),
            *named[len(solved.u) :],
        ]
        lines = [x._replace(left=x.left.xreplace(at_zero), right=x.right.xreplace(at_zero)) for x in lines]
        lines += [
            self._line(
                i,
                x.total,
                self._earned[i].total,
                f"from state {{}}: the mean {amount} up to the next regeneration",
            )
            for i, x in self._first.items()
            if x.total.is_Function
        ]
        return Step("Limit", f"{purpose} There each q becomes its p.", lines, self._vocabulary.short)

    @cached_property
    def _is_ratio(self) -> bool:
        """Whether the limit is a ratio of two finite sums, neither of them always zero."""
        ends = self._notation.diagram.closed_classes()
        if self._stops:
            return not any(self._rewards[0].states[states].any() for states in ends)
        return len(ends) == 1 and any(q.origin in ends[0] for q in self._transitions)

    def _limit_of_trapped_plant(self) -> Step:
        purpose = (
            "The plant may never fail."
            if self._stops
            else "The plant can be trapped, so the limit is not N(0)/D′(0). "
            "It is the long-run value in each trap, weighted by the chance of ending there."
        )
        line = Line(self._name, self._solved_directly(self._notation.diagram))
        return Step("Limit", purpose, [line], self._vocabulary.short)

    def _solved_directly(self, diagram: Diagram) -> sp.Expr:
        solver, rewards = SymbolicSolver(diagram), self._rewards
        return solver.time_to_failure(~rewards[0].states) if self._stops else solver.long_run(*rewards)

    @property
    def value(self) -> sp.Expr:
        """The long-run value or MTSF that the steps lead to, in the model's own symbols.

        Integrals that hold no symbol are worked out.
        """
        value, diagram = self.limit[self._name], self._notation.diagram
        if self._is_ratio:
            value = with_edges(diagram, tidy(self.expand(value)), self._solved_directly)
        if value.has(sp.Integral) and not diagram.symbols and not diagram.open_laws:
            return sp.Float(evaluate(value, {}))
        return value

    @property
    def transform(self) -> sp.Expr:
        """The Laplace transform of the measure from the initial state, in the model's own symbols."""
        return self.expand(next(iter(self.solution.values())))

    @property
    def latex(self) -> str:
        """The four steps as displayed equations of a LaTeX document."""
        return "\n\n".join(f"\\[\n{step.latex}\n\\]" for step in self._steps())

    def _steps(self) -> list[Step]:
        return [self.recursions, self.transforms, self.solution, self.limit]

    def _repr_markdown_(self) -> str:
        try:
            *first, limit = steps = self._steps()
        except ValueError as error:  # too many equations to solve
            shown = self.recursions._repr_markdown_(), self.transforms._repr_markdown_()
            return "\n\n".join([*shown, str(error)])
        if sum(map(len, steps)) <= _MOST_UNFOLDED:
            return "\n\n".join(step._body() for step in steps)
        folds = [step.folded(f"{step._heading} ({len(step)} lines)")._repr_markdown_() for step in first]
        return "\n\n".join([*folds, limit._first_in_view(3, "The weights in the limit")])

    def __repr__(self) -> str:
        return f"<Working for {self._name}>"

    def expand(self, formula: str | sp.Expr) -> sp.Expr:
        """A `formula` in the symbols of these steps, such as "N(0)" or "U1", in the model's own symbols.

        Text may be plain, or as the page shows it. The unknowns, such as A_1(t), stay as they are.
        """
        if isinstance(formula, str):
            formula = self._vocabulary.read(formula, self._names)
        steps = {
            x: y
            for step in self._solved_steps
            for x, y in list(step.items())[1:]
            if x not in self._definitions
        }
        while (expanded := formula.xreplace(steps)) != formula:
            formula = expanded
        return formula.xreplace(self._definitions)

    @cached_property
    def _solved_steps(self) -> list[Step]:
        """The solution and the limit, unless there are too many equations to solve."""
        try:
            return [self.solution, self.limit]
        except ValueError:
            return []

    @cached_property
    def _definitions(self) -> dict[sp.Expr, sp.Expr]:
        first = [pair for i, x in self._first.items() for pair in zip(x, self._earned[i], strict=True)]
        own = {x: value for x, value in first if x.is_Function or x.is_Symbol and x.name.endswith("*")}
        return self._vocabulary.definitions | self._notation.definitions | own

    @cached_property
    def _names(self) -> dict[str, Any]:
        steps = [self.recursions, self.transforms, *self._solved_steps]
        own = [side for side in self._definitions.items() if side not in self._vocabulary.definitions.items()]
        formulas = [
            *(x for step in steps for x in step if x != self._name),
            *itertools.chain(*own),
        ]
        unknowns = {
            x.transform.name.removesuffix("^*"): x.transform
            for x in (*self._x.values(), *self._first.values())
        }
        limit = {self._name.name: self.limit[self._name]} if self._solved_steps else {}
        return self._vocabulary.names(formulas, unknowns | limit)

    def _total(self, i: int) -> sp.Expr:
        """The first term's transform at s = 0, under a name that it already has if there is one."""
        notation, value = self._notation, self._earned[i].total
        events = {reward.event for reward in self._rewards}
        ways = [q for q in notation.transitions if q.origin == i and q.events <= events]
        known = [
            (notation.own[i].total, notation.time[i][i].total),
            (notation.cycle[i], sp.Add(*(time.total for time in notation.time[i].values()))),
        ]
        if None not in events:
            known = [
                (sp.S.One, sp.S.One),
                (sp.Add(*(q.symbol.total for q in ways)), sp.Add(*(q.value.total for q in ways))),
            ]
        same = (name for name, meaning in known if meaning == value or tidy(meaning - value) == 0)
        return next(same, sp.Function(f"{self._measure.first}_{notation.number[i]}^*")(0))

    @cached_property
    def _solved(self) -> Cramer:
        matrix, first = sp.linear_eq_to_matrix(
            [x - y for x, y in self.transforms.items()], list(self.transforms)
        )
        return Cramer(self._notation, self._points, sp.eye(len(self._points)) - matrix, list(first))
