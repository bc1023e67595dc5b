"""Each machine's mean times and repair law, from a log of its stops."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from reliability.commands._file_options import add_file_options, file_options
from reliability.commands._printing import aligned, show, show_json, show_notes

if TYPE_CHECKING:
    from reliability.logs.fitting import Fit

_ROLES = {
    "machine": "names the machine",
    "failed": "holds when each stop began",
    "restored": "holds when each stop ended",
    "running": "holds running times, in a table of durations",
    "repair": "holds repair times",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "log", metavar="LOG", help="a CSV or Excel file of stops, or of running and repair times"
    )
    for role, text in _ROLES.items():
        parser.add_argument(f"--{role}", metavar="COL", help=f"the column that {text}")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="COL=VALUE",
        help="keep only such rows, or with != leave them out; * matches any text; may be repeated",
    )
    parser.add_argument("--longest", type=float, metavar="HOURS", help="set aside entries longer than this")
    parser.add_argument("--dates", metavar="ORDER", help="day-first, month-first or year-first")
    parser.add_argument("--json", action="store_true", help="print JSON, with times in hours")
    parser.add_argument(
        "--out", type=Path, metavar="SHEET", help="write a .csv or .xlsx sheet for `reliability plant`"
    )
    add_file_options(parser)


def run(args: Namespace) -> int:
    from reliability.logs.fitting import fit
    from reliability.logs.reading import read_log
    from reliability.plant import wording

    if args.out and args.out.exists() and args.out.samefile(args.log):
        raise ValueError(f"--out {args.out} would overwrite the log. Choose another name.")
    columns = {role: getattr(args, role) for role in _ROLES}
    log = read_log(
        args.log,
        columns=columns,
        only=args.only,
        longest=args.longest,
        dates=args.dates,
        **file_options(args),
    )
    fits = [fit(history) for history in log.histories]
    notes = log.notes + (_write_sheet(fits, args.out) if args.out else [])
    if args.json:
        account = [
            {"what": what, "count": len(rows), "rows": rows.tolist()} for what, rows in log.account.items()
        ]
        show_json(
            {
                "machines": [found.summary() for found in fits],
                "columns": log.columns,
                "rows": account,
                "notes": notes,
            }
        )
    else:
        used = ", ".join(f"{role} {column!r}" for role, column in log.columns.items())
        show(
            f"{sum(map(len, log.account.values())):,} rows. Columns: {used}.",
            aligned(wording.account_table(log), right={"rows"}),
            aligned(wording.fits_table(fits), right={"stops", "MTBF (h)", "MTTR (h)", "repair cv"}),
            "\n".join(f"Warning, {name}: {text}" for name, text in wording.warnings_table(fits).to_numpy()),
        )
    show_notes(notes)
    return 0


def _write_sheet(fits: list["Fit"], path: Path) -> list[str]:
    from reliability.plant.joining import line_from
    from reliability.plant.sheet import sheet_of
    from reliability.tables import write_table

    line, notes = line_from(fits)
    write_table(sheet_of(line.machines), path)
    return [
        *notes,
        f"Wrote {path}, with every machine in series. Give machines that back each other up one stage.",
    ]
