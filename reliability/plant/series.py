"""Lines that are all or mostly in series, which can be solved at any length."""

import math
from dataclasses import replace

from reliability.plant.line import Line, Machine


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


def unavailability(line: Line) -> float | None:
    """In closed form, for a line with no spare, or with one spare, two crews and exponential repairs."""
    alone, backed = _split(line)
    down = _load(alone)  # for each hour of running
    if backed:
        exponential = all(machine.law == "exponential" for machine in line.machines)
        if not (exponential and len(backed) == 1 and line.longest_queue == 2 <= line.crews):
            return None
        (spare,) = backed
        # On the clock of running time, the spare is used up at one rate and comes back at another:
        # its repair ends either while the line runs, or during a stop for some other machine.
        goes = (spare.needed if spare.cold else spare.count) / spare.mtbf
        returns = 1 / spare.mttr + sum(m.count / m.mtbf * m.mttr / (m.mttr + spare.mttr) for m in alone)
        down += goes / (goes + returns) * spare.needed / spare.mtbf * spare.mttr / 2
    return down / (1 + down)
