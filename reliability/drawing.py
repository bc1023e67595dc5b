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
from typing import Any, ClassVar

import numpy as np
import pygraphviz
import sympy as sp
from sympy.printing.conventions import split_super_sub
from sympy.printing.pretty.pretty_symbology import greek_unicode
from sympy.printing.str import StrPrinter

from reliability.diagram import Diagram, State
from reliability.kernel import Regeneration
from reliability.laws.families import Exponential, General
from reliability.values import Value

_FEW = 14  # states
_FONT = {"fontname": "DejaVu Sans,sans-serif", "fontsize": 12}
# Shape and shade both differ, so that grey print loses nothing.
_KINDS = {
    "up": {"shape": "oval", "fillcolor": "#d9ecf7"},
    "down, not failed": {"shape": "hexagon", "fillcolor": "#fbf3c0"},
    "failed": {"shape": "box", "fillcolor": "#f2b999"},
}


@dataclass(frozen=True)
class Drawing:
    """A Graphviz graph in the DOT language. It displays in a notebook."""

    dot: str
    MOST_ARROWS: ClassVar[int] = 400

    def save(self, path: str | Path) -> None:
        """Write an .svg, .png or .pdf file."""
        kind = Path(path).suffix.lstrip(".").lower()
        Path(path).write_bytes(self._repr_svg_().encode() if kind == "svg" else self._render(kind))

    def _render(self, kind: str) -> bytes:
        graph = pygraphviz.AGraph(string=self.dot)
        graph.graph_attr["dpi"] = 192 if kind == "png" else 72
        with _own_fonts(), _quiet():
            return graph.draw(format=kind, prog="dot")

    def _repr_svg_(self) -> str:
        svg = self._render("svg").decode().replace("\r\n", "\n")
        return re.sub(r"<!--.*?-->\n?", "", svg[svg.index("<svg") :], flags=re.DOTALL)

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
    graph = pygraphviz.AGraph(
        directed=True, strict=False, rankdir=direction, nodesep=0.25, ranksep=0.4, **_FONT
    )
    graph.graph_attr.update(size="9,12", pad=0.1)
    graph.node_attr.update(style="filled", height=0.4, width=0.5, margin="0.08,0.04", **_FONT)
    graph.edge_attr.update(arrowsize=0.7, color="#555555", **_FONT)
    return graph


def text(words: object) -> str:
    """Users' words as part of a Graphviz HTML label, in which they stay text."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in str(words))
    return escape(printable).replace("\\", "\\\\").replace("\n", "<BR/>") or " "


def draw(
    diagram: Diagram, up: np.ndarray, failed: np.ndarray, notes: Mapping[State, str], direction: str
) -> Drawing:
    if len(diagram.source) > Drawing.MOST_ARROWS:
        raise ValueError(
            f"{len(diagram.source):,} arrows make no readable picture: the limit is {Drawing.MOST_ARROWS}."
        )
    if direction not in ("LR", "TB"):
        raise ValueError(f"The direction must be 'LR' or 'TB', not {direction!r}.")
    diagram.mask(list(notes))
    try:
        points = Regeneration.of(diagram).points
    except ValueError:  # it can still be drawn and simulated
        points = np.zeros(diagram.size, bool)
    graph = new_graph(direction)
    kinds = np.where(up, "up", np.where(failed, "failed", "down, not failed"))
    for i in sorted(range(diagram.size), key=lambda i: i != diagram.initial):
        state = diagram.states[i]
        note = f'<BR/><FONT POINT-SIZE="10">{text(notes[state])}</FONT>' if state in notes else ""
        border = {"penwidth": 1.8} if points[i] else {"style": "filled,dashed"}
        graph.add_node(i, label=f"<{text(state)}{note}>", **_KINDS[kinds[i]], **border)
    arrows = defaultdict(list)
    for i, j, label in zip(diagram.source.tolist(), diagram.target.tolist(), diagram.label, strict=True):
        arrows[i, j].append(_arrow_label(diagram, *diagram.labels[label]))
    ends = Counter(state for pair in arrows for state in pair)
    # In a large diagram, a state that is only entered from one other and left back to it gets one
    # double arrow.
    spurs = {(i, j) for i, j in arrows if ends[j] == 2 < ends[i] and (j, i) in arrows and diagram.size > _FEW}
    for (i, j), labels in arrows.items():
        if (i, j) in spurs:
            graph.add_edge(i, j, label=f"< {', '.join(labels)} / {', '.join(arrows[j, i])} >", dir="both")
        elif (j, i) not in spurs:
            graph.add_edge(i, j, label=f"< {'<BR/>'.join(labels)} >")
    key = [f"{look['shape']}: {kind}" for kind, look in _KINDS.items() if kind in kinds]
    key += ["solid border: regeneration point"] * bool(points.any()) + ["dashed: not one"] * (
        not points.all()
    )
    key += ["↔: out / back"] * bool(spurs)
    key.append(f"starts in {text(diagram.states[diagram.initial])}")
    graph.graph_attr.update(label=f'<<BR/><FONT POINT-SIZE="10">{" · ".join(key)}</FONT>>')
    return Drawing(graph.string())


def _arrow_label(diagram: Diagram, event: int, chance: Value) -> str:
    time = diagram.times[event]
    if isinstance(time, Exponential):
        label = _formula(time.rate) if not np.ndim(time.rate) else text(diagram.names[event])
        if not isinstance(time.rate, sp.Expr) and not np.ndim(time.rate):
            label = f"{text(diagram.names[event])} {label}"
    else:
        label = _formula(sp.Symbol(time.name)) if isinstance(time, General) else text(diagram.names[event])
    return label if np.ndim(chance) or chance == 1 else f"{label} [{_formula(chance)}]"


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        name, above, below = split_super_sub(symbol.name)
        digits = "".join(below).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
        return (
            greek_unicode.get(name, name)
            + "".join(above)
            + (digits if "".join(below).isdigit() or not below else f"_{digits}")
        )

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return sorted(expr.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())

    def _print_Float(self, number: Any) -> str:
        return f"{float(number):.4g}"


def plain(value: Value) -> str:
    """A formula in Unicode, with Greek letters and subscripts."""
    return _Printer().doprint(sp.sympify(value)).replace("**", "^").replace("*", "·")


def _formula(value: Value) -> str:
    return text(plain(value))


def flow_chart(*stages: str | Sequence[str], direction: str = "LR") -> Drawing:
    """A block diagram. The stages are in series, and the blocks of one stage are in parallel."""
    graph = new_graph(direction)
    before: list[int] = []
    for stage in stages:
        blocks = [stage] if isinstance(stage, str) else list(stage)
        nodes = list(range(len(graph), len(graph) + len(blocks)))
        for node, block in zip(nodes, blocks, strict=True):
            graph.add_node(node, label=f"<{text(block)}>", shape="box", fillcolor=_KINDS["up"]["fillcolor"])
        graph.add_edges_from([(i, j) for i in before for j in nodes])
        before = nodes
    return Drawing(graph.string())
