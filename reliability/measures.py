"""The measures, each defined once: as time spent in a set of states, or as a count of moves."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from reliability.diagram import Diagram, Reward
from reliability.values import Value, checked


class Measures(ABC):
    """What can be asked of a plant, whether it is solved or simulated. `t` is a number or an array."""

    _diagram: Diagram
    _up: np.ndarray
    _failed: np.ndarray

    def availability(self, t: Value = None) -> Any:
        """The long-run fraction of time that the plant is up, or the probability of that at time `t`."""
        return self._share(self._up, t)

    def probability(self, states: Any, t: Value = None) -> Any:
        """The long-run fraction of time in `states` (one, or several), or their probability at time `t`."""
        return self._share(self._diagram.mask(states), t)

    def busy(self, event: Any, t: Value = None) -> Any:
        """The long-run fraction of time that the clock of `event` runs, or the probability of it at time `t`.

        `event` is one name or several: time counts once while any of them runs. A paused clock is not busy.
        """
        return self._share(np.any([count.states for count in self._firings(event)], axis=0), t)

    def frequency(self, event: Any) -> Any:
        """The long-run firings per unit time of `event`, which is one name or several."""
        return self._long_run(self._firings(event))

    def entries(self, states: Any) -> Any:
        """The long-run entries per unit time into `states` (one, or several) from any other state.

        For the down states it is the rate of stops, and probability(states) / entries(states) is the mean
        length of a stop.
        """
        return self._long_run(self._diagram.entries(self._diagram.mask(states)) or self._nothing)

    def time_in(self, states: Any, t: Value) -> Any:
        """The expected time spent in `states` (one, or several) from time 0 to `t`."""
        return self._curve([Reward(self._diagram.mask(states))], _time(t), total=True)

    def count(self, event: Any, t: Value) -> Any:
        """The expected number of firings of `event`, which is one name or several, from time 0 to `t`."""
        return self._curve(self._firings(event), _time(t), total=True)

    def reliability(self, t: Value) -> Any:
        """The probability that no failed state is entered by time `t`."""
        return self._survival(_time(t))

    @abstractmethod
    def mtsf(self) -> Any:
        """The mean time to the first failed state: infinite if it may never come."""

    @abstractmethod
    def _long_run(self, rewards: list[Reward]) -> Any:
        """The rate of one time in states, or of the sum of several counts."""

    @abstractmethod
    def _curve(self, rewards: list[Reward], t: Value, total: bool) -> Any: ...

    @abstractmethod
    def _survival(self, t: Value) -> Any: ...

    @property
    def _nothing(self) -> list[Reward]:
        return [Reward(np.zeros(self._diagram.size, bool))]

    def _firings(self, events: Any) -> list[Reward]:
        numbers = self._diagram.numbers(events)
        return [Reward(self._diagram.running(number), number) for number in numbers] or self._nothing

    def _share(self, states: np.ndarray, t: Value) -> Any:
        rewards = [Reward(states)]
        return self._long_run(rewards) if t is None else self._curve(rewards, _time(t), total=False)


def _time(t: Value) -> Value:
    return checked(t, "The time t", "zero or more")
