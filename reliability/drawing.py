"""State diagrams as pictures, laid out by Graphviz."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import fill
from typing import Any, ClassVar

import numpy as np
import pygraphviz
import sympy as sp
from sympy.printing.pretty.pretty_symbology import pretty_symbol, pretty_use_unicode
from sympy.printing.str import StrPrinter

from reliability.diagram import Diagram, State
from reliability.kernel import regeneration_points
from reliability.laws.families import Exponential, General
from reliability.values import Value

_FEW = 14  # states
_PAGE = 9, 12  # inches across and down, into which a larger picture is shrunk
_LEGIBLE, _NARROW = 0.75, 12  # shrunk below this scale, it gets labels of this many letters a line
_MOST_SAID = 30  # items of one list in alt text
_FONT = {"fontname": "DejaVu Sans,sans-serif", "fontsize": 13}
# Shape and shade both differ, so that grey print loses nothing.
_KINDS = {
    "up": {"shape": "oval", "fillcolor": "#d9ecf7"},
    "down, not failed": {"shape": "hexagon", "fillcolor": "#fbf3c0"},
    "failed": {"shape": "box", "fillcolor": "#f2b999"},
}


@dataclass(frozen=True)
class Drawing:
    """A picture that displays in a notebook: a Graphviz graph in the DOT language, and its `alt` text."""

    dot: str
    alt: str = ""
    MOST_ARROWS: ClassVar[int] = 400

    def save(self, path: str | Path) -> None:
        """Write the picture to `path`, which ends in .svg, .png or .pdf."""
        kind = Path(path).suffix.lstrip(".").lower()
        Path(path).write_bytes(self._repr_svg_().encode() if kind == "svg" else self._render(kind))

    def _render(self, kind: str) -> bytes:
        graph = pygraphviz.AGraph(string=self.dot)
        graph.graph_attr["dpi"] = 192 if kind == "png" else 72
        with _own_fonts(), _quiet():
            return graph.draw(format=kind, prog="dot")

    def _scale(self) -> float:
        """By how much the picture is shrunk to fit the page."""
        inches = self._render("plain").split()[2:4]
        return min(1, *(room / float(size) for room, size in zip(_PAGE, inches, strict=True)))

    def _repr_svg_(self) -> str:
        svg = self._render("svg").decode().replace("\r\n", "\n")
        svg = re.sub(r"<!--.*?-->\n?", "", svg[svg.index("<svg") :], flags=re.DOTALL)
        return svg.replace("<svg", f'<svg role="img" aria-label="{escape(self.alt)}"', 1) if self.alt else svg

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> tuple[dict, dict]:
        return {"image/svg+xml": self._repr_svg_()}, {"image/svg+xml": {"alt": self.alt}}

    def __repr__(self) -> str:
        return "<Drawing>"


@contextmanager
def _own_fonts() -> Iterator[None]:
    """Lay text out in Matplotlib's font, so that a picture does not depend on the fonts installed."""
    import matplotlib

    folders = [Path(matplotlib.get_data_path(), "fonts", "ttf"), "/usr/share/fonts"]
    listed = "".join(f"<dir>{escape(str(folder))}</dir>" for folder in folders)
    with TemporaryDirectory() as folder:
        path = Path(folder, "fonts.conf")
        path.write_text(
            f'<fontconfig>{listed}<cachedir prefix="xdg">fontconfig</cachedir></fontconfig>', "utf-8"
        )
        ours = os.environ.setdefault("FONTCONFIG_FILE", str(path)) == str(path)
        try:
            yield
        finally:
            if ours:
                del os.environ["FONTCONFIG_FILE"]


@contextmanager
def _quiet() -> Iterator[None]:
    """Graphviz's Fontconfig warns, from C, of system files that it does not even use. Errors still raise."""
    saved, sink = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(sink, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(sink)


def new_graph(direction: str = "LR") -> pygraphviz.AGraph:
    """An empty Graphviz graph in the style of all the compendium's diagrams."""
    graph = pygraphviz.AGraph(
        directed=True, strict=False, rankdir=direction, nodesep=0.25, ranksep=0.4, **_FONT
    )
    graph.graph_attr.update(size="{},{}".format(*_PAGE), pad=0.1)
    graph.node_attr.update(style="filled", height=0.4, width=0.5, margin="0.08,0.04", **_FONT)
    graph.edge_attr.update(arrowsize=0.7, color="#555555", **_FONT)
    return graph


def text(words: object) -> str:
    """Users' words as part of a Graphviz HTML label, in which they stay text."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in str(words))
    return escape(printable).replace("\\", "\\\\").replace("\n", "<BR/>") or " "


def _small(words: str) -> str:
    return f'<BR/><FONT POINT-SIZE="11">{text(words)}</FONT>' if words else ""


def draw(
    diagram: Diagram, up: np.ndarray, failed: np.ndarray, notes: Mapping[State, str], direction: str
) -> Drawing:
    """The picture of `diagram`, with `notes` under the states. `up` and `failed` are masks of the states."""
    if len(diagram.source) > Drawing.MOST_ARROWS:
        raise ValueError(
            f"{len(diagram.source):,} arrows make no readable picture: the limit is {Drawing.MOST_ARROWS}."
        )
    if direction not in ("LR", "TB"):
        raise ValueError(f"The direction must be 'LR' or 'TB', not {direction!r}.")
    diagram.mask(list(notes))
    points = regeneration_points(diagram)
    kinds = np.where(up, "up", np.where(failed, "failed", "down, not failed"))
    alt = _described(diagram, kinds, points, notes)
    whole, wrapped = (Drawing(_dot(diagram, kinds, points, notes, direction, x), alt) for x in (999, _NARROW))
    if whole == wrapped or (scale := whole._scale()) > _LEGIBLE:
        return whole
    return wrapped if wrapped._scale() > scale else whole


def _dot(
    diagram: Diagram,
    kinds: np.ndarray,
    points: np.ndarray,
    notes: Mapping[State, str],
    direction: str,
    width: int,
) -> str:
    """The graph, with the names of states and events broken at spaces into lines of about `width` letters."""

    def name(words: object) -> str:
        lines = (
            fill(x, width, break_long_words=False, break_on_hyphens=False) for x in str(words).split("\n")
        )
        return text("\n".join(lines))

    graph = new_graph(direction)
    for i in sorted(range(diagram.size), key=lambda i: i != diagram.initial):
        state = diagram.states[i]
        lines = [str(notes.get(state, "")), *(f"[{clock} paused]" for clock in _paused_in(diagram, i))]
        label = f"<{name(state)}{''.join(map(_small, lines))}>"
        border = {"penwidth": 1.8} if points[i] else {"style": "filled,dashed"}
        graph.add_node(i, label=label, **_KINDS[kinds[i]], **border)
    arrows = defaultdict(list)
    for i, j, number in zip(diagram.source.tolist(), diagram.target.tolist(), diagram.label, strict=True):
        event, chance = diagram.labels[number]
        restart = _small(_restarts(diagram, event, i))
        arrows[i, j].append(name(_arrow_label(diagram, event, chance)) + restart)
    ends = Counter(state for pair in arrows for state in pair)
    # In a large diagram, a state that is only entered from one other and left back to it gets one
    # double arrow.
    spurs = {(i, j) for i, j in arrows if ends[j] == 2 < ends[i] and (j, i) in arrows and diagram.size > _FEW}
    for (i, j), labels in arrows.items():
        if (i, j) in spurs:
            graph.add_edge(i, j, label=f"< {', '.join(labels)} / {', '.join(arrows[j, i])} >", dir="both")
        elif (j, i) not in spurs:
            graph.add_edge(i, j, label=f"< {' <BR/> '.join(labels)} >")
    shapes = [f"{look['shape']}: {kind}" for kind, look in _KINDS.items() if kind in kinds]
    shapes.append(f"starts in {diagram.states[diagram.initial]}")
    marks = {
        "solid border: regeneration point": True,
        "dashed: not one": not points.all(),
        "↔: out / back": bool(spurs),
        "[ ] on an arrow: its chance": any(len(branches) > 1 for _, branches in diagram.forks),
    }
    key = shapes, [mark for mark, used in marks.items() if used]
    graph.graph_attr.update(label=f"< {''.join(_small(' · '.join(line)) for line in key)}>")
    return graph.string()


def _paused_in(diagram: Diagram, state: int) -> list[str]:
    return [diagram.names[clock] for clock, states in diagram.paused.items() if states[state]]


def _restarts(diagram: Diagram, event: int, state: int) -> str:
    """In words, the clocks that `event` sets back to zero when it fires in `state`."""
    names = [
        diagram.names[clock]
        for clock, events in diagram.restarted_by.items()
        if event in events
        and (diagram.running(clock)[state] or diagram.names[clock] in _paused_in(diagram, state))
    ]
    return f"restarts {', '.join(names)}" if names else ""


def _arrow_label(diagram: Diagram, event: int, chance: Value) -> str:
    time, label = diagram.times[event], diagram.names[event]
    if isinstance(time, Exponential) and not np.ndim(time.rate):
        label = plain(time.rate) if isinstance(time.rate, sp.Expr) else f"{label} {plain(time.rate)}"
    elif isinstance(time, General):
        label = plain(sp.Symbol(time.name))
    return label if np.ndim(chance) or chance == 1 else f"{label} [{plain(chance)}]"


def _described(diagram: Diagram, kinds: np.ndarray, points: np.ndarray, notes: Mapping[State, str]) -> str:
    """The alt text of a state diagram: its states by kind, and then the moves of each event."""
    states = diagram.states
    named = np.array([f"{state} ({notes[state]})" if state in notes else str(state) for state in states])
    lists = {kind.capitalize(): list(named[kinds == kind]) for kind in _KINDS}
    lists["Not regeneration points"] = [str(states[i]) for i in np.flatnonzero(~points)]
    said = [f"State diagram that starts in state {states[diagram.initial]}"]
    said += [f"{title}: {_some(items)}" for title, items in lists.items() if items]
    events = []
    for event, name in enumerate(diagram.names):
        ends = zip(*(end[diagram.event == event] for end in (diagram.source, diagram.target)), strict=True)
        words = f"{name} leads from {_some([f'{states[i]} to {states[j]}' for i, j in ends])}"
        if event in diagram.paused:
            words += (
                f", and is paused in {_some([str(states[i]) for i in np.flatnonzero(diagram.paused[event])])}"
            )
        if event in diagram.restarted_by:
            words += f", and is restarted by {_some([diagram.names[e] for e in diagram.restarted_by[event]])}"
        events += [words] * bool(diagram.running(event).any())
    return _sentences([*said, f"Arrows: {_some(events, '; ') or 'none'}"])


def _some(items: Sequence[str], comma: str = ", ") -> str:
    rest = len(items) - _MOST_SAID
    return comma.join(items[:_MOST_SAID]) + (f" and {rest} more" if rest > 0 else "")


def _sentences(parts: Sequence[str]) -> str:
    printable = "".join(c if c.isprintable() else " " for c in ". ".join(parts))
    return " ".join(printable.split()) + "."


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        before = pretty_use_unicode(True)  # SymPy's own choice depends on the terminal
        try:  # Only digits go below the line: Unicode lacks small forms of many letters.
            return "_".join(part and pretty_symbol(part) for part in re.split(r"_(?!\d)", symbol.name))
        finally:
            pretty_use_unicode(before)

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return sorted(expr.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())

    def _print_Float(self, number: Any) -> str:
        return f"{float(number):.4g}"


def plain(value: Value) -> str:
    """A formula in Unicode, with Greek letters and subscripts."""
    return _Printer().doprint(sp.sympify(value)).replace("**", "^").replace("*", "·")


def flow_chart(*stages: str | Sequence[str], direction: str = "LR") -> Drawing:
    """A block diagram of `stages` in series, from left to right ("LR") or down ("TB").

    A stage is the name of one block, or a list of blocks in parallel: `flow_chart("a", ["b", "c"])`.
    """
    graph = new_graph(direction)
    before: list[int] = []
    said = []
    for stage in stages:
        blocks = [stage] if isinstance(stage, str) else list(stage)
        nodes = list(range(len(graph), len(graph) + len(blocks)))
        for node, block in zip(nodes, blocks, strict=True):
            graph.add_node(node, label=f"<{text(block)}>", shape="box", fillcolor=_KINDS["up"]["fillcolor"])
        graph.add_edges_from([(i, j) for i in before for j in nodes])
        before = nodes
        said.append(" and ".join(map(str, blocks)) + " in parallel" * (len(blocks) > 1))
    return Drawing(
        graph.string(), _sentences([f"Block diagram of stages in series: {_some(said, ', then ')}"])
    )
