"""Wording shared by every error that meets a name it does not know."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

_MOST_COMPARED = 20_000  # difflib is slow, and a diagram may have a million states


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
