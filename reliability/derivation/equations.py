"""Equations on a page: typeset, each beside its meaning, and folded away when they are long.

They display as Markdown, which needs no kernel to be read and which nbval compares.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from typing import Any, NamedTuple, Self

import sympy as sp

from reliability.derivation.spelling import one_spelling
from reliability.derivation.typesetting import aligned
from reliability.messages import unknown

_MOST_UNFOLDED = 8  # lines
_BESIDE_WORDS = 46  # about the characters of a formula that leave room for its meaning


class Equations(Mapping[sp.Expr, sp.Expr]):
    """Equations that display typeset, and read as a mapping from left sides to right sides.

    `sides` maps each left side, or its name, to a formula: `Equations({"A": availability})`.
    `meanings` maps any of the left sides to plain words, which are shown beside it.
    A right side is found by its left side, typed or as shown: `["p_01"]`, `["p01"]` or `["p₀₁"]`.
    """

    _title: str | None = None  # of the fold

    def __init__(
        self, sides: Mapping[Any, Any] | Iterable[tuple[Any, Any]], meanings: Mapping[Any, str] | None = None
    ) -> None:
        self._sides = {_left(left): sp.sympify(right, strict=True) for left, right in dict(sides).items()}
        self.meanings = {_left(left): str(words) for left, words in (meanings or {}).items()}
        for left in self.meanings:
            if left not in self._sides:
                raise unknown("left side", str(left), map(str, self._sides))

    def __getitem__(self, left: Any) -> sp.Expr:
        if isinstance(left, str) and _left(left) not in self._sides and (spelling := one_spelling(left)):
            same = [side for side in self._sides if one_spelling(str(side)) == spelling]
            left = same[0] if len(same) == 1 else left
        return self._sides[_left(left)]

    def __iter__(self) -> Iterator[sp.Expr]:
        return iter(self._sides)

    def __len__(self) -> int:
        return len(self._sides)

    def folded(self, title: str) -> Self:
        """The same equations, shown only when the reader opens `title`."""
        return self._under(str(title))

    def unfolded(self) -> Self:
        """The same equations, all in view however many they are."""
        return self._under(None)

    def _under(self, title: str | None) -> Self:
        other = copy(self)
        other._title = title
        return other

    @property
    def latex(self) -> str:
        """The equations in LaTeX, as an `aligned` environment. It needs amsmath and amssymb."""
        return aligned(self._shown().items())

    def _shown(self) -> dict[sp.Expr, sp.Expr]:
        return self._sides

    def _body(self) -> str:
        return _table(self._shown(), self.meanings)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"

    def _repr_markdown_(self) -> str | None:
        if self._title is not None:
            return _fold(self._title, self._body())
        return self._body() if self.meanings else None

    def __repr__(self) -> str:
        return "\n".join(f"{left} = {right}" for left, right in self.items())


class Line(NamedTuple):
    """One equation of a derivation, with the subscript of the state that it is about."""

    left: sp.Expr
    right: sp.Expr
    meaning: str = ""
    state: int | None = None


class Step(Equations):
    """One step of a derivation. It is shown with the `short` names for sums, and says what they stand for."""

    def __init__(self, heading: str, purpose: str, lines: Iterable[Line], short: Iterable[Line] = ()) -> None:
        self._heading, self._purpose, self._lines, self._short = heading, purpose, list(lines), list(short)
        super().__init__(
            (line[:2] for line in self._lines),
            {line.left: line.meaning for line in self._lines if line.meaning},
        )
        if len(self) > _MOST_UNFOLDED:
            self._title = f"{heading} ({len(self)} lines)"

    def of(self, *states: int) -> "Step":
        """Only the lines of the `states`, given by their subscripts."""
        present = dict.fromkeys(line.state for line in self._lines if line.state is not None)
        for state in states:
            if state not in present:
                raise ValueError(
                    f"No line here is about state {state!r}. There are lines for {list(present)}."
                )
        lines = [line for line in self._lines if line.state in states]
        return Step("", "", lines, self._short).unfolded()

    def _shown(self) -> dict[sp.Expr, sp.Expr]:
        sides = {left: shortened(right, self._short) for left, right in self.items()}
        used = set().union(*(right.free_symbols for right in sides.values()))
        return sides | {line.left: line.right for line in self._short if line.left in used}

    def _body(self) -> str:
        meanings = self.meanings | {line.left: line.meaning for line in self._short}
        heading = f"**{_text(self._heading)}.** " if self._heading and self._title is None else ""
        return f"{heading}{_text(self._purpose)}\n\n{_table(self._shown(), meanings)}".lstrip()

    def _repr_markdown_(self) -> str:
        return super()._repr_markdown_() or self._body()

    def _first_in_view(self, count: int, rest: str) -> str:
        """As Markdown, in which all but the first `count` lines are folded under `rest`."""
        if len(self) <= count:
            return self._body()
        first = Step(self._heading, self._purpose, self._lines[:count], self._short).unfolded()
        others = Step("", "", self._lines[count:], self._short)
        return f"{first._body()}\n\n{_fold(rest, others._body())}"


def shortened(formula: sp.Expr, short: list[Line]) -> sp.Expr:
    """`formula` with the `short` names for their sums, also where s is added or the sign is turned."""
    s = sp.Symbol("s", positive=True)
    names: dict[sp.Expr, sp.Expr] = {}
    for name, total, *_ in short:
        names |= {total: name, -total: -name, s + total: s + name, -s - total: -s - name}
    return formula.xreplace(names)


def _left(side: Any) -> sp.Expr:
    return sp.Symbol(side) if isinstance(side, str) else side


def _table(sides: Mapping[sp.Expr, sp.Expr], meanings: Mapping[sp.Expr, str]) -> str:
    if not sides:
        return "There are none."
    if not sides.keys() & meanings.keys():
        return _inline(aligned(sides.items()))
    rows = (
        f"| {_inline(aligned([side], _BESIDE_WORDS))} | {_text(meanings.get(side[0], ''))} |"
        for side in sides.items()
    )
    return "\n".join(["| formula | meaning |", "|:--|:--|", *rows])


def _inline(tex: str) -> str:
    """On one line and with no bar, either of which would end a cell of a table."""
    return "$\\displaystyle " + tex.replace("\n", " ").replace("|", r"\vert ") + "$"


def _fold(title: str, body: str) -> str:
    return f"<details>\n<summary>{_text(title)}</summary>\n\n{body}\n\n</details>"


def _text(words: str) -> str:
    """Words that stay words in Markdown and HTML. MathJax does not look across the edge of a span."""
    coded = re.sub(
        r"[][\\`*_{}<>&|$~@#]|:(?=\S)|(?<=www)\.", lambda c: f"&#{ord(c[0])};", " ".join(words.split())
    )
    return re.sub("&#(36|92);", r"<span>\g<0></span>", coded)
