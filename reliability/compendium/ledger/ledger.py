"""Every printed claim of a paper, with its verdict. It always uses the paper's own parameters."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp
from matplotlib.axes import Axes

from reliability.compendium.ledger.claims import Examiner
from reliability.compendium.ledger.verdicts import VERDICTS, Row, unit
from reliability.compendium.plots import COLOURS, MARKERS, Panel, logarithmic
from reliability.compendium.report import Report
from reliability.derivation import Derivation, Equations
from reliability.formulas.substitution import evaluate
from reliability.messages import unknown

_MOST_SHOWN = 14


class Ledger:
    """Tests the `claims` of the report's data file against named `measures`, and writes ledger.csv."""

    def __init__(
        self, report: Report, measures: Mapping[str, Any], derivations: Mapping[str, Derivation] = {}
    ) -> None:
        examiner = Examiner(report.paper, measures, derivations)
        kinds, rows = [], []
        if not report.paper.data.get("claims"):
            raise ValueError(f"A ledger needs `claims` in data/{report._notebook}.yaml, and there are none.")
        for claim in report.paper.data["claims"]:
            found = list(examiner.rows(claim))
            kind = "numbers" if claim.keys() & {"table", "number", "crossing"} else "statements"
            kinds += ["formulas" if "formulas" in claim else kind] * len(found)
            rows += found
        self.rows = pd.DataFrame(rows, columns=Row._fields)
        self._report, self._kinds, self._formulas = report, np.array(kinds), examiner.formulas
        report.table("ledger", self.rows, show=False)

    def summary(self) -> None:
        """Show the count of each verdict, and a picture of the printed numbers against the recomputed."""
        counts = pd.crosstab(self._kinds, self.rows.verdict).reindex(columns=list(VERDICTS), fill_value=0)
        self._report.table(None, counts.rename_axis("claims"))
        numbers = self.rows[self._kinds == "numbers"]
        points = pd.DataFrame({"verdict": numbers.verdict, "printed": numbers.printed.astype(float)})
        points["recomputed"] = pd.to_numeric(numbers.recomputed, errors="coerce")
        points["gap"] = (abs(points.printed - points.recomputed) / numbers.printed.map(unit)).round(2)
        if len(points := points.dropna().reset_index(names="row")):
            self._report.figure(
                "ledger-printed-against-recomputed", _against(points, "Each printed number"), _gaps(points)
            )
        elif len(points := self._formula_values()):
            self._report.figure(
                "ledger-printed-against-recomputed", _against(points, "Each formula, at the paper's values")
            )

    def slips(self) -> None:
        """Show each formula that differs, as printed and as derived. Those with one cause stand together."""
        parts = []
        for cause, together in groupby(self._formulas.slips, lambda slip: slip.cause):
            slips = list(together)
            sides: dict[str, sp.Expr] = {}
            for slip in slips:
                name = f"{slip.row.claim}, " if len(slips) > 1 else ""
                sides |= {f"{name}as printed": slip.printed, f"{name}as derived": slip.derived}
            values = "; ".join(f"{slip.row.claim} is {slip.row.recomputed}" for slip in slips)
            basis = "At trial values" if "Compared at" in slips[0].row.note else "In numbers"
            where = ", ".join(dict.fromkeys(slip.row.where for slip in slips))
            parts.append(
                f"**{where}.** {cause} {basis}, {values}. "
                f"{' '.join(slip.effect for slip in slips)}\n\n{Equations(sides)._repr_latex_()}"
            )
        self._report.say("\n\n".join(parts) or "Every printed formula agrees with the derived one.")

    def printed(self, where: str) -> sp.Expr:
        """The formula printed at this place, in the model's own symbols."""
        formulas = {row.where: printed for row, printed, _ in self._formulas.pairs}
        if where not in formulas:
            raise unknown("place of a formula", where, formulas)
        return formulas[where]

    def doubts(self) -> None:
        """Show the numbers and statements that differ or are undetermined. Rows with one cause stand once."""
        rows = self.rows[(self._kinds != "formulas") & self.rows.verdict.isin(VERDICTS[2:])]
        groups = rows.groupby(
            ["verdict", "where", rows.note.str.partition(". ")[0] if len(rows) else "note"], sort=False
        )
        more = groups.claim.transform("size") - 1
        shown = rows.assign(claim=rows.claim + [f" (and {n} more like it)" * bool(n) for n in more]).loc[
            groups.head(1).index
        ]
        shown = shown.sort_values("verdict", kind="stable")
        self._report.table(None, shown.head(_MOST_SHOWN))
        if len(shown) > _MOST_SHOWN:
            self._report.say(f"The other {len(shown) - _MOST_SHOWN} are in `ledger.csv`.")

    def _formula_values(self) -> pd.DataFrame:
        """Both sides of each formula that the paper's values settle, for where it prints no number."""
        stated, rows = self._report.paper.stated, []
        for place, (row, *sides) in zip(
            np.flatnonzero(self._kinds == "formulas"), self._formulas.pairs, strict=True
        ):
            if all(x.name in stated or x.name.startswith("m_") for side in sides for x in side.free_symbols):
                rows.append((place, row.verdict, *(evaluate(side, stated) for side in sides)))
        return pd.DataFrame(rows, columns=["row", "verdict", "printed", "recomputed"])


def _scatter(axes: Axes, points: pd.DataFrame, x: str, y: str) -> None:
    for k, name in enumerate(VERDICTS):
        if len(chosen := points[points.verdict == name]):
            colour = COLOURS[(0, 2, 1, 3)[k]]
            axes.plot(
                chosen[x],
                chosen[y],
                linestyle="none",
                marker=MARKERS[k],
                ms=5,
                mfc="none",
                color=colour,
                label=name,
            )


def _against(points: pd.DataFrame, title: str) -> Panel:
    def draw(axes: Axes) -> None:
        ends = points.printed.agg(["min", "max"])
        axes.plot(ends, ends, color="#999999", linewidth=1, label="equal")
        _scatter(axes, points, "printed", "recomputed")
        if (points[["printed", "recomputed"]] > 0).all(axis=None):
            logarithmic(axes.xaxis)
            logarithmic(axes.yaxis)
        else:
            for axis in axes.xaxis, axes.yaxis:
                getattr(axes, f"set_{axis.axis_name}scale")("symlog", linthresh=0.01)
                axis.set_major_formatter("{x:g}")
            axes.locator_params(numticks=7)
        axes.set(xlabel="printed", ylabel="recomputed")
        axes.legend()

    return Panel(draw, points[["row", "verdict", "printed", "recomputed"]], title)


def _gaps(points: pd.DataFrame) -> Panel:
    def draw(axes: Axes) -> None:
        _scatter(axes, points, "row", "gap")
        axes.axhline(1, color="#999999", linewidth=1)
        axes.set_yscale("symlog", linthresh=1)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set(
            xlabel="row of the ledger",
            ylabel="gap, in units of the last printed digit",
            ylim=(-0.1, 3 * max(points.gap.max(), 1)),
        )

    return Panel(draw, points[["row", "verdict", "gap"]], "How far each is off")
