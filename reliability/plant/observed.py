"""The hours that a line lost by its log, against which the model's are held."""

from collections.abc import Sequence

import numpy as np

from reliability.logs.fitting import Fit
from reliability.logs.stops import Entries, History, Window
from reliability.messages import figure
from reliability.plant.line import Line
from reliability.tables.headers import plain

_FAR = 1.5  # times


def hours_lost(line: Line, fits: Sequence[Fit]) -> float | None:
    """The hours a year in which the log has some stage short of machines, if it can tell."""
    logged = {plain(found.history.machine): found.history for found in fits}
    own = {n: logged[plain(m.name)] for n, m in enumerate(line.machines) if plain(m.name) in logged}
    if not any(len(history.repairs) for history in own.values()):
        return None
    if any(line.machines[position].count > 1 for position in own):  # the log does not say which was down
        return None
    window = fits[0].history.window
    if window and window.end > window.start:
        return line.hours_a_year * _share_stopped(line, own, window)
    return None  # durations do not show which stops overlap


def _share_stopped(line: Line, own: dict[int, History], window: Window) -> float:
    stopped = []
    for stage in line.stages:
        spares = sum(line.machines[position].count for position in stage) - line.machines[stage[0]].needed
        stops = [own[position].entries.merged().within(window) for position in stage if position in own]
        stopped.append(_more_than(spares, [stop.where(stop.end > stop.start) for stop in stops]))
    whole = _more_than(0, stopped)
    return float((whole.end - whole.start).sum() / (window.end - window.start))


def _more_than(count: int, stretches: Sequence[Entries]) -> Entries:
    """The times at which more than `count` of the stretches overlap."""
    starts, ends = (
        np.concatenate([[], *(getattr(one, side) for one in stretches)]) for side in ("start", "end")
    )
    moments = np.append(starts, ends)
    order = np.argsort(moments, kind="stable")
    over = np.flatnonzero(np.repeat([1, -1], len(starts))[order].cumsum() > count)
    return Entries(over, moments[order][over], moments[order][over + 1])


def comparison(line: Line, fits: Sequence[Fit], modelled: float) -> list[str]:
    """A note if the `modelled` hours lost a year are far from the log's."""
    logged = hours_lost(line, fits)
    if logged is None or logged / _FAR <= modelled <= logged * _FAR or abs(modelled - logged) < 1:
        return []
    why = (
        "The plant may have more crews than the model, or one cause may stop several machines at once"
        if modelled > logged
        else "A few stops may decide the log's figure, or machines that back each other up may fail together"
    )
    return [
        f"The model loses {figure(modelled)} h a year, far from the {figure(logged)} h a year that the log "
        f"shows for the same line. {why}. Check the stages and crews before acting on the ranking."
    ]


def verdict(line: Line, fits: Sequence[Fit], modelled: float) -> str:
    """How the `modelled` hours lost a year compare with the log's, whether near or far."""
    if (logged := hours_lost(line, fits)) is None:
        return "No log shows when this line stood still, so the model cannot be checked against one."
    near = f"The model loses {figure(modelled)} h a year, which is near the log's {figure(logged)} h."
    return "".join(comparison(line, fits, modelled)) or near
