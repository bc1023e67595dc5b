"""Lines that are all or mostly in series, which can be solved at any length."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reliability.laws.families import with_mean
from reliability.plant.line import Line, Machine

_QUANTILES = 500


def _split(line: Line) -> tuple[list[Machine], list[Machine]]:
    """The machines whose every failure stops the line, and those of the stages with a spare."""
    alone: list[Machine] = []
    backed: list[Machine] = []
    for stage in line.stages:
        machines = [line.machines[position] for position in stage]
        (alone if sum(m.count for m in machines) == machines[0].needed else backed).extend(machines)
    return alone, backed


def _load(machines: list[Machine]) -> float:
    """Their hours of repair for each hour of running."""
    return sum(machine.count * machine.mttr / machine.mtbf for machine in machines)


def simplified(line: Line) -> Line:
    """A line with the same availability and MTSF, in which one machine stands for all that have no spare.

    Such a machine stops the line throughout its repair. If no other repair can go on meanwhile, nothing
    at all happens during it, so only the rate of these stops and their mean length have any effect.
    """
    alone, backed = _split(line)
    if not alone or min(line.crews, line.longest_queue) > 1:
        return line
    rate = sum(machine.count / machine.mtbf for machine in alone)
    mtbf, mttr = (1 / rate, _load(alone) / rate) if rate else (math.inf, 1.0)
    return replace(line, machines=(Machine(alone[0].name, mtbf, mttr, alone[0].stage), *backed))


def _only_spare(line: Line) -> Machine | None:
    """The row with the line's one spare, if no repair ever waits for a crew."""
    _, backed = _split(line)
    return backed[0] if len(backed) == 1 and line.longest_queue == 2 <= line.crews else None


def _spare_goes(row: Machine) -> float:
    """The rate at which a row with all its machines loses one."""
    return (row.needed if row.cold else row.count) / row.mtbf


def limits(line: Line) -> tuple[float, float]:
    """The least and the most that the unavailability can be. They are close for one spare and two crews."""
    if not (spare := _only_spare(line)):
        return 0.0, 1.0
    # The spare's stage stops the line if it fails again during a repair, and at most for the rest of that.
    mean_square = spare.mttr**2 * (1 + (float(spare.law != "fixed") if spare.cv is None else spare.cv) ** 2)
    least = _load(_split(line)[0])
    most = least + _spare_goes(spare) * spare.needed / spare.mtbf * mean_square / 2
    return least / (1 + least), most / (1 + most)


def unavailability(line: Line) -> float | None:
    """In closed form, for a line with no spare, or with one spare, two crews and exponential repairs."""
    alone, backed = _split(line)
    down = _load(alone)  # for each hour of running
    if backed:
        if not (spare := _only_spare(line)) or any(machine.law != "exponential" for machine in line.machines):
            return None
        # On the clock of running time, the spare is used up at one rate and comes back at another:
        # its repair ends either while the line runs, or during a stop for some other machine.
        goes = _spare_goes(spare)
        returns = 1 / spare.mttr + sum(m.count / m.mtbf * m.mttr / (m.mttr + spare.mttr) for m in alone)
        down += goes / (goes + returns) * spare.needed / spare.mtbf * spare.mttr / 2
    return down / (1 + down)


def is_series(line: Line) -> bool:
    """Whether each row is a stage of its own, with no spare."""
    return line.longest_queue == 1 and len(line.stages) == len(line.machines)


def spared(line: Line) -> np.ndarray:
    """The unavailability of a series `line` with a spare for each row in turn, quickly and nearly.

    With one crew, a repair law is taken at a few hundred quantiles. With more, it is taken to be exponential.
    """
    mtbf, mttr, count, cold = np.array([(m.mtbf, m.mttr, m.count, m.cold) for m in line.machines], float).T
    rate, goes = count / mtbf, (count + 1 - cold) / mtbf
    if line.crews == 1:
        # The line runs on during the repair until anything fails, and then waits for the rest of it.
        repairs = mttr[:, None] * [_quantiles(machine.law, machine.cv) for machine in line.machines]
        runs = -np.expm1(-rate.sum() * repairs).mean(axis=1) / rate.sum()
        own = goes / (1 + (goes - rate) * runs) * (mttr - runs)
    else:  # as in `unavailability`
        returns = 1 / mttr + (rate * mttr / np.add.outer(mttr, mttr)).sum(axis=1) - rate / 2
        own = goes / (goes + returns) * rate * mttr / 2
    down = rate @ mttr - rate * mttr + own
    return down / (1 + down)


@lru_cache(1000)
def _quantiles(law: str, cv: float | None) -> np.ndarray:
    """Equally likely times, with a mean of 1."""
    levels = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    times = np.ones(_QUANTILES) if law == "fixed" else with_mean(law, 1.0, cv).frozen().ppf(levels)
    return times / times.mean()
