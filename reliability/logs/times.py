"""When each row of a log starts and ends, in seconds, or how many hours it ran and was repaired."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reliability.logs.days import splits
from reliability.logs.stops import HOUR
from reliability.tables import Table
from reliability.tables.dates import DAY, joined, read_moments
from reliability.tables.headers import HOURS_IN, name_and_unit

_LONGEST_HOURS = 1e9
_STILL_OPEN = ("open", "still open", "ongoing", "pending", "in progress", "active", "tbd", "?")


def lengths(table: Table, columns: dict[str, str]) -> pd.DataFrame:
    """The columns `running` and `repair` of a table of durations."""
    hours = {
        role: _hours(table, columns[role]) if role in columns else np.nan for role in ("running", "repair")
    }
    return pd.DataFrame(hours)


def moments(table: Table, columns: dict[str, str], order: str | None) -> pd.DataFrame:
    """The columns `start`, `end`, `repair` and `overnight` of a log of stops."""
    headers = [columns[role] for role in ("failed", "restored") if role in columns]
    cells, parts = table.cells.copy(), splits(table, headers)
    for header, (day, clock) in zip(headers, parts, strict=True):
        texts = table.cells[clock or header]
        texts = texts.mask(texts.str.lower().isin(_STILL_OPEN), "")
        cells[header] = joined(table.cells[day], texts) if day and clock else texts
    table = replace(table, cells=cells)
    if all(name_and_unit(header)[1] in HOURS_IN for header in headers):
        start, *rest = (HOUR * _hours(table, header) for header in headers)
    else:
        start, *rest = read_moments(table, headers, order)
    end = rest[0] if rest else start + (HOUR * _hours(table, columns["repair"])).round(3)
    overnight = (end < start) & (len(parts) == 2 and parts[0][0] == parts[1][0])  # one date for both times
    end = end.mask(overnight, end + DAY)
    return pd.DataFrame(
        {"start": start, "end": end, "repair": (end - start).round(3) / HOUR, "overnight": overnight}
    )


def spread_over_the_day(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Move apart a machine's stops that share a date, unless their rows are the same in every cell."""
    texts = pd.util.hash_pandas_object(table.cells.loc[rows.index], index=False)
    same_day = rows.groupby([rows.repair, texts], dropna=False).ngroup().groupby([rows.machine, rows.start])
    later = (DAY * (same_day.rank(method="dense") - 1) / same_day.transform("nunique")).round()
    return rows.assign(start=rows.start + later, end=rows.end + later)


def _hours(table: Table, column: str) -> pd.Series:
    hours = table.hours(column)
    if (bad := (hours < 0) | (hours > _LONGEST_HOURS)).any():
        raise table.error(bad.idxmax(), column, f"must be from 0 to {_LONGEST_HOURS:g} hours")
    return hours
