"""The names that a typed formula may use: the plain ones, and whatever a derivation prints or typesets."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import sympy as sp

from reliability.derivation.equations import Line, shortened
from reliability.derivation.notation import Notation, s, t
from reliability.derivation.parsing import parse
from reliability.derivation.spelling import one_spelling
from reliability.derivation.typesetting import latex
from reliability.derivation.wording import Wording
from reliability.laws.families import General
from reliability.names import spelt
from reliability.values import is_symbolic


class Vocabulary:
    """The names of one model's derivation, and what they stand for."""

    def __init__(self, notation: Notation, sojourn: str) -> None:
        self._notation, self._sojourn = notation, sojourn

    @cached_property
    def short(self) -> list[Line]:
        """Λ_i for the sum of the rates in state i, or another letter if the model uses that one."""
        notation, words = self._notation, Wording(self._notation)
        taken = tuple(map(spelt, (*notation.diagram.symbols, *notation.diagram.open_laws, self._sojourn)))
        free = [
            x for x in ("Lambda", "Omega", "Theta", "Xi") if not any(name.startswith(x) for name in taken)
        ]
        return [
            Line(sp.Symbol(f"{letter}_{notation.number[i]}"), rate, words.total_rate(i), notation.number[i])
            for letter in free[:1]
            for i, rate in notation.total_rates.items()
        ]

    @cached_property
    def definitions(self) -> dict[sp.Expr, sp.Expr]:
        """What each symbol of the kernel, each short name and each P′ stands for."""
        balance = {} if self._notation.diagram.ageing else self._notation.balance
        return self._notation.definitions | balance | {line.left: line.right for line in self.short}

    @cached_property
    def typed(self) -> dict[str, Any]:
        """The symbol or function for each plain name, such as `p01`."""
        return _typed_names(self._notation, self._sojourn)

    @cached_property
    def _shown(self) -> dict[str, Any]:
        symbols = [x for x in self.typed.values() if isinstance(x, sp.Expr)]
        names = _shown_names([*self.definitions, *self.definitions.values(), *symbols], self.short)
        at_zero = [q.symbol for q in self._notation.transitions] + list(self._notation.own.values())
        for name in self._notation.diagram.open_laws:
            names |= _law_names(General(name))
        return names | {f"{x.transform}(0)": x.total for x in at_zero}

    def expand(self, formula: sp.Expr) -> sp.Expr:
        """`formula` with the definition of each of the kernel's symbols put in."""
        return formula.xreplace(self.definitions)

    def names(self, formulas: Iterable[sp.Expr], others: Mapping[str, sp.Expr]) -> dict[str, Any]:
        """The kernel's names, with `others` and whatever stands in the `formulas`."""
        return {**others, **self.typed} | _shown_names(formulas, self.short) | self._shown | self.typed

    def read(self, text: str, names: Mapping[str, Any] | None = None) -> sp.Expr:
        """`text` as a formula in the symbols of the derivation, or in other `names`."""
        names = names or self.names((), {})
        formula = parse(text, names, lambda x: self.expand(x if isinstance(x, sp.Expr) else x(s)))
        for law in map(General, self._notation.diagram.open_laws):
            slope = law.transform(s).diff(s).subs(s, 0)
            formula = formula.xreplace({law.transform(sp.S.Zero): 1, slope: -law.mean})
        return sp.sympify(formula)


def _typed_names(notation: Notation, sojourn: str) -> dict[str, Any]:
    """The names in plain letters and digits. The model's own symbols win over the others."""
    names = {"s": s, "t": t}
    for q in notation.transitions:
        names |= dict(zip((f"q{q.name}_t", f"q{q.name}", f"p{q.name}"), q.symbol, strict=True))
    for i in notation.points:
        n = notation.number[i]
        names |= dict(zip((f"Z{n}_t", f"Z{n}", f"{sojourn}{n}"), notation.own[i], strict=True))
        names[f"m{n}"] = notation.cycle[i]
    for n in notation.number:
        names |= {f"P{n}": sp.Symbol(f"P_{n}"), f"dP{n}": sp.Symbol(f"P'_{n}")}
    for law in map(General, notation.diagram.open_laws):
        names |= {law.name.lower(): law.density, law.name: law.transform, f"{law.name}bar": law.survival}
        names[law.mean.name] = law.mean
    return names | {
        x.name: x for value in notation.diagram.values if is_symbolic(value) for x in value.free_symbols
    }


def _law_names(law: General) -> dict[str, Any]:
    """As papers use them: G(t) is the distribution function, and g*(s) the transform of its density."""
    density, survival = law.density(t), law.survival(t)
    return {
        f"{law.name}(t)": 1 - survival,
        f"{law.name}'(t)": density,
        str(density): density,  # which wins if the law's own name is in small letters
        **dict.fromkeys((f"{law.name}^*", f"{density.func}^*"), law.transform),
        **dict.fromkeys(
            (f"{law.name}bar^*", f"{survival.func}^*"),
            lambda x: law.mean if x == 0 else (1 - law.transform(x)) / x,
        ),
    }


def _shown_names(formulas: Iterable[sp.Expr], short: list[Line]) -> dict[str, Any]:
    """How the symbols, laws and special functions in the `formulas` are printed and typeset."""
    names: dict[str, Any] = {}
    parts = set().union(
        *(x.atoms(sp.Symbol, sp.Function, sp.Integral, sp.Derivative, sp.Subs) for x in formulas)
    )
    for part in sorted(parts, key=sp.default_sort_key):
        if law := getattr(part.func, "law", None):
            function = getattr(General(law), part.func.part)
            names |= dict.fromkeys((part.func.__name__, latex(function(t)).removesuffix("(t)")), function)
        elif part.is_Symbol:
            if not part.is_Dummy:
                typeset = one_spelling(latex(part))
                names[part.name] = part
                names |= {latex(part): part} if not typeset or typeset != one_spelling(part.name) else {}
                names |= {f"{part.name}(s)": part} if part.name.endswith("*") else {}
        elif not isinstance(part, sp.exp):
            names |= dict.fromkeys(
                (str(part), sp.latex(part), latex(part), latex(shortened(part, short))), part
            )
    return names
