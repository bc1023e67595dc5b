"""The inverse Laplace transform of a ratio of polynomials: a sum of exponentials, one for each pole."""

from math import ceil, factorial, log10
from typing import Any, NamedTuple

import flint
import sympy as sp

from reliability.formulas.rational import Ratio, factored, tidy, too_large

_MOST_TERMS, _DIGITS = 2000, 15


class Term(NamedTuple):
    """coefficient · t**power · exp(-decay · t)"""

    coefficient: sp.Expr
    power: int
    decay: sp.Expr

    def at(self, t: sp.Expr) -> sp.Expr:
        """The term as a formula in `t`."""
        return self.coefficient * t**self.power * sp.exp(-self.decay * t)


def partial_fractions(transform: Ratio, s: sp.Symbol) -> list[Term]:
    """The inverse Laplace transform of a ratio of polynomials in `s`, by its residues."""
    field = transform.field
    if len(transform.top) + len(transform.bottom) > _MOST_TERMS:
        raise too_large("its transform has too many terms to invert")
    constant, factors = factored(transform.bottom)
    rest, poles = sp.Integer(constant), {}
    for factor, times in factors:
        polynomial = sp.Poly(field.polynomial(factor), s)
        if polynomial.degree() > 2:
            raise too_large(f"it needs the roots of a polynomial of degree {polynomial.degree()}")
        rest *= polynomial.LC() ** times
        poles.update(dict.fromkeys(sp.roots(polynomial) if polynomial.degree() else (), times))
    top, terms = field.polynomial(transform.top), []
    for pole, times in poles.items():
        regular = top / rest / sp.Mul(*((s - other) ** n for other, n in poles.items() if other != pole))
        for j in range(times):  # the Taylor series of the regular part
            coefficient = regular.xreplace({s: pole}) / (sp.factorial(j) * sp.factorial(times - 1 - j))
            terms.append(Term(tidy(coefficient), times - 1 - j, -pole))
            regular = regular.diff(s) if j < times - 1 else regular
    return [term for term in terms if term.coefficient != 0]


def inverse(transform: Ratio, s: sp.Symbol, t: sp.Expr) -> sp.Expr:
    """The function of `t`: in decimals if it is all numbers and a pole needs more than a real square root."""
    field = transform.field
    if numbers := all(atom == s or atom.is_number for atom in field.atoms):
        factors = [sp.Poly(field.polynomial(factor), s) for factor, _ in factored(transform.bottom)[1]]
    if not numbers or all(p.degree() < 2 or (p.degree() == 2 and p.discriminant() > 0) for p in factors):
        terms = partial_fractions(transform, s)
        if numbers:  # as a + b√c
            terms = [term._replace(coefficient=sp.radsimp(term.coefficient).expand()) for term in terms]
        return sp.Add(*(term.at(t) for term in terms))
    rational = {atom: sp.Rational(atom.evalf(60)) for atom in field.atoms if atom != s}
    top, bottom = (
        flint.fmpq_poly([flint.fmpq(c.p, c.q) for c in reversed(sp.Poly(p, s).all_coeffs())])
        for p in (field.polynomial(side).xreplace(rational) for side in (transform.top, transform.bottom))
    )
    return _in_decimals(top, bottom, t)


def _in_decimals(top: Any, bottom: Any, t: sp.Expr) -> sp.Expr:
    """In ball arithmetic, which bounds its own error. Terms that nearly cancel are given more digits."""
    before = flint.ctx.prec
    try:
        for flint.ctx.prec in 256, 1024, 4096:
            terms = _residues(top, bottom)
            peaks = [abs(c) * (m / -pole.real) ** m if m and pole != 0 else abs(c) for c, m, pole in terms]
            if not all(peak.is_finite() for peak in peaks):
                continue
            digits = _DIGITS + ceil(log10(max(float(sum(peaks)) / 10, 1)))
            if all(x.rel_accuracy_bits() > 4 * digits for c, _, pole in terms for x in (c, pole)):
                return sp.Add(*(_real_term(*term, digits, t) for term in terms))
    finally:
        flint.ctx.prec = before
    raise ValueError(
        "The exponents of this curve lie too close together to be told apart. Give a number for t."
    )


def _residues(top: Any, bottom: Any) -> list[tuple[Any, int, Any]]:
    """Each (c, m, pole) of the terms c tᵐ exp(pole t), with one pole for each complex pair."""
    terms = []
    for pole, times in bottom.complex_roots():
        if pole.imag < 0:
            continue
        above, below = _taylor(top, pole, times), _taylor(bottom, pole, 2 * times)[times:]
        series: list[Any] = []  # of above / below
        for j in range(times):
            series.append((above[j] - sum(series[k] * below[j - k] for k in range(j))) / below[0])
        powers = zip(reversed(range(times)), series, strict=True)
        terms += [(c / factorial(m), m, pole) for m, c in powers if not (m < times - 1 and c.contains(0))]
    return terms


def _taylor(polynomial: Any, at: Any, count: int) -> list[Any]:
    coefficients = []
    for j in range(1, count + 1):
        coefficients.append(flint.acb_poly(polynomial)(at))
        polynomial = polynomial.derivative() / j
    return coefficients


def _real_term(c: Any, power: int, pole: Any, digits: int, t: sp.Expr) -> sp.Expr:
    def decimal(x: Any) -> sp.Expr:
        return sp.S.Zero if x.contains(0) else sp.Float(x.str(digits, radius=False), digits)

    size, angle = t**power * sp.exp(decimal(pole.real) * t), decimal(pole.imag) * t
    if angle == 0:
        return decimal(c.real) * size
    return decimal(2 * c.real) * size * sp.cos(angle) - decimal(2 * c.imag) * size * sp.sin(angle)
