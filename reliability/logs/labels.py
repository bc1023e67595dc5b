"""What each row of a log says beside its times: whose stop it is, how many stops it totals, and why."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from reliability.logs.choosing import describes_machines, meeting
from reliability.tables import Table
from reliability.tables.headers import plain

MOST_MACHINES, MOST_STOPS = 10_000, 5_000_000


def _commonest_spellings(typed: pd.Series) -> dict[str, str]:
    commonest: dict[str, str] = {}
    return {name: commonest.setdefault(plain(name), name) for name in typed.value_counts().index if name}


def machines(table: Table, column: str | None) -> tuple[pd.Series, list[str]]:
    """Each row's machine, and notes on the names that were taken for others."""
    if not column:
        return pd.Series(Path(table.name).stem, table.cells.index), []
    names = _commonest_spellings(table.cells[column])
    notes = [f"{name!r} is taken for {usual!r}." for name, usual in names.items() if name != usual]
    return table.cells[column].map(names), notes[:10]


def present(table: Table, names: pd.Series, only: Mapping[str, pd.Series]) -> set[str]:
    """A machine with no chosen stop is still one of the plant's, unless the machine itself was not chosen."""
    met = [met for column, met in only.items() if describes_machines(table.cells[column], names)]
    found = set(names[meeting(table, met)].dropna().unique())
    if len(found) > MOST_MACHINES:
        raise ValueError(
            f"{table.name}: column {table.label!r} names {len(found):,} machines, and the limit is "
            f"{MOST_MACHINES:,}. Choose the column with --machine, or some machines with --only."
        )
    return found


def counts(table: Table, column: str | None) -> "pd.Series | float":
    """The stops that each row totals; NaN where it does not say."""
    if not column:
        return np.nan
    found = table.numbers(column)
    if (bad := (found % 1 > 0) | (found < 0) | (found.cumsum() > MOST_STOPS)).any():
        problem = f"must be a whole number of stops, and all together at most {MOST_STOPS:,}"
        raise table.error(bad.idxmax(), column, problem)
    return found


def by_cause(typed: pd.Series, counts: pd.Series, down: pd.Series) -> pd.DataFrame:
    """The stops and `down` hours of each cause, the worst first. A stop's cause is that of its first row."""
    typed = typed[down.index].replace("", "(none given)")
    stops = pd.DataFrame({"stops": counts[down.index].fillna(1).clip(1).astype(int), "down": down})
    totals = stops.groupby(typed.map(_commonest_spellings(typed)).rename("cause")).sum()
    return totals.sort_values(["down", "stops"], ascending=False)
