"""The jumps of a curve. Only fixed times, end to end from time 0, make it jump."""

import heapq
from collections import defaultdict
from math import lcm

import numpy as np

from reliability.diagram import Reward
from reliability.kernel import Entries, Period, Regeneration, build_kernel
from reliability.solvers.elimination import eliminate
from reliability.solvers.numeric.laplace import delays
from reliability.solvers.numeric.periodic import SAME_DATE
from reliability.solvers.numeric.periods import NumericPeriod
from reliability.values import exact

_MOST_JUMPS = 300_000


class Jumps:
    """The step function that has a curve's jumps. What is left of the curve is continuous."""

    def __init__(
        self, regeneration: Regeneration, periods: dict[Period, NumericPeriod], reward: Reward, total: bool
    ) -> None:
        size, self.initial = regeneration.diagram.size, regeneration.diagram.initial
        self.first = 0.0 if total else float(reward.states[self.initial])
        # For each regeneration point: its fixed time, the mean jump at the end of it, and where that leads.
        self.wait, self.change = np.zeros(size), np.zeros(size)
        self.atoms = atoms = build_kernel(regeneration, float, lambda period: periods[period].at_deadline)
        moves = atoms.jump.where(~regeneration.memoryless[atoms.jump.rows] & (atoms.jump.values > 0))
        for period, numbers in periods.items():
            self.wait[period.starts] = numbers.race.deadline
        if not total:
            ends = reward.states[moves.columns]
            starts = reward.states[atoms.fired_in]
            self.change += np.bincount(moves.rows, moves.values * ends, size)
            self.change -= np.bincount(atoms.fired.rows, atoms.fired.values * starts, size)
        elif reward.event in regeneration.diagram.ageing:
            fired = atoms.earned(reward)
            self.change += np.bincount(fired.rows, fired.values, size)
        self.following: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for state, to, chance in zip(*(part.tolist() for part in moves), strict=True):
            self.following[state][to] += chance
        self.states = [self.initial] if self.initial in self.following and self.change.any() else []
        for state in self.states:  # grows as it goes
            self.states += [
                to for to in self.following[state] if to in self.following and to not in self.states
            ]

    def at(self, times: np.ndarray) -> np.ndarray:
        # Dates are whole numbers of ticks, so that they neither drift nor miss each other.
        waits = {state: exact(float(self.wait[state])) for state in self.states}
        per_unit = lcm(*(wait.q for wait in waits.values()))
        ticks = {state: int(wait * per_unit) for state, wait in waits.items()}
        late, change = times * (1 + SAME_DATE), self.change.tolist()
        dates, values, end = [0.0], [self.first], late.max()
        queue = [(ticks[state], state) for state in self.states[:1]]  # when a fixed time ends, and which
        mass = dict.fromkeys(queue, 1.0)
        while queue and queue[0][0] / per_unit <= end:
            if len(dates) > _MOST_JUMPS:
                raise ValueError(
                    f"The curve jumps over {_MOST_JUMPS:,} times. "
                    "Take a shorter time, the long run, or simulate."
                )
            now, state = heapq.heappop(queue)
            chance = mass.pop((now, state))
            dates.append(now / per_unit)
            values.append(values[-1] + chance * change[state])
            for to, share in self.following[state].items():
                if to in ticks and chance * share > 1e-22:
                    if (then := (now + ticks[to], to)) not in mass:
                        heapq.heappush(queue, then)
                    mass[then] = mass.get(then, 0.0) + chance * share
        return np.array(values)[np.searchsorted(dates, late, "right") - 1]

    def transform(self, s: np.ndarray) -> np.ndarray:
        if not self.states:
            return self.first / s
        # Whatever does not go on to another fixed time goes back to the start, as one more state would.
        number = {state: k for k, state in enumerate(self.states)}
        delayed, start = delays(self.wait[self.states], s), len(number)
        arrows = [(start, 0, np.ones_like(s))]
        for state, k in number.items():
            onward = {number[to]: chance for to, chance in self.following[state].items() if to in number}
            arrows += [(k, to, chance * delayed[k]) for to, chance in onward.items()]
            arrows.append((k, start, 1 - sum(onward.values()) * delayed[k]))
        visits = eliminate(start + 1, Entries(*map(np.array, zip(*arrows, strict=True))))
        return (self.first + self.change[self.states] @ (delayed * visits[:start]) / visits[start]) / s
