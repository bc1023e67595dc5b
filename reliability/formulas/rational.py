"""Exact arithmetic on ratios of polynomials, by FLINT: hundreds of times faster than simplifying in SymPy."""

import heapq
from collections.abc import Iterable, Iterator
from functools import cmp_to_key, lru_cache
from itertools import chain, compress
from typing import Any

import flint
import sympy as sp
from sympy.core.function import AppliedUndef

_MOST_TERMS = 12_000  # in one polynomial
_MOST_WORK = 40_000_000  # about the products of two terms, in one piece of algebra
_INERT = (sp.Symbol, AppliedUndef, sp.Derivative, sp.Subs)  # unlike exp(a) exp(b), or √2 √2
_canonical = cmp_to_key(sp.Basic.compare)  # the order of the parts of a sum or product
_Term = tuple[int, tuple[int, ...]]  # the coefficient, and the power of each atom


def too_large(reason: str) -> ValueError:
    """The error for a closed form that is refused for `reason`, with what to do instead."""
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
                value = value if x.exp > 0 else value.inverse()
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
            constant, parts = factored(polynomial)
            number *= sp.Integer(constant) ** side
            for part, power in parts:
                terms = _terms(part)
                sign = self._sign(terms)
                number *= sign**power
                factors.append(_power(self._sum([(sign * c, powers) for c, powers in terms]), side * power))
        return sp.Mul(number, *factors)

    def _sign(self, terms: list[_Term]) -> int:
        """That of the simplest term, so that a factor reads 1 - G*(λ) and not G*(λ) - 1."""
        functions = [not atom.is_Symbol for atom in self.atoms]
        coefficient, _ = min(terms, key=lambda term: (sum(compress(term[1], functions)), sum(term[1])))
        return -1 if coefficient < 0 else 1

    def polynomial(self, p: Any) -> sp.Expr:
        """A polynomial of FLINT's, in SymPy."""
        return self._sum(_terms(p))

    def _sum(self, terms: list[_Term]) -> sp.Expr:
        # The parts of a product are named (atom, power), and its coefficient (-1, coefficient).
        products = [[(-1, c)] * (c != 1) + [x for x in enumerate(powers) if x[1]] for c, powers in terms]
        parts = {
            (k, n): sp.Integer(n) if k < 0 else _power(self.atoms[k], n) for k, n in set(chain(*products))
        }
        if not all(k < 0 or isinstance(self.atoms[k], _INERT) for k, _ in parts):
            return sp.Add(*(sp.Mul(*map(parts.get, product)) for product in products))
        # Nothing can combine, so all that SymPy would do is to sort. Sort the parts once, then their places.
        names = sorted(parts, key=lambda name: _canonical(parts[name]))
        place, ordered = {name: k for k, name in enumerate(names)}, [parts[name] for name in names]
        rows = sorted((len(product), sorted(map(place.__getitem__, product))) for product in products)
        summands = [sp.Mul._from_args([ordered[k] for k in row], True) for _, row in rows]
        lone = sum(size < 2 for size, _ in rows)
        merged = heapq.merge(summands[:lone], summands[lone:], key=_canonical)
        return sp.Add._from_args(list(merged), True)

    def product(self, a: Any, b: Any) -> Any:
        """The product of two polynomials, refused once the algebra has grown too large."""
        if b.is_one() or a.is_one():
            return a if b.is_one() else b
        self.work += 100 + len(a) * len(b) * (1 + abs(a.leading_coefficient()).bit_length() // 64)
        if self.work > _MOST_WORK:
            raise too_large("the algebra grows too fast")
        if len(result := a * b) > _MOST_TERMS:
            raise too_large(f"it has over {_MOST_TERMS:,} terms")
        return result


@lru_cache(maxsize=1024)
def tidy(x: sp.Expr) -> sp.Expr:
    """`x` as one fraction in lowest terms."""
    return Field([x]).expression(x)


def factored(p: Any) -> tuple[int, list[tuple[Any, int]]]:
    """The constant and the prime factors of a polynomial, with their powers.

    Most measures are linear in some rate x. Then all factors without x divide ∂p/∂x, and the rest is prime.
    """
    linear = []
    while 1 in (degrees := p.degrees()):
        rest = p.gcd(p.derivative(degrees.index(1)))
        linear.append((p / rest, 1))
        p = rest
    if p.is_constant():
        return int(p.leading_coefficient()), linear
    # Over the rationals, because python-flint 0.9 overflows as it sorts factors with large coefficients.
    ring = p.context()
    constant, others = flint.fmpq_mpoly_ctx.get(ring.names(), "lex").from_dict(p.to_dict()).factor()
    whole = [(ring.from_dict({powers: c.p for powers, c in part.terms()}), n) for part, n in others]
    return int(constant), linear + whole


def _terms(p: Any) -> list[_Term]:
    return [(int(c), tuple(map(int, powers))) for powers, c in p.terms()]


def _power(x: sp.Expr, n: int) -> sp.Expr:
    """x**n. SymPy takes long to find that a power of a symbol stays as it is."""
    return x if n == 1 else sp.Pow(x, n, evaluate=not x.is_Symbol)


def _atoms(x: sp.Expr) -> Iterator[sp.Expr]:
    if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer):
        for part in x.args:
            yield from _atoms(part)
    elif not x.is_Rational:
        yield x


def _lowest(a: Any, b: Any) -> tuple[Any, Any]:
    """Two polynomials without their common factor."""
    if a.is_one() or b.is_one() or (common := a.gcd(b)).is_one():
        return a, b
    return a / common, b / common


class Ratio:
    """top / bottom, in lowest terms."""

    __slots__ = ("field", "top", "bottom")

    def __init__(self, field: Field, top: Any, bottom: Any) -> None:
        self.field, self.top, self.bottom = field, top, bottom

    def __add__(self, other: Any) -> "Ratio":
        other, times = self.field(other), self.field.product
        if self.bottom == other.bottom:
            return Ratio(self.field, *_lowest(self.top + other.top, self.bottom))
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = times(self.top, theirs) + times(other.top, mine)
        if common.is_one():
            return Ratio(self.field, top, times(mine, theirs))
        cancelled = top.gcd(common)
        return Ratio(self.field, top / cancelled, times(mine, other.bottom / cancelled))

    def __mul__(self, other: Any) -> "Ratio":
        other, times = self.field(other), self.field.product
        (top, other_bottom), (other_top, bottom) = (
            _lowest(self.top, other.bottom),
            _lowest(other.top, self.bottom),
        )
        return Ratio(self.field, times(top, other_top), times(bottom, other_bottom))

    def __truediv__(self, other: Any) -> "Ratio":
        return self * self.field(other).inverse()

    def __rtruediv__(self, other: Any) -> "Ratio":
        return self.inverse() * other

    def inverse(self) -> "Ratio":
        """One over this ratio."""
        if self.top.is_zero():
            raise ValueError("The formula divides by zero. Is there a loop of events that take no time?")
        return Ratio(self.field, self.bottom, self.top)

    __radd__, __rmul__ = __add__, __mul__
