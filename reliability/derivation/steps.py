"""The steps of a model's derivation, and formulas written in its symbols."""

from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from reliability.derivation.notation import Notation, s, t
from reliability.derivation.parsing import parse
from reliability.derivation.recursions import Working
from reliability.derivation.typesetting import Equations
from reliability.diagram import Diagram, Reward, State
from reliability.laws.families import General
from reliability.values import exact, is_symbolic


class Derivation:
    """The regenerative-point analysis of a model. Every step displays typeset, and has its `latex`."""

    def __init__(self, diagram: Diagram, up: np.ndarray, failed: np.ndarray, sojourn: str | None) -> None:
        taken = any(name.startswith("mu") for name in diagram.symbols)
        self._letter = sojourn or ("psi" if taken else "mu")
        self._diagram, self._up, self._failed = diagram, up, failed
        self._notation = Notation(diagram, self._letter)

    @property
    def numbers(self) -> dict[State, int]:
        """Each state's subscript: itself if all are whole numbers, and otherwise 0 for the initial one."""
        return dict(
            sorted(zip(self._diagram.states, self._notation.number, strict=True), key=lambda pair: pair[1])
        )

    @property
    def transitions(self) -> Equations:
        """q_ij(t): the density of the next regeneration, in j. A superscript is the last state on the way."""
        return Equations({q.symbol.in_time: q.value.in_time for q in self._notation.transitions})

    @property
    def probabilities(self) -> Equations:
        """p_ij, the integral of q_ij(t)."""
        return Equations({q.symbol.total: q.value.total for q in self._notation.transitions})

    @property
    def sojourn_times(self) -> Equations:
        """The mean time in state i before the next regeneration and, if longer, the whole time m_i."""
        return Equations(self._notation.mean_times)

    @property
    def balance(self) -> Equations:
        """The differential equations of the state probabilities, where every time is exponential."""
        diagram, number = self._notation.diagram, self._notation.number
        if ageing := [diagram.names[e] for e in diagram.ageing]:
            raise ValueError(f"Balance equations need constant rates, and {ageing[0]!r} has none.")
        weights, share = diagram.weights(exact), [sp.Symbol(f"P_{n}") for n in number]
        flows = list(
            zip(diagram.source, diagram.target, (weights[label] for label in diagram.label), strict=True)
        )
        return Equations(
            (
                sp.Symbol(f"P'_{number[k]}"),
                sum(rate * share[i] for i, j, rate in flows if j == k)
                - sum(rate for i, _, rate in flows if i == k) * share[k],
            )
            for k in np.argsort(number)
        )

    def reliability(self) -> Working:
        """R_i(t), and the MTSF."""
        notation = Notation(self._diagram.stopped(self._failed), self._letter)
        return Working(notation, Reward(~self._failed), ("R", "Z", "MTSF"), stops=True)

    def availability(self, states: Any = None) -> Working:
        """A_i(t), the probability of being up (or in `states`), and its long-run value."""
        return Working(
            self._notation,
            Reward(self._up if states is None else self._diagram.mask(states)),
            ("A", "M", "A"),
        )

    def busy(self, event: str) -> Working:
        """B_i(t), the probability that the clock of `event` is running, and its long-run value."""
        return Working(self._notation, Reward(self._diagram.firings(event).states), ("B", "W", "B"))

    def visits(self, event: str) -> Working:
        """v_i(t), the rate at which `event` fires at time t, and its long-run value."""
        return Working(self._notation, self._diagram.firings(event), ("v", "f", "V"))

    def expand(self, formula: str | sp.Expr) -> sp.Expr:
        """A formula in p_ij and mean times, such as "mu0 + p01*mu1", in the model's own symbols."""
        return (parse(formula, self._names) if isinstance(formula, str) else formula).xreplace(
            self._definitions
        )

    @cached_property
    def _definitions(self) -> dict[sp.Expr, sp.Expr]:
        return self._notation.definitions | ({} if self._diagram.ageing else dict(self.balance))

    @cached_property
    def _names(self) -> dict[str, Any]:
        """What each name stands for in a typed formula. The model's own symbols come first."""
        notation, names = self._notation, {"s": s, "t": t}
        for q in notation.transitions:
            names |= dict(zip((f"q{q.name}_t", f"q{q.name}", f"p{q.name}"), q.symbol, strict=True))
        for i in notation.points:
            n = notation.number[i]
            names |= dict(zip((f"Z{n}_t", f"Z{n}", f"{self._letter}{n}"), notation.own[i], strict=True))
            names |= {
                f"m{n}": notation.cycle[i],
                f"P{n}": sp.Symbol(f"P_{n}"),
                f"dP{n}": sp.Symbol(f"P'_{n}"),
            }
        for law in map(General, self._diagram.open_laws):
            names |= {law.name.lower(): law.density, law.name: law.transform, f"{law.name}bar": law.survival}
            names[law.mean.name] = law.mean
        return names | {
            x.name: x for value in self._diagram.values if is_symbolic(value) for x in value.free_symbols
        }
