"""The compendium's one style of plot. A panel knows how to draw itself, and which numbers it draws."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

# Okabe and Ito's colours survive colour blindness; the dashes and markers survive grey print.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#000000"]
MARKERS = "os^Dv*"
_DASHES = ["-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (2, 3))]
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=_DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "font.size": 9.5,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.8,
    "text.parse_math": False,  # a machine may be called $x$
    "pdf.fonttype": 42,
}


@dataclass(frozen=True)
class Panel:
    """One set of axes: the function that draws on them, and the numbers that it plots."""

    draw: Callable[[Axes], None]
    numbers: pd.DataFrame
    title: str = ""
    height: float = 3.4  # inches


def render(panels: Sequence[Panel], kind: str = "png", dpi: int = 144) -> bytes:
    """The panels side by side, two to a row."""
    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    with mpl.rc_context({**mpl.rcParamsDefault, "backend": "agg", **_STYLE}):
        figure = Figure(
            ((6.4, 8.8)[columns - 1], rows * max(panel.height for panel in panels)), layout="tight"
        )
        for place, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place, title=panel.title)
            panel.draw(axes)
        picture = BytesIO()
        unstamped: dict[str, Any] = {"Software": None} if kind == "png" else {"CreationDate": None}
        figure.savefig(picture, format=kind, dpi=dpi, metadata=unstamped)
    return picture.getvalue()


def logarithmic(axis: Any) -> None:
    """Plain numbers on a logarithmic axis."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


def curves(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    title: str = "",
    printed: pd.DataFrame | None = None,
    marks: Mapping[str, float] | None = None,
    log: str = "",
) -> Panel:
    """A line for each column of `table` against its first column; `x` and `y` name the axes.

    `printed` has the same layout and is drawn as points. `marks` are labelled places on the x axis.
    `log` names the logarithmic axes: "x", "y" or "xy".
    """
    along, *names = table.columns
    marks = marks or {}

    def draw(axes: Axes) -> None:
        handles = [axes.plot(table[along], table[name])[0] for name in names]
        labels = [str(name) for name in names]
        for k, name in enumerate(names):
            if printed is not None and name in printed:
                look: dict[str, Any] = {
                    "color": COLOURS[k % 6],
                    "marker": MARKERS[k % 6],
                    "mfc": "white",
                    "ms": 5,
                }
                handles += axes.plot(printed.iloc[:, 0], printed[name], linestyle="none", **look)
                labels.append(f"{name}, printed")
        for k, (label, place) in enumerate(marks.items()):
            handles.append(
                axes.axvline(place, color="#555555", linewidth=1, linestyle=("-", ":", "--")[k % 3])
            )
            labels.append(label)
        for name in log:
            logarithmic(getattr(axes, f"{name}axis"))
        axes.set(xlabel=x, ylabel=y)
        if len(handles) > 4:  # too many to fit between the curves
            _legend_below(axes, handles, labels)
        elif len(handles) > 1:
            axes.legend(handles, labels)

    lines = {str(name): (table[along], table[name]) for name in names}
    if printed is not None:
        lines |= {f"{name}, printed": (printed.iloc[:, 0], printed[name]) for name in printed.columns[1:]}
    parts = [pd.DataFrame({"curve": name, "x": xs, "y": ys}) for name, (xs, ys) in lines.items()]
    if marks:
        parts.append(pd.DataFrame({"x": list(marks.values()), "curve": list(marks)}))
    numbers = pd.concat(parts)[["curve", "x", "y"]]
    return Panel(draw, numbers, title, 4.2 if numbers.curve.nunique() > 4 else 3.4)


def _legend_below(axes: Axes, *entries: Any) -> None:
    under = offset_copy(axes.transAxes, axes.get_figure(root=True), y=-0.45)
    axes.legend(*entries, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under, ncols=2)


def bars(values: Mapping[str, float] | pd.Series, x: str, *, title: str = "") -> Panel:
    """A labelled horizontal bar for each value, from the top down."""
    series = pd.Series(values, dtype=float)

    def draw(axes: Axes) -> None:
        drawn = axes.barh(range(len(series)), series, color=np.where(series < 0, COLOURS[1], COLOURS[0]))
        axes.bar_label(drawn, fmt="{:.3g}", padding=3, fontsize=8.5)
        axes.set_yticks(range(len(series)), [str(name) for name in series.index])
        axes.use_sticky_edges = bool((series >= 0).all())
        axes.margins(x=0.2)
        axes.locator_params("x", nbins=5)
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.set(xlabel=x)

    return Panel(draw, series.rename_axis("bar").reset_index(name="value"), title, 1.1 + 0.28 * len(series))


def intervals(table: pd.DataFrame, x: str, *, title: str = "") -> Panel:
    """For each row, the interval in `simulated`, `low` and `high`, and the other columns as points."""
    others = [name for name in table if name not in ("simulated", "low", "high")]

    def draw(axes: Axes) -> None:
        rows, axes.use_sticky_edges = np.arange(len(table)), False
        axes.barh(
            rows, table.high - table.low, 0.55, table.low, color="#bbbbbb", label="simulation, 95% interval"
        )
        for k, name in enumerate(others):
            axes.plot(
                table[name], rows, linestyle="none", marker=MARKERS[k], color=COLOURS[k], ms=5, label=name
            )
        axes.set_yticks(rows, [str(name) for name in table.index])
        axes.invert_yaxis()
        axes.set(xlabel=x)
        _legend_below(axes)

    return Panel(draw, table.rename_axis("row").reset_index(), title, 1.9 + 0.3 * len(table))


def sample_path(history: pd.DataFrame, states: Sequence[Any], regenerating: Collection[Any], x: str) -> Panel:
    """One simulated history as steps between `states`, with its regeneration points marked."""
    level = history.state.map({state: k for k, state in enumerate(states)})
    fresh = history.state.isin(regenerating)

    def draw(axes: Axes) -> None:
        axes.stairs(
            level, [*history.start, history.end.iloc[-1]], baseline=None, color="#555555", linewidth=1.3
        )
        axes.plot(history.start[fresh], level[fresh], "o", color=COLOURS[0], label="regeneration point")
        axes.plot(
            history.start[~fresh], level[~fresh], "X", color=COLOURS[1], ms=8, label="entered in mid-repair"
        )
        axes.set_yticks(range(len(states)), [str(state) for state in states])
        axes.margins(y=0.15)
        axes.invert_yaxis()
        axes.set(xlabel=x, ylabel="state")
        _legend_below(axes)

    return Panel(draw, history.assign(regenerates=fresh), height=2.7)
