"""The Laplace transform of a law that has none in closed form, as a SymPy function with a quadrature rule."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from reliability.laws.tails import quantiles

# The tanh-sinh rule (Takahasi and Mori, 1974) on each half of the law's quantiles.
_STEPS = np.arange(-212, 340) / 64
_TAILS = 0.5 / (1 + np.exp(np.pi * np.sinh(_STEPS)))
_WEIGHTS = _TAILS * (1 - 2 * _TAILS) * np.cosh(_STEPS)


class Transform(sp.Function):
    """(k, s, *parameters) -> E[T**k exp(-sT)], where T follows `family(*parameters)`."""

    family: Any

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        k, *rest = self.args
        return -self.func(k + 1, *rest) if argindex == 2 else super().fdiff(argindex)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return transform, (type(self).__name__, self.family, *self.args)

    @classmethod
    def _imp_(cls, *arguments: Any) -> Any:
        """What `lambdify` and `evalf` call."""
        return np.vectorize(cls._at)(*map(_plain, arguments))[()]

    @classmethod
    def _at(cls, k: float, s: complex, *parameters: float) -> Any:
        times, weights = _rule(cls.family, parameters)
        with np.errstate(under="ignore"):
            terms = weights * np.exp(k * np.log(times) - s * times)
        if abs(terms.sum() - 2 * terms[::2].sum()) > 1e-8 * abs(terms).sum() + 1e-30:
            raise _too_rough(cls.family(*parameters))
        return terms.sum()

    @classmethod
    def rule(cls, *parameters: float) -> tuple[np.ndarray, np.ndarray]:
        """Times and weights that stand in for the law."""
        return _rule(cls.family, parameters)


def _plain(value: Any) -> np.ndarray:
    numbers = np.asarray(value, complex)
    return numbers if numbers.imag.any() else numbers.real


def transform(name: str, family: Callable[..., Any], *arguments: Any) -> sp.Expr:
    return _function(name, family)(*arguments)


@cache
def _function(name: str, family: Callable[..., Any]) -> type[Transform]:
    return type(name, (Transform,), {"family": staticmethod(family)})


@lru_cache(maxsize=256)
def _rule(family: Callable[..., Any], parameters: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    law = family(*map(float, parameters))
    frozen = law.frozen()
    times = np.concatenate([quantiles(frozen, _TAILS), quantiles(frozen, _TAILS, upper=True)])
    weights = np.where(np.isnan(times), 0, np.tile(_WEIGHTS, 2))
    times, weights = np.fmax(times, 1e-300), weights / weights.sum()
    if abs(times @ weights / law.mean - 1) > 1e-9:
        raise _too_rough(law)
    return times, weights


def _too_rough(law: object) -> ValueError:
    return ValueError(
        f"The transform of {law} cannot be found to nine digits. Give the law to the model's at() instead."
    )
