"""The steps of a model's derivation, and formulas written in its symbols."""

import re
import warnings
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from reliability.derivation.equations import Line, Step
from reliability.derivation.notation import Notation
from reliability.derivation.recursions import Measure, Working
from reliability.derivation.spelling import UnknownName
from reliability.derivation.vocabulary import Vocabulary
from reliability.derivation.wording import Wording
from reliability.diagram import Diagram, Reward, State
from reliability.names import spelt


class Derivation:
    """The regenerative-point analysis of a model, from `model.derivation()`.

    The kernel is in `transitions`, `probabilities` and `sojourn_times`. `reliability()`, `availability()`,
    `busy`, `visits` and `entries` each work out a measure. Every step displays typeset, and has its `latex`.
    `expand` reads a formula of your own in the same symbols.
    """

    def __init__(self, diagram: Diagram, up: np.ndarray, failed: np.ndarray, sojourn: str | None) -> None:
        taken = any(spelt(name).startswith("mu") for name in diagram.symbols)
        self._letter = sojourn or ("psi" if taken else "mu")
        self._diagram, self._up, self._failed = diagram, up, failed
        self._notation = Notation(diagram, self._letter)
        self._words = Wording(self._notation)
        self._vocabulary = Vocabulary(self._notation, self._letter)
        self._workings: dict[str, Working] = {}  # that have been asked for, by how

    @property
    def numbers(self) -> dict[State, int]:
        """Each state's subscript. A state such as 2 or "S2" keeps its own; others take the lowest free."""
        return dict(
            sorted(zip(self._diagram.states, self._notation.number, strict=True), key=lambda pair: pair[1])
        )

    @property
    def transitions(self) -> Step:
        """q_ij(t): the density of the time from a regeneration in state i to the next, if that is in j.

        A superscript is the last state passed on the way.
        """
        return self._kernel(
            "Transition densities",
            "Each q is the density of the time from one regeneration to the next.",
            "in_time",
        )

    @property
    def probabilities(self) -> Step:
        """p_ij: the chance that the next regeneration after one in state i is in state j."""
        return self._kernel(
            "Transition probabilities",
            "Each p is the integral of its q: the chance that the next regeneration comes in that way.",
            "total",
        )

    def _kernel(self, heading: str, purpose: str, form: str) -> Step:
        transitions, number = self._notation.transitions, self._notation.number
        if any(q.via is not None for q in transitions):
            purpose += " A superscript is the last state passed on the way."
        lines = (
            Line(getattr(q.symbol, form), getattr(q.value, form), self._words.transition(q), number[q.origin])
            for q in transitions
        )
        return Step(heading, purpose, lines, self._vocabulary.short)

    @property
    def sojourn_times(self) -> Step:
        """The mean time in state i before the next regeneration and, if longer, the whole time m_i."""
        notation = self._notation
        named = [(notation.own[i].total, self._words.stay(i), i) for i in notation.points]
        named += [
            (notation.cycle[i], self._words.cycle(i), i) for i in notation.points if len(notation.time[i]) > 1
        ]
        return Step(
            "Mean times",
            "Each is the integral over time of the chance that the stay has not yet ended.",
            (Line(x, notation.mean_times[x], words, notation.number[i]) for x, words, i in named),
            self._vocabulary.short,
        )

    @property
    def abbreviations(self) -> Step:
        """The short names under which sums of rates are shown."""
        return Step("Short names", "", self._vocabulary.short)

    @property
    def balance(self) -> Step:
        """The differential equations of the state probabilities, where every time is exponential."""
        diagram, number = self._notation.diagram, self._notation.number
        if ageing := [diagram.names[e] for e in diagram.ageing]:
            raise ValueError(f"Balance equations need constant rates, and {ageing[0]!r} has none.")
        sides = zip(np.argsort(number).tolist(), self._notation.balance.items(), strict=True)
        return Step(
            "Balance equations",
            "The probability of a state changes by what flows in, less what flows out.",
            (Line(*side, self._words.flow(k), number[k]) for k, side in sides),
            self._vocabulary.short,
        )

    def reliability(self) -> Working:
        """R_i(t), the chance of no failure up to t from a regeneration in state i, and the MTSF."""
        return self._workings.setdefault("reliability()", self._reliability)

    @cached_property
    def _reliability(self) -> Working:
        notation = Notation(self._diagram.stopped(self._failed), self._letter)
        measure = Measure("R", "Z", "MTSF", "the chance of no failure up to t", "time before failure")
        return Working(notation, self._vocabulary, [Reward(~self._failed)], measure, stops=True)

    def availability(self, states: Any = None) -> Working:
        """A_i(t), the probability of being up (or in `states`), and its long-run value."""
        if states is None:
            return self._availability
        chosen = self._diagram.mask(states)
        where = f"in {self._named(chosen)}"
        measure = Measure("A", "M", "A", f"the chance of being {where} at t", f"time {where}")
        return self._working(f"availability({states!r})", [Reward(chosen)], measure)

    @cached_property
    def _availability(self) -> Working:
        measure = Measure("A", "M", "A", "the chance of being up at t", "up time")
        return Working(self._notation, self._vocabulary, [Reward(self._up)], measure)

    def busy(self, event: Any) -> Working:
        """B_i(t), the chance that the clock of `event` (one name or several) runs, and its long-run value."""
        counts, names = self._counts(event, "or")
        measure = Measure("B", "W", "B", f"the chance that {names} is under way at t", f"time on {names}")
        return self._working(
            f"busy({event!r})", [Reward(np.any([x.states for x in counts], axis=0))], measure
        )

    def visits(self, event: Any) -> Working:
        """v_i(t), the rate at which `event` (one name or several) fires at time t, and its long-run value."""
        counts, names = self._counts(event, "and")
        measure = Measure("v", "f", "V", f"the rate of {names} at t", f"count of {names}")
        return self._working(f"visits({event!r})", counts, measure)

    def entries(self, states: Any) -> Working:
        """v_i(t), the rate of entries into `states` from outside at time t, and its long-run value."""
        inside = self._diagram.mask(states)
        what = f"entries into {self._named(inside)}"
        counts = self._diagram.entries(inside) or [Reward(np.zeros_like(inside))]
        measure = Measure("v", "f", "V", f"the rate of {what} at t", f"count of {what}")
        return self._working(f"entries({states!r})", counts, measure)

    def _named(self, states: np.ndarray) -> str:
        return f"state {self._words.states(np.flatnonzero(states).tolist())}" if states.any() else "no state"

    def _counts(self, events: Any, last: str) -> tuple[list[Reward], str]:
        if not (numbers := self._diagram.numbers(events)):
            raise ValueError("Name at least one event.")
        return [Reward(self._diagram.running(e), e) for e in numbers], self._words.events(numbers, last)

    def _working(self, call: str, rewards: list[Reward], measure: Measure) -> Working:
        self._workings[call] = Working(self._notation, self._vocabulary, rewards, measure)
        return self._workings[call]

    def expand(self, formula: str | sp.Expr) -> sp.Expr:
        """A `formula` in the symbols of the derivation, in the model's own symbols.

        Text may be plain, as in "mu0 + p01*mu1", or as the page shows it: "μ₀ + p₀₁ μ₁", or its LaTeX.
        U0, N(0) and D'(0) are those of the availability. For another measure, use its working's `expand`.
        """
        if not isinstance(formula, str):
            return self._vocabulary.expand(formula)
        try:
            if not re.search(r"\bN\(0\)", formula):  # which is not the transform of a law called N
                return self._vocabulary.expand(self._vocabulary.read(formula))
        except UnknownName:
            pass
        try:
            result = self._availability.expand(formula)
        except UnknownName as error:
            with suppress(ValueError):
                return self._reliability.expand(formula)
            raise error from None
        for call, working in self._workings.items():
            with suppress(ValueError):
                if working.expand(formula) != result:
                    warnings.warn(
                        f"{formula!r} is read as in the availability. It differs in {call}: for that, "
                        f"use derivation.{call}.expand(…).",
                        stacklevel=2,
                    )
                    break
        return result

    @property
    def _names(self) -> dict[str, Any]:
        return self._vocabulary.typed

    def _repr_markdown_(self) -> str:
        steps = self.transitions, self.probabilities, self.sojourn_times
        return "\n\n".join(step._repr_markdown_() for step in steps)

    def __repr__(self) -> str:
        return f"<Derivation: {len(self._notation.points)} regeneration points>"
