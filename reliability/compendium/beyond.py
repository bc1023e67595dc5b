"""Two tables that every study can use: its measures under other laws, and beside a simulation."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from reliability.compendium.paper import Paper
from reliability.formulas.measuring import measured
from reliability.model import Model

_EVENTS_A_RUN = 2000  # long enough for the start in the initial state not to show


def under_laws(
    paper: Paper, measures: Mapping[str, Any], values: Mapping[str, Any], cv: float
) -> pd.DataFrame:
    """A table of the `measures`, {name: formula}, with exponential, fixed, Weibull and lognormal laws.

    Each law of the `paper` keeps the mean that `values` give it. `cv` is the standard deviation over the
    mean, for the last two families.
    """
    families = {"exponential": "exponential", "fixed": "fixed"}
    families |= {f"Weibull, cv {cv:g}": "weibull", f"lognormal, cv {cv:g}": "lognormal"}
    rows = {
        label: {
            name: measured(measure, {**values, **paper.laws(family, cv)})
            for name, measure in measures.items()
        }
        for label, family in families.items()
    }
    return pd.DataFrame(rows).T.rename_axis("law")


def simulated(
    model: Model, measures: Mapping[str, Callable[[Any], Any]], runs: int, seed: int
) -> pd.DataFrame:
    """A table that sets the derived `measures` of `model` beside a simulation's, with its 95% intervals.

    `measures` is {name: function}, such as {"MTSF": lambda m: m.mtsf()}. The simulation has `runs` histories
    of about 2,000 events, and the same `seed` gives the same table.
    """
    pace = sum(model.frequency(event) for event in model._diagram.names)
    simulation = model.simulate(_EVENTS_A_RUN / pace if pace else 1, runs, seed, jobs=1)
    rows = {name: (measure(model), *measure(simulation)) for name, measure in measures.items()}
    return pd.DataFrame(rows, ["derived", "simulated", "low", "high"]).T.rename_axis("measure")
