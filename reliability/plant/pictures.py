"""Plots of a log, of its fits and of a ranking, and a line's diagrams."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from reliability.compendium.plots import COLOURS, Panel, logarithmic
from reliability.drawing import Drawing, flow_chart, new_graph, text
from reliability.logs.fitting import Fit
from reliability.logs.repair_laws import SCIPY_FAMILIES
from reliability.messages import figure
from reliability.plant.diagram import obstacle, outline
from reliability.plant.line import Line
from reliability.plant.wording import with_the_rest

MOST_MACHINES, MOST_CHANGES, _MOST_POINTS = 6, 16, 200
_MOST_BARS, _MOST_STATES, _MOST_STAGES, _MOST_ABREAST = 12, 24, 15, 6  # that stay legible


def _short(name: str) -> str:
    return name if len(name) <= 30 else f"{name[:29]}…"


def pareto_panel(totals: pd.DataFrame) -> Panel:
    """A log's `machines` or `causes` as bars of down time, or of stops if it has none, the worst first."""
    measure, label = ("down", "hours down") if totals.down.any() else ("stops", "stops")
    shown = with_the_rest(totals, _MOST_BARS).rename_axis(kind := str(totals.index.name))
    shown = shown.assign(**{"share so far": shown[measure].cumsum() / shown[measure].sum()})

    def draw(axes: Axes) -> None:
        rows = np.arange(len(shown))
        colours = [COLOURS[0] if name in totals.index else "#999999" for name in shown.index]
        bars = axes.barh(rows, shown[measure], color=colours)
        axes.bar_label(bars, [f"{n:,} stop{'s' * (n != 1)}" for n in shown.stops], padding=3)
        axes.set_yticks(rows, [_short(name) for name in shown.index])
        axes.set(xlabel=label, xlim=(0, 1.25 * shown[measure].max()), ylim=(len(rows) - 0.4, -0.6))
        axes.grid(False, axis="y")
        right = axes.secondary_yaxis("right", ylabel="share, with those above")
        right.set_yticks(rows, [f"{share:.0%}" for share in shown["share so far"]])

    worst = f"{shown.index[0]} comes first, with {shown['share so far'].iloc[0]:.0%} of the whole"
    alt = f"Pareto chart of the {label} for each {kind}. {worst}."
    return Panel(draw, shown.reset_index(), f"By {kind}", max(2.4, 1.2 + 0.27 * len(shown)), alt)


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
    end = found.history.running_hours

    def draw(axes: Axes) -> None:
        axes.step(
            [0, *hours, end],
            [0, *count, count[-1]],
            "-",
            where="post",
            color="black",
            linewidth=1,
            label="logged",
        )
        axes.plot([0, end], [0, count[-1]], "--", color=COLOURS[0], label="constant rate")
        axes.set(xlabel="running time (h)", ylabel="failures so far")
        axes.locator_params(axis="y", integer=True)
        axes.legend(loc="upper left")

    numbers = pd.DataFrame({"curve": "logged", "x": hours, "y": count.astype(float)})
    alt = (
        f"Steps that rise to {count[-1]} failures in {figure(end)} hours of running, beside a straight line."
    )
    return Panel(draw, numbers, f"{_short(found.history.machine)}: failures", 2.4, alt)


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
    alt = f"The share of repairs finished by each time, from {figure(hours[0])} to {figure(hours[-1])} hours."
    return Panel(draw, numbers, f"{_short(found.history.machine)}: repairs", 2.4, alt)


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
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)

    first = table.iloc[0]
    alt = (
        f"The hours a year that each change saves. {first.machine} {first.change} comes first, "
        f"with {figure(first.low)} to {figure(first.high)}."
    )
    return Panel(draw, table, height=1.3 + 0.25 * len(table), alt=alt)


def state_diagram(line: Line) -> Drawing | None:
    """The states of a `line` by name, without the rates that would crowd them. None if there are too many."""
    if obstacle(line, _MOST_STATES):
        return None
    graph, states = new_graph(), list(outline(line))
    graph.graph_attr.update(ranksep=1.1, nodesep=0.15)
    number = {queue: n for n, (queue, _, _) in enumerate(states)}
    for queue, up, _ in states:
        names = [
            _short(line.machines[job[0]].name) + " waits" * (n >= line.crews) for n, job in enumerate(queue)
        ]
        look = {"shape": "oval", "fillcolor": "#d9ecf7"} if up else {"shape": "box", "fillcolor": "#f2b999"}
        label = text("\n".join(names) or "all working")
        graph.add_node(number[queue], label=f"<{label}>", **look)
    for queue, _, ways in states:
        for what, after in ways:
            look = {} if what == "fails" else {"style": "dashed", "constraint": "false", "color": COLOURS[0]}
            graph.add_edge(number[queue], number[after], **look)
    key = "oval: the line runs · box: it is stopped · solid arrow: a failure · dashed: a repair ends"
    graph.graph_attr.update(label=key, labelloc="t", fontsize=11)
    stopped = sum(not up for _, up, _ in states)
    alt = f"State diagram of the repair queue. The line is stopped in {stopped} of {len(states)} states."
    return Drawing(graph.string(), alt)


def fits_a_page(line: Line) -> bool:
    """Whether the `line` has a block diagram that can be read."""
    return len(line.stages) <= _MOST_STAGES and max(map(len, line.stages)) <= _MOST_ABREAST


def block_diagram(line: Line) -> Drawing:
    def block(position: int) -> str:
        machine = line.machines[position]
        details = ["cold standby"] * machine.cold + [f"stage needs {machine.needed}"] * (machine.needed > 1)
        return "\n".join([f"{machine.count} × " * (machine.count > 1) + _short(machine.name), *details])

    stages = [[block(position) for position in stage] for stage in line.stages]
    return flow_chart(*stages, direction="LR" if len(stages) <= 6 else "TB")
