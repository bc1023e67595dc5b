"""Plots of a log's fits and of a ranking, and a line's block diagram."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from reliability.compendium.plots import COLOURS, Panel, logarithmic
from reliability.drawing import Drawing, flow_chart
from reliability.logs.fitting import Fit
from reliability.logs.repair_laws import SCIPY_FAMILIES
from reliability.plant.line import Line

MOST_MACHINES, MOST_CHANGES, _MOST_POINTS = 6, 16, 200


def _short(name: str) -> str:
    return name if len(name) <= 30 else f"{name[:29]}…"


def fit_panels(fits: Sequence[Fit]) -> list[Panel]:
    """Failures and repairs side by side, for the machines that were longest out of work."""
    drawn = sorted(
        (found for found in fits if found.mtbf or found.mttr), key=lambda found: -found.history.repairs.sum()
    )
    return [
        panel(found)
        for found in drawn[:MOST_MACHINES]
        for panel, mean in ((_failures, found.mtbf), (_repairs, found.mttr))
        if mean
    ]


def _steps(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Some of the sorted `x`, each with the count of those up to it."""
    kept = np.unique(np.linspace(0, len(x) - 1, _MOST_POINTS).round().astype(int))
    return x[kept], kept + 1


def _failures(found: Fit) -> Panel:
    hours, count = _steps(found.history.running.cumsum())

    def draw(axes: Axes) -> None:
        axes.step([0, *hours], [0, *count], "-", where="post", color="black", linewidth=1, label="logged")
        axes.plot([0, hours[-1]], [0, count[-1]], "--", color=COLOURS[0], label="constant rate")
        axes.set(xlabel="running time (h)", ylabel="failures so far")
        axes.locator_params(axis="y", integer=True)
        axes.legend(loc="upper left")

    numbers = pd.DataFrame({"curve": "logged", "x": hours, "y": count.astype(float)})
    return Panel(draw, numbers, f"{_short(found.history.machine)}: failures", 2.4)


def _repairs(found: Fit) -> Panel:
    hours, count = _steps(np.sort(found.history.repairs))
    grid = np.geomspace(hours[0] / 1.5, hours[-1] * 1.5, 40)
    laws = {law.family: SCIPY_FAMILIES[law.family].cdf(grid, *law.parameters) for law in found.laws}
    laws = {family: cdf for family, cdf in laws.items() if family in (found.law, "exponential")}

    def draw(axes: Axes) -> None:
        shares = [0, *(count / count[-1]), 1]
        axes.step(
            [grid[0], *hours, grid[-1]], shares, "-", where="post", color="black", linewidth=1, label="logged"
        )
        for family, cdf in laws.items():
            best = family == found.law
            axes.plot(
                grid, cdf, "-" if best else ":", color=COLOURS[not best], label=family + ", best" * best
            )
        logarithmic(axes.xaxis)
        if grid[-1] < 100 * grid[0]:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.set(xlabel="repair time (h)", ylabel="share finished")
        axes.legend(loc="upper left")

    curves = [("logged", hours, count / count[-1]), *((family, grid, cdf) for family, cdf in laws.items())]
    numbers = pd.concat(pd.DataFrame({"curve": name, "x": x, "y": y}) for name, x, y in curves)
    return Panel(draw, numbers, f"{_short(found.history.machine)}: repairs", 2.4)


def gains_panel(table: pd.DataFrame) -> Panel:
    """The first rows of `ranking_confidence`, as medians with their ranges."""
    table = table.head(MOST_CHANGES)

    def draw(axes: Axes) -> None:
        rows = np.arange(len(table))
        axes.hlines(
            rows, table.low, table.high, color="#999999", linewidth=4, label="middle 95% of the draws"
        )
        axes.plot(table["median"], rows, "o", color=COLOURS[0], label="median")
        axes.axvline(0, color="black", linewidth=0.8)
        labels = (
            ", ".join(filter(None, (_short(name), change))) for name, change in table.iloc[:, :2].to_numpy()
        )
        axes.set_yticks(rows, list(labels))
        axes.invert_yaxis()
        axes.set(xlabel="hours saved a year")
        axes.legend(loc="lower right")

    return Panel(draw, table, height=1.3 + 0.25 * len(table))


def block_diagram(line: Line) -> Drawing:
    def block(position: int) -> str:
        machine = line.machines[position]
        details = ["cold standby"] * machine.cold + [f"stage needs {machine.needed}"] * (machine.needed > 1)
        return "\n".join([f"{machine.count} × " * (machine.count > 1) + _short(machine.name), *details])

    stages = [[block(position) for position in stage] for stage in line.stages]
    return flow_chart(*stages, direction="LR" if len(stages) <= 8 else "TB")
