"""Putting numbers and laws into a formula, as `Model.at` puts them into a diagram."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from textwrap import shorten
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from reliability.formulas.evaluation import compute
from reliability.formulas.given import split
from reliability.formulas.integration import sift
from reliability.laws.families import Distribution, General
from reliability.messages import warn
from reliability.values import Value, exact, is_symbolic, refuse_units, symbols_of


def as_formula(x: Any) -> sp.Expr:
    """A number or a SymPy expression as the latter, or a ValueError that says what to give instead."""
    refuse_units(x, "A formula's value")
    with suppress(sp.SympifyError):
        if isinstance(formula := sp.sympify(x, strict=True), sp.Expr) and not formula.is_Matrix:
            return formula
    if isinstance(x, str):
        advice = "Read text with model.derivation().expand('…')."
    elif hasattr(x, "mtsf"):
        advice = "Give one of its measures, such as model.mtsf() or model.availability()."
    elif isinstance(x, sp.Equality | Mapping):
        advice = "Give the right side of one equation."
    elif callable(x):
        advice = "Call it, as in model.mtsf(), and give the result."
    else:
        advice = "Write it in SymPy's symbols, or take a measure such as model.mtsf()."
    raise ValueError(f"{shorten(repr(x), 60, placeholder='…')} is not a formula. {advice}")


def open_laws(formula: sp.Expr) -> set[str]:
    """The names of the General laws whose functions appear in `formula`."""
    return {f.func.law for f in _functions(formula) if hasattr(f.func, "law")}


@lru_cache(maxsize=1024)
def names_in(formula: sp.Expr) -> frozenset[str]:
    """The names of the symbols and General laws in `formula`."""
    return frozenset({x.name for x in symbols_of(formula)} | open_laws(formula))


def evaluate(formula: Any, values: Mapping[Any, Any]) -> Value:
    """`formula` with `values` for its symbols and General laws, to nine digits.

    `values` is a dict, such as `{"lambda": 0.01, "G": Deterministic(20)}`. A key is a symbol or its name, in
    any spelling: `lambda`, `λ` or `lam`. Names that the formula does not hold are passed over. The result
    is a float, an array if some values are arrays, or a SymPy expression if something is left open.

    A formula does not know the range of its symbols: it takes a probability of 95, which `model.at` refuses.
    """
    if isinstance(formula, sp.MatrixBase):
        entries = [[evaluate(x, values) for x in row] for row in formula.tolist()]
        return (sp.Matrix if any(isinstance(x, sp.Expr) for row in entries for x in row) else np.array)(
            entries
        )
    result = substitute(*prepared(formula, values))
    if isinstance(result, sp.Expr) and not is_symbolic(result) and not _undefined(result):
        result = compute(result, {})
    return result if isinstance(result, sp.Expr) or np.ndim(result) else float(result)


def prepared(formula: Any, values: Mapping[Any, Any]) -> tuple[sp.Expr, dict[str, Value]]:
    """`formula` with the laws and formulas among the `values` put in, and the numbers that are left."""
    result = as_formula(formula)
    numbers, laws = split(values, names_in(result))
    symbols = {x.name for x in symbols_of(result)}
    for name in sorted(numbers.keys() & open_laws(result) - symbols):
        warn(f"{name!r} is passed over: it is a General law, so give it a law such as Deterministic(20).")
    for name in sorted(laws.keys() & symbols - open_laws(result)):
        warn(f"{name!r} is passed over: it is a symbol, so give it a number and not a law.")
    for name, law in laws.items():
        if any(map(np.ndim, law.parameters)):
            raise ValueError(
                f"Give the law {name!r} a symbol for its parameter, and the array to that symbol."
            )
    result = with_laws(result, tuple(laws.items()))
    return _with_formulas(result, numbers), {name: x for name, x in numbers.items() if not is_symbolic(x)}


def _with_formulas(value: sp.Expr, given: Mapping[str, Value]) -> sp.Expr:
    formulas = {x: exact(given[x.name]) for x in symbols_of(value) if is_symbolic(given.get(x.name))}
    return value.xreplace(formulas) if formulas else value


def substitute(value: Value, given: Mapping[str, Value]) -> Value:
    """`value` with the symbols named in `given` replaced: by formulas first, and then by numbers.

    Arrays wait until nothing else is left open.
    """
    if not is_symbolic(value):
        return value
    value = _with_formulas(value, given)
    known = {
        x: given[x.name] for x in symbols_of(value) if x.name in given and not is_symbolic(given[x.name])
    }
    if value.is_Symbol:
        return known.get(value, value)
    if len(known) == len(symbols_of(value)) and not _undefined(value):
        return compute(value, known)
    return value.xreplace({symbol: exact(new) for symbol, new in known.items() if not np.ndim(new)})


def _undefined(formula: sp.Expr) -> bool:
    return any(isinstance(f, AppliedUndef) and not hasattr(f, "_imp_") for f in _functions(formula))


def with_law(formula: sp.Expr, name: str, law: Distribution) -> sp.Expr:
    return with_laws(formula, ((name, law),))


@lru_cache(maxsize=1024)
def with_laws(formula: sp.Expr, named: tuple[tuple[str, Distribution], ...]) -> sp.Expr:
    """`formula` with these laws for General names. They go in together, since each rebuilding is slow."""
    laws, s = dict(named), sp.Dummy(positive=True)
    new = {
        General(name).mean: law.exact_mean for name, law in named if General(name).mean in symbols_of(formula)
    }
    for f in _functions(formula):
        if isinstance(f, AppliedUndef) and getattr(f.func, "law", None) in laws:
            new[f] = getattr(laws[f.func.law], f.func.part)(s).xreplace({s: with_laws(f.args[0], named)})
    if not new:
        return formula
    slopes = [x for x in _functions(formula) if not isinstance(x, AppliedUndef)]
    result = formula.xreplace(new | {x: x.xreplace(new).doit(integrals=False) for x in slopes})
    if any(x.has(sp.DiracDelta) for x in new.values()):
        result = result.replace(lambda x: isinstance(x, sp.Integral), sift)
    return result


@lru_cache(maxsize=1024)
def _functions(formula: sp.Expr) -> frozenset[sp.Expr]:
    """The undefined functions in `formula`, and the derivatives."""
    return frozenset(formula.atoms(AppliedUndef, sp.Derivative, sp.Subs))
