"""A simulation of a diagram, which answers the same questions as a model."""

import warnings
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csgraph, csr_array, vstack

from reliability.diagram import Diagram, Reward
from reliability.measures import Measures
from reliability.simulation import tallies
from reliability.simulation.batches import Batches
from reliability.simulation.estimates import Estimate, mean, proportion
from reliability.simulation.paths import Walker, just_after
from reliability.values import Value, checked, is_symbolic

if TYPE_CHECKING:
    import pandas as pd

_MOST_RUNS, _MOST_EVENTS = 10_000_000, 1e11


class Simulation(Measures):
    """Each measure is an `Estimate`. Long-run measures are averages over (0, horizon]."""

    def __init__(
        self,
        diagram: Diagram,
        up: np.ndarray,
        failed: np.ndarray,
        horizon: float,
        runs: int,
        seed: int | None,
        jobs: int | None,
    ) -> None:
        if diagram.shape or any(np.ndim(x) or is_symbolic(x) for x in (horizon, runs)):
            raise ValueError(
                "A simulation takes single numbers, not arrays or symbols. Loop over the values."
            )
        self.horizon = float(checked(horizon, "The horizon", "more than zero"))
        self.runs = int(checked(runs, "The number of runs", "a whole number from 1"))
        if not 2 <= self.runs <= _MOST_RUNS:
            raise ValueError(f"An interval needs from 2 to {_MOST_RUNS:,} runs, not {self.runs:,}.")
        if seed is not None and not (isinstance(seed, int | np.integer) and seed >= 0):
            raise ValueError(f"The seed must be a whole number from 0, not {seed!r}.")
        self._diagram, self._up, self._failed = diagram, up, failed
        self._batches = Batches(self.runs, seed, jobs)
        self._walker = Walker(diagram)
        self._refuse_endless()
        parts = self._batches.each(
            tallies.totals, self._walker, self.horizon, diagram.size, len(self._walker.diagram.source)
        )
        self._totals = vstack(parts, format="csr")

    @property
    def events(self) -> int:
        """How many events fired, in all runs together."""
        return int(self._totals[:, self._diagram.size :].sum())

    def mtsf(self) -> Estimate:
        """Each run goes on past the horizon until it fails, so that long lives are not cut short."""
        life, whole = self._lives.T
        may_last = (self._safe & self._until_failure.reachable()).any()
        # With ageing clocks, an arrow in the diagram may be one that always loses its race.
        if np.isinf(life).any() or (may_last and not self._until_failure.ageing):
            return Estimate(np.inf, np.inf, np.inf)
        if whole.all() and not may_last:
            return mean(life, unit=0)
        if whole.all():
            doubt = "Every run failed, but the diagram leads to a state from which the plant never does"
        else:
            doubt = f"{(whole == 0).sum():,} of {self.runs:,} runs had not failed when the search ended"
        warnings.warn(
            f"{doubt}, so the simulated MTSF is only a lower bound. Try the model's own mtsf().",
            stacklevel=2,
        )
        return mean(life)._replace(high=np.inf)

    def history(self) -> "pd.DataFrame":
        """The first run: each stay in a state, from `start` to `end`, and the `event` that ends it."""
        import pandas as pd

        diagram, rows = self._walker.diagram, []
        for run, state, start, end, arrow in self._walker.stays(*self._batches.parts[0], self.horizon):
            if run[0] != 0:
                break
            cause = diagram.names[diagram.event[arrow[0]]] if end[0] <= just_after(self.horizon) else None
            rows.append((diagram.states[state[0]], start[0], min(end[0], self.horizon), cause))
        return pd.DataFrame(rows, columns=["state", "start", "end", "event"])

    def __repr__(self) -> str:
        return f"<Simulation: {self.runs:,} runs to t = {self.horizon:g}>"

    def _long_run(self, rewards: list[Reward]) -> Estimate:
        size, counted = self._diagram.size, self._counted(rewards)
        gain = np.zeros(self._totals.shape[1])
        gain[np.flatnonzero(rewards[0].states) if counted is None else size + np.flatnonzero(counted)] = 1
        rates = self._totals @ gain / self.horizon
        return mean(np.minimum(rates, 1), most=1) if counted is None else mean(rates, unit=1 / self.horizon)

    def _curve(self, rewards: list[Reward], t: Value, total: bool) -> Estimate:
        times, order = np.unique(self._within_horizon(t), return_inverse=True)
        counted = self._counted(rewards)
        batches = self._batches.each(
            tallies.at_times, self._walker, self.horizon, rewards[0].states, counted, times, total
        )
        samples = np.concatenate(batches)[:, order.reshape(np.shape(t))]
        return mean(samples, t if counted is None else np.inf) if total else proportion(samples)

    def _counted(self, rewards: list[Reward]) -> np.ndarray | None:
        """True for the walker's arrows that the rewards count. None for a time in states."""
        if rewards[0].event is None:
            return None
        return np.any([self._walker.diagram.counted(reward) for reward in rewards], axis=0)

    def _survival(self, t: Value) -> Estimate:
        times = self._within_horizon(t)
        return proportion(np.greater.outer(self._search(self.horizon)[:, 0], just_after(times)))

    @cached_property
    def _lives(self) -> np.ndarray:
        return self._search(np.inf)

    @cached_property
    def _until_failure(self) -> Diagram:
        return self._walker.diagram.stopped(self._failed)

    @cached_property
    def _safe(self) -> np.ndarray:
        """True for the states from which no arrows lead to a failure."""
        diagram, failed = self._until_failure, np.flatnonzero(self._failed)
        back = csr_array(
            (np.ones(len(diagram.source)), (diagram.target, diagram.source)), (diagram.size,) * 2
        )
        return np.isinf(csgraph.dijkstra(back, indices=failed, min_only=True, unweighted=True))

    def _search(self, horizon: float) -> np.ndarray:
        walker = Walker(self._until_failure.stopped(self._safe))
        lives = self._batches.each(tallies.first_failures, walker, horizon, self._failed, self._safe)
        return np.concatenate(lives)

    def _within_horizon(self, t: Value) -> np.ndarray:
        if is_symbolic(t) or not np.size(t) or np.max(t) > self.horizon:
            raise ValueError(
                f"t must be a number up to the horizon, {self.horizon:g}, not {t}. Simulate for longer."
            )
        return np.asarray(t, float)

    def _refuse_endless(self) -> None:
        """Judge the size of the job from the pace of a few runs."""
        for steps, stays in enumerate(self._walker.stays(8, self._batches.parts[0][1], self.horizon)):
            if steps == 200:
                if 0 < (reached := stays.end.max()) < steps * self.runs * self.horizon / _MOST_EVENTS:
                    raise ValueError(
                        f"This is about {steps * self.runs * self.horizon / reached:.0e} events, and the "
                        f"limit is {_MOST_EVENTS:.0e}. Take a shorter horizon or fewer runs."
                    )
                return
