"""How the commands print: paragraphs, aligned tables and JSON, with notes on standard error."""

import json
import math
import sys
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def show(*parts: str) -> None:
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
