"""Which rows of a log are wanted, and which of its other columns might have changed that."""

import re
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase

import pandas as pd

from reliability.logs.days import dated_columns
from reliability.messages import unknown
from reliability.tables import Table

_FEW, _VERY_FEW = 30, 5  # distinct values; so few need not repeat


def conditions(table: Table, given: str | Sequence[str], flag: str = "--only") -> dict[str, pd.Series]:
    """For each column, the rows that match one of its `COLUMN=PATTERN`, and none of its `COLUMN!=PATTERN`."""
    matches: dict[tuple[str, str], list[str]] = {}
    for condition in filter(str.strip, given.split(";") if isinstance(given, str) else given):
        if not (parts := re.fullmatch(r"(.+?)(!?)==?(.*)", condition)):
            raise ValueError(
                f"{flag} {condition!r} should be COLUMN=VALUE or COLUMN!=VALUE, as in 'type=fault*'."
            )
        column, pattern = table.named(parts[1].strip()), parts[3].strip().casefold()
        values = table.cells[column].unique()
        found = [value for value in values if fnmatchcase(value.casefold(), pattern.replace("[", "[[]"))]
        if not found and not parts[2]:
            raise ValueError(
                f"{table.name}, column {column!r}: {unknown('value', parts[3], values)} A * matches any text."
            )
        matches.setdefault((column, parts[2]), []).extend(found)
    met: dict[str, pd.Series] = {}
    for (column, negated), found in matches.items():
        met[column] = (table.cells[column].isin(found) != bool(negated)) & met.get(column, True)
    return met


def meeting(table: Table, met: Collection[pd.Series]) -> pd.Series:
    """The rows that meet all of these conditions."""
    keep = pd.Series(True, table.cells.index)
    for condition in met:
        keep &= condition
    return keep


def describes_machines(values: pd.Series, machines: pd.Series) -> bool:
    """Whether each machine has one value throughout, as it has one line or one make."""
    return bool(values.groupby(machines).nunique().max() == 1)


def divides_time(values: pd.Series, starts: pd.Series) -> bool:
    """Whether each value has a stretch of time to itself, as each year or month has."""
    stretches = starts.groupby(values).agg(["min", "max"]).dropna().sort_values("min").to_numpy()
    return bool((stretches[:-1, 1] <= stretches[1:, 0]).all())


def unused_columns(table: Table, used: Collection[str]) -> dict[str, dict[str, int]]:
    """The count of each value in the other columns that sort the rows into a few kinds."""
    passed_over = {*used, *dated_columns(table, ("moment", "day", "clock")), *table.unit_columns()}
    found = {}
    for column, cells in table.cells.items():
        if (
            column in passed_over
            or cells.head(1000).nunique() > _FEW
            or not 1 < (count := cells.nunique()) <= _FEW
        ):
            continue
        if count < len(cells) or count <= _VERY_FEW and not cells.str.contains(r"\d").all():
            found[str(column)] = {str(value): int(count) for value, count in cells.value_counts().items()}
    return found
