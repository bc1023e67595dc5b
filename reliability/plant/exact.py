"""A line's measures from its state diagram, if that can be solved in the time allowed.

The time is judged from the line's size and not by a clock, so that every computer gives the same answer.
"""

from functools import lru_cache

from reliability import Model, with_mean
from reliability.plant import series
from reliability.plant.diagram import TOO_MANY_STATES, ageing_repairs, unchecked_model
from reliability.plant.line import Line

_ALWAYS_QUICK = 40  # states
_MOST_LAWS = 30  # where several run at once, each is fitted by a sum of exponentials, once for all changes
_SECONDS_TO_FIT = 0.05


class NotExact(Exception):
    """Says why a line has to be simulated."""


def solve(line: Line, seconds: float, with_mtsf: bool = False) -> tuple[float, ...]:
    """The unavailability, and the MTSF if asked for."""
    if not with_mtsf and (down := series.unavailability(line)) is not None:
        return (down,)
    line = series.simplified(line)
    _check_quick(line, seconds)
    model = unchecked_model(line)
    try:
        return (_unavailability(model), float(model.mtsf())) if with_mtsf else (_unavailability(model),)
    except ValueError as error:
        raise NotExact("the exact solver cannot reach its accuracy on this line") from error


def _unavailability(model: Model) -> float:
    return float(model.probability(model.failed)) if model.failed else 0.0


def _check_quick(line: Line, seconds: float) -> None:
    most_states, needed, together = _states_solved_in(seconds, line), _SECONDS_TO_FIT, False
    laws = len({(m.law, m.mttr, m.cv) for m in line.machines if m.law != "exponential"})
    for count, machines in enumerate(ageing_repairs(line), 1):
        if count > most_states:
            raise NotExact(TOO_MANY_STATES)
        if sum(machine.law in ("fixed", "uniform") for machine in machines) > 1:
            raise NotExact("several crews can be at work on fixed or uniform repairs")
        # With several ageing clocks, each one in a state multiplies its unknowns by about 20.
        needed += 0.003 * (1 + 20.0 ** (len(machines) - 2) / 15)
        together |= len(machines) > 1
        if together and (needed > seconds or laws > _MOST_LAWS):
            raise NotExact("several crews can be at work on too many repairs that are not exponential")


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
