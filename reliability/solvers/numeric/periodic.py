"""Curves of a plant whose fixed times keep to a timetable, as periodic tests do.

No random event shifts the dates. From one date to the next the plant is a Markov chain, and on a date it
moves by the fixed clock's arrows. So a curve is a product of matrices of probabilities.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import chain, cycle
from math import fsum
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array, diags_array

from reliability.diagram import Diagram, Reward
from reliability.kernel import Regeneration, build_kernel
from reliability.laws.families import Deterministic
from reliability.solvers.numeric.markov import MOST_DENSE, MarkovChain, repeated
from reliability.values import exact

SAME_DATE = 1e-13  # relative: 0.3 is the third test of one every 0.1, though not in floats
_MOST_CYCLES = 1e11  # beyond this, a time cannot be told from a date
_MOST_GAPS = 1200
_MOST_STORED = 5e7  # entries of dense matrices


class Gap(NamedTuple):
    """The time to the next date, and the fixed clocks that are due then."""

    length: float
    due: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Timetable:
    """The gaps between the dates: those in `opening` once, and then those in `repeating` for ever."""

    diagram: Diagram
    opening: list[Gap]
    repeating: list[Gap]

    @classmethod
    def of(cls, diagram: Diagram) -> "Timetable | None":
        """None if a clock has a density or pauses, or if chance has a say in the dates."""
        clocks = _Clocks(diagram.live())
        if not clocks.keep_dates():
            return None
        moment, met, gaps = clocks.first(), dict[_Moment, int](), list[Gap]()
        while moment.left and moment not in met:
            if len(gaps) == _MOST_GAPS or not (step := clocks.after(moment)):
                return None
            met[moment] = len(gaps)
            gap, moment = step
            gaps.append(gap)
        once = met.get(moment, len(gaps))
        if moment.left and not any(gap.length for gap in gaps[once:]):
            raise ValueError("The plant is caught in a loop of events that take no time.")
        return cls(clocks.diagram, gaps[:once], gaps[once:])

    def curve(self, reward: Reward, times: np.ndarray, total: bool) -> np.ndarray:
        """The reward's rate at `times`, or its total by then. On a date, the fixed clock has just fired."""
        diagram, gaps = self.diagram, {*self.opening, *self.repeating}
        at_random = Regeneration(
            diagram.keeping(~np.isin(diagram.event, diagram.ageing)), np.ones(diagram.size, bool), []
        )
        markov = MarkovChain(build_kernel(at_random, float, NotImplemented), reward)
        dates = {due: self._date(due, reward) for due in {gap.due for gap in gaps}}
        if markov.size > MOST_DENSE or len(gaps) * markov.size**2 > _MOST_STORED:
            return self._date_by_date(markov, dates, times, total)
        opened, cycles, passed, rest = self._locate(times)
        steps = {}
        for gap in gaps:
            (chances, earns), (move, fires) = markov.over(gap.length, total), dates[gap.due]
            steps[gap] = chances @ move, earns + chances @ fires

        def walk(gaps: list[Gap], counts: np.ndarray, chances: np.ndarray, earned: np.ndarray) -> None:
            for k, gap in enumerate(gaps):
                on = counts > k
                earned[on] += chances[on] @ steps[gap][1]
                chances[on] = chances[on] @ steps[gap][0]

        whole_cycle = np.eye(markov.size), np.zeros(markov.size)
        walk(self.repeating, np.full(markov.size, np.inf), *whole_cycle)
        chances, earned = np.repeat(self._start(), len(times), axis=0), np.zeros(len(times))
        walk(self.opening, opened, chances, earned)
        chances, in_cycles = repeated(*whole_cycle, chances, cycles)
        walk(self.repeating, passed, chances, earned)
        return earned + in_cycles + markov.curve(chances, rest, total)

    def _date_by_date(
        self,
        markov: MarkovChain,
        on_dates: dict[tuple[int, ...], tuple[csr_array, np.ndarray]],
        times: np.ndarray,
        total: bool,
    ) -> np.ndarray:
        """The same for a chain too large for dense matrices."""
        opened, cycles, passed, rest = self._locate(times)
        dates = opened + cycles * len(self.repeating) + passed
        if dates.max():
            markov.afford(8 * dates.max() * markov.work(times.max() / dates.max()), times.max())
        gaps = chain(self.opening, cycle(self.repeating))
        result, chances, earned = np.empty(len(times)), self._start(), 0.0
        for date in range(int(dates.max()) + 1):
            if date:
                length, due = next(gaps)
                before, (move, fires) = markov.after(chances[0], length)[None], on_dates[due]
                if total:
                    earned += (markov.curve(chances, np.array([length]), total) + before @ fires)[0]
                chances = before @ move
            if (now := dates == date).any():
                result[now] = earned + markov.curve(chances, rest[now], total)
        return result

    def _locate(self, times: np.ndarray) -> tuple[np.ndarray, ...]:
        """For each time: the opening gaps, whole cycles and further gaps that have passed, and the rest."""
        near = SAME_DATE * times

        def split(gaps: list[Gap], time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            dates = np.cumsum([0, *(gap.length for gap in gaps)])
            count = np.searchsorted(dates[1:], time + near, "right")
            return count, time - dates[count]

        opened, rest = split(self.opening, times)
        cycles, passed = np.zeros(len(times)), np.zeros(len(times), int)
        if self.repeating:
            length, cycling = fsum(gap.length for gap in self.repeating), opened == len(self.opening)
            cycles = np.floor((rest + near) / length) * cycling
            if cycles.max() > _MOST_CYCLES:
                raise ValueError(
                    f"t = {times.max():g} is {cycles.max():.0e} cycles of {length:g} from the start: too "
                    "many for floats to place it within its cycle. Take a shorter time, or the long run."
                )
            passed, rest = np.where(cycling, split(self.repeating, rest - cycles * length), (passed, rest))
        return opened, cycles, passed, np.where(rest > near, rest, 0)

    def _start(self) -> np.ndarray:
        return np.eye(1, self.diagram.size, self.diagram.initial)

    def _date(self, due: tuple[int, ...], reward: Reward) -> tuple[csr_array, np.ndarray]:
        """The chances of moving from state to state on a date, and the states where the reward counts it."""
        diagram, firing = self.diagram, _firing(self.diagram, due)
        fired = diagram.keeping(diagram.event == firing[diagram.source])
        chances = np.array(diagram.weights(float))[fired.label]
        move = csr_array((chances, (fired.source, fired.target)), (diagram.size, diagram.size))
        return move + diags_array((firing < 0).astype(float)), reward.states & (firing == reward.event)


class _Moment(NamedTuple):
    """Just after a date: the states that the plant may be in until the next, and each clock's time left."""

    states: bytes
    left: tuple[tuple[int, Fraction], ...]


class _Clocks:
    """Follows the fixed clocks through all of a plant's histories at once."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.at_random = diagram, ~np.isin(diagram.event, diagram.ageing)
        self.running = {c: runs for c in diagram.ageing if (runs := diagram.running(c)).any()}
        self.carried = {c: diagram.carried(c) for c in self.running}
        self.starts = {c: runs[diagram.target] & ~self.carried[c] for c, runs in self.running.items()}
        laws = {c: law for c in self.running if isinstance(law := diagram.times[c], Deterministic)}
        self.lengths = {c: Fraction(str(exact(float(law.value)))) for c, law in laws.items()}
        self.graph = diagram.keeping(self.at_random).graph()
        self.fire = cache(self._fire)

    def keep_dates(self) -> bool:
        """Whether every clock is fixed, never pauses, and is never started by an exponential event."""
        return all(
            c in self.lengths
            and runs[self.diagram.target[self.carried[c]]].all()
            and not self.starts[c][self.at_random].any()
            for c, runs in self.running.items()
        )

    def first(self) -> _Moment:
        start = self.diagram.initial
        left = tuple((c, length) for c, length in self.lengths.items() if self.running[c][start])
        return _Moment(self._spread(np.array([start])), left)

    def after(self, moment: _Moment) -> tuple[Gap, _Moment] | None:
        """None if some clock would then be new in one history and old in another."""
        gap = min(time for _, time in moment.left)
        left = {c: (time - gap) * (time - gap > SAME_DATE * self.lengths[c]) for c, time in moment.left}
        ended = tuple(c for c in left if not left[c])
        for due in ended, ended[:1]:  # side by side in their different states, or else one after another
            states, kept, started = self.fire(moment.states, due)
            then = {c: left[c] for c in kept}
            if all(then.setdefault(c, self.lengths[c]) == self.lengths[c] for c in started):
                return Gap(float(gap), due), _Moment(states, tuple(sorted(then.items())))
        return None

    def _fire(self, states: bytes, due: tuple[int, ...]) -> tuple[bytes, list[int], list[int]]:
        """The states that may follow a date, the clocks that may run on through it, and those that start."""
        diagram, possible, firing = self.diagram, np.frombuffer(states, bool), _firing(self.diagram, due)
        fired = possible[diagram.source] & (diagram.event == firing[diagram.source])
        still = np.flatnonzero(possible & (firing < 0))
        return (
            self._spread(np.union1d(diagram.target[fired], still)),
            [c for c, runs in self.running.items() if runs[still].any() or self.carried[c][fired].any()],
            [c for c in self.running if self.starts[c][fired].any()],
        )

    def _spread(self, states: np.ndarray) -> bytes:
        return np.isfinite(csgraph.dijkstra(self.graph, indices=states, min_only=True)).tobytes()


def _firing(diagram: Diagram, due: tuple[int, ...]) -> np.ndarray:
    """For each state, the first of the `due` clocks that runs in it, or -1."""
    return np.select([diagram.running(clock) for clock in due], due, -1)
