"""Curves of a plant whose fixed times keep to a timetable, as periodic tests do.

No random event shifts the dates. From one date to the next the plant is a Markov chain, and on a date it
moves by the fixed clock's arrows. So a curve is a product of matrices of probabilities.
"""

from dataclasses import dataclass
from itertools import chain, cycle

import numpy as np
from scipy.sparse import csr_array, diags_array

from reliability.diagram import Diagram, Reward
from reliability.kernel import Regeneration, build_kernel
from reliability.laws.families import Deterministic
from reliability.solvers.numeric.markov import MOST_DENSE, MarkovChain, repeated
from reliability.solvers.numeric.races import Race

SAME_DATE = 1e-13  # relative: 0.3 is the third test of one every 0.1, though not in floats
_MOST_CYCLES = 1e11  # beyond this, a time cannot be told from a date
_MOST_GAPS = 200


@dataclass(frozen=True, eq=False)
class Timetable:
    """The gaps between the dates: those in `opening` once, and then those in `repeating` for ever."""

    diagram: Diagram
    firing: np.ndarray  # for each state, the fixed clock that ends the gap, or -1 where none runs any more
    opening: list[float]
    repeating: list[float]

    @classmethod
    def of(cls, regeneration: Regeneration) -> "Timetable | None":
        """None if a clock has a density, or if chance has a say in the dates."""
        diagram, periods = regeneration.diagram, regeneration.periods
        if not all(isinstance(diagram.times[c], Deterministic) for period in periods for c in period.clocks):
            return None
        firing, number, gaps = np.full(diagram.size, -1), np.full(diagram.size, -1), []
        for k, period in enumerate(periods):
            race = Race(diagram, period.clocks)
            firing[period.states], number[period.states] = period.clocks[race.first_fixed or 0], k
            gaps.append(race.deadline)
        source, target = diagram.source, diagram.target
        at_random = np.concatenate([np.flatnonzero(firing[source] < 0), *(p.dropping for p in periods)])
        if (firing[target[at_random]] >= 0).any():
            return None
        fired = (diagram.event == firing[source]) & (firing[target] >= 0)
        links = np.unique([number[source[fired]], number[target[fired]]], axis=1).T.tolist()
        # Each front holds the periods that the plant may be in, between one date and the next.
        fronts: list[set[int]] = []
        front = {int(number[diagram.initial])}
        while front and front not in fronts:
            if len({gaps[k] for k in front}) > 1 or len(fronts) == _MOST_GAPS:
                return None
            fronts.append(front)
            front = {then for now, then in links if now in front}
        lengths = [gaps[min(each)] for each in fronts]
        once = fronts.index(front) if front else len(fronts)
        if front and not any(lengths[once:]):
            raise ValueError("The plant is caught in a loop of events that take no time.")
        return cls(diagram, firing, lengths[:once], lengths[once:])

    def curve(self, reward: Reward, times: np.ndarray, total: bool) -> np.ndarray:
        """The reward's rate at `times`, or its total by then. On a date, the fixed clock has just fired."""
        diagram = self.diagram
        at_random = Regeneration(
            diagram.keeping(~np.isin(diagram.event, diagram.ageing)), np.ones(diagram.size, bool), []
        )
        markov = MarkovChain(build_kernel(at_random, float, NotImplemented), reward)
        fires = reward.states & (self.firing == reward.event)
        if markov.size > MOST_DENSE:
            return self._date_by_date(markov, fires, times, total)
        opened, cycles, passed, rest = self._locate(times)
        steps, move = {}, self._move()
        for gap in {*self.opening, *self.repeating}:
            chances, earns = markov.over(gap, total)
            steps[gap] = chances @ move, earns + chances @ fires

        def walk(gaps: list[float], counts: np.ndarray, chances: np.ndarray, earned: np.ndarray) -> None:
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
        self, markov: MarkovChain, fires: np.ndarray, times: np.ndarray, total: bool
    ) -> np.ndarray:
        """The same for a chain too large for dense matrices."""
        opened, cycles, passed, rest = self._locate(times)
        dates = opened + cycles * len(self.repeating) + passed
        longest = min(max(self.opening + self.repeating), times.max())
        markov.afford(8 * dates.max() * markov.work(longest), times.max())
        gaps, move = chain(self.opening, cycle(self.repeating)), self._move()
        result, chances, earned = np.empty(len(times)), self._start(), 0.0
        for date in range(int(dates.max()) + 1):
            if date:
                gap = next(gaps)
                before = markov.after(chances[0], gap)[None]
                if total:
                    earned += (markov.curve(chances, np.array([gap]), total) + before @ fires)[0]
                chances = before @ move
            if (now := dates == date).any():
                result[now] = earned + markov.curve(chances, rest[now], total)
        return result

    def _locate(self, times: np.ndarray) -> tuple[np.ndarray, ...]:
        """For each time: the opening gaps, whole cycles and further gaps that have passed, and the rest."""
        near = SAME_DATE * times

        def split(gaps: list[float], time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            dates = np.cumsum([0, *gaps])
            count = np.searchsorted(dates[1:], time + near, "right")
            return count, time - dates[count]

        opened, rest = split(self.opening, times)
        cycles, passed = np.zeros(len(times)), np.zeros(len(times), int)
        if self.repeating:
            length, cycling = sum(self.repeating), opened == len(self.opening)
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

    def _move(self) -> csr_array:
        """The chances of moving from state to state on a date."""
        diagram = self.diagram
        fired = diagram.keeping(diagram.event == self.firing[diagram.source])
        chances = np.array(diagram.weights(float))[fired.label]
        move = csr_array((chances, (fired.source, fired.target)), (diagram.size, diagram.size))
        return move + diags_array((self.firing < 0).astype(float))
