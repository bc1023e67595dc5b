"""A value in a model is a number, an array of numbers or a SymPy expression."""

import sys
from collections.abc import Callable
from datetime import date, time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from sympy.utilities.lambdify import implemented_function

Value: TypeAlias = Any  # float | np.ndarray | sp.Expr; arithmetic mixes them freely

_RANGES: dict[str, Callable[[Value], Value]] = {
    "a finite number": np.isfinite,
    "zero or more": lambda x: x >= 0,
    "more than zero": lambda x: x > 0,
    "between 0 and 1": lambda x: (x >= 0) & (x <= 1 + 1e-12),
    "a whole number from 1": lambda x: (x >= 1) & (x == np.round(x)),
}

# The sums of chances, such as p + q, that diagrams need to be 1. A measure is a plain SymPy expression and
# cannot carry that condition, so `check_formula` looks it up here.
UNIT_SUMS: set[sp.Expr] = set()


def is_symbolic(value: Value) -> bool:
    return isinstance(value, sp.Expr) and bool(symbols_of(value))


def checked(value: Value, what: str, allowed: str = "a finite number") -> Value:
    """`value` as the engine keeps it, or a ValueError that says `what` must be `allowed`."""
    if type(value) in (float, int) and abs(value) < 1e300 and _RANGES[allowed](float(value)):
        return float(value)
    refuse_units(value, what)
    if is_symbolic(value):
        if value.is_negative and allowed != "a finite number":
            raise ValueError(f"{what} must be {allowed}, not {value}.")
        return value
    try:
        if value is None or isinstance(value, bool) or np.iscomplexobj(value) or np.ma.is_masked(value):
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


def refuse_units(value: Any, what: str) -> None:
    """A model's unit of time is that of its rates, which only the user knows. So nothing can be converted."""
    if _has_unit(value):
        raise ValueError(
            f"{what} must be a plain number, in the unit of time that the rates use, and not a date, a time "
            "span or a quantity with a unit. For hours, divide a span by datetime.timedelta(hours=1)."
        )


def _has_unit(value: Any) -> bool:
    if isinstance(value, sp.Expr) and not value.is_Matrix:
        return _holds_unit(value)
    dtype = getattr(value, "dtype", None)
    if isinstance(value, timedelta | date | time) or getattr(dtype, "kind", "") in ("m", "M"):
        return True
    # Pint, Astropy and their like. In a pandas Series, `units` could be a row's label.
    if any(
        hasattr(dtype if hasattr(value, "iloc") else value, name) for name in ("units", "unit", "magnitude")
    ):
        return True
    if isinstance(value, list | tuple):
        return any(_has_unit(x) for x in value if type(x) not in (float, int))
    if hasattr(value, "__array__") and (array := np.asarray(value)).dtype.kind in "OmM":
        return array.dtype.kind != "O" or any(_has_unit(x) for x in array.flat if x is not value)
    return False


@lru_cache(maxsize=4096)
def _holds_unit(formula: sp.Basic) -> bool:
    units = sys.modules.get("sympy.physics.units")  # slow to import, and absent unless the user needs it
    return units is not None and formula.has(units.Quantity)


def exact(value: Value) -> sp.Expr:
    """`value` with rationals for floats, which spoil cancellation in a formula."""
    if type(value) is float and np.isfinite(value):
        return _rational(value)
    expression = sp.sympify(value, strict=True)
    return expression.xreplace({x: _rational(float(x)) for x in expression.atoms(sp.Float)})


@lru_cache(maxsize=4096)
def _rational(number: float) -> sp.Rational:
    """1/3 for 0.333…, and otherwise the decimal as it was typed."""
    simple = Fraction(number).limit_denominator(10_000)
    return sp.Rational(simple if abs(simple - number) <= 4e-16 * abs(number) else repr(number))


def numeric(value: Value) -> Value:
    return value if isinstance(value, np.ndarray) else float(value)


@lru_cache(maxsize=4096)
def symbols_of(x: sp.Expr) -> tuple[sp.Symbol, ...]:
    return tuple(sorted(x.free_symbols, key=str))


@lru_cache(maxsize=1024)
def compiled(x: sp.Expr, symbols: tuple[sp.Symbol, ...]) -> Callable[..., Value]:
    plain = {symbol: sp.Dummy() for symbol in symbols}  # users' names need not be Python names
    x = x.xreplace(plain)
    for k, function in enumerate({f.func for f in x.atoms(sp.Function) if hasattr(f, "_imp_")}):
        x = x.replace(function, implemented_function(f"law_{k}", function._imp_))  # two may share a name
    return sp.lambdify(list(plain.values()), x, ["scipy", "numpy"], docstring_limit=0)
