"""What one machine's history says: mean times with 95% intervals, a repair law, and reasons for doubt."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.logs import doubts
from reliability.logs.repair_laws import SCIPY_FAMILIES, FittedLaw, fit_laws
from reliability.logs.stops import History
from reliability.messages import figure

FEWEST_FOR_A_LAW = 3
_ENDS = np.array([0.025, 0.975])


@dataclass(frozen=True, eq=False)
class Fit:
    """Times are in hours, and None where the log cannot tell. `cv` is the repair times' own spread."""

    history: History
    mtbf: float | None
    mttr: float | None
    law: str | None
    cv: float | None
    laws: list[FittedLaw]
    trend_p: float | None
    long_entries: doubts.LongEntries | None
    warnings: list[str]

    @property
    def long_rows(self) -> list[int]:
        return self.long_entries.rows if self.long_entries else []

    @property
    def mtbf_interval(self) -> list[float] | None:
        """The χ² interval, which holds at least 95% of the time if the failure rate is constant."""
        hours, failures = self.history.running_hours, len(self.history.running)
        if not hours:
            return None
        # Where the period ends in mid-run, the next failure might have been about to come.
        low = hours / special.gammaincinv(failures + bool(self.history.tail), _ENDS[1])
        return [float(low), float(hours / special.gammaincinv(failures, _ENDS[0])) if failures else np.inf]

    def mtbf_quantile(self, p: np.ndarray) -> np.ndarray:
        """Plausible MTBFs. A run that no failure ended counts as half of one (Jeffreys's prior)."""
        failures = len(self.history.running) + bool(self.history.tail) / 2
        return self.history.running_hours / special.gammaincinv(failures, 1 - p)

    def mttr_quantile(self, p: np.ndarray) -> np.ndarray:
        """Confidence limits for the mean repair time: Student's t on its logarithm, which allows for skew."""
        repairs = self.history.repairs
        if_exponential = repairs.sum() / special.gammaincinv(len(repairs), 1 - p)
        if not self.laws and self.law == "exponential":
            return if_exponential
        # A small sample usually misses the long tail, which the spread of its logarithms still shows.
        tail = np.sqrt(np.expm1(min(np.log(repairs).var(), 4))) if self.law == "lognormal" else 0
        error = max(self.cv or 0, tail) / np.sqrt(len(repairs))
        limits = repairs.mean() * np.exp(special.stdtrit(len(repairs) - 1, p) * error)
        if self.law == "exponential":  # whichever is the wider
            return np.where(p < 0.5, np.minimum(limits, if_exponential), np.maximum(limits, if_exponential))
        return limits

    def summary(self) -> dict:
        """The findings as plain values."""
        return {
            "machine": self.history.machine,
            "stops": self.history.stops,
            "stops_counted": len(self.history.running),
            "running_hours": self.history.running_hours,
            "down_hours": self.history.down_hours,
            "mtbf": self.mtbf,
            "mtbf_interval": self.mtbf_interval,
            "mttr": self.mttr,
            "mttr_interval": self.mttr and self.mttr_quantile(_ENDS).tolist(),
            "repair_law": self.law,
            "repair_cv": self.cv,
            "aic": {law.family: law.aic for law in self.laws},
            "trend_p": self.trend_p,
            "long_rows": self.long_rows,
            "warnings": self.warnings,
        }


def fit(history: History) -> Fit:
    """The MTBF, MTTR and repair law of one machine, from its `history`, which is one of a log's `histories`.

    The MTBF is the running time in the period observed, over the stops counted in it.
    """
    hours, failures = history.running_hours, len(history.running)
    law, cv, laws, on_repairs = _repair_law(history)
    trend_p, on_trend = doubts.trend(history)
    long = doubts.long_entries(history)
    warnings = [long.warning] if long else []
    warnings += doubts.left_open(history) + doubts.odd_running(history) + doubts.one_part(history)
    if not hours:
        why = "Only one stop" if history.stops == 1 and history.dated else "No running time is recorded"
        advice = " Give the period observed with --from and --to." * history.dated
        warnings.insert(0, f"{why}, so the time between failures is unknown.{advice}")
    elif not failures:
        why = "Its only stop is not counted" if history.stops else "No stop"
        warnings.insert(0, f"{why} in {figure(hours)} h of running, so the MTBF has only a lower limit.")
    mtbf = hours / failures if hours and failures else None
    mttr = float(history.repairs.mean()) if len(history.repairs) else None
    return Fit(history, mtbf, mttr, law, cv, laws, trend_p, long, warnings + on_trend + on_repairs)


def _repair_law(history: History) -> tuple[str | None, float | None, list[FittedLaw], list[str]]:
    if not len(repairs := history.repairs):
        unknown = ["No finished repair is recorded, so the repair time is unknown."]
        return None, None, [], unknown * bool(history.stops)
    if history.pooled:
        return "exponential", 1.0, [], ["Some rows total several stops, so the exponential law is assumed."]
    if len(repairs) > 1 and np.ptp(repairs) <= 1e-6 * repairs.mean():
        return "fixed", 0.0, [], ["Every repair took the same time: check that it is not a default entry."]
    if len(repairs) < FEWEST_FOR_A_LAW:
        return "exponential", 1.0, [], ["Too few repairs to choose a law, so the exponential is assumed."]
    laws = fit_laws(repairs)
    failed = [name for name in SCIPY_FAMILIES if name not in {law.family for law in laws}]
    warnings = [f"The {name} law could not be fitted, and was left out of the comparison." for name in failed]
    return (
        laws[0].family if laws else "exponential",
        float(repairs.std(ddof=1) / repairs.mean()),
        laws,
        warnings,
    )
