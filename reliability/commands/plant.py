"""Availability, MTSF and repair priorities of a line, from a sheet of its machines."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from reliability.commands._file_options import add_file_options, add_time_options, file_options
from reliability.commands._printing import aligned, show, show_json, show_notes

if TYPE_CHECKING:
    from reliability.plant.assessment import Assessment

_MOST_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "sheet",
        metavar="SHEET",
        help="a CSV or Excel file with the columns machine, mtbf and mttr, and any of count, stage, needed, "
        "standby, repair law and repair cv",
    )
    parser.add_argument("--crews", type=int, default=1, metavar="N", help="repair crews (default: 1)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for any simulation (default: 0)")
    add_time_options(parser)
    parser.add_argument(
        "--all", action="store_true", help=f"show the whole ranking, not its top {_MOST_SHOWN}"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with times in hours")
    add_file_options(parser)


def run(args: Namespace) -> int:
    from reliability.plant import wording
    from reliability.plant.assessment import assess
    from reliability.plant.sheet import read_sheet

    line, notes = read_sheet(args.sheet, args.crews, unit=args.unit, shifts=args.shifts, **file_options(args))
    result = assess(line, args.seed)
    notes = result.notes + notes
    if args.json:
        show_json(
            _document(result) | {"crews": line.crews, "hours_a_year": line.hours_a_year, "notes": notes}
        )
    else:
        counts = {
            "machine": sum(m.count for m in line.machines),
            "stage": len(line.stages),
            "crew": line.crews,
        }
        ranking = wording.ranking_table(result)
        hidden = 0 if args.all else max(len(ranking) - _MOST_SHOWN, 0)
        show(
            ", ".join(f"{n} {noun}{'s' * (n > 1)}" for noun, n in counts.items())
            + f", {line.hours_a_year:,.0f} working hours a year" * bool(args.shifts)
            + f". {wording.method(result)}",
            aligned(wording.measures_table(result), right={"value"}),
            "What would gain most, each change by itself:",
            aligned(ranking[: len(ranking) - hidden], right={"hours saved a year"}),
            f"{hidden:,} more changes gain no more than these. To see them, give --all." * bool(hidden),
        )
    show_notes(notes)
    return 0


def _document(result: "Assessment") -> dict:
    def entries(name: str, value: float, low: float, high: float, exact: bool) -> dict:
        return {name: value, f"{name}_interval": None if exact else [low, high]}

    exact = not result.simulated_because
    document: dict = {
        "method": "exact" if exact else "simulation",
        "simulated_because": result.simulated_because,
    }
    measures = {
        "availability": result.availability,
        "mtsf": result.mtsf,
        "hours_lost_a_year": result.hours_lost,
    }
    for name, measure in measures.items():
        document |= entries(name, measure.value, measure.low, measure.high, exact)
    document["ranking"] = [
        {"machine": gain.machine, "change": gain.action, "method": "exact" if gain.exact else "simulation"}
        | entries("hours_saved_a_year", gain.hours.value, gain.hours.low, gain.hours.high, gain.exact)
        for gain in result.ranking
    ]
    return document
