"""The measures of a diagram in numbers: at one set of values, or at arrays of them."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from reliability.diagram import Diagram, Reward
from reliability.kernel import Kernel, NoRegeneration, Period, Regeneration, build_kernel
from reliability.solvers.ageing.solver import AgeingSolver
from reliability.solvers.limits import long_run, time_to_failure
from reliability.solvers.numeric.curves import regenerative_curve
from reliability.solvers.numeric.markov import MarkovChain
from reliability.solvers.numeric.periodic import Timetable
from reliability.solvers.numeric.periods import NumericPeriod
from reliability.solvers.numeric.several_clocks import refuse_edges, until
from reliability.values import Value, numeric

_MOST_STATES_AT_ONCE = 100  # up to here, one elimination serves a whole array of points
_POINTS_AT_ONCE = 16_384


class NumericSolver:
    """For a diagram of plain numbers."""

    def __init__(self, diagram: Diagram) -> None:
        self.regeneration = Regeneration.of(diagram)

    @cached_property
    def _periods(self) -> dict[Period, NumericPeriod]:
        return {
            period: NumericPeriod(self.regeneration.diagram, period) for period in self.regeneration.periods
        }

    @cached_property
    def _kernel(self) -> Kernel:
        return build_kernel(self.regeneration, float, lambda period: self._periods[period].integrals())

    @cached_property
    def _long_run(self) -> Callable[[Reward], Value]:
        return long_run(self._kernel)

    def long_run(self, *rewards: Reward) -> Value:
        rate = float(sum(map(self._long_run, rewards)))
        return min(rate, 1.0) if rewards[0].event is None else rate

    def time_to_failure(self, failed: np.ndarray) -> Value:
        return float(time_to_failure(self._kernel, failed))

    def curve(self, reward: Reward, t: Value, total: bool) -> Value:
        if not self.regeneration.periods:
            start = np.eye(1, self._kernel.size, self._kernel.initial)
            return _at_times(partial(MarkovChain(self._kernel, reward).curve, start), t, total)
        if timetable := Timetable.of(self.regeneration.diagram):
            return _at_times(partial(timetable.curve, reward), t, total)
        return _at_times(partial(regenerative_curve, self.regeneration, self._periods, reward), t, total)


class SeveralClocksSolver:
    """For a diagram that does not regenerate. Its curves are still exact if it keeps to a timetable."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram

    @cached_property
    def _by_phases(self) -> AgeingSolver:
        return AgeingSolver(self.diagram)

    def long_run(self, *rewards: Reward) -> Value:
        return self._by_phases.long_run(*rewards)

    def time_to_failure(self, failed: np.ndarray) -> Value:
        return self._by_phases.time_to_failure(failed)

    def curve(self, reward: Reward, t: Value, total: bool) -> Value:
        if timetable := Timetable.of(self.diagram):
            return _at_times(partial(timetable.curve, reward), t, total)
        early = until(self.diagram, np.max(numeric(t), initial=0))
        if len(early.source) < len(self.diagram.source):
            return solver_in_numbers(early).curve(reward, t, total)
        refuse_edges(self.diagram, np.ravel(numeric(t)))
        return _at_times(partial(self._by_phases.curve, reward), t, total)


PointSolver = NumericSolver | SeveralClocksSolver


def solver_in_numbers(diagram: Diagram) -> PointSolver:
    """The exact solver wherever the plant regenerates."""
    try:
        return NumericSolver(diagram)
    except NoRegeneration:
        return SeveralClocksSolver(diagram)


def _at_times(curve: Callable[[np.ndarray, bool], np.ndarray], t: Value, total: bool) -> Value:
    """`curve`, which takes a flat array, at a time or an array of any shape."""
    times = np.ravel(numeric(t))
    if not len(times):
        return np.zeros(np.shape(t))
    values = np.clip(curve(times, total), 0, np.inf if total else 1)
    return values.reshape(np.shape(t)) if np.ndim(t) else float(values[0])


def _shared(rows: list[Value]) -> np.ndarray:
    """Rows of numbers as objects, like formulas: all the arrows of an event then share one row."""
    return np.fromiter(rows, object)


class ArraySolver:
    """For a diagram that holds arrays. A small Markov chain is solved at all its points at once."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.shape = diagram, diagram.shape
        self._solvers: dict[int, PointSolver] = {}

    def long_run(self, *rewards: Reward) -> Value:
        return self._everywhere(
            lambda kernel: sum(map(long_run(kernel), rewards)), lambda solver: solver.long_run(*rewards)
        )

    def time_to_failure(self, failed: np.ndarray) -> Value:
        return self._everywhere(
            lambda k: time_to_failure(k, failed), lambda solver: solver.time_to_failure(failed)
        )

    def curve(self, reward: Reward, t: Value, total: bool) -> Value:
        try:
            points, times = np.broadcast_arrays(
                np.arange(np.prod(self.shape)).reshape(self.shape), numeric(t)
            )
        except ValueError:
            raise ValueError(
                f"t has shape {np.shape(t)}, which does not broadcast with {self.shape}."
            ) from None
        result = np.empty(times.shape)
        for point in np.unique(points):
            result[points == point] = self._solver(point).curve(reward, times[points == point], total)
        return result

    def _everywhere(
        self, together: Callable[[Kernel], Value], alone: Callable[[PointSolver], Value]
    ) -> Value:
        result = np.full(np.prod(self.shape), np.nan)
        if not self.diagram.ageing and self.diagram.size <= _MOST_STATES_AT_ONCE:
            regeneration = Regeneration.of(self.diagram)
            regular = np.ones(self.shape, bool)  # a zero takes arrows away, and may split the chain
            for weight in self.diagram.weights(numeric):
                if np.any(weight):
                    regular &= weight > 0
            chosen = np.flatnonzero(regular)
            for first in range(0, len(chosen), _POINTS_AT_ONCE):
                batch = slice(first, first + _POINTS_AT_ONCE)
                points = batch if regular.all() else chosen[batch]
                kernel = build_kernel(
                    regeneration, partial(self._pick, points=points), NotImplemented, _shared
                )
                try:
                    with np.errstate(all="raise"):
                        result[points] = together(kernel)
                except FloatingPointError:
                    continue  # out of range: the solver for one point rescales as it goes
        for point in np.flatnonzero(np.isnan(result)).tolist():
            result[point] = alone(self._solver(point))
        return result.reshape(self.shape)

    def _pick(self, value: Value, points: Value) -> Value:
        if not np.ndim(value):
            return np.float64(value)
        return np.broadcast_to(value, self.shape).reshape(-1)[points]

    def _solver(self, point: int) -> PointSolver:
        solver = self._solvers.get(point) or solver_in_numbers(
            self.diagram.with_values(lambda x: self._pick(x, point))
        )
        if len(self._solvers) < 1000:  # a second measure reuses the first one's integrals
            self._solvers[point] = solver
        return solver
