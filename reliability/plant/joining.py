"""A line made from a log's fits: in series, or arranged as a sheet says."""

from collections.abc import Sequence
from dataclasses import replace

from reliability.logs.fitting import Fit
from reliability.plant.line import MOST_CV, Line, Machine
from reliability.tables.headers import plain


def line_from(fits: Sequence[Fit], layout: Line | None = None, crews: int = 1) -> tuple[Line, list[str]]:
    """The line, and notes. The log's times replace those of `layout`; machines that it lacks go in series."""
    machines = {plain(machine.name): machine for machine in (layout.machines if layout else ())}
    logged = {plain(found.history.machine): found for found in fits}
    if machines and logged and not machines.keys() & logged.keys():
        raise ValueError(
            f"The log and the sheet have no machine in common: one has {fits[0].history.machine!r}, "
            f"the other {next(iter(machines.values())).name!r}. Spell the names alike, or give one file."
        )
    remarks: dict[str, list[str]] = {
        "Not in the log, so the sheet's times stand": [
            m.name for key, m in machines.items() if fits and key not in logged
        ]
    }
    for key, found in logged.items():
        name = found.history.machine
        if key in machines:
            machines[key] = _with_times(machines[key], found)
            if machines[key].count > 1:
                remarks.setdefault("Counted more than once, but the log is taken to follow one", []).append(
                    name
                )
        elif found.mtbf and found.mttr:
            machines[key] = _with_times(Machine(name, found.mtbf, found.mttr, stage=name), found)
            if layout:
                remarks.setdefault("Not in the sheet, so put in series", []).append(name)
        else:
            remarks.setdefault("Left out for want of an MTBF or MTTR, which flatters the line", []).append(
                name
            )
    if not machines:
        raise ValueError(
            "No sheet can be made, for no machine has both a running time and a repair time in the log. "
            "That takes two stops, or a column of running times."
        )
    notes = [f"{remark}: {', '.join(map(repr, names))}." for remark, names in remarks.items() if names]
    return Line(tuple(machines.values()), crews), notes


def _with_times(machine: Machine, found: Fit) -> Machine:
    if found.mtbf:
        machine = replace(machine, mtbf=found.mtbf)
    if found.mttr and found.law:
        cv = None if found.law in ("exponential", "fixed") else min(max(found.cv or 0, 0.01), MOST_CV)
        machine = replace(machine, mttr=found.mttr, law=found.law, cv=cv)
    return machine
