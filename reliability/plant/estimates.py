"""Long-run measures, with 95% intervals, from the totals of a simulation's independent runs."""

import numpy as np
from scipy import special

from reliability.plant.line import Line
from reliability.plant.simulation import Totals
from reliability.simulation import Estimate

_Z = special.ndtri(0.975)
_NONE_SEEN = -np.log(0.025)  # the most events to be expected, at 97.5%, when none was seen


def _ratio(amounts: np.ndarray, times: np.ndarray) -> tuple[float, np.ndarray]:
    """The ratio of the sums, and each run's first-order share of its error."""
    value = amounts.sum() / times.sum()
    return float(value), (amounts - value * times) / times.sum()


def _weighty(shares: np.ndarray) -> float:
    """How many runs the variance rests on: a third of them if errors are normal, few if a few dominate."""
    squares = (shares / abs(shares).max()) ** 2 if shares.any() else np.ones(len(shares))
    return float(squares.sum() ** 2 / (squares**2).sum())


def _error(shares: np.ndarray) -> float:
    """The standard error, widened as Student's t is for so few degrees of freedom."""
    widening = special.stdtrit(max(_weighty(shares), 2), 0.975) / _Z
    return float(np.sqrt(len(shares) * shares.var(ddof=1)) * widening)


def is_rough(totals: Totals) -> bool:
    """Whether a few rare stops make up most of the losses, so that rarer ones may have been missed."""
    shares = _ratio(totals.lost[:, 0], totals.running + totals.lost[:, 0])[1]
    return totals.stops_seen < 100 or _weighty(shares) < max(4, len(shares) / 40)


def _positive(value: float, shares: np.ndarray) -> Estimate:
    """A gamma interval: normal when events are many, and skewed as a Poisson count's when they are few."""
    events = (value / max(_error(shares), 1e-12 * value)) ** 2
    low, high = special.gammaincinv([events, events + 1], [0.025, 0.975]) * value / events
    return Estimate(value, float(low), float(high))


def unavailability(totals: Totals, line: Line) -> Estimate:
    """Of the first variant. If it never stopped, the upper limit supposes stops as long as any repair."""
    lost = totals.lost[:, 0]
    if not lost.any():
        # A repair that is met in progress is longer than the mean by this factor.
        longest_stop = max(machine.mttr * (1 + (machine.cv or 1) ** 2) for machine in line.machines)
        return Estimate(0.0, 0.0, min(1.0, float(_NONE_SEEN * longest_stop / totals.running.sum())))
    estimate = _positive(*_ratio(lost, totals.running + lost))
    return Estimate(estimate.value, estimate.low, min(estimate.high, 1.0))


def mtsf(totals: Totals) -> Estimate:
    """Of the first variant; infinite, with a finite lower limit, if it never stopped."""
    if not totals.first_stops.any():
        return Estimate(np.inf, float(totals.running.sum() / _NONE_SEEN), np.inf)
    rate = _positive(*_ratio(totals.first_stops, totals.running))
    return Estimate(1 / rate.value, 1 / rate.high, 1 / rate.low)


def gain(totals: Totals, variant: int, down: Estimate) -> Estimate:
    """How much less of the time `variant` is stopped than the first, whose unavailability is `down`."""
    (before, shares), (after, other_shares) = (
        _ratio(totals.lost[:, column], totals.running + totals.lost[:, column]) for column in (0, variant)
    )
    # The runs cannot vouch for less than one stop, even where they all agree.
    error = np.hypot(_error(shares - other_shares), down.high / max(totals.stops_seen, 1))
    half = float(_Z * error)
    return Estimate(before - after, before - after - half, before - after + half)
