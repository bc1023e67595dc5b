"""Formulas at the edge of a probability's range.

Where a chance such as 1 - c is zero, its arrows are gone. A formula found for general c still holds there
if the plant has as many closed classes as before. If not, the edge is solved as a case of its own.
"""

import warnings
from collections.abc import Callable, Iterable
from itertools import combinations

import numpy as np
import sympy as sp

from reliability.diagram import Diagram
from reliability.values import exact, is_symbolic

_MOST_CHANCES = 6  # every subset of them is looked at


def with_edges(diagram: Diagram, general: sp.Expr, solve: Callable[[Diagram], sp.Expr]) -> sp.Expr:
    """The `general` formula, after a case for each edge where it may not hold."""
    if not (vanishing := _vanishing(diagram)):
        return general
    reached = diagram.reachable()

    def doubtful(zeros: Iterable[sp.Expr]) -> Diagram | None:
        edge = diagram.keeping(~np.any([vanishing[x] for x in zeros], axis=0))
        same = len(edge.closed_classes(reached)) == len(diagram.closed_classes(reached))
        return None if same and general is not sp.oo else edge

    if not doubtful(vanishing):
        return general
    if len(vanishing) > _MOST_CHANCES:
        warnings.warn(
            f"The formula may not hold where any of {', '.join(map(str, vanishing))} is zero. "
            "For such values, ask the model itself: model.at(values).",
            stacklevel=6,
        )
        return general
    cases: dict[tuple[sp.Expr, ...], sp.Expr] = {}
    for zeros in (x for count in range(len(vanishing)) for x in combinations(vanishing, count + 1)):
        if edge := doubtful(zeros):
            value, wider = solve(edge), {x for fewer, x in cases.items() if set(fewer) < set(zeros)}
            if wider != {value} and (wider or value not in (general, sp.oo)):  # at ∞ the formula has a pole
                cases[zeros] = value
    pieces = [(value, sp.And(*(sp.Eq(x, 0) for x in zeros))) for zeros, value in reversed(cases.items())]
    return sp.Piecewise(*pieces, (general, True))


def _vanishing(diagram: Diagram) -> dict[sp.Expr, np.ndarray]:
    """Each symbolic chance that may be zero, or difference in a rate, with the arrows that it weighs."""
    found: dict[sp.Expr, list[int]] = {}
    for label, (event, chance) in enumerate(diagram.labels):
        factors = list(sp.Mul.make_args(chance)) if is_symbolic(chance) else []
        if is_symbolic(rate := diagram.rate(event)):
            sums = (x for x in sp.Mul.make_args(rate) if x.is_Add)
            factors += [x for x in sums if any(term.could_extract_minus_sign() for term in x.args)]
        for x in factors:
            if x.is_zero is None and (x.is_Add or x.is_Symbol):
                found.setdefault(exact(x), []).append(label)
    return {x: np.isin(diagram.label, labels) for x, labels in found.items()}
