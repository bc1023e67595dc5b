"""Run the notebooks, and regenerate their figures and tables."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from reliability.commands._file_options import add_file_options, file_options
from reliability.commands._parameter_options import add_parameter_options, given_parameters
from reliability.commands._printing import show_notes

if TYPE_CHECKING:
    from reliability.running.batch import Job


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="a name in notebooks/ (default: all)")
    add_parameter_options(parser)
    add("--pdf-and-latex", action="store_true", help="also write PDF figures and LaTeX tables")
    add("--html", action="store_true", help="also write your_plant as one HTML page")
    add("--scenarios", type=Path, metavar="FILE", help="run one notebook for each row of a CSV or Excel file")
    add("--out", type=Path, metavar="DIR", help="where to write (default with parameters: results/)")
    add("-j", "--jobs", type=int, metavar="N", help="notebooks to run at once (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    add_file_options(parser)


def run(args: Namespace) -> int:
    from reliability.compendium import layout
    from reliability.running.batch import Job
    from reliability.running.notebook import Notebook
    from reliability.running.overrides import share_out
    from reliability.running.reproduction import check_destination, reproduce

    root = layout.current_root().resolve()
    paths = layout.select_notebooks(root, args.notebooks)
    if args.scenarios and len(paths) != 1:
        raise ValueError("Scenarios are for one notebook: reliability reproduce NOTEBOOK --scenarios FILE")
    notebooks = [Notebook.read(path) for path in paths]
    given = given_parameters(args) | {flag: True for flag in ("pdf_and_latex", "html") if getattr(args, flag)}
    shares = share_out(given, notebooks)
    batch = [Job(notebook.name, notebook, shares[notebook.name]) for notebook in notebooks]
    if args.scenarios:
        return _run_scenarios(args, root, paths, batch[0])
    out = (args.out or (root / "results" if given else root)).resolve()
    check_destination(batch, root, out)
    _lay_out(root, paths)
    return 0 if reproduce(batch, root, out, args.jobs, args.scheduler) else 1


def _lay_out(root: Path, paths: list[Path]) -> None:
    from reliability.compendium.layout import lay_out

    if added := lay_out(root, paths):
        print(f"Laid out {len(added)} files in notebooks/ and data/.", flush=True)


def _run_scenarios(args: Namespace, root: Path, paths: list[Path], base: "Job") -> int:
    from reliability.running.reproduction import shown
    from reliability.running.scenario_sheet import read_scenarios
    from reliability.running.scenarios import SUMMARY, Results

    scenarios, notes = read_scenarios(args.scenarios, base.notebook, base.values, **file_options(args))
    show_notes(notes)
    _lay_out(root, paths)
    out = (args.out or root / "results" / f"{base.notebook.name}-{args.scenarios.stem}").resolve()
    kept = Results(base.notebook, root, out, args.scenarios).complete(scenarios, args.jobs, args.scheduler)
    failed = sum(bool(scenario.error) for scenario in scenarios)
    ran = len(scenarios) - kept - failed
    print(f"{ran} run, {kept} already done, {failed} failed. The results are in {shown(out / SUMMARY)}")
    return 1 if failed else 0
