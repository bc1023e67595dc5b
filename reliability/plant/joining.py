"""A line made from a log's fits: in series, or arranged as a sheet says."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliability.logs.fitting import Fit
from reliability.messages import figure
from reliability.plant.line import MOST_CV, Line, Machine
from reliability.tables.headers import listed, plain


def line_from(fits: Sequence[Fit], layout: Line | None = None, crews: int = 1) -> tuple[Line, list[str]]:
    """The line with the times of these `fits` and so many `crews`, and notes on what had to be assumed.

    The machines are arranged as in `layout`, a line read from a sheet. Those that it lacks go in series.
    """
    line, notes = draft_from(fits, layout)
    if any(math.isnan(machine.mttr) for machine in line.machines):
        raise ValueError(
            "The log has no repair times. Write a sheet from it with `reliability fit LOG --out SHEET`, "
            "fill in each MTTR there, and give that sheet too."
        )
    return replace(line, crews=crews), notes


def draft_from(fits: Sequence[Fit], layout: Line | None = None) -> tuple[Line, list[str]]:
    """As `line_from`, but with NaN for the MTTRs if the log has no repair times at all."""
    machines = {plain(machine.name): machine for machine in (layout.machines if layout else ())}
    logged = {plain(found.history.machine): found for found in fits}
    if machines and logged and not machines.keys() & logged.keys():
        raise ValueError(
            f"The log and the sheet have no machine in common: one has {fits[0].history.machine!r}, "
            f"the other {next(iter(machines.values())).name!r}. Spell the names alike, or give one file."
        )
    repairs = np.concatenate([[], *(found.history.repairs for found in fits)])
    usual = float(repairs.mean()) if len(repairs) else math.nan
    remarks: dict[str, list[str]] = defaultdict(list)
    for key in (key for key in machines if fits and key not in logged):
        remarks["Not in the log, so the sheet's times stand"].append(machines[key].name)
    for key, found in logged.items():
        name = found.history.machine
        if key in machines:
            machines[key] = _with_times(machines[key], found)
            said = {
                "Counted more than once, but the log is taken to follow one": machines[key].count > 1,
                "The log gives no MTBF, so the sheet's stands": not found.mtbf,
            }
        elif found.history.running_hours:
            machines[key] = _with_times(Machine(name, stand_in(found), usual, stage=name), found)
            stopped = bool(found.history.stops)
            said = {
                "Not in the sheet, so put in series": bool(layout),
                "With no stop counted but one logged, the hours run stand for the MTBF": stopped
                and not found.mtbf,
                "With no stop in the period, taken never to fail": not stopped,
                f"With no repair time, given the log's mean of {figure(usual)} h": usual > 0
                and not found.mttr,
            }
        else:
            said = {"Left out for want of a running time, which flatters the line": True}
        for remark in filter(said.get, said):
            remarks[remark].append(name)
    if not machines:
        raise ValueError(
            "No sheet can be made, for no machine has a running time in the log. "
            "Give the period observed with --from and --to, or name a column of running times with --running."
        )
    notes = [f"{remark}: {listed(names, 10)}." for remark, names in remarks.items()]
    year = fits[0].history.hours_a_year if fits else layout.hours_a_year if layout else 0
    return Line(tuple(machines.values()), hours_a_year=year), notes


def stand_in(found: Fit) -> float:
    """The MTBF of a machine that has no stop to count: it failed once in the hours that it ran, or never."""
    return found.history.running_hours if found.history.stops else math.inf


def _with_times(machine: Machine, found: Fit) -> Machine:
    if found.mtbf:
        machine = replace(machine, mtbf=found.mtbf)
    if found.mttr and found.law:
        cv = None if found.law in ("exponential", "fixed") else min(max(found.cv or 0, 0.01), MOST_CV)
        machine = replace(machine, mttr=found.mttr, law=found.law, cv=cv)
    return machine
