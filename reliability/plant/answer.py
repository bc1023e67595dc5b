"""What a manager needs from an assessment, in a few sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from reliability.logs.fitting import Fit
from reliability.logs.log import Log
from reliability.messages import figure
from reliability.plant import observed
from reliability.plant.assessment import Assessment, Gain, implausible
from reliability.plant.line import Line
from reliability.tables.headers import listed
from reliability.tables.units import ASSUMED

_SAFE = 0.9  # of the draws


@dataclass(frozen=True)
class Answer:
    """The `advice`, the `facts` behind it, and any `cautions`. It displays in a notebook."""

    advice: str
    facts: list[str]
    cautions: list[str]

    def _repr_html_(self) -> str:
        facts = "".join(f"<li>{escape(fact)}</li>" for fact in self.facts)
        cautions = "".join(f"<p><b>Caution.</b> {escape(caution)}</p>" for caution in self.cautions)
        return (
            '<div class="answer tex2jax_ignore mathjax_ignore">'
            f"<p><b>{escape(self.advice)}</b></p><ul>{facts}</ul>{cautions}</div>"
        )

    def __repr__(self) -> str:
        return "\n".join([self.advice, *self.facts, *self.cautions])


def answer_of(
    line: Line,
    result: Assessment,
    log: Log | None = None,
    fits: Sequence[Fit] = (),
    sureness: pd.DataFrame | None = None,
    cautions: Sequence[str] = (),
) -> Answer:
    """What to fix first on a `line`, by the `result` of `assess`.

    With the `log`, its `fits` and the `sureness` from `ranking_confidence`, it also says what happened and
    how far the advice can be trusted. Your own `cautions` come before those that are found.
    """
    best, lost = result.ranking[0], result.hours_lost.value
    facts = [
        f"The model has the line stopped for {figure(lost)} of {result.hours_a_year:,.0f} hours a year, "
        f"or {figure(100 * result.unavailability.value, 2)}% of the time."
    ]
    if (logged := observed.hours_lost(line, fits)) is not None:
        facts[0] += f" By the log it stopped for {figure(logged)} hours a year."
    if log and (worst := log.machines.iloc[0]).down:
        facts.append(
            f"In the log, {worst.name} was down longest: {figure(worst.down)} hours, "
            f"in {worst.stops:,.0f} stop{'s' * int(worst.stops != 1)}."
        )
    found = [*cautions, *_doubts(log, fits), *implausible(line, result.unavailability.value)]
    found += observed.comparison(line, fits, lost)
    if best.hours.low <= 0:
        return Answer("No change is seen to save any hours.", facts, found)
    if sureness is not None:
        facts.append(_how_sure(best, sureness))
    upkeep = next(gain for gain in result.ranking if gain.action.startswith("10%"))
    if upkeep is not best and upkeep.hours.low > 0:
        facts.append(f"With no new machine or crew, the best change is {_named(upkeep)}, {_saving(upkeep)}.")
    return Answer(f"The change that gains most is {_named(best)}, {_saving(best)}.", facts, found)


def _named(gain: Gain) -> str:
    return f"{gain.action} for {gain.machine}" if gain.machine else gain.action


def _saving(gain: Gain) -> str:
    return f"which saves {'about ' * (not gain.exact)}{figure(gain.hours.value)} hours a year"


def _how_sure(best: Gain, sureness: pd.DataFrame) -> str:
    shares = sureness.set_index(["machine", "change"])["first of all"]
    share = shares[own := (best.machine or "", best.action)]
    said = f"The advice holds in {share:.0%} of the cases that the log leaves open, so it is "
    if share >= _SAFE:
        return f"{said}a safe choice."
    machine, action = shares.drop(own).idxmax()
    rival = _named(best._replace(machine=machine, action=action))
    return f"{said}not a sure choice. Its chief rival is {rival}, first in {shares[machine, action]:.0%}."


def _doubts(log: Log | None, fits: Sequence[Fit]) -> list[str]:
    """Those that could change the answer many times over."""
    units = log.units.items() if log else ()
    doubts = [
        f"The log names no unit for its {role} times, so they were read as {unit.name}."
        for role, unit in units
        if unit.source == ASSUMED
    ]
    if long := [found.history.machine for found in fits if found.long_entries]:
        doubts.append(f"A few long entries decide the figures of {listed(long)}. Check that they are real.")
    return doubts
