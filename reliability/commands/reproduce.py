"""Run the notebooks, and regenerate their figures and tables."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="a name in notebooks/ (default: all)")
    add("-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="set one")
    add("-f", "--file", type=Path, action="append", default=[], metavar="FILE.yaml", help="set several")
    add("--pdf-and-latex", action="store_true", help="also write PDF figures and LaTeX tables")
    add("--out", type=Path, metavar="DIR", help="where to write (default with parameters: results/)")
    add("-j", "--jobs", type=int, metavar="N", help="notebooks to run at once (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    # Before Python 3.14, argparse takes -1e-3 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d|-inf")


def run(args: Namespace) -> int:
    from reliability.compendium import layout
    from reliability.compendium.batch import Job
    from reliability.compendium.notebook import Notebook
    from reliability.compendium.overrides import read_overrides, share_out
    from reliability.compendium.reproduction import check_destination, reproduce

    root = layout.current_root().resolve()
    paths = layout.select_notebooks(root, args.notebooks)
    notebooks = [Notebook.read(path) for path in paths]
    given = {name: value for path in args.file for name, value in read_overrides(path).items()}
    given |= dict(args.parameter) | ({"pdf_and_latex": True} if args.pdf_and_latex else {})
    shares = share_out(given, notebooks)
    batch = [Job(notebook.name, notebook, shares[notebook.name]) for notebook in notebooks]
    out = (args.out or (root / "results" if given else root)).resolve()
    check_destination(batch, root, out)
    if added := layout.lay_out(root, paths):
        print(f"Laid out {len(added)} files in notebooks/ and data/.")
    return 0 if reproduce(batch, root, out, args.jobs, args.scheduler) else 1
