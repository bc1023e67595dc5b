"""The Laplace transform of a law that has none in closed form, as a SymPy function with a quadrature rule."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

_LEVELS = 5


class Estimate(NamedTuple):
    """A transform's value by the rule with these `times` and `weights`. The `error` is 0 for ten digits."""

    value: complex
    error: float
    times: np.ndarray
    weights: np.ndarray


class Transform(sp.Function):
    """(k, s, *parameters) -> the k-th derivative of E[exp(-sT)], where T follows `family(*parameters)`.

    It is typeset as its integral, and printed like G*(s): `Weibull^*(s; 2, theta)`. A prime is a derivative.
    """

    family: Any
    label: str

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        k, *rest = self.args
        return self.func(k + 1, *rest) if argindex == 2 else super().fdiff(argindex)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return transform, (self.label, self.family, *self.args)

    def _sympystr(self, printer: Any) -> str:
        k, s, *parameters = self.args
        given = f"; {', '.join(map(printer._print, parameters))}" if parameters else ""
        primes = "'" * int(k)
        return f"{self.label}^*{primes}({printer._print(s)}{given})"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        k, s, *parameters = self.args
        show, taken = printer._print, {symbol.name for symbol in self.free_symbols}
        t = sp.Symbol(min({"t", "u", "v", "w", "x"} - taken), positive=True)
        if parameters:
            blanks = {sp.Dummy(positive=True): x.n(6) if x.is_Rational and x.q > 1 else x for x in parameters}
            density = show(self.family(*blanks).density(t).xreplace(blanks))
        else:
            density = rf"f_{{\text{{{self.label.replace('_', ' ')}}}}}({t})"
        power = "" if k == 0 else f"(-{t}) " if k == 1 else f"(-{t})^{{{k}}} "
        decay = rf"\left({show(s)}\right)" if s.is_Add else show(s)
        tex = rf"{{\int_0^\infty {power}e^{{-{decay} {t}}} \, {density} \, d{t}}}"
        return rf"\left({tex}\right)^{{{exp}}}" if exp else tex

    @classmethod
    def _imp_(cls, *arguments: Any) -> Any:
        """What `lambdify` and `evalf` call."""
        return cls.with_error(*arguments)[0]

    @classmethod
    def with_error(cls, *arguments: Any) -> tuple[Any, Any]:
        value, error = np.vectorize(lambda *point: cls.estimate(*point)[:2], "Dd")(*map(_plain, arguments))
        return _plain(value)[()], error[()]

    @classmethod
    def estimate(cls, k: float, s: complex, *parameters: float) -> Estimate:
        """By finer and finer rules, until two agree."""
        if not np.isfinite([s, *parameters]).all():
            return Estimate(np.nan, np.nan, np.empty(0), np.empty(0))
        value = np.inf
        for level in range(_LEVELS):
            times, weights, missed = _rule(cls.family, parameters, level)
            with np.errstate(all="ignore"):
                terms = (-1) ** k.real * weights * np.exp(k * np.log(times) - s * times)
            value, gap, size = terms.sum(), abs(terms.sum() - value), abs(terms).sum()
            # Every rule ends at the same place, so their agreement says nothing of what lies beyond.
            gap += abs(terms[(weights < 1e-120) & (times > times @ weights)]).sum()
            if missed < 1e-10 and gap <= 1e-10 * size:
                return Estimate(value, 0.0 if size > 1e-120 else 1e-130, times, weights)
            if missed < 1e-10 and gap + size < 1e-120:
                break
        if missed < 1e-10 and gap + size < 1e-30:
            return Estimate(value, gap + size, times, weights)
        raise ValueError(
            f"The transform of {cls.family(*map(float, parameters))} cannot be found to nine digits at "
            f"s = {s:.4g}. Give the law to the model's at() instead."
        )


def _plain(value: Any) -> np.ndarray:
    numbers = np.asarray(value, complex)
    return numbers if numbers.imag.any() else numbers.real


def transform(label: str, family: Callable[..., Any], *arguments: Any) -> sp.Expr:
    return _function(label, family)(*arguments)


@cache
def _function(label: str, family: Callable[..., Any]) -> type[Transform]:
    return type(f"{label}_transform", (Transform,), {"family": staticmethod(family), "label": label})


@lru_cache(maxsize=512)
def _rule(
    family: Callable[..., Any], parameters: tuple[float, ...], level: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """Times and weights, stretched to the law's mean, and the share by which they had missed it."""
    law = family(*map(float, parameters))
    with np.errstate(all="ignore"):
        times, weights = law.rule(level)
        stretch = law.mean * weights.sum() / (times @ weights)
        return np.fmax(times * stretch, 1e-300), weights / weights.sum(), abs(stretch - 1)
