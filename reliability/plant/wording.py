"""Findings as tables of text, for the terminal and for a notebook alike."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from reliability.messages import figure
from reliability.simulation import Estimate

if TYPE_CHECKING:  # `reliability plant` starts sooner without them
    from reliability.logs.fitting import Fit
    from reliability.logs.log import Log
    from reliability.plant.assessment import Assessment

_MOST_VALUES = 12


def _between(ends: Sequence[float] | None, digits: int = 3) -> str:
    if ends and math.isinf(ends[1]):
        return f"over {figure(ends[0], digits)}"
    return f"{figure(ends[0], digits)} to {figure(ends[1], digits)}" if ends else ""


def _interval(estimate: Estimate, digits: int = 3) -> str:
    return _between((estimate.low, estimate.high), digits)


def measures_table(result: "Assessment") -> pd.DataFrame:
    """The availability, MTSF and hours lost in the `result` of `assess`."""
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


def ranking_table(result: "Assessment") -> pd.DataFrame:
    """Every change in the `result` of `assess`, the best first."""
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


def method(result: "Assessment") -> str:
    """How the figures in the `result` of `assess` were found."""
    if result.simulated_because:
        return f"Simulated, because {result.simulated_because}."
    if all(gain.exact for gain in result.ranking):
        return "Solved exactly."
    return "Solved exactly, but for the gains with an interval, which are simulated."


def fits_table(fits: Sequence["Fit"]) -> pd.DataFrame:
    """A row for each of the `fits`, with its mean times, their intervals and its repair law."""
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
    """The warnings of the `fits`. One that several machines share stands once."""
    shared: dict[str, list[str]] = {}
    for found in fits:
        for warning in found.warnings:
            shared.setdefault(warning, []).append(found.history.machine)
    rows = [
        (", ".join(names[:5]) + f" and {len(names) - 5:,} more" * (len(names) > 5), warning)
        for warning, names in shared.items()
    ]
    return pd.DataFrame(rows, columns=["machine", "warning"])


def account_table(log: "Log") -> pd.DataFrame:
    """What became of each row of the `log`."""
    return pd.DataFrame(
        [
            (f"{len(rows):,}", what, ", ".join(map(str, rows[:5])) + ", …" * (len(rows) > 5))
            for what, rows in log.account.items()
        ],
        columns=["rows", "what became of them", "row numbers"],
    )


def reading_table(log: "Log") -> pd.DataFrame:
    """The period, columns and units of the `log`, and the values in other columns that have only a few."""
    rows = list(log.reading.items())
    for column, counts in log.unused.items():
        common = [f"{repr(value[:40]) if value else 'blank'} ({n:,})" for value, n in counts.items()]
        values = ", ".join(common[:_MOST_VALUES]) + f" and {len(common) - _MOST_VALUES} more" * (
            len(common) > _MOST_VALUES
        )
        rows.append(("other column", f"{column!r} holds {values}"))
    return pd.DataFrame(rows, columns=["what", "how it was read"])


def stops_table(totals: pd.DataFrame, most: int | None = None) -> pd.DataFrame:
    """The `totals` of a log's `machines` or `causes`, with one row for all after the first `most`."""
    shown, down = with_the_rest(totals, most), totals.down.sum()
    table = pd.DataFrame({totals.index.name: shown.index, "stops": [f"{n:,}" for n in shown.stops]})
    if down:
        table["down (h)"] = [figure(hours) for hours in shown.down]
        table["share"] = [f"{hours / down:.0%}" for hours in shown.down]
    return table


def with_the_rest(totals: pd.DataFrame, most: int | None) -> pd.DataFrame:
    """The first `most` rows, and one for the sum of the others."""
    if not most or len(totals) <= most + 1:
        return totals
    rest = totals[most:].sum().to_frame(f"the other {len(totals) - most:,}").T
    return pd.concat([totals[:most], rest.astype(totals.dtypes)])
