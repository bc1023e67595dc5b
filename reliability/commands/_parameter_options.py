"""The options that set a notebook's parameters."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any


def add_parameter_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="set one")
    add("-f", "--file", type=Path, action="append", default=[], metavar="FILE.yaml", help="set several")
    # Before Python 3.14, argparse takes -1e-3 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d|-inf")


def given_parameters(args: Namespace) -> dict[str, Any]:
    from reliability.running.overrides import read_overrides

    in_files = {name: value for path in args.file for name, value in read_overrides(path).items()}
    return in_files | dict(args.parameter)
