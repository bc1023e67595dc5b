"""A plant stated as a state diagram, and everything that follows from it."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from reliability.derivation import Derivation
from reliability.diagram import Diagram, Event, Reward, State
from reliability.drawing import Drawing, draw
from reliability.formulas.given import split
from reliability.formulas.substitution import substitute
from reliability.kernel import regeneration_points
from reliability.measures import Measures
from reliability.messages import unknown
from reliability.simulation import Simulation
from reliability.solvers.numeric.solver import ArraySolver, PointSolver, solver_in_numbers
from reliability.solvers.symbolic.solver import SymbolicSolver
from reliability.values import Value, is_symbolic, symbols_of

_Solver = PointSolver | ArraySolver | SymbolicSolver


class Model(Measures):
    """A plant: its `events`, the states that are `up`, and the state that it starts in.

    `events` is a list of `Event`s, whose moves name the states. `up` and `failed` are each one state or
    several, and `failed` defaults to every state that is not up. A model never changes; `at` gives a new
    one. Its measures, such as `availability()` and `mtsf()`, are SymPy expressions while a symbol or General
    law is left, and floats otherwise. In a notebook it displays as its state diagram.
    """

    _waiting: dict[str, Value]  # arrays for symbols that share a formula with a symbol still open

    def __init__(self, events: Iterable[Event], up: Any, initial: State, failed: Any = None) -> None:
        diagram = Diagram.of([events] if isinstance(events, Event) else events, initial)
        is_up = diagram.mask(up, "up state")
        is_failed = ~is_up if failed is None else diagram.mask(failed, "failed state")
        for state in compress(diagram.index, is_up & is_failed) if failed is not None else ():
            raise ValueError(f"State {state!r} is both up and failed. Leave it out of one.")
        self._fill(diagram, is_up, is_failed, {})

    def _fill(self, diagram: Diagram, up: np.ndarray, failed: np.ndarray, waiting: dict[str, Value]) -> None:
        diagram.shape, diagram.open_laws  # noqa: B018 (a clash of shapes or of names is refused here)
        vars(self).update(_diagram=diagram, _up=up, _failed=failed, _waiting=waiting)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Model never changes. Use at(), or make a new one.")

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("_diagram", "_up", "_failed", "_waiting")}

    @property
    def states(self) -> tuple[State, ...]:
        """Every state that the events name, in the order in which they are first met."""
        return self._diagram.states

    @property
    def initial(self) -> State:
        """The state that the plant is in at time 0, with every clock new."""
        return self.states[self._diagram.initial]

    @property
    def up(self) -> frozenset[State]:
        """The states in which the plant works. `availability` is the share of time in them."""
        return frozenset(compress(self.states, self._up))

    @property
    def failed(self) -> frozenset[State]:
        """The states that count as a failure of the plant, for `mtsf` and `reliability`."""
        return frozenset(compress(self.states, self._failed))

    @property
    def regeneration_points(self) -> frozenset[State]:
        """The states that can be entered with no non-exponential clock part-way through its time."""
        return frozenset(compress(self.states, regeneration_points(self._diagram)))

    @property
    def parameters(self) -> frozenset[str]:
        """The names of the symbols and General laws that are still open."""
        return frozenset((self._diagram.symbols - set(self._waiting)) | self._diagram.open_laws)

    def at(self, mapping: Mapping[Any, Any], *, strict: bool = True) -> "Model":
        """A new model, with values for symbols and laws for General names: `at({"lambda": 0.01, "G": law})`.

        Values may be arrays, which broadcast. A law may hold symbols, given in the same call or a later one.
        With `strict=False`, names that the model does not have (costs, say) are passed over.
        """
        settled = vars(self).get("_settled", {})  # by earlier calls
        numbers, laws = split(mapping, self._diagram.symbols | self.parameters, settled, strict)
        diagram = self._diagram.with_values(lambda x: x, laws) if laws else self._diagram
        for name in sorted(laws.keys() - self._diagram.open_laws):
            if name in diagram.symbols:
                raise ValueError(f"{name!r} is a symbol: give it a number, not a law.")
            if strict:
                raise unknown("General law", name, sorted(self.parameters))
        for name in sorted(numbers.keys() & self._waiting.keys()):
            raise ValueError(f"{name!r} already has its values, from an earlier at().")
        brought = {x.name for value in numbers.values() if is_symbolic(value) for x in symbols_of(value)}
        for name in sorted(numbers.keys() - diagram.symbols - brought):
            if name in self._diagram.open_laws:
                raise ValueError(f"{name!r} is a General law: give it a law such as Deterministic(20).")
            if strict:
                raise unknown("symbol", name, sorted(diagram.symbols | self.parameters))
        used = diagram.symbols | self.parameters
        given = self._waiting | numbers
        diagram = diagram.with_values(lambda x: substitute(x, given))
        model = object.__new__(Model)
        waiting = {name: x for name, x in given.items() if np.ndim(x) and name in diagram.symbols}
        model._fill(diagram, self._up, self._failed, waiting)
        vars(model)["_settled"] = settled | {name: x for name, x in (numbers | laws).items() if name in used}
        return model

    def mtsf(self) -> Value:
        """The mean time to system failure: from the initial state to the first failed one.

        It is infinite if a failure may never come.
        """
        return self._solver_to_failure.time_to_failure(self._failed)

    def simulate(
        self, horizon: float, runs: int, seed: int | None = None, *, jobs: int | None = None
    ) -> Simulation:
        """Estimates of the same measures from `runs` random histories over (0, horizon].

        A long job takes all cores, or `jobs` of them. The result depends on the seed alone.
        """
        if self.parameters:
            raise ValueError(
                f"A simulation needs numbers. Give {', '.join(sorted(self.parameters))} with at()."
            )
        return Simulation(self._diagram, self._up, self._failed, horizon, runs, seed, jobs)

    def derivation(self, sojourn: str | None = None) -> Derivation:
        """The regenerative-point working, as a paper sets it out: the kernel, and each measure step by step.

        `sojourn` is the letter for mean sojourn times. It is "mu", or "psi" if the model has a symbol mu….
        A plant with a paused clock, or ageing clocks that start at different times, has no derivation.
        """
        return Derivation(self._diagram, self._up, self._failed, sojourn)

    def diagram(self, labels: Mapping[State, str] | None = None, direction: str = "LR") -> Drawing:
        """The state diagram, as a picture that displays in a notebook and can `save` itself to a file.

        `labels` puts words under states, as {state: words}. `direction` is "LR" (across) or "TB" (down).
        """
        return draw(self._diagram, self._up, self._failed, labels or {}, direction)

    def _repr_svg_(self) -> str | None:
        return self.diagram()._repr_svg_() if len(self._diagram.source) <= Drawing.MOST_ARROWS else None

    def __repr__(self) -> str:
        return f"<Model: {self._diagram.size:,} states, {len(self._diagram.names):,} events>"

    def _long_run(self, rewards: list[Reward]) -> Value:
        return self._solver.long_run(*rewards)

    def _curve(self, rewards: list[Reward], t: Value, total: bool) -> Value:
        solver = SymbolicSolver(self._diagram) if is_symbolic(t) else self._solver
        return sum(solver.curve(reward, t, total) for reward in rewards)

    def _survival(self, t: Value) -> Value:
        solver = (
            SymbolicSolver(self._diagram.stopped(self._failed)) if is_symbolic(t) else self._solver_to_failure
        )
        return solver.curve(Reward(~self._failed), t, total=False)

    @cached_property
    def _solver(self) -> _Solver:
        return self._solver_for(self._diagram)

    @cached_property
    def _solver_to_failure(self) -> _Solver:
        return self._solver_for(self._diagram.stopped(self._failed))

    def _solver_for(self, diagram: Diagram) -> _Solver:
        if self.parameters and (diagram.shape or self._waiting):
            raise ValueError(
                f"Arrays need numbers for the rest too. Give {', '.join(sorted(self.parameters))} with at()."
            )
        if self.parameters:
            return SymbolicSolver(diagram)
        return ArraySolver(diagram) if diagram.shape else solver_in_numbers(diagram)
