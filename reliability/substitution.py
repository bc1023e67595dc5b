"""Putting numbers and laws into a formula, as `Model.at` puts them into a diagram."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from .distributions import Distribution, General, as_distribution
from .values import Value, checked, exact, is_symbolic, substitute


def name_of(key: Any) -> str:
    """A symbol or a General law is known by its name alone."""
    if not isinstance(key, str | sp.Symbol | General):
        raise ValueError(f"{key!r} is not a symbol, a General law or the name of one.")
    return key if isinstance(key, str) else key.name


def split(mapping: Mapping[Any, Any]) -> tuple[dict[str, Value], dict[str, Distribution]]:
    """The values and the laws in `mapping`, by name."""
    numbers, laws = {}, {}
    for key, value in mapping.items():
        if isinstance(value, Distribution) or hasattr(value, "dist"):
            laws[name_of(key)] = as_distribution(value)
        else:
            numbers[name_of(key)] = checked(value, f"The value of {name_of(key)!r}")
    return numbers, laws


def open_laws(formula: sp.Expr) -> set[str]:
    """The names of the General laws whose functions appear in `formula`."""
    return {f.func.law for f in formula.atoms(AppliedUndef) if hasattr(f.func, "law")}


def evaluate(formula: Any, values: Mapping[Any, Any]) -> Value:
    """`formula` with `values` for its symbols and General laws; those that it does not hold are passed over.

    The result is a float or an array, or a SymPy expression if something is left open.
    """
    numbers, laws = split(values)
    result = sp.sympify(formula, strict=True)
    for name, law in laws.items():
        if any(map(np.ndim, law.parameters)):
            raise ValueError(
                f"Give the law {name!r} a symbol for its parameter, and the array to that symbol."
            )
        result = with_law(result, name, law)
    if _beyond_numpy(result):
        result = result.xreplace(
            {x: exact(numbers[x.name]) for x in result.free_symbols if x.name in numbers}
        )
        return result if is_symbolic(result) or result.has(AppliedUndef) else float(result.evalf())
    result = substitute(result, numbers)
    return result if is_symbolic(result) or np.ndim(result) else float(np.real(complex(result)))


@lru_cache(maxsize=1024)
def _beyond_numpy(formula: sp.Expr) -> bool:
    return formula.has(sp.Integral, sp.Subs, AppliedUndef)


@lru_cache(maxsize=1024)
def with_law(formula: sp.Expr, name: str, law: Distribution) -> sp.Expr:
    s = sp.Dummy(positive=True)
    result = formula.replace(
        lambda f: isinstance(f, AppliedUndef) and getattr(f.func, "law", None) == name,
        lambda f: getattr(law, f.func.part)(s).xreplace({s: f.args[0]}),
    )
    if result.has(sp.Derivative, sp.DiracDelta):
        result = result.doit(integrals=result.has(sp.DiracDelta))
    mean = General(name).mean
    return result.xreplace({mean: exact(law.mean)}) if result.has(mean) else result
