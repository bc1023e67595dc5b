"""A formula as it is typed, printed or typeset. It is read as arithmetic, and never run as a program."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from reliability.derivation.spelling import flattened, not_known, one_spelling, other_spellings, readings
from reliability.derivation.typesetting import Convolution

_FUNCTIONS = {f.__name__: f for f in (sp.exp, sp.log, sp.sqrt, sp.sin, sp.cos, sp.erf, sp.erfc, sp.gamma)}
_FUNCTIONS |= {
    f.__name__: f for f in (sp.uppergamma, sp.DiracDelta, sp.Heaviside, sp.Min, sp.Max, Convolution)
}
_FUNCTIONS |= {"ln": sp.log, "delta": sp.DiracDelta, "theta": sp.Heaviside}
_FUNCTIONS["Gamma"] = lambda *x: sp.gamma(*x) if len(x) == 1 else sp.uppergamma(*x)
_CONSTANTS = {"pi": sp.pi, "e": sp.E, "E": sp.E, "i": sp.I, "I": sp.I, "oo": sp.oo}
_NUMBER = r"(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d{1,3}(?!\d))?"
_MOST_CHARACTERS, _MOST_POWER, _MOST_BITS = 200_000, 100, 100_000


def parse(text: str, names: Mapping[str, Any], meaning: Callable[[Any], Any] = lambda x: x) -> sp.Expr:
    """`text` as a formula, where `names` gives each name's symbol, formula or function.

    A name may be spelt in any way that fits no other name with a different `meaning`.
    """
    if len(text := str(text)) > _MOST_CHARACTERS:
        raise ValueError(f"The formula has over {_MOST_CHARACTERS:,} characters. Build it in SymPy instead.")
    reader = _Reader(flattened(text), names, meaning)
    try:
        formula = reader.sum()
        reader.expect("$")
        return sp.sympify(formula, strict=True)
    except (SyntaxError, TypeError, AttributeError, RecursionError, sp.SympifyError):
        rest = reader.text[reader.at :].strip()
        raise ValueError(
            f"Cannot read {text[:200]!r} {f'at {rest[:20]!r}' if rest else 'to its end'}. "
            "Write one side of an equation, with + - * / ^ and matching brackets."
        ) from None


class _Reader:
    """Recursive descent: a sum of products of powers of operands."""

    def __init__(self, text: str, names: Mapping[str, Any], meaning: Callable[[Any], Any]) -> None:
        self.text, self.at, self.names, self.meaning = text, 0, names, meaning
        self.spelt: dict[str, list[str]] = defaultdict(list)
        self.phrases = []  # what is known only as a whole, such as an integral or a name with spaces
        for name in names:
            if spelling := one_spelling(name):
                self.spelt[spelling].append(name)
            elif characters := flattened(name).replace(" ", ""):
                self.phrases.append((" ?".join(map(re.escape, characters)), names[name]))
        for spelling, same in list(self.spelt.items()):
            for other in other_spellings(spelling):
                self.spelt.setdefault(other, same)
        self.phrases.sort(key=lambda phrase: -len(phrase[0]))

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, self.at)

    def take(self, pattern: str) -> str | None:
        if not (found := self.sees(f" ?({pattern})")):
            return None
        self.at = found.end()
        return found[1]

    def expect(self, pattern: str) -> str:
        if (found := self.take(pattern)) is None:
            raise SyntaxError
        return found

    def sum(self) -> Any:
        terms = [self.product()]
        while self.sees(" ?[-+]"):
            terms.append(self.product())
        return sp.Add(*terms) if len(terms) > 1 else terms[0]

    def product(self) -> Any:
        factors, sign = [self.signed()], None
        while True:
            before, sign = sign, self.take(r"[*/⊛]")
            if not sign and not self.sees(r" ?([^\W\d]|[({\\])"):
                return sp.Mul(*factors) if len(factors) > 1 else factors[0]
            if not sign and before == "/":
                raise ValueError(
                    f"In the formula, is {self.text[self.at :].strip()[:20]!r} above or below the line? "
                    "Write a/(b c) or a/b*c."
                )
            factor = self.signed()
            if sign == "⊛":
                factors = [Convolution(sp.Mul(*factors), factor)]
            else:
                factors.append(1 / factor if sign == "/" else factor)

    def signed(self) -> Any:
        if sign := self.take("[-+]"):
            return -self.signed() if sign == "-" else self.signed()
        base = self.operand()
        if not isinstance(base, sp.Basic):
            return self.applied(base)
        return self.raised(base, self.exponent()) if self.take(r"\^|\*\*") else base

    def exponent(self) -> sp.Expr:
        return self.operand() if self.sees(r"\{") else self.signed()

    def raised(self, base: sp.Expr, power: sp.Expr) -> sp.Expr:
        if base is not sp.E and power.is_number and abs(power) > _MOST_POWER:
            raise ValueError(f"The power {power} in the formula is above the limit of {_MOST_POWER}.")
        if any(max(abs(x.p), x.q).bit_length() * _MOST_POWER > _MOST_BITS for x in base.atoms(sp.Rational)):
            raise ValueError("A power of a number in the formula is above the limit of 30,000 digits.")
        return base**power

    def applied(self, function: Any) -> Any:
        """A function with its star, primes and power, as in G*'(λ), and then its arguments."""
        if self.sees(" ?[)}]"):
            return function
        order = len(self.take("'+") or "")
        power = self.exponent() if self.take(r"\^") else sp.S.One
        wrapped = (
            self.take(r"\{(?=\()") if function is not sp.sqrt and hasattr(function, "__name__") else None
        )
        arguments = self.bracketed() if self.sees(" ?[({]") or function is not sp.sqrt else [self.operand()]
        if wrapped:
            self.expect(r"\}")
        x = sp.Dummy("s", positive=True)
        value = function(x).diff(x, order).subs(x, *arguments) if order else function(*arguments)
        return self.raised(value, self.exponent() if self.take(r"\^|\*\*") else power)

    def bracketed(self) -> list[Any]:
        opening, parts = self.expect("[({]"), [self.sum()]
        while self.take(","):
            parts.append(self.sum())
        self.expect(r"\)" if opening == "(" else r"\}")
        return parts

    def operand(self) -> Any:
        for phrase, value in self.phrases:
            if self.take(phrase):
                return value
        if number := self.take(_NUMBER):
            return sp.Rational(number.replace("_", ""))
        if self.take(r"\\frac"):
            return self.operand() / self.operand()
        if root := self.take(r"root\d+(?=\{)"):
            return sp.root(self.operand(), int(root[4:]))
        if not self.sees(" ?[({]"):
            return self.name()
        first, *others = self.bracketed()
        if others:
            raise SyntaxError
        return first

    def name(self) -> Any:
        self.take("")
        start, found = self.at, list(readings(self.text, self.at))
        for spelling, self.at in found:
            typed = self.text[start : self.at]
            if self.sees(r"_|\^\{?\*|\^\{\(\d+\)\*?\}") or (typed[0] in "pq" and self.sees_via(typed)):
                continue
            if spelling in _FUNCTIONS and (
                spelling not in self.spelt or typed == "gamma" and self.sees(r"\(")
            ):
                if self.sees(r" ?[({^]") or spelling == "sqrt":
                    return _FUNCTIONS[spelling]
            elif spelling in self.spelt:
                return self.known(typed, spelling)
            elif spelling in _CONSTANTS:
                return _CONSTANTS[spelling]
        if not found:
            raise SyntaxError
        spelling, end = found[0]
        typed = self.text[start:end].translate(str.maketrans("", "", "{}"))
        raise not_known(typed, spelling, {other: names[0] for other, names in self.spelt.items()})

    def sees_via(self, typed: str) -> bool:
        """Whether a state on the way follows, as in p_11^(2). After the plain name p11 that is a power."""
        return bool(self.sees(r"\^\(\d+\)")) and (typed not in self.names or "_" in typed)

    def known(self, typed: str, spelling: str) -> Any:
        if (power := re.fullmatch(r"([pq]\d+)\^\((\d+)\)", typed)) and power[1] in self.names:
            raise ValueError(f"{typed!r} can be read in two ways. Write {spelling} or {power[1]}^{power[2]}.")
        first, *others = [typed] if typed in self.names else self.spelt[spelling]
        value = self.names[first]
        if not isinstance(value, sp.Basic) and self.take(r"\*\*?(?= ?[('])"):  # as in g*(s), or G**(s)
            first, *others = self.spelt.get(f"{spelling}*", [first])
            value = self.names[first]
        for other in others:
            if self.names[other] != value and self.meaning(self.names[other]) != self.meaning(value):
                raise ValueError(f"{typed!r} can be read in two ways. Write {first} or {other}.")
        if (
            isinstance(value, sp.Basic)
            and self.sees(r"\(")
            and {f"{spelling}(s)", f"{spelling}(t)"} & {*self.spelt}
        ):
            forms = [names[0] for x in ("(t)", "*(s)", "(s)") if (names := self.spelt.get(spelling + x))]
            raise ValueError(
                f"A bracket follows {typed!r} in the formula. Write {' or '.join(forms)}, or * for a product."
            )
        return value
