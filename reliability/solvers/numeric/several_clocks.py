"""Which route a curve takes where the plant does not regenerate.

Phases blur a fixed time. If it repeats, all orders blur it alike and can agree on the mean over its cycle.
So such a curve is solved by a timetable or not at all.
"""

import numpy as np
from scipy.sparse import csgraph, csr_array

from reliability.diagram import Diagram
from reliability.laws.families import Deterministic
from reliability.solvers.numeric.periodic import SAME_DATE

_NEARLY_FIXED = 0.9  # the least time of a law, over its greatest


def until(diagram: Diagram, end: float) -> Diagram:
    """The diagram without the events that cannot fire by the time `end`."""
    late = [c for c in diagram.ageing if _bounds(diagram, c)[0] > end * (1 + SAME_DATE)]
    return diagram.keeping(~np.isin(diagram.event, late))


def refuse_cycles(diagram: Diagram) -> None:
    """Raise if fixed times can follow each other for ever from time 0."""
    bounds = {clock: _bounds(diagram, clock) for clock in diagram.ageing}
    fixed = [clock for clock, (low, high) in bounds.items() if low >= _NEARLY_FIXED * high]
    chain = diagram.keeping(np.isin(diagram.event, fixed))
    chain = chain.stopped(~chain.reachable())
    graph = csr_array((np.ones(len(chain.source)), (chain.source, chain.target)), (chain.size, chain.size))
    part = csgraph.connected_components(graph, connection="strong")[1]
    for event in chain.event[part[chain.source] == part[chain.target]]:
        raise ValueError(
            f"Event {diagram.names[event]!r} comes round at fixed times, beside other ageing clocks, and the "
            "sharp edges of that curve cannot be found to 1e-06. Write the other times as exponential "
            "stages, take the long run, or use simulate(horizon, runs, seed)."
        )


def _bounds(diagram: Diagram, clock: int) -> tuple[float, float]:
    law = diagram.times[clock]
    return (float(law.value),) * 2 if isinstance(law, Deterministic) else tuple(law.frozen().support())
