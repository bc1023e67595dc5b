"""Availability, MTSF and repair priorities of a line, from a sheet of its machines."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from reliability.commands._file_options import add_file_options, file_options
from reliability.commands._printing import aligned, show, show_json, show_notes

if TYPE_CHECKING:
    from reliability.plant.assessment import Assessment


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "sheet",
        metavar="SHEET",
        help="a CSV or Excel file with the columns machine, mtbf and mttr, and any of count, stage, needed, "
        "standby, repair law and repair cv",
    )
    parser.add_argument("--crews", type=int, default=1, metavar="N", help="repair crews (default: 1)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for any simulation (default: 0)")
    parser.add_argument("--json", action="store_true", help="print JSON, with times in hours")
    add_file_options(parser)


def run(args: Namespace) -> int:
    from reliability.plant import wording
    from reliability.plant.assessment import assess
    from reliability.plant.sheet import read_sheet

    line, notes = read_sheet(args.sheet, args.crews, **file_options(args))
    result = assess(line, args.seed)
    notes += result.notes
    if args.json:
        show_json(_document(result) | {"crews": line.crews, "notes": notes})
    else:
        counts = {
            "machine": sum(m.count for m in line.machines),
            "stage": len(line.stages),
            "crew": line.crews,
        }
        show(
            ", ".join(f"{n} {noun}{'s' * (n > 1)}" for noun, n in counts.items())
            + f". {wording.method(result)}",
            aligned(wording.measures_table(result), right={"value"}),
            "What would gain most, each change by itself:",
            aligned(wording.ranking_table(result), right={"hours saved a year"}),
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
