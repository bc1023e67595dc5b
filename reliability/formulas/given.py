"""The values that a user gives, matched to the symbols and General laws that they are meant for.

One dict often serves many formulas, so a name that a formula does not hold is no error. But a name that is
another spelling of one that it holds takes effect, and one that is nearly so draws a warning.
"""

import re
from collections.abc import Collection, Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.alphabets import greeks

from reliability.laws.families import Distribution, General
from reliability.laws.from_scipy import as_distribution, is_law
from reliability.messages import warn
from reliability.names import essence
from reliability.values import Value, checked, is_symbolic, symbols_of


def name_of(key: Any) -> str:
    """A symbol or a General law is known by its name alone."""
    if not isinstance(key, str | sp.Symbol | General):
        raise ValueError(f"{key!r} is not a symbol, a General law or the name of one.")
    return key if isinstance(key, str) else key.name


def by_name(mapping: Mapping[Any, Any]) -> dict[str, Any]:
    if not hasattr(mapping, "items"):
        raise ValueError(f"Give the values as a dict, such as {{'lambda': 0.01}}, not {mapping!r}.")
    return {name_of(key): value for key, value in mapping.items()}


def split(
    mapping: Mapping[Any, Any],
    names: Collection[str],
    settled: Mapping[str, Any] | None = None,
    strict: bool = False,
) -> tuple[dict[str, Value], dict[str, Distribution]]:
    """The numbers and the laws in `mapping`, spelt as in `names`.

    It is too late for the `settled` names. A `strict` caller refuses unknown names itself.
    """
    values, settled = by_name(mapping), settled or {}
    known = reached(names, values)
    numbers, laws = {}, {}
    for name, value in respelt(values, known.union(settled)).items():
        if is_law(value):
            value = laws[name] = as_distribution(value)
        else:
            value = numbers[name] = checked(value, f"The value of {name!r}")
        if strict or name in known:
            continue
        if name not in settled and (near := _nearly(name, known)):
            warn(f"{name!r} is passed over: nothing here has that name. Did you mean {near!r}?")
        if name in settled and not same(value, settled[name]):
            warn(f"{name!r} is passed over: an earlier at() gave it a value. Start from the first model.")
    for name in laws:
        if (mean := General(name).mean.name) in numbers:
            warn(f"{mean!r} is passed over: it is the mean of the law given for {name!r}. Change that law.")
    return numbers, laws


def reached(names: Collection[str], values: Mapping[str, Any]) -> frozenset[str]:
    """`names`, the laws whose means are among them, and the symbols that their `values` bring in."""
    known = _with_laws(frozenset(names))
    while True:
        brought = {
            symbol.name
            for name, value in values.items()
            if isinstance(value, Distribution | sp.Expr) and meant(name, known) in known
            for part in (value.parameters if isinstance(value, Distribution) else [value])
            if is_symbolic(part)
            for symbol in symbols_of(part)
        }
        if brought <= known:
            return known
        known |= brought


@lru_cache(maxsize=1024)
def _with_laws(names: frozenset[str]) -> frozenset[str]:
    spellings = set(map(essence, names))
    return names | {x[2:] for x in names if x.startswith("m_") and essence(x[2:]) not in spellings}


def respelt(values: Mapping[str, Any], known: frozenset[str]) -> dict[str, Any]:
    """`values` under the `known` names. Of two spellings the later counts, as in `values | {"λ": 0.1}`."""
    result: dict[str, Any] = {}
    typed_as: dict[str, str] = {}
    for typed, value in values.items():
        name = meant(typed, known)
        if name in result and not same(value, result[name]):
            # A dict keeps a replaced key in its old place, so the later need not be the newer.
            warn(
                f"{typed_as[name]!r} and {typed!r} name the same parameter. The value under {typed!r} is "
                f"used. To replace a value without this warning, spell it {typed_as[name]!r}."
            )
        result[name], typed_as[name] = value, typed
    return result


@lru_cache(maxsize=16384)
def meant(typed: str, known: frozenset[str]) -> str:
    """The one of the `known` names that `typed` spells, or else `typed` itself."""
    if typed in known:
        return typed
    alike = sorted(name for name in known if essence(name) == essence(typed))
    if len(alike) > 1:
        raise ValueError(f"{typed!r} could mean {' or '.join(map(repr, alike))}. Use one of those.")
    return alike[0] if alike else typed


@lru_cache(maxsize=16384)
def _nearly(typed: str, known: frozenset[str]) -> str | None:
    """A known name that differs only by capitals (t and T are two names), or by a slip in a Greek letter."""
    stem, index = _parts(typed)
    for name in sorted(known) if len(typed) > 1 else ():
        other, other_index = _parts(name)
        slip = other in greeks and stem not in greeks and SequenceMatcher(None, stem, other).ratio() >= 0.8
        if index == other_index and (stem == other or slip):
            return name
    return None


def _parts(name: str) -> list[str]:
    return re.split(r"(\d*)$", essence(name).casefold())[:2]


def same(one: Any, other: Any) -> bool:
    if isinstance(one, Distribution) and type(one) is type(other) and one.parameters:
        return all(map(same, one.parameters, other.parameters))
    return one is other or np.array_equal(one, other)
