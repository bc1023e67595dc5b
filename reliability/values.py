"""A value in a model is a number, an array of numbers or a SymPy expression."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from math import isfinite
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

Value: TypeAlias = Any  # float | np.ndarray | sp.Expr; arithmetic mixes them freely

_RANGES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "a finite number": np.isfinite,
    "zero or more": lambda x: x >= 0,
    "more than zero": lambda x: x > 0,
    "between 0 and 1": lambda x: (x >= 0) & (x <= 1 + 1e-12),
    "a whole number from 1": lambda x: (x >= 1) & (x == np.round(x)),
}


def is_symbolic(value: Value) -> bool:
    return isinstance(value, sp.Expr) and bool(_symbols(value))


def checked(value: Value, what: str, allowed: str = "a finite number") -> Value:
    """`value` as the engine keeps it, or a ValueError that says `what` must be `allowed`."""
    if type(value) is float and allowed == "a finite number" and isfinite(value):
        return value
    if is_symbolic(value):
        if value.is_negative and allowed != "a finite number":
            raise ValueError(f"{what} must be {allowed}, not {value}.")
        return value
    try:
        if value is None or isinstance(value, bool) or np.iscomplexobj(value):
            raise TypeError
        numbers = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be a number or a SymPy expression, not {value!r}.") from None
    if allowed == "between 0 and 1":
        numbers[(numbers < 0) & (numbers > -1e-15)] = 0  # as 1 - 0.9 - 0.1 comes out
    for rule in ("a finite number", allowed):
        if not (fine := _RANGES[rule](numbers)).all():
            raise ValueError(f"{what} must be {rule}, not {numbers[~fine][0]:g}.")
    if numbers.ndim:
        numbers.flags.writeable = False
        return numbers
    return value if isinstance(value, sp.Expr) else float(numbers)


def exact(value: Value) -> sp.Expr:
    """`value` with rationals for floats, which spoil cancellation in a formula."""
    expression = sp.sympify(value, strict=True)
    return expression.xreplace({x: _rational(float(x)) for x in expression.atoms(sp.Float)})


def _rational(number: float) -> sp.Rational:
    """1/3 for 0.333…, and otherwise the decimal as it was typed."""
    simple = Fraction(number).limit_denominator(10_000)
    return sp.Rational(simple if abs(simple - number) <= 4e-16 * abs(number) else repr(number))


def numeric(value: Value) -> Value:
    return value if isinstance(value, np.ndarray) else float(value)


def substitute(value: Value, given: Mapping[str, Value]) -> Value:
    """`value` with the symbols named in `given` replaced. Arrays wait until no other symbol is left."""
    if not is_symbolic(value):
        return value
    if value.is_Symbol:
        return given.get(value.name, value)
    known = {symbol: given[symbol.name] for symbol in _symbols(value) if symbol.name in given}
    if len(known) == len(_symbols(value)) and not any(map(is_symbolic, known.values())):
        with np.errstate(all="ignore"):
            return _compute(value, {symbol: np.asarray(x, dtype=float)[()] for symbol, x in known.items()})
    return value.xreplace({symbol: exact(new) for symbol, new in known.items() if not np.ndim(new)})


def _compute(x: sp.Expr, known: dict[sp.Expr, Value]) -> Value:
    """Plain arithmetic is done directly, which is far quicker than compiling a formula that is used once."""
    if x not in known:
        if x.is_Number:
            return np.float64(x)
        if x.is_Add or x.is_Mul or x.is_Pow:
            operation = operator.add if x.is_Add else operator.mul if x.is_Mul else operator.pow
            known[x] = reduce(operation, [_compute(part, known) for part in x.args])
        else:
            known[x] = _compiled(x)(*(known[symbol] for symbol in _symbols(x)))
    return known[x]


@lru_cache(maxsize=4096)
def _symbols(x: sp.Expr) -> tuple[sp.Symbol, ...]:
    return tuple(sorted(x.free_symbols, key=str))


@lru_cache(maxsize=1024)
def _compiled(x: sp.Expr) -> Callable[..., Value]:
    plain = {symbol: sp.Dummy() for symbol in _symbols(x)}  # users' names need not be Python names
    return sp.lambdify(list(plain.values()), x.xreplace(plain), ["scipy", "numpy"], docstring_limit=0)
