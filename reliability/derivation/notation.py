"""The usual symbols for a kernel, with their definitions: q_ij(t), its transform, p_ij and mean times."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy as sp

from reliability.diagram import Diagram, Reward, State
from reliability.formulas.rational import tidy
from reliability.kernel import Integrals, Period, endings
from reliability.names import spelt
from reliability.solvers.symbolic.solver import SymbolicSolver
from reliability.values import exact

t, s = sp.symbols("t s", positive=True)


class Forms(NamedTuple):
    """One quantity as a function of t, as a Laplace transform, and as that transform at s = 0."""

    in_time: sp.Expr
    transform: sp.Expr
    total: sp.Expr

    @classmethod
    def named(cls, letter: str, index: str, total: sp.Expr, above: str = "") -> "Forms":
        """The symbols for a quantity, such as q_01(t) and q_01*, with `total` for its value at s = 0."""
        function = sp.Function(f"{letter}_{index}" + (above and f"^{above}"))
        return cls(function(t), sp.Symbol(f"{letter}_{index}^{above}*"), total)

    @classmethod
    def sum(cls, parts: list["Forms"]) -> "Forms":
        """The sum of the `parts`, in each of the three forms."""
        in_time, transform, total = (sp.Add(*(part[k] for part in parts)) for k in range(3))
        return cls(sp.factor_terms(min(in_time, tidy(in_time), key=sp.count_ops)), transform, tidy(total))

    def times(self, weight: sp.Expr) -> "Forms":
        """Each form times `weight`."""
        return Forms(*(weight * form for form in self))


@dataclass(frozen=True)
class Transition:
    """From one regeneration point to the next. `via` is the last state on the way, if there is one."""

    origin: int
    to: int
    via: int | None
    events: frozenset[int]
    name: str  # as it is typed: 01, or 12via7
    symbol: Forms
    value: Forms


class Notation:
    """The kernel of one diagram in symbols. `sojourn` is the letter for the mean stays."""

    def __init__(self, diagram: Diagram, sojourn: str) -> None:
        if clash := diagram.symbols & {"s", "t"}:
            raise ValueError(
                f"A derivation keeps s and t for itself. Rename the model's symbol {clash.pop()!r}."
            )
        solver = SymbolicSolver(diagram)
        self.diagram = diagram = solver.regeneration.diagram
        self.numbered = _own_numbers(diagram.states)
        others = sorted(
            set(range(diagram.size)) - self.numbered.keys(), key=lambda i: (i != diagram.initial, i)
        )
        free = sorted(set(range(diagram.size)) - set(self.numbered.values()))
        self.number = [n for _, n in sorted([*self.numbered.items(), *zip(others, free, strict=False)])]
        points = np.flatnonzero(solver.regeneration.points & diagram.reachable()).tolist()
        self.points = sorted(points, key=self.number.__getitem__)
        self.time: dict[int, dict[int, Forms]] = defaultdict(dict)  # in each state, from a point to the next
        self.fired: dict[tuple[int, int], dict[int, Forms]] = defaultdict(dict)  # the same, by ageing event
        self._ways: dict[tuple[int, int, int | None], list[tuple[int, Forms]]] = defaultdict(list)
        self.period: dict[int, Period] = {}  # of each point where an ageing clock starts
        self._weights = diagram.weights(exact)
        for i in self.points:
            if solver.regeneration.memoryless[i]:
                self._add_memoryless(i)
        for period, formulas in solver.periods.items():
            forms = [formulas.in_time(t), formulas.integrals(s), formulas.integrals()]
            times = np.array([integrals.time for integrals in forms]).T
            fires = [
                np.array([integrals.fires[c] for integrals in forms]).T for c in range(len(period.clocks))
            ]
            starts, states = forms[0].starts.tolist(), forms[0].states.tolist()
            for pair, (i, k) in enumerate(zip(starts, states, strict=True)):
                self.time[i][k] = Forms(*times[pair])
                self.period[i] = period
                for clock, fired in zip(period.clocks, fires, strict=True):
                    self.fired[i, clock][k] = Forms(*fired[pair])
            for ending in endings(diagram, period, Integrals(forms[0].starts, forms[0].states, times, fires)):
                for pair, arrow, integral in zip(*ending, strict=True):
                    self._add_way(starts[pair], arrow, Forms(*integral))
        ways = sorted(self._ways, key=lambda way: [-1 if k is None else self.number[k] for k in way])
        self.transitions = [self._transition(*way) for way in ways]
        self.own = {
            i: Forms.named("Z", str(self.number[i]), sp.Symbol(f"{sojourn}_{self.number[i]}")) for i in points
        }
        self.cycle = {
            i: sp.Symbol(f"m_{self.number[i]}") if len(self.time[i]) > 1 else self.own[i].total
            for i in points
        }

    def earned(self, point: int, rewards: list[Reward]) -> Forms:
        """The rate of reward at t, where no regeneration has come since the one in `point` at time 0."""
        diagram, parts = self.diagram, []
        for reward in rewards:
            amounts = self.fired[point, reward.event] if reward.event in diagram.ageing else self.time[point]
            if reward.into is None:
                rate = sp.S.One if reward.event is None else exact(diagram.rate(reward.event))
                weights = [(k, rate) for k in amounts if reward.states[k]]
            else:
                arrows = np.flatnonzero(diagram.counted(reward))
                weights = [(diagram.source[m], self._weights[diagram.label[m]]) for m in arrows]
            parts += [amounts[k].times(weight) for k, weight in weights if k in amounts]
        return Forms.sum(parts)

    @cached_property
    def mean_times(self) -> dict[sp.Expr, sp.Expr]:
        """The formula for each μ_i and m_i."""
        stays = {self.own[i].total: tidy(self.time[i][i].total) for i in self.points}
        return stays | {self.cycle[i]: Forms.sum(list(self.time[i].values())).total for i in self.points}

    @cached_property
    def definitions(self) -> dict[sp.Expr, sp.Expr]:
        """What each symbol of the kernel stands for, in the model's own symbols."""
        pairs = [(q.symbol, q.value) for q in self.transitions] + [
            (self.own[i], self.time[i][i]) for i in self.points
        ]
        return {x: value for pair in pairs for x, value in zip(*pair, strict=True)} | self.mean_times

    @cached_property
    def balance(self) -> dict[sp.Expr, sp.Expr]:
        """The derivative of each state's probability, if every time is exponential."""
        diagram, share = self.diagram, [sp.Symbol(f"P_{n}") for n in self.number]
        flows = list(
            zip(diagram.source, diagram.target, (self._weights[k] for k in diagram.label), strict=True)
        )
        return {
            sp.Symbol(f"P'_{self.number[k]}"): sp.Add(*(rate * share[i] for i, j, rate in flows if j == k))
            - sum(rate for i, _, rate in flows if i == k) * share[k]
            for k in np.argsort(self.number)
        }

    @cached_property
    def total_rates(self) -> dict[int, sp.Expr]:
        """Each different sum of the constant rates in a state, under the first state that has it."""
        first: dict[sp.Expr, int] = {}
        for i in sorted({k for times in self.time.values() for k in times}, key=self.number.__getitem__):
            first.setdefault(self._total_rate(i), i)
        return {i: rate for rate, i in first.items() if rate.is_Add and len(rate.free_symbols) > 1}

    def _total_rate(self, i: int) -> sp.Expr:
        events = set(self.diagram.event[self.diagram.source == i].tolist()) - set(self.diagram.ageing)
        return sp.Add(*(exact(self.diagram.rate(e)) for e in events))

    def index(self, i: int, j: int) -> str:
        """The subscript for a move from state i to state j: 01, or 2,13."""
        first, second = self.number[i], self.number[j]
        return f"{first}{second}" if max(first, second) < 10 else f"{first},{second}"

    def _add_memoryless(self, i: int) -> None:
        arrows = np.flatnonzero(self.diagram.source == i)
        rate = self._total_rate(i)
        self.time[i][i] = Forms(sp.exp(-rate * t), 1 / (s + rate), 1 / rate if len(arrows) else sp.oo)
        for arrow in arrows.tolist():
            self._add_way(i, arrow, self.time[i][i])

    def _add_way(self, start: int, arrow: int, before: Forms) -> None:
        last, to, label = (
            int(x[arrow]) for x in (self.diagram.source, self.diagram.target, self.diagram.label)
        )
        way = before.times(self._weights[label])
        self._ways[start, to, None if last == start else last].append((int(self.diagram.event[arrow]), way))

    def _transition(self, i: int, j: int, via: int | None) -> Transition:
        events, parts = zip(*self._ways[i, j, via], strict=True)
        index, above = self.index(i, j), "" if via is None else f"({self.number[via]})"
        symbol = Forms.named("q", index, sp.Symbol(f"p_{index}" + (above and f"^{above}")), above)
        name = index.replace(",", "_") + ("" if via is None else f"via{self.number[via]}")
        return Transition(i, j, via, frozenset(events), name, symbol, Forms.sum(list(parts)))


def _own_numbers(states: tuple[State, ...]) -> dict[int, int]:
    """The number in each state's name: if all end in one, and otherwise in those such as S2 or "S2: idle"."""
    names = [spelt(re.sub("[{}]", "", str(state))) for state in states]
    for pattern, least in (r"[^\d-]*(\d+)", len(states)), (r"(?i:s|state )(\d+)(\W.*)?", 1):
        found = {i: int(match[1]) for i, name in enumerate(names) if (match := re.fullmatch(pattern, name))}
        if len(set(found.values())) == len(found) >= least:
            return found
    return {}
