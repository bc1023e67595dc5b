"""Wording that messages share: a number for reading, a name that is not known, and a warning."""

import inspect
import math
import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

_MOST_COMPARED = 20_000  # difflib is slow, and a diagram may have a million states


def figure(value: float | None, digits: int = 3) -> str:
    """`value` to at least `digits` significant digits, with an exponent only where it would be very long."""
    if value is None or math.isinf(value):
        return "unknown" if value is None else "unbounded"
    if not 1e-4 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def unknown(kind: str, name: object, known: Iterable[object]) -> ValueError:
    """The error for a `name` that is none of the `known`, with the nearest spelling."""
    spelt = {str(other).casefold(): other for other in islice(known, _MOST_COMPARED)}
    if not spelt:
        return ValueError(f"Unknown {kind} {name!r}: there is none to choose from.")
    typed = str(name).casefold()
    if close := get_close_matches(typed, spelt, n=1, cutoff=0.4):
        return ValueError(f"Unknown {kind} {name!r}. Did you mean {spelt[close[0]]!r}?")
    listed = ", ".join(repr(other) for other in islice(spelt.values(), 12))
    return ValueError(f"Unknown {kind} {name!r}. Choose from {listed}{', …' if len(spelt) > 12 else '.'}")


def warn(message: str) -> None:
    """A warning that points at the user's own line, so that each line that earns one shows it."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("reliability."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
