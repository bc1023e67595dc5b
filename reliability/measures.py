"""The measures, each defined once: as time spent in a set of states, or as a count of an event."""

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
        """The long-run fraction of time that the plant is up, or the probability that it is up at `t`."""
        return self._share(self._up, t)

    def probability(self, states: Any, t: Value = None) -> Any:
        """The long-run fraction of time in `states`, or the probability of being in one of them at `t`."""
        return self._share(self._diagram.mask(states), t)

    def busy(self, event: str, t: Value = None) -> Any:
        """The same, for the states where the clock of `event` runs."""
        return self._share(self._diagram.firings(event).states, t)

    def frequency(self, event: str) -> Any:
        """The long-run firings of `event` per unit time."""
        return self._long_run(self._diagram.firings(event))

    def time_in(self, states: Any, t: Value) -> Any:
        """The expected time spent in `states` during (0, t]."""
        return self._curve(Reward(self._diagram.mask(states)), _time(t), total=True)

    def count(self, event: str, t: Value) -> Any:
        """The expected number of firings of `event` during (0, t]."""
        return self._curve(self._diagram.firings(event), _time(t), total=True)

    def reliability(self, t: Value) -> Any:
        """The probability that no failed state is entered by `t`."""
        return self._survival(_time(t))

    @abstractmethod
    def mtsf(self) -> Any:
        """The mean time to the first failed state: infinite if it may never come."""

    @abstractmethod
    def _long_run(self, reward: Reward) -> Any: ...

    @abstractmethod
    def _curve(self, reward: Reward, t: Value, total: bool) -> Any: ...

    @abstractmethod
    def _survival(self, t: Value) -> Any: ...

    def _share(self, states: np.ndarray, t: Value) -> Any:
        return (
            self._long_run(Reward(states))
            if t is None
            else self._curve(Reward(states), _time(t), total=False)
        )


def _time(t: Value) -> Value:
    return checked(t, "The time t", "zero or more")
