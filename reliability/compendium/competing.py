"""A printed table of two competing measures, with its figure, under a run's values and the recovered ones."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reliability.compendium.ledger.erratum import as_text
from reliability.compendium.ledger.recoveries import evidence
from reliability.compendium.plots import curves
from reliability.compendium.report import Report
from reliability.compendium.tabulation import symbol
from reliability.formulas.crossings import break_even


def side_by_side(
    report: Report,
    measures: Mapping[str, Any],
    table: str,
    files: tuple[str, str],
    x: str | tuple[str, str],
    y: str,
    names: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Show a `table` of two `measures` as printed, at this run's values and at the recovered settings.

    `report` writes the figure and the table under the two names in `files`; `x` and `y` name the axes.
    `x` may be a pair of names, if the recovered settings vary another parameter than the paper says.
    `names` gives the words to show for the measures, as {measure: words}.
    Returns the printed cut-off, and which measure leads where: as printed, in this run, and as recovered.
    """
    paper, names = report.paper, names or {}
    printed, cut_off = paper.printed(table), float(paper.data["tables"][table]["cut-off"])
    along, first, second = printed.columns
    pair = {name: measures[name] for name in (first, second)}
    cases = {"this run": (pair, report.values), "recovered": (paper.recovered(table, pair), paper.stated)}
    panels, columns = [], [printed.set_index(along).add_suffix(", printed")]
    summary = {"table": table, "against": along, "printed cut-off": cut_off}
    leads = {name: f"{names[name]} leads" if name in names else f"{name} is larger" for name in pair}
    lowest = printed.loc[printed[along].idxmin()]
    side = "below" if lowest[along] < cut_off else "above"
    summary["printed"] = f"{leads[lowest[[first, second]].idxmax()]} {side} {cut_off:.10g}"
    for (case, (formulas, at)), axis in zip(cases.items(), (x, x) if isinstance(x, str) else x, strict=True):
        crossing = break_even(
            formulas[first], formulas[second], along, printed[along].agg(["min", "max"]), at
        )
        marks = {"printed cut-off": cut_off}
        larger = leads[(first, second)[crossing.leader - 1]] if crossing.leader else "they are equal"
        reach = f"below {crossing.poles[0]:.6g}" if crossing.poles else "throughout"
        summary[case] = f"no crossing: {larger} {reach}"
        if crossing:
            marks[f"crossing, {crossing.value:.4g}"] = crossing.value
            summary[case] = f"{larger} below {crossing.value:.6g}"
        lines = paper.recompute(table, formulas, at, points=60)
        panels.append(
            curves(lines, axis, y, title=case.capitalize(), printed=printed, marks=marks, names=names)
        )
        columns.append(paper.recompute(table, formulas, at).set_index(along).add_suffix(f", {case}"))
    report.figure(files[0], *panels)
    headings = {
        f"{name}, {case}": f"{words}, {case}" for name, words in names.items() for case in ("printed", *cases)
    }
    report.table(
        files[1], pd.concat(columns, axis=1), digits=7, names={along: symbol(along), **names, **headings}
    )
    entry = paper.data["recovered"][table]
    says = f"**Recovered settings, which we infer from the table.** {as_text(entry['says'])}"
    report.say(f"{says} *The evidence:* {evidence(entry)}")
    return summary
