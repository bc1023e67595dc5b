"""Exact arithmetic on ratios of polynomials, by FLINT: hundreds of times faster than simplifying in SymPy."""

from collections.abc import Iterable, Iterator
from typing import Any

import flint
import sympy as sp

_MOST_TERMS = 12_000  # in one polynomial
_MOST_WORK = 40_000_000  # about the products of two terms, in one piece of algebra


def too_large(reason: str) -> ValueError:
    return ValueError(
        f"The closed form is too large to be of use: {reason}. "
        f"Give numbers to more of the symbols with at(), "
        "merge states that behave alike, or pass arrays to at() for a curve."
    )


class Field:
    """The ratios of polynomials in whatever is not a sum, product or whole power in `expressions`."""

    def __init__(self, expressions: Iterable[sp.Expr]) -> None:
        self.atoms = sorted({atom for x in set(expressions) for atom in _atoms(x)}, key=sp.default_sort_key)
        self.ring = flint.fmpz_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self.one, self.work = self.ring.constant(1), 0
        self._known = {
            atom: Ratio(self, x, self.one) for atom, x in zip(self.atoms, self.ring.gens(), strict=False)
        }

    def __call__(self, x: Any) -> "Ratio":
        if isinstance(x, Ratio):
            return x
        x = sp.sympify(x, strict=True)
        if x not in self._known:
            if x.is_Rational:
                value = Ratio(self, self.one * x.p, self.one * x.q)
            elif x.is_Pow:
                base, power = self(x.base), abs(int(x.exp))
                value = Ratio(self, base.top**power, base.bottom**power)
                value = value if x.exp > 0 else 1 / value
            else:
                value, *others = map(self, x.args)
                for other in others:
                    value = value + other if x.is_Add else value * other
            self._known[x] = value
        return self._known[x]

    def expression(self, x: Any) -> sp.Expr:
        """`x` in SymPy, with its numerator and denominator factored."""
        number, factors = sp.S.One, []
        for polynomial, side in (self(x).top, 1), (self(x).bottom, -1):
            constant, parts = polynomial.factor()
            number *= sp.Integer(int(constant)) ** side
            for part, power in parts:
                sign = self._sign(part)
                number *= sign**power
                factors.append(self.polynomial(sign * part) ** (side * power))
        return sp.Mul(number, *factors)

    def _sign(self, p: Any) -> int:
        """That of the simplest term, so that a factor reads 1 - G*(λ) and not G*(λ) - 1."""
        functions = [k for k, atom in enumerate(self.atoms) if not atom.is_Symbol]
        _, coefficient = min(p.terms(), key=lambda term: (sum(term[0][k] for k in functions), sum(term[0])))
        return -1 if coefficient < 0 else 1

    def polynomial(self, p: Any) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(
                    sp.Integer(int(c)), *(x ** int(n) for x, n in zip(self.atoms, powers, strict=False) if n)
                )
                for powers, c in p.terms()
            )
        )

    def product(self, a: Any, b: Any) -> Any:
        self.work += 100 + len(a) * len(b) * (1 + abs(a.leading_coefficient()).bit_length() // 64)
        if self.work > _MOST_WORK:
            raise too_large("the algebra grows too fast")
        if len(result := a * b) > _MOST_TERMS:
            raise too_large(f"it has over {_MOST_TERMS:,} terms")
        return result


def tidy(x: sp.Expr) -> sp.Expr:
    """`x` as one fraction in lowest terms."""
    return Field([x]).expression(x)


def _atoms(x: sp.Expr) -> Iterator[sp.Expr]:
    if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer):
        for part in x.args:
            yield from _atoms(part)
    elif not x.is_Rational:
        yield x


class Ratio:
    """top / bottom, in lowest terms."""

    __slots__ = ("field", "top", "bottom")

    def __init__(self, field: Field, top: Any, bottom: Any) -> None:
        self.field, self.top, self.bottom = field, top, bottom

    def __add__(self, other: Any) -> "Ratio":
        other, times = self.field(other), self.field.product
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = times(self.top, theirs) + times(other.top, mine)
        cancelled = top.gcd(common)
        return Ratio(self.field, top / cancelled, times(mine, other.bottom / cancelled))

    def __mul__(self, other: Any) -> "Ratio":
        other, times = self.field(other), self.field.product
        a, b = self.top.gcd(other.bottom), other.top.gcd(self.bottom)
        return Ratio(self.field, times(self.top / a, other.top / b), times(self.bottom / b, other.bottom / a))

    def __truediv__(self, other: Any) -> "Ratio":
        return self * (1 / self.field(other))

    def __rtruediv__(self, other: Any) -> "Ratio":
        if self.top.is_zero():
            raise ValueError("The formula divides by zero. Is there a loop of events that take no time?")
        inverse = Ratio(self.field, self.bottom, self.top)
        return inverse if other == 1 else inverse * other

    __radd__, __rmul__ = __add__, __mul__
