"""The measures of a diagram as formulas."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy as sp
from scipy.sparse import csgraph, csr_array

from reliability.diagram import Diagram, Reward
from reliability.formulas.rational import Field, too_large
from reliability.kernel import Entries, Kernel, Period, Regeneration, build_kernel
from reliability.solvers.limits import long_run, time_to_failure
from reliability.solvers.symbolic.periods import SymbolicPeriod, partial_fractions
from reliability.values import Value, exact

_MOST_STATES = 600


class SymbolicSolver:
    def __init__(self, diagram: Diagram) -> None:
        if diagram.shape:
            raise ValueError(
                "A model with arrays cannot give a formula. Give single numbers, or a number for t."
            )
        self.regeneration = Regeneration.of(diagram)
        if diagram.size > _MOST_STATES and (size := self.regeneration.diagram.reachable().sum()) > _MOST_STATES:
            raise too_large(f"the diagram has {size:,} states, and the limit is {_MOST_STATES}")

    @cached_property
    def periods(self) -> dict[Period, SymbolicPeriod]:
        return {
            period: SymbolicPeriod(self.regeneration.diagram, period) for period in self.regeneration.periods
        }

    def closed_classes(self) -> list[np.ndarray]:
        """The sets of states that the plant can reach and then never leaves."""
        return _closed_classes(self.regeneration.diagram, self.regeneration.diagram.reachable())

    def _kernel(self, s: sp.Expr = sp.S.Zero) -> tuple[Kernel, Field]:
        kernel = build_kernel(self.regeneration, exact, lambda period: self.periods[period].integrals(s))
        parts = {
            "jump": kernel.jump.where(kernel.jump.values != 0),
            "time": kernel.time,
            "fired": kernel.fired,
        }
        field = Field([s, *kernel.weights, *(x for part in parts.values() for x in part.values)])
        convert = np.frompyfunc(field, 1, 1)
        jump, time, fired = (
            Entries(rows, columns, convert(values)) for rows, columns, values in parts.values()
        )
        return replace(kernel, jump=jump, time=time, fired=fired, weights=convert(kernel.weights)), field

    @cached_property
    def _long_run(self) -> tuple[Callable[[Reward], Value], Field]:
        kernel, field = self._kernel()
        return long_run(kernel), field

    def long_run(self, *rewards: Reward) -> sp.Expr:
        rate, field = self._long_run
        field.work = 0
        return field.expression(sum(map(rate, rewards)))

    def time_to_failure(self, failed: np.ndarray) -> sp.Expr:
        kernel, field = self._kernel()
        time = time_to_failure(kernel, failed)
        return sp.oo if time is np.inf else field.expression(time)

    def curve(self, reward: Reward, t: Value, total: bool) -> Value:
        s = sp.Dummy("s", positive=True)
        kernel, field = self._kernel(s)
        if any(atom != s and atom.has(s) for atom in field.atoms):
            raise ValueError(
                "A curve has a closed form only for exponential and Erlang times. Give numbers and laws "
                "with at() and a number for t, or take the transform from the model's derivation()."
            )
        transform = field(long_run(kernel.discounted(field(s)))(reward)) / field(s ** (2 if total else 1))
        terms = partial_fractions(transform, s)
        return np.frompyfunc(lambda time: sp.Add(*(term.at(exact(time)) for term in terms)), 1, 1)(t)


def _closed_classes(diagram: Diagram, among: np.ndarray) -> list[np.ndarray]:
    graph = csr_array((np.ones(len(diagram.source)), (diagram.source, diagram.target)), (diagram.size,) * 2)
    part = csgraph.connected_components(graph, connection="strong")[1]
    left = part[diagram.source][part[diagram.source] != part[diagram.target]]
    return [np.flatnonzero(part == k) for k in np.setdiff1d(part[among], left)]
