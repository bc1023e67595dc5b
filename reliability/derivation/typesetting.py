"""Formulas that fit the page. MathJax does not break long lines, so that is done here."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from reliability.derivation.spelling import is_misread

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
        """A weight stands before what it weighs: q A, p μ and λ P."""
        if expr.could_extract_minus_sign() or not all(x.is_Symbol or x.is_Add for x in expr.args):
            return super()._print_Mul(expr)
        places = {"U": 0, "p": 1, "q": 2, "P": 5}
        factors = sorted(
            expr.as_ordered_factors(), key=lambda x: places.get(str(x)[0], 3) if x.is_Symbol else 4
        )
        return " ".join(self.parenthesize(x, PRECEDENCE["Mul"], strict=True) for x in factors)

    def _hprint_Function(self, func: str) -> str:
        return func if func.endswith("'") else super()._hprint_Function(func)

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        return super()._print_ExpBase(sp.exp(sp.factor_terms(expr.args[0]), evaluate=False), exp)

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return self._print(sp.Symbol(symbol.name))

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if re.fullmatch(r"[\w^*(),']+", symbol.name) and not is_misread(symbol.name):
            return super()._print_Symbol(symbol)
        return _words(symbol.name)

    def _print_Pow(self, expr: sp.Pow) -> str:
        """The power of a function stands after its argument, clear of any star."""
        if (
            isinstance(expr.base, sp.Function | sp.Derivative | sp.Subs)
            and expr.exp.is_Integer
            and expr.exp > 1
        ):
            return rf"\left({self._print(expr.base)}\right)^{{{expr.exp}}}"
        return super()._print_Pow(expr)

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        return self._primed(expr, *expr.variables[:1]) or super()._print_Derivative(expr)

    def _print_Subs(self, expr: sp.Subs) -> str:
        return self._primed(expr.expr, expr.point[0]) or super()._print_Subs(expr)

    def _primed(self, derivative: sp.Expr, at: sp.Expr) -> str | None:
        """G*''(λ), for a derivative of a transform."""
        if not derivative.is_Derivative or derivative.expr.args != derivative.variables[:1]:
            return None
        name = self._hprint_Function(derivative.expr.func.__name__)
        primed = name.replace("^{*}", "^{*" + r"\prime" * derivative.derivative_count + "}")
        return rf"{primed}{{\left({self._print(at)} \right)}}" if primed != name else None


def _words(words: str) -> str:
    """Users' words in a formula. Special characters stay outside \\text, where MathJax and LaTeX differ."""
    special = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": "{<}", ">": "{>}", "|": r"\vert "}
    special |= {c: f"\\{c}" for c in "$%&#_{}"}
    parts = re.split(r"([\\^~<>|$%&#_{}])", " ".join(words.split()))
    return "".join(special.get(part) or rf"\text{{{part}}}" for part in parts if part)


@lru_cache(maxsize=4096)
def latex(x: sp.Expr) -> str:
    """`x` in LaTeX, with its terms and factors in the order that people write them."""
    return re.sub(r"\{\\left\(([a-z0])\s*\\right\)\}", r"(\1)", _Printer().doprint(x))


def _width(tex: str) -> float:
    if (start := tex.find(r"\frac{")) >= 0:
        middle = _closing(tex, start + 5)
        end = _closing(tex, middle + 1)
        wider = max(_width(tex[start + 6 : middle]), _width(tex[middle + 2 : end]))
        return _width(tex[:start]) + wider + 0.5 + _width(tex[end + 1 :])
    tex = re.sub(r"\\(left|right|text|operatorname|bar|tilde|limits)", "", tex)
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
        if lines[-1].strip(" -") and _width(lines[-1] + piece) > room - 2:
            lines.append(r"\times" if piece.startswith(" (") else "")
        lines[-1] += piece
    return lines


def _stacked(tex: str, room: float) -> str:
    """A fraction that is too wide takes several lines above or below its bar."""
    if (start := tex.find(r"\frac{")) < 0 or _width(tex) <= room:
        return tex
    middle = _closing(tex, start + 5)
    end = _closing(tex, middle + 1)
    parts = (_wrapped(part, room - 2) for part in (tex[start + 6 : middle], tex[middle + 2 : end]))
    top, bottom = (
        lines[0] if len(lines) == 1 else "\\begin{gathered}" + " \\\\\n".join(lines) + "\\end{gathered}"
        for lines in parts
    )
    return rf"{tex[:start]}\frac{{{top}}}{{{bottom}}}{_stacked(tex[end + 1 :], room)}"


def aligned(equations: Iterable[tuple[sp.Expr, sp.Expr]], width: float = _WIDTH) -> str:
    """The `equations` as an `aligned` environment of about `width` characters. Short ones share a row."""
    sides = [(_left(left), latex(right)) for left, right in equations]
    margin = max((_width(left) for left, _ in sides), default=0) + 2
    widest = max((_width(right) for _, right in sides), default=0)
    columns, room = int(max(1, min(3, width // (margin + 3 + widest)))), width - margin
    cells = [
        f"{left} &= " + " \\\\\n&\\quad {}".join(_stacked(line, room) for line in _wrapped(right, room))
        for left, right in sides
    ]
    rows = [r" &\quad ".join(cells[k : k + columns]) for k in range(0, len(cells), columns)]
    return "\\begin{aligned}\n" + " \\\\[3pt]\n".join(rows) + "\n\\end{aligned}"


def _left(side: sp.Expr) -> str:
    """A word such as MTSF or Profit is set upright."""
    name = side.name if side.is_Symbol else ""
    return _words(name) if re.search(r"^[A-Z]{2}|^[A-Z][a-z]+$", name) else latex(side)
