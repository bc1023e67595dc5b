"""State diagrams as pictures, laid out by Graphviz."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pygraphviz
import sympy as sp
from sympy.printing.conventions import split_super_sub
from sympy.printing.pretty.pretty_symbology import greek_unicode
from sympy.printing.str import StrPrinter

from .diagram import Diagram, State
from .distributions import Exponential, General
from .kernel import Regeneration
from .values import Value

_FONT = {"fontname": "Helvetica", "fontsize": 12}
# Shape and shade both differ, so that grey print loses nothing.
_KINDS = {
    "up": {"shape": "ellipse", "fillcolor": "#d9ecf7"},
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
        return pygraphviz.AGraph(string=self.dot).draw(format=kind, prog="dot")

    def _repr_svg_(self) -> str:
        svg = self._render("svg").decode().replace("\r\n", "\n")
        return re.sub(r"<!--.*?-->\n?", "", svg[svg.index("<svg") :], flags=re.DOTALL)

    def __repr__(self) -> str:
        return "<Drawing>"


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
    for (i, j), labels in arrows.items():
        graph.add_edge(i, j, label=f"< {'<BR/>'.join(labels)} >")
    key = [f"{_SIGNS[kind]} {kind}" for kind in _KINDS if kind in kinds]
    key += ["solid border: regeneration point"] * bool(points.any()) + ["dashed: not one"] * (
        not points.all()
    )
    key.append(f"starts in {text(diagram.states[diagram.initial])}")
    graph.graph_attr.update(label=f'<<BR/><FONT POINT-SIZE="10">{" · ".join(key)}</FONT>>')
    return Drawing(graph.string())


_SIGNS = {"up": "oval:", "down, not failed": "hexagon:", "failed": "box:"}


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

    def _print_Float(self, number: Any) -> str:
        return f"{float(number):.4g}"


def _formula(value: Value) -> str:
    return text(_Printer().doprint(sp.sympify(value)).replace("**", "^").replace("*", "·"))
