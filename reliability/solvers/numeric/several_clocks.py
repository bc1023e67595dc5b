"""The curves that phases must not be asked for, where the plant does not regenerate.

Phases blur a fixed time, and all orders blur it alike. They can agree on the middle of a small jump, or on
the mean over a test's cycle. Only fixed times, end to end from time 0, make such edges.
"""

import numpy as np

from reliability.diagram import Diagram
from reliability.laws.families import support
from reliability.solvers.numeric.periodic import SAME_DATE

_NEARLY_FIXED = 0.9  # the least time of a law, over its greatest
_BLUR = 1.2  # a time within this factor of a date is too near it
_MOST_DATES = 1000


def until(diagram: Diagram, end: float) -> Diagram:
    """The diagram without the events that cannot fire by the time `end`."""
    late = [c for c in diagram.ageing if support(diagram.times[c])[0] > end * (1 + SAME_DATE)]
    return diagram.keeping(~np.isin(diagram.event, late))


def refuse_edges(diagram: Diagram, times: np.ndarray) -> None:
    """Raise if one of `times` is near a date on which the curve may jump."""
    diagram = diagram.live()
    bounds = {clock: support(diagram.times[clock]) for clock in diagram.ageing}
    fixed = {clock: high for clock, (low, high) in bounds.items() if low >= _NEARLY_FIXED * high}
    starters = {c: diagram.event[diagram.running(c)[diagram.target] & ~diagram.carried(c)] for c in fixed}
    dates = [(fixed[clock], clock) for clock in fixed if diagram.running(clock)[diagram.initial]]
    for date, clock in dates:  # grows as it goes
        if len(dates) > _MOST_DATES or ((date / _BLUR < times) & (times < date * _BLUR)).any():
            raise ValueError(
                f"Event {diagram.names[clock]!r} falls on set dates, beside other ageing clocks, and the "
                "sharp edges of that curve cannot be found to 1e-06. Write the other times as exponential "
                "stages, take the long run, or use simulate(horizon, runs, seed)."
            )
        later = [(date + fixed[c], c) for c in fixed if clock in starters[c]]
        dates += [x for x in later if x not in dates and x[0] < times.max(initial=0) * _BLUR]
