"""A line's measures and the changes that would gain most: exact where that is quick, else simulated."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliability.logs.stops import HOURS_A_YEAR
from reliability.messages import figure
from reliability.plant import estimates, series
from reliability.plant.exact import NotExact, solve
from reliability.plant.line import Line
from reliability.plant.simulation import Totals, effort, simulate
from reliability.simulation import Estimate
from reliability.tables.headers import listed

_SECONDS_FOR_THE_LINE, _SECONDS_FOR_ALL_CHANGES = 1.5, 3.0
_EFFORT = 5e7  # a second or two of simulation
_FEWEST_STEPS, _MOST_STEPS = 1_500, 6_000
_FEW = 100


class Change(NamedTuple):
    machine: str | None
    action: str
    line: Line


class Gain(NamedTuple):
    """The hours a year that a change saves. An exact figure's interval has no width."""

    machine: str | None
    action: str
    hours: Estimate
    exact: bool


@dataclass(frozen=True)
class Assessment:
    """`simulated_because` is None where unavailability and MTSF are exact. The best change comes first."""

    unavailability: Estimate
    mtsf: Estimate
    simulated_because: str | None
    ranking: list[Gain]
    notes: list[str]
    hours_a_year: float = HOURS_A_YEAR

    @property
    def availability(self) -> Estimate:
        down = self.unavailability
        return Estimate(1 - down.value, 1 - down.high, 1 - down.low)

    @property
    def hours_lost(self) -> Estimate:
        return _times(self.hours_a_year, self.unavailability)


def changes(line: Line) -> list[Change]:
    """What could be done to a line. A spare stands by as its machine does, hot or cold."""
    options = [
        Change(machine.name, action, line.changed(position, **change))
        for position, machine in enumerate(line.machines)
        for action, change in (
            ("10% fewer failures", {"mtbf": machine.mtbf / 0.9}),
            ("10% faster repair", {"mttr": machine.mttr * 0.9}),
            ("one more spare", {"count": machine.count + 1}),
        )
    ]
    return [*options, Change(None, "one more crew", replace(line, crews=line.crews + 1))]


def assess(line: Line, seed: int = 0) -> Assessment:
    """The availability, MTSF and hours lost of a `line`, and its `ranking` of changes by the hours they save.

    What cannot be solved quickly is simulated, from this `seed`, and has a 95% interval.
    """
    if seed < 0:
        raise ValueError(f"The seed must be 0 or more, not {seed}.")
    options, reason, notes = changes(line), None, []
    gains: dict[Change, Estimate] = {}
    if line.crews >= line.longest_queue:
        gains[options[-1]] = _exactly(0.0)  # no machine ever waits
    try:
        down, mtsf = map(_exactly, solve(line, _SECONDS_FOR_THE_LINE, with_mtsf=True))
    except NotExact as why:
        reason, totals = str(why), _simulate([line], _EFFORT / 2, seed)
        down, mtsf = estimates.unavailability(totals, line), estimates.mtsf(totals)
    for option in options if not reason else ():
        with suppress(NotExact):
            if option not in gains:
                (after,) = solve(option.line, _SECONDS_FOR_ALL_CHANGES / len(options))
                gains[option] = _exactly(down.value - after)

    if simulated := [option for option in options if option not in gains]:
        share = max(len(simulated) / len(options), 0.25)
        totals = _simulate([line, *(option.line for option in simulated)], share * _EFFORT, seed)
        for n, option in enumerate(simulated, 1):
            least, most = series.limits(option.line)
            gains[option] = _within(estimates.gain(totals, n, down), down.low - most, down.high - least)
        notes = _doubts(line, totals)
    ranking = [
        Gain(option.machine, option.action, _times(line.hours_a_year, gains[option]), option not in simulated)
        for option in options
    ]
    # Rounded, so that the order of ties does not hang on the last bit.
    ranking.sort(key=lambda gain: -float(f"{gain.hours.value:.7g}"))
    notes += implausible(line, down.value) + _losses(line, ranking)
    return Assessment(down, mtsf, reason, ranking, notes, line.hours_a_year)


def _exactly(value: float) -> Estimate:
    return Estimate(float(value), float(value), float(value))


def _within(found: Estimate, least: float, most: float) -> Estimate:
    """A simulated figure, or the limits that are known for it if they say more."""
    if most - least < found.high - found.low:
        return Estimate((least + most) / 2, least, most)
    return found


def _times(hours: float, share: Estimate) -> Estimate:
    return Estimate(hours * share.value, hours * share.low, hours * share.high)


def implausible(line: Line, down: float) -> list[str]:
    """Figures that more often come from a wrong unit or a raw log than from a real line."""
    if slow := [machine.name for machine in line.machines if machine.mttr > machine.mtbf]:
        return [
            f"The MTTR is longer than the MTBF for {listed(slow)}, which is rare in a real plant. Check the "
            "units. If the times come from a log, look for entries that were left open or are no failures."
        ]
    if down > 0.5:
        return [
            f"The line is stopped {down:.0%} of the time, which is rare in a real plant. Check the units, "
            "and that every stage does stop the whole line."
        ]
    return []


def _losses(line: Line, ranking: list[Gain]) -> list[str]:
    """Why a spare can lose hours."""
    losing = [gain for gain in ranking[::-1] if gain.action == "one more spare" and gain.hours.high < -1e-6]
    if not losing:
        return []
    crews = "the one crew" if line.crews == 1 else "a crew"
    return [
        f"One more spare loses hours for {listed([str(gain.machine) for gain in losing])} "
        f"({'up to ' * (len(losing) > 1)}{figure(-losing[0].hours.value)} h a year). With a spare, the line "
        f"runs on during that machine's repair, which ties up {crews}. Other machines then fail, and wait "
        "with the line stopped. One more crew would avoid that, as would a crew that breaks off a job."
    ]


def _simulate(variants: list[Line], work: float, seed: int) -> Totals:
    failures = work / effort(variants)
    runs = int(np.clip(failures / 2000, 40, 600))
    return simulate(variants, runs, int(np.clip(failures / runs, _FEWEST_STEPS, _MOST_STEPS)), seed)


def _doubts(line: Line, totals: Totals) -> list[str]:
    """What would make the simulation's intervals too narrow."""
    notes = []
    if not totals.stops_seen:
        notes.append("The line stops too rarely for the simulated gains to be more than bounds.")
    elif estimates.is_rough(totals):
        notes.append("The simulated figures rest on a few rare stops, and their intervals may be too narrow.")
    seen = zip(line.machines, totals.failures_seen, strict=True)
    if rare := [machine.name for machine, count in seen if count < _FEW and machine.mtbf < np.inf]:
        notes.append(f"The simulation saw few failures of {listed(rare)}, and may misjudge their part.")
    if not totals.settled:
        notes.append("The simulated runs are short for this line, and may understate its losses.")
    return notes
