"""How sure a ranking is, when the mean times behind it come from a few logged stops."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reliability.logs.fitting import Fit
from reliability.plant import series
from reliability.plant.assessment import changes
from reliability.plant.joining import stand_in
from reliability.plant.line import Line, Machine
from reliability.plant.simulation import simulate
from reliability.tables.headers import plain

MOST_DRAWS = 10_000
_VARIANTS_AT_ONCE, _RUNS, _STEPS = 200, 50, 700


def ranking_confidence(line: Line, fits: Sequence[Fit], draws: int = 100, seed: int = 0) -> pd.DataFrame:
    """Rank the changes to a `line` again for each of `draws` sets of mean times that the log's `fits` allow.

    The draws follow the `seed`. A series line is worked out by formula. Any other is simulated briefly, which
    adds a little noise of its own. For each change, the table has the median and the middle 95% of the hours
    saved a year, and the shares of the draws in which it came first: of all changes, and of its own kind.
    """
    if not 20 <= draws <= MOST_DRAWS:
        raise ValueError(f"The number of draws must be from 20 to {MOST_DRAWS:,}, not {draws}.")
    rng, options = np.random.default_rng(seed), changes(line)
    by_name = {plain(found.history.machine): found for found in fits}
    plausible = [
        _plausible(machine, by_name.get(plain(machine.name)), draws, rng) for machine in line.machines
    ]
    lines = [replace(line, machines=machines) for machines in zip(*plausible, strict=True)]
    hours = line.hours_a_year * (
        np.array([*map(_in_series, lines)]) if series.is_series(line) else _simulated(lines, rng)
    )
    saved = pd.DataFrame(hours[:, :1] - hours[:, 1:]).T.round(9)
    actions = np.array([option.action for option in options])
    table = pd.DataFrame({"machine": [option.machine or "" for option in options], "change": actions})
    table[["median", "low", "high"]] = saved.quantile([0.5, 0.025, 0.975], axis=1).T.map(
        lambda x: float(f"{x:.4g}")
    )
    table["first of all"] = ((saved == saved.max()) & (saved > 0)).mean(axis=1)
    table["first of its kind"] = ((saved == saved.groupby(actions).transform("max")) & (saved > 0)).mean(
        axis=1
    )
    return table.sort_values("median", ascending=False, kind="stable", ignore_index=True)


def _in_series(line: Line) -> np.ndarray:
    """The unavailability of the `line`, and then with each of its `changes`."""
    loads = np.array([machine.count * machine.mttr / machine.mtbf for machine in line.machines])
    better = 1 - 1 / (1 + loads.sum() - 0.1 * loads)  # by fewer failures or by faster repair alike
    now = [1 - 1 / (1 + loads.sum())]
    return np.concatenate([now, np.column_stack([better, better, series.spared(line)]).ravel(), now])


def _simulated(lines: list[Line], rng: np.random.Generator) -> np.ndarray:
    """As `_in_series`, with a row for each of any `lines`."""
    width = len(changes(lines[0])) + 1
    batch, down = max(1, _VARIANTS_AT_ONCE // width), []
    for first in range(0, len(lines), batch):
        variants = [one for x in lines[first : first + batch] for one in (x, *(c.line for c in changes(x)))]
        totals = simulate(variants, _RUNS, _STEPS, int(rng.integers(2**32)))
        lost = totals.lost.sum(axis=0)
        down.append((lost / (lost + totals.running.sum())).reshape(-1, width))
    return np.vstack(down)


def _plausible(machine: Machine, found: Fit | None, draws: int, rng: np.random.Generator) -> list[Machine]:
    """A Latin hypercube over the confidence limits. A mean that is not from the log stays as it is."""
    levels = [(rng.permutation(draws) + 0.5) / draws for _ in range(2)]
    from_log = found and (found.mtbf or machine.mtbf == stand_in(found)) and found.history.running_hours
    mtbf = found.mtbf_quantile(levels[0]) if found and from_log else [machine.mtbf] * draws
    mttr = found.mttr_quantile(levels[1]) if found and found.mttr else [machine.mttr] * draws
    return [replace(machine, mtbf=float(up), mttr=float(out)) for up, out in zip(mtbf, mttr, strict=True)]
