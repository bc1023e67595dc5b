"""What the commands that read a table and print one have in common."""

import io
import json
import math
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_FILE_OPTIONS = {
    "encoding": "such as utf-8 or cp1250",
    "separator": "between columns, such as ';' or tab",
    "decimal": "the decimal mark, . or ,",
    "worksheet": "the name of a workbook's sheet",
}


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how the file is written (found without these, unless it is ambiguous)")
    for name, text in _FILE_OPTIONS.items():
        group.add_argument(f"--{name}", help=text)


def file_options(args: Namespace) -> dict:
    return {name: getattr(args, name) for name in _FILE_OPTIONS}


def show(*parts: str) -> None:
    """Print paragraphs, even where the console's code page lacks a letter of some machine's name."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        unset = sys.stdout.encoding == "ascii"  # no locale was set, as under cron
        sys.stdout.reconfigure(encoding="utf-8" if unset else None, errors="backslashreplace")
    print("\n\n".join(filter(None, parts)))


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def show_json(document: dict) -> None:
    """JSON has no infinity, so an unbounded figure is null."""

    def finite(value: object) -> object:
        if isinstance(value, dict):
            return {key: finite(item) for key, item in value.items()}
        if isinstance(value, list):
            return [finite(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(finite(document), indent=2))


def aligned(table: "pd.DataFrame", right: Collection[str]) -> str:
    """A table of text in columns, of which those named in `right` hold numbers."""
    columns = []
    for name, cells in table.items():
        width = max(map(len, [name, *cells]))
        columns.append([cell.rjust(width) if name in right else cell.ljust(width) for cell in [name, *cells]])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))
