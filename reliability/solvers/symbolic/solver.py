"""The measures of a diagram as formulas."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy as sp

from reliability.diagram import Diagram, Reward
from reliability.formulas.rational import Field, too_large
from reliability.kernel import Entries, Kernel, Period, Regeneration, build_kernel
from reliability.solvers.limits import long_run, time_to_failure
from reliability.solvers.symbolic.edges import with_edges
from reliability.solvers.symbolic.exponentials import inverse
from reliability.solvers.symbolic.periods import SymbolicPeriod
from reliability.values import Value, exact

_MOST_STATES = 600


class SymbolicSolver:
    """Closed forms for a diagram that regenerates. It raises a ValueError for one that is too large."""

    def __init__(self, diagram: Diagram) -> None:
        if diagram.shape:
            raise ValueError(
                "A model with arrays cannot give a formula. Give single numbers, or a number for t."
            )
        self.regeneration = Regeneration.of(diagram)
        if (
            diagram.size > _MOST_STATES
            and (size := self.regeneration.diagram.reachable().sum()) > _MOST_STATES
        ):
            raise too_large(f"the diagram has {size:,} states, and the limit is {_MOST_STATES}")

    @cached_property
    def periods(self) -> dict[Period, SymbolicPeriod]:
        """The formulas of each period in which ageing clocks run."""
        return {
            period: SymbolicPeriod(self.regeneration.diagram, period) for period in self.regeneration.periods
        }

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
        """The long-run rate of the sum of the `rewards`."""
        return self._with_edges(lambda solver: solver._rate(rewards))

    def time_to_failure(self, failed: np.ndarray) -> sp.Expr:
        """The mean time to the `failed` states, which the diagram must never leave."""
        return self._with_edges(lambda solver: solver._time_to(failed))

    def _with_edges(self, measure: Callable[["SymbolicSolver"], sp.Expr]) -> sp.Expr:
        return with_edges(
            self.regeneration.diagram, measure(self), lambda edge: measure(SymbolicSolver(edge))
        )

    def _rate(self, rewards: tuple[Reward, ...]) -> sp.Expr:
        rate, field = self._long_run
        field.work = 0
        return field.expression(sum(map(rate, rewards)))

    def _time_to(self, failed: np.ndarray) -> sp.Expr:
        kernel, field = self._kernel()
        time = time_to_failure(kernel, failed)
        return sp.oo if time is np.inf else field.expression(time)

    def curve(self, reward: Reward, t: Value, total: bool) -> Value:
        """The rate of `reward` at `t`, or its `total` up to `t`, as a sum of exponentials."""
        s = sp.Dummy("s", positive=True)
        kernel, field = self._kernel(s)
        if any(atom != s and atom.has(s) for atom in field.atoms):
            raise ValueError(
                "A curve has a closed form only for exponential and Erlang times. Give numbers and laws "
                "with at() and a number for t, or take the transform from the model's derivation()."
            )
        transform = field(long_run(kernel.discounted(field(s)))(reward)) / field(s ** (2 if total else 1))
        return inverse(transform, s, exact(t))
