"""When each row of a log starts and ends, in seconds, or how many hours it ran and was repaired."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reliability.plant.log_columns import date_column
from reliability.plant.stops import HOUR
from reliability.tables import Table
from reliability.tables.dates import DAY, is_time_of_day, read_moments
from reliability.tables.headers import HOURS_IN, name_and_unit
from reliability.tables.table import is_blank

_LONGEST_HOURS = 1e9
_STILL_OPEN = ("open", "still open", "ongoing", "pending", "in progress", "active", "tbd", "?")


def lengths(table: Table, columns: dict[str, str]) -> pd.DataFrame:
    """The columns `running` and `repair` of a table of durations."""
    hours = {
        role: _hours(table, columns[role]) if role in columns else np.nan for role in ("running", "repair")
    }
    return pd.DataFrame(hours)


def moments(table: Table, columns: dict[str, str], order: str | None) -> pd.DataFrame:
    """The columns `start`, `end` and `repair` of a log of stops."""
    headers = [columns[role] for role in ("failed", "restored") if role in columns]
    cells, days = table.cells.copy(), []
    for header in headers:
        cells[header] = cells[header].mask(cells[header].str.lower().isin(_STILL_OPEN), "")
        first = next((text for text in cells[header] if not is_blank(text)), "")
        if is_time_of_day(first) and (day := date_column(table, header)):
            cells[header] = (table.cells[day] + " " + cells[header]).mask(cells[header].map(is_blank), "")
            days.append(day)
    table = replace(table, cells=cells)
    if all(name_and_unit(header)[1] in HOURS_IN for header in headers):
        start, *rest = (HOUR * _hours(table, header) for header in headers)
    else:
        start, *rest = read_moments(table, headers, order)
    end = rest[0] if rest else start + (HOUR * _hours(table, columns["repair"])).round(3)
    if len(days) == 2 and days[0] == days[1]:  # one date for both times, so a stop may pass midnight
        end = end.mask(end < start, end + DAY)
    return pd.DataFrame({"start": start, "end": end, "repair": (end - start).round(3) / HOUR})


def spread_over_the_day(rows: pd.DataFrame) -> pd.DataFrame:
    """Move apart a machine's different stops that share a date, which would all begin at midnight."""
    same_day = rows.groupby(["machine", "start"]).repair
    later = (DAY * (same_day.rank(method="dense") - 1) / same_day.transform("nunique")).round().fillna(0)
    return rows.assign(start=rows.start + later, end=rows.end + later)


def _hours(table: Table, column: str) -> pd.Series:
    hours = table.hours(column)
    if (bad := (hours < 0) | (hours > _LONGEST_HOURS)).any():
        raise table.error(bad.idxmax(), column, f"must be from 0 to {_LONGEST_HOURS:g} hours")
    return hours
