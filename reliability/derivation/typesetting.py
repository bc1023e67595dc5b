"""Equations that fit the page. MathJax does not break long lines, so that is done here."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

_WIDTH = 66  # about the characters of a formula in one line


class Convolution(sp.Function):
    """∫ f(u) g(t - u) du over (0, t)."""

    nargs = 2

    def _latex(self, printer: LatexPrinter) -> str:
        return r" \circledast ".join(map(printer._print, self.args))


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        """As people write sums: 1 - p, not -p + 1."""

        def key(term: sp.Expr) -> tuple[Any, ...]:
            name = re.sub(r"\d+", lambda digits: digits[0].zfill(4), str(term.as_coeff_Mul()[1]))
            return (
                term.could_extract_minus_sign(),
                not term.is_number,
                term.has(Convolution),
                term.is_Mul,
                name,
            )

        return sorted(expr.args, key=key)

    def _print_Mul(self, expr: sp.Mul) -> str:
        """A weight stands before what it weighs: q A and p μ."""
        if expr.could_extract_minus_sign() or not all(x.is_Symbol or x.is_Add for x in expr.args):
            return super()._print_Mul(expr)
        factors = sorted(
            expr.as_ordered_factors(), key=lambda x: "Upq".find(str(x)[0]) % 4 if x.is_Symbol else 4
        )
        return " ".join(self.parenthesize(x, PRECEDENCE["Mul"], strict=True) for x in factors)

    def _hprint_Function(self, func: str) -> str:
        return func if func.endswith("'") else super()._hprint_Function(func)

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        return super()._print_ExpBase(sp.exp(sp.factor_terms(expr.args[0]), evaluate=False), exp)

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return self._print(sp.Symbol(symbol.name))

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if re.fullmatch(r"[\w^*(),']+", symbol.name):
            return super()._print_Symbol(symbol)
        return _words(symbol.name)

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        if len(expr.expr.args) != 1 or expr.derivative_count > 3:
            return super()._print_Derivative(expr)
        name = self._hprint_Function(expr.expr.func.__name__)
        return (
            "{" + name + "}" + "'" * expr.derivative_count + rf"\left({self._print(expr.expr.args[0])}\right)"
        )


def _words(words: str) -> str:
    """Users' words in a formula. Special characters stay outside \\text, where MathJax and LaTeX differ."""
    special = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": "{<}", ">": "{>}"}
    special |= {c: f"\\{c}" for c in "$%&#_{}"}
    parts = re.split(r"([\\^~<>$%&#_{}])", " ".join(words.split()))
    return "".join(special.get(part) or rf"\text{{{part}}}" for part in parts if part)


def latex(x: sp.Expr) -> str:
    return re.sub(r"\{\\left\(([a-z0])\s*\\right\)\}", r"(\1)", _Printer().doprint(x))


def _width(tex: str) -> float:
    if (start := tex.find(r"\frac{")) >= 0:
        middle = _closing(tex, start + 5)
        end = _closing(tex, middle + 1)
        wider = max(_width(tex[start + 6 : middle]), _width(tex[middle + 2 : end]))
        return _width(tex[:start]) + wider + 0.5 + _width(tex[end + 1 :])
    tex = re.sub(r"\\(left|right|text|operatorname|bar|tilde|mathcal|limits)", "", tex)
    tex = re.sub(r"\\[a-zA-Z]+", "x", tex.replace(r"\circledast", "+")).replace(" ", "")
    scripts = r"(?:[_^]\{[^{}]*\})+"
    small = sum(max(map(len, re.findall(r"\{([^{}]*)\}", group))) for group in re.findall(scripts, tex))
    rest = re.sub(r"[{}]", "", re.sub(scripts, "", tex))
    return len(rest) + 0.7 * small + sum(map(rest.count, "+-="))


def _closing(tex: str, opening: int) -> int:
    depth = 0
    for brace in re.finditer(r"(?<!\\)[{}]", tex[opening:]):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return opening + brace.start()
    return len(tex)


def _wrapped(tex: str, room: float) -> list[str]:
    """Break before a sign or a bracket that is outside all braces."""
    if _width(tex) <= room:
        return [tex]
    tex, pieces, last = re.sub(r"\\(left|right)(?=[()])", "", tex), [], 0
    for gap in re.finditer(r" (?=[-+] |\()", tex):
        if tex.count("{", 0, gap.start()) == tex.count("}", 0, gap.start()):
            pieces.append(tex[last : gap.start()])
            last = gap.start()
    lines = [""]
    for piece in [*pieces, tex[last:]]:
        if lines[-1] and _width(lines[-1] + piece) > room - 2:
            lines.append(r"\times" if piece.startswith(" (") else "")
        lines[-1] += piece
    return lines


class Equations(Mapping[sp.Expr, sp.Expr]):
    """Left sides mapped to right sides. They display typeset, and `latex` gives the source."""

    def __init__(self, sides: Mapping[Any, Any] | Iterable[tuple[Any, Any]]) -> None:
        self._sides = {_left(left): sp.sympify(right, strict=True) for left, right in dict(sides).items()}

    def __getitem__(self, left: Any) -> sp.Expr:
        return self._sides[_left(left)]

    def __iter__(self) -> Iterator[sp.Expr]:
        return iter(self._sides)

    def __len__(self) -> int:
        return len(self._sides)

    @property
    def latex(self) -> str:
        """An `aligned` environment; it needs amsmath and amssymb."""
        sides = [pair for left, right in self.items() for pair in _split_fraction(left, right)]
        margin = max((_width(left) for left, _ in sides), default=0) + 2
        columns = int(min(3, _WIDTH // (margin + 3 + max((_width(right) for _, right in sides), default=0))))
        cells = [
            f"{left} &= " + " \\\\\n&\\quad ".join(_wrapped(right, _WIDTH - margin)) for left, right in sides
        ]
        rows = [
            r" &\quad ".join(cells[k : k + max(columns, 1)]) for k in range(0, len(cells), max(columns, 1))
        ]
        return "\\begin{aligned}\n" + " \\\\[3pt]\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"

    def __repr__(self) -> str:
        return "\n".join(f"{left} = {right}" for left, right in self.items())


def _left(side: Any) -> sp.Expr:
    return sp.Symbol(side) if isinstance(side, str) else side


def _split_fraction(left: sp.Expr, right: sp.Expr) -> list[tuple[str, str]]:
    """A fraction cannot be broken over lines, so one that is too wide is given in two parts."""
    name = left.name if left.is_Symbol else ""
    shown = _words(name) if re.search(r"^[A-Z]{2}|^[A-Z][a-z]+$", name) else latex(left)
    top, bottom = sp.fraction(right)
    if bottom == 1 or _width(shown + latex(right)) < _WIDTH - 2:
        return [(shown, latex(right))]
    return [
        (shown, r"\mathcal{N} / \mathcal{D}"),
        (r"\mathcal{N}", latex(top)),
        (r"\mathcal{D}", latex(bottom)),
    ]
