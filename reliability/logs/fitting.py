"""What one machine's history says: mean times with 95% intervals, a repair law, and reasons for doubt."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.logs.repair_laws import SCIPY_FAMILIES, FittedLaw, fit_laws
from reliability.logs.stops import History
from reliability.messages import figure

FEWEST_FOR_A_LAW = 3
FEWEST_FOR_A_TREND = 5
_A_DAY = 24.0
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
    long_rows: list[int]
    warnings: list[str]

    def mtbf_quantile(self, p: np.ndarray) -> np.ndarray:
        """Confidence limits for the mean running time, exact if the failure rate is constant."""
        running = self.history.running
        return running.sum() / special.gammaincinv(len(running), 1 - p)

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
            "mtbf": self.mtbf,
            "mtbf_interval": self.mtbf and self.mtbf_quantile(_ENDS).tolist(),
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
    running, repairs = history.running, history.repairs
    law, cv, laws, warnings = _repair_law(repairs)
    trend_p, trend = _trend(running)
    long_rows, decisive = _decisive_entries(history)
    if not len(running):
        why = "Only one stop" if history.stops == 1 else "No running time is recorded"
        warnings.insert(0, f"{why}, so the time between failures is unknown.")
    mtbf, mttr = (float(times.mean()) if len(times) else None for times in (running, repairs))
    return Fit(
        history,
        mtbf,
        mttr,
        law,
        cv,
        laws,
        trend_p,
        long_rows,
        decisive + _odd_running(history) + trend + warnings,
    )


def _repair_law(repairs: np.ndarray) -> tuple[str | None, float | None, list[FittedLaw], list[str]]:
    if not len(repairs):
        return None, None, [], ["No finished repair is recorded, so the repair time is unknown."]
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


def _trend(running: np.ndarray) -> tuple[float | None, list[str]]:
    """The Lewis-Robinson test: Laplace's statistic over the spread, so that bursts alone are no trend."""
    if len(running) < FEWEST_FOR_A_TREND or np.ptp(running) <= 1e-6 * running.mean():
        return None, []
    failures = running.cumsum()[:-1] / running.sum()
    z = (failures.mean() - 0.5) * np.sqrt(12 * len(failures)) * running.mean() / running.std(ddof=1)
    p = float(2 * special.ndtr(-abs(z)))
    warning = (
        f"Failures show a trend: they come {'more' if z > 0 else 'less'} often as time goes on "
        f"({'p < 0.001' if p < 0.001 else f'p = {p:.3f}'}), so a constant rate is doubtful."
    )
    return p, [warning] if p < 0.05 else []


def _odd_running(history: History) -> list[str]:
    """Readings of a meter taken for running times, or one gap that raises their mean by half."""
    running, entries = history.running, history.entries
    if len(running) < 4:
        return []
    if not history.dated and (np.diff(running) > 0).all():
        return [
            "The running times rise from row to row. "
            "If they are an hour meter's readings, give their differences."
        ]
    rest = np.sort(running)[:-1]
    if running.max() <= 10 * np.quantile(rest, 0.75, method="higher") or running.mean() < 1.5 * rest.mean():
        return []
    where = ""
    if history.dated:
        last = np.argmax(entries.start[1:] - np.maximum.accumulate(np.fmax(entries.start, entries.end))[:-1])
        where = f" between rows {entries.rows[last]} and {entries.rows[last + 1]}"
    return [
        f"One long running time decides the MTBF: {figure(running.max())} h{where}. Without it the MTBF is "
        f"{figure(rest.mean())} h. Look for a mistyped date, a shutdown or a gap in the log."
    ]


def _decisive_entries(history: History) -> tuple[list[int], list[str]]:
    """Entries far longer than the rest, if they raise the mean repair time by half or more."""
    entries, hours = history.entries, history.entries.hours
    if (hours > 0).sum() < 3:
        return [], []
    far = 10 * np.quantile(hours[hours > 0], 0.75, method="lower")
    for limit in (max(far, _A_DAY), far):  # blame those over a day first, if they are enough
        long = np.flatnonzero(hours > limit)
        rest = History.merged("", entries.where(~(hours > limit))) if history.dated else None
        mttr = (rest.repairs if rest else hours[(hours > 0) & (hours <= limit)]).mean()
        if history.repairs.mean() >= 1.5 * mttr:
            break
    else:
        return [], []
    long = long[np.argsort(-hours[long], kind="stable")]
    shown = ", ".join(f"row {entries.rows[n]} ({figure(hours[n])} h)" for n in long[:3])
    if len(long) > 1:
        warning = f"{len(long):,} long entries decide the answer, the longest being {shown}. Without them"
    else:
        warning = f"One long entry decides the answer: {shown}. Without it"
    if rest and rest.stops > history.stops:
        warning += f" there are {rest.stops:,} stops, not {history.stops:,}, and"
    warning += f" the mean repair is {figure(mttr)} h, not {figure(history.repairs.mean())} h."
    advice = f"To set aside entries that were only left open, give --longest {float(f'{limit:.3g}'):g}."
    return entries.rows[long].tolist(), [f"{warning} {advice}"]
