"""A line's measures from its state diagram, if that can be solved in the time allowed.

The time is judged from the line's size and not by a clock, so that every computer gives the same answer.
"""

from functools import lru_cache

from reliability import Model, with_mean
from reliability.plant import series
from reliability.plant.diagram import obstacle, unchecked_model
from reliability.plant.line import Line

_ALWAYS_QUICK = 40  # states


class NotExact(Exception):
    """Says why a line has to be simulated."""


def solve(line: Line, seconds: float, with_mtsf: bool = False) -> tuple[float, ...]:
    """The unavailability, and the MTSF if asked for."""
    if not with_mtsf and (down := series.unavailability(line)) is not None:
        return (down,)
    line = series.simplified(line)
    if reason := obstacle(line, _states_solved_in(seconds, line)):
        raise NotExact(reason)
    model = unchecked_model(line)
    try:
        return (_unavailability(model), float(model.mtsf())) if with_mtsf else (_unavailability(model),)
    except ValueError as error:
        raise NotExact("the exact solver cannot reach its accuracy on this line") from error


def _unavailability(model: Model) -> float:
    return float(model.probability(model.failed)) if model.failed else 0.0


def _states_solved_in(seconds: float, line: Line) -> int:
    # A repair that is not exponential costs a term for each failure that its longest run could hold.
    failure_rate = sum(machine.count / machine.mtbf for machine in line.machines)
    terms = [failure_rate * m.mttr * _longest(m.law, m.cv) for m in line.machines if m.law != "exponential"]
    fixed = 1e-4 * len(line.machines) + 3e-3 * len(terms)
    if fixed > seconds:
        return 0
    each_state = 1.5e-4 + 1e-6 * max(terms) if terms else 5e-5
    if terms and len(line.machines) < 3:  # one long queue, in which any state leads to all later ones
        each_state *= 1 + line.longest_queue / 30
    return max(_ALWAYS_QUICK, int((seconds - fixed - 1.5e-4 * sum(terms)) / each_state))


@lru_cache(1000)
def _longest(law: str, cv: float | None) -> float:
    """The longest repair that the solver allows for, in means."""
    return 1.0 if cv is None else float(with_mean(law, 1.0, cv).frozen().isf(1e-16))
