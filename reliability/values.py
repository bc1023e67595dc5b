"""A value in a model is a number, an array of numbers or a SymPy expression."""

from collections.abc import Callable, Mapping
from functools import lru_cache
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
    return isinstance(value, sp.Expr) and bool(value.free_symbols)


def checked(value: Value, what: str, allowed: str = "a finite number") -> Value:
    """`value` as the engine keeps it, or a ValueError that says `what` must be `allowed`."""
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
    return sp.nsimplify(expression, rational=True) if expression.has(sp.Float) else expression


def numeric(value: Value) -> Value:
    return value if isinstance(value, np.ndarray) else float(value)


def substitute(value: Value, given: Mapping[str, Value]) -> Value:
    """`value` with the symbols named in `given` replaced. Arrays wait until no other symbol is left."""
    if not is_symbolic(value):
        return value
    if value.is_Symbol:
        return given.get(value.name, value)
    known = {symbol: given[symbol.name] for symbol in value.free_symbols if symbol.name in given}
    if len(known) == len(value.free_symbols) and not any(map(is_symbolic, known.values())):
        symbols, function = _compiled(value)
        with np.errstate(all="ignore"):
            return function(*(np.asarray(known[symbol], dtype=float)[()] for symbol in symbols))
    return value.xreplace({symbol: exact(new) for symbol, new in known.items() if not np.ndim(new)})


@lru_cache(maxsize=1024)
def _compiled(expression: sp.Expr) -> tuple[list[sp.Symbol], Callable[..., Value]]:
    symbols = list(expression.free_symbols)
    plain = [sp.Dummy() for _ in symbols]  # users' names need not be Python names
    renamed = expression.xreplace(dict(zip(symbols, plain, strict=True)))
    return symbols, sp.lambdify(plain, renamed, modules=["scipy", "numpy"], docstring_limit=0)
