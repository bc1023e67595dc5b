"""Findings as tables of text, for the terminal and for a notebook alike."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from reliability.messages import figure
from reliability.plant.assessment import Assessment
from reliability.simulation import Estimate

if TYPE_CHECKING:  # `reliability plant` starts sooner without them
    from reliability.logs.fitting import Fit
    from reliability.logs.reading import Log


def _between(ends: Sequence[float] | None, digits: int = 3) -> str:
    return f"{figure(ends[0], digits)} to {figure(ends[1], digits)}" if ends else ""


def _interval(estimate: Estimate, digits: int = 3) -> str:
    return _between((estimate.low, estimate.high), digits)


def measures_table(result: Assessment) -> pd.DataFrame:
    nines = -math.floor(math.log10(max(result.unavailability.high, 1e-12)))
    rows = (
        ("availability", result.availability, max(6, nines + 2)),
        ("MTSF (h)", result.mtsf, 5),
        ("hours lost a year", result.hours_lost, 4),
    )
    table = pd.DataFrame(
        [(name, figure(value.value, digits), _interval(value, digits)) for name, value, digits in rows],
        columns=["measure", "value", "95% interval"],
    )
    return table if result.simulated_because else table.iloc[:, :2]


def ranking_table(result: Assessment) -> pd.DataFrame:
    table = pd.DataFrame(
        [
            (
                gain.machine or "",
                gain.action,
                figure(gain.hours.value),
                "exact" if gain.exact else _interval(gain.hours),
            )
            for gain in result.ranking
        ],
        columns=["machine", "change", "hours saved a year", "95% interval"],
    )
    return table.iloc[:, :3] if all(gain.exact for gain in result.ranking) else table


def method(result: Assessment) -> str:
    """How the figures were found."""
    if result.simulated_because:
        return f"Simulated, because {result.simulated_because}."
    if all(gain.exact for gain in result.ranking):
        return "Solved exactly."
    return "Solved exactly, but for the gains with an interval, which are simulated."


def fits_table(fits: Sequence["Fit"]) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (
                found["machine"],
                f"{found['stops']:,}",
                figure(found["mtbf"]),
                _between(found["mtbf_interval"]),
                figure(found["mttr"]),
                _between(found["mttr_interval"]),
                found["repair_law"] or "",
                f"{found['repair_cv']:.2f}" if found["aic"] else "",
            )
            for found in (fit.summary() for fit in fits)
        ],
        columns=[
            "machine",
            "stops",
            "MTBF (h)",
            "MTBF, 95%",
            "MTTR (h)",
            "MTTR, 95%",
            "repair law",
            "repair cv",
        ],
    )


def warnings_table(fits: Sequence["Fit"]) -> pd.DataFrame:
    rows = [(found.history.machine, warning) for found in fits for warning in found.warnings]
    return pd.DataFrame(rows, columns=["machine", "warning"])


def account_table(log: "Log") -> pd.DataFrame:
    return pd.DataFrame(
        [
            (f"{len(rows):,}", what, ", ".join(map(str, rows[:5])) + ", …" * (len(rows) > 5))
            for what, rows in log.account.items()
        ],
        columns=["rows", "what became of them", "row numbers"],
    )
