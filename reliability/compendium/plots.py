"""The compendium's one style of plot. A panel knows how to draw itself, and which numbers it draws."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from numbers import Real
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.transforms import offset_copy

from reliability.compendium.tabulation import symbol
from reliability.messages import figure as number
from reliability.messages import unknown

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
    "legend.title_fontsize": 8.5,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.8,
    "text.parse_math": False,  # a machine may be called $x$
    "pdf.fonttype": 42,
}


@dataclass(frozen=True)
class Panel:
    """One set of axes, for `report.figure`.

    `draw` is a function that draws on Matplotlib axes, and `numbers` is the table of what it plots.
    `title` stands above the axes, and `height` is in inches. `alt` says what is drawn, for a reader who
    cannot see it.
    """

    draw: Callable[[Axes], None]
    numbers: pd.DataFrame
    title: str = ""
    height: float = 3.4
    alt: str = ""


def described(panels: Sequence[Panel]) -> str:
    """The alt text of a picture of these panels."""
    return " ".join(
        f"{panel.title}. " * bool(panel.title)
        + (panel.alt or f"A plot of {', '.join(map(str, panel.numbers.columns))}.")
        for panel in panels
    )


def _readers_fonts() -> dict[str, Any]:
    """The fonts that the reader has chosen, and Matplotlib's own for the letters that those lack."""
    lists = [f"font.{kind}" for kind in ("serif", "sans-serif", "cursive", "fantasy", "monospace")]
    chosen: Any = mpl.rcParams
    return {key: chosen[key] for key in lists} | {"font.family": [*chosen["font.family"], "DejaVu Sans"]}


def render(panels: Sequence[Panel], kind: str = "png", dpi: int = 144) -> bytes:
    """The panels side by side, two to a row."""
    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    with mpl.style.context(["default", _STYLE, _readers_fonts()]):
        figure = Figure(((6.4, 8.8)[columns - 1], rows * max(panel.height for panel in panels)), dpi=dpi)
        FigureCanvasAgg(figure)
        for place, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place, title=panel.title)
            panel.draw(axes)
        TightLayoutEngine().execute(figure)  # as the figure's own engine, it would have it drawn twice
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
    table: pd.DataFrame | Mapping[str, Any],
    x: str,
    y: str,
    *,
    title: str = "",
    printed: pd.DataFrame | None = None,
    marks: Mapping[str, float] | None = None,
    log: str = "",
    by: str | None = None,
    names: Mapping[str, str] | None = None,
    legend: str | None = None,
) -> Panel:
    """A panel with a line for each column of `table` against its first column; `x` and `y` name the axes.

    `table` is the result of a `sweep`, or any DataFrame, or a dict of columns.
    `by` names a second parameter of the sweep: each of its values gets a line.
    `names` gives words for the legend, as {column: words}, and `legend` gives it a heading.
    `printed` has the same layout as `table`, and is drawn as points.
    `marks` are labelled places on the x axis, as {label: x}. `title` stands above the axes.
    `log` names the logarithmic axes: "x", "y" or "xy".
    """
    lines = _lines(table, by, names or {})
    points = {} if printed is None else _lines(printed, by, names or {})
    marks = marks or {}

    def draw(axes: Axes) -> None:
        handles = [axes.plot(*line)[0] for line in lines.values()]
        labels = list(lines)
        for k, name in enumerate(lines):
            if name in points:
                look: dict[str, Any] = {
                    "color": COLOURS[k % 6],
                    "marker": MARKERS[k % 6],
                    "mfc": "white",
                    "ms": 5,
                }
                handles += axes.plot(*points[name], linestyle="none", **look)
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
            _legend_below(axes, handles, labels, title=legend)
        elif len(handles) > 1:
            axes.legend(handles, labels, title=legend)

    both = lines | {f"{name}, printed": line for name, line in points.items()}
    parts = [pd.DataFrame({"curve": name, "x": xs, "y": ys}) for name, (xs, ys) in both.items()]
    if marks:
        parts.append(pd.DataFrame({"x": list(marks.values()), "curve": list(marks)}))
    numbers = pd.concat(parts)[["curve", "x", "y"]]
    alt = [f"A plot of {y} against {x}.", *(_course(name, ys) for name, (_, ys) in lines.items())]
    alt += ["Points show the printed values."] * bool(points) + [f"Marked: {label}." for label in marks]
    return Panel(draw, numbers, title, 4.2 if numbers.curve.nunique() > 4 else 3.4, " ".join(alt))


def _lines(table: Any, by: str | None, names: Mapping[str, str]) -> dict[str, tuple[pd.Series, pd.Series]]:
    """The x and the y of each line, under its label."""
    table = pd.DataFrame(table)
    if by is None:
        along, *columns = table.columns
        return {str(names.get(name, name)): (table[along], table[name]) for name in columns}
    if by not in table:
        raise unknown("column", by, table.columns)
    lines: dict[str, tuple[pd.Series, pd.Series]] = {}
    for value, rows in table.drop_duplicates().groupby(by, sort=False):
        case = f"{names.get(by, symbol(by))} = {value:g}" if isinstance(value, Real) else str(value)
        found = _lines(rows.drop(columns=by), None, names)
        lines |= {f"{name}, {case}" if len(found) > 1 else case: line for name, line in found.items()}
    return lines


def _course(name: str, heights: pd.Series) -> str:
    """Where a line starts and ends, and any peak or trough between."""
    if not len(ys := pd.to_numeric(heights, errors="coerce").dropna().to_numpy(float)):
        return f"The line “{name}” is empty."
    first, last = number(ys[0]), number(ys[-1])
    turns = {"a peak": number(ys.max()), "a trough": number(ys.min())}
    between = "".join(f", with {turn} of {at}" for turn, at in turns.items() if at not in (first, last))
    return f"The line “{name}” goes from {first} to {last}{between}."


def _legend_below(axes: Axes, *entries: Any, title: str | None = None) -> None:
    under = offset_copy(axes.transAxes, axes.get_figure(root=True), y=-0.45)
    axes.legend(
        *entries, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under, ncols=2, title=title
    )


def bars(
    values: Mapping[str, float] | pd.Series | pd.DataFrame,
    x: str,
    *,
    title: str = "",
    names: Mapping[str, str] | None = None,
) -> Panel:
    """A panel with a horizontal bar for each of `values`, from the top down; `x` names the axis.

    `values` is {label: number}, a Series, or the result of `elasticities`.
    `names` gives words for the labels, as {label: words}. `title` stands above the axes.
    """
    if isinstance(values, pd.DataFrame):
        values = values.set_index("parameter").elasticity
    series = pd.Series(values, dtype=float).rename(names or {})

    def draw(axes: Axes) -> None:
        drawn = axes.barh(range(len(series)), series, color=np.where(series < 0, COLOURS[1], COLOURS[0]))
        axes.bar_label(drawn, _bar_labels(series), padding=3, fontsize=8.5)
        axes.set_yticks(range(len(series)), [str(name) for name in series.index])
        axes.use_sticky_edges = bool((series >= 0).all())
        axes.margins(x=0.2)
        axes.locator_params("x", nbins=5)
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.set(xlabel=x)

    alt = f"Bars of {x}: {'; '.join(f'{name}, {number(value)}' for name, value in series.items())}."
    numbers = series.rename_axis("bar").reset_index(name="value")
    return Panel(draw, numbers, title, 1.1 + 0.28 * len(series), alt)


def _bar_labels(values: pd.Series) -> list[str]:
    """Three digits each, so that near ties can be told apart. Counts and large values are written whole."""
    counts = (values == values.round()).all()
    return [f"{x + 0:,.0f}" if counts or x == 0 or abs(x) >= 99.95 else f"{x:#.3g}" for x in values]


def intervals(table: pd.DataFrame, x: str, *, title: str = "") -> Panel:
    """A panel that sets results against a simulation; `x` names the axis, and `title` stands above it.

    Each row of `table` is drawn as the interval in its columns `low` and `high`, as `simulated` gives them.
    Each other column but `simulated` is drawn as a point.
    """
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

    inside = {name: table[name].between(table.low, table.high).sum() for name in others}
    alt = [f"Simulated intervals of {x}, for: {'; '.join(map(str, table.index))}."]
    alt += [f"The point “{name}” lies inside {count} of the {len(table)}." for name, count in inside.items()]
    return Panel(draw, table.rename_axis("row").reset_index(), title, 1.9 + 0.3 * len(table), " ".join(alt))


def sample_path(history: pd.DataFrame, states: Sequence[Any], regenerating: Collection[Any], x: str) -> Panel:
    """A panel with one simulated history, as steps between the `states`; `x` names the time axis.

    `history` is a simulation's `.history()`. Entries to the states in `regenerating` are marked as
    regeneration points, and other entries with a cross.
    """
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

    alt = (
        f"One history of the plant, as steps between its states against {x}. "
        f"Of its {len(history)} entries to a state, {fresh.sum()} are marked as regeneration points."
    )
    return Panel(draw, history.assign(regenerates=fresh), height=2.7, alt=alt)
