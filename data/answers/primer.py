"""The keys to the exercises of primer.ipynb, for `report.check`. Each argument is a name of the notebook."""

import sympy as sp
from scipy.integrate import quad

from reliability import Deterministic, Event, Exponential, General, Model


def exercise_1(pair, failure_rate, repair_time):
    old, new = (pair.at({"lambda": failure_rate / k, "G": Deterministic(repair_time)}) for k in (1, 2))
    return new.mtsf() / old.mtsf()


def exercise_2(pair):
    return pair.busy("repair")


def exercise_3():
    rate = sp.Symbol("lambda", positive=True)
    events = [
        Event("either fails", Exponential(2 * rate), {0: 1}),
        Event("the other fails", Exponential(rate), {1: 2}),
        Event("repair", General("G"), {1: 0, 2: 1}),
    ]
    return Model(events, up={0, 1}, initial=0).mtsf()


def exercise_4(failure_rate, repair_time):
    """The mean life, over the mean of the longer of a life and a repair."""
    cycle, _ = quad(lambda u: max(2 * u / failure_rate, repair_time), 0, 1)
    return 1 / (failure_rate * cycle)
