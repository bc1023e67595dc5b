"""Each machine's mean times and repair law, from a log of its stops."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from reliability.commands._file_options import add_file_options, add_time_options, file_options
from reliability.commands._printing import aligned, show, show_json, show_notes

if TYPE_CHECKING:
    from reliability.logs.fitting import Fit
    from reliability.logs.log import Log

_MOST_SHOWN = 15
_ROLES = {
    "machine": "names the machine; give several, such as a line and a name, if it takes them all",
    "failed": "holds when each stop began; give several for a date and a time",
    "restored": "holds when each stop ended",
    "running": "holds running times, in a table of durations",
    "repair": "holds repair times",
    "stops": "counts the stops in a row that totals several",
    "cause": "gives each stop's cause",
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("log", metavar="LOG", help="a CSV or Excel file of stops, of states, or of running and repair times")
    for role, text in _ROLES.items():
        add(f"--{role}", action="append", metavar="COL", help=f"the column that {text}")
    for name, text in (
        ("only", "keep only such rows, or with != leave them out; * matches any text; may be repeated"),
        ("down", "the rows in which a machine is down, in a log of its states; may be repeated"),
    ):
        add(f"--{name}", action="append", default=[], metavar="COL=VALUE", help=text)
    add(
        "--from",
        dest="period_from",
        metavar="DATE",
        help="when the period observed begins (default: the log's)",
    )
    add("--to", dest="period_to", metavar="DATE", help="when it ends; a date alone includes that day")
    add_time_options(parser)
    add("--longest", type=float, metavar="HOURS", help="set aside entries longer than this")
    add("--dates", metavar="ORDER", help="day-first, month-first or year-first")
    add(
        "--fill-down",
        action="append",
        default=[],
        metavar="COL",
        help="an empty cell there repeats the one above",
    )
    add("--json", action="store_true", help="print JSON, with times in hours")
    add("--out", type=Path, metavar="SHEET", help="write a .csv or .xlsx sheet for `reliability plant`")
    add_file_options(parser)


def run(args: Namespace) -> int:
    from reliability.logs.fitting import fit
    from reliability.logs.reading import read_log

    if args.out and args.out.exists() and args.out.samefile(args.log):
        raise ValueError(f"--out {args.out} would overwrite the log. Choose another name.")
    options = ("only", "down", "longest", "period_from", "period_to", "shifts", "unit", "dates", "fill_down")
    log = read_log(
        args.log,
        columns={role: getattr(args, role) for role in _ROLES},
        **{name: getattr(args, name) for name in options},
        **file_options(args),
    )
    fits = [fit(history) for history in log.histories]
    notes = log.notes + (_write_sheet(fits, args) if args.out else [])
    if args.json:
        show_json(_document(log, fits) | {"notes": notes})
    else:
        _show(log, fits)
    show_notes(notes)
    return 0


def _show(log: "Log", fits: list["Fit"]) -> None:
    from reliability.plant import wording

    reading = wording.reading_table(log).set_axis(["How the log was read:", ""], axis=1)
    happened = [wording.stops_table(table, _MOST_SHOWN) for table in (log.machines, log.causes) if len(table)]
    show(
        aligned(reading, right=()),
        aligned(wording.account_table(log), right={"rows"}),
        "What happened:\n" + "\n\n".join(aligned(table, right=table.columns[1:]) for table in happened),
        "What is fitted:\n"
        + aligned(wording.fits_table(fits), right={"stops", "MTBF (h)", "MTTR (h)", "repair cv"}),
        "\n".join(f"Warning, {name}: {text}" for name, text in wording.warnings_table(fits).to_numpy()),
    )


def _document(log: "Log", fits: list["Fit"]) -> dict:
    period = log.period
    return {
        "period": period
        and {
            "from": period.written(period.start),
            "to": period.written(period.end),
            "hours": period.hours,
            "source": period.source,
        },
        "columns": log.columns,
        "units": {role: {"unit": unit.name, "source": unit.source} for role, unit in log.units.items()},
        "reading": log.reading,
        "unused_columns": log.unused,
        "machines": [found.summary() for found in fits],
        "causes": log.causes.rename(columns={"down": "down_hours"}).reset_index().to_dict("records"),
        "rows": [
            {"what": what, "count": len(rows), "rows": rows.tolist()} for what, rows in log.account.items()
        ],
    }


def _write_sheet(fits: list["Fit"], args: Namespace) -> list[str]:
    from reliability.logs.doubts import check_none_hide_stops
    from reliability.plant import observed, series
    from reliability.plant.joining import draft_from
    from reliability.plant.sheet import sheet_of
    from reliability.tables import write_table

    if not args.longest:
        check_none_hide_stops([(found.history, found.long_entries) for found in fits])
    line, notes = draft_from(fits)
    sheet = sheet_of(line.machines)
    if args.shifts:
        sheet = sheet.rename(columns=lambda header: header.replace("(h)", "(working hours)"))
    write_table(sheet, args.out)
    return [
        *notes,
        *observed.comparison(line, fits, line.hours_a_year * (series.unavailability(line) or 0)),
        f"Wrote {args.out}, with every machine in series. Give machines that back each other up one stage."
        + " Fill in each MTTR, which the log does not give." * bool(sheet.iloc[:, 2].isna().any())
        + " Give `reliability plant` the same --shifts." * bool(args.shifts),
    ]
