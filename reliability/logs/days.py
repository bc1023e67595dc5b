"""A moment may be split over two columns, its date and its time of day. This finds which go together."""

import re
from collections.abc import Sequence
from itertools import pairwise

from reliability.tables import Table
from reliability.tables.dates import is_day, is_time_of_day
from reliability.tables.table import is_blank

_OF_ANY_MOMENT = {"date", "day", "time", "hour", "of", "at", "on"}
_BEGINS = {"", "start", "started", "begin", "from", "down", "stop", "stopped", "failed", "failure"}

Split = tuple[str | None, str | None]  # the column of dates, and that of times of day


def splits(table: Table, headers: Sequence[str]) -> list[Split]:
    """For the columns of a stop's start and end. A column of whole moments is its own date, with no time."""
    samples = {name: [x for x in cells.head(200) if not is_blank(x)] for name, cells in table.cells.items()}
    clocks = [name for name, cells in samples.items() if cells and is_time_of_day(cells[0])]
    days = [name for name, cells in samples.items() if cells and all(map(is_day, cells))]
    neighbours = [(day, clock) for day, clock in pairwise(table.cells) if day in days and clock in clocks]
    found: list[Split] = []
    for header in headers:
        if header in clocks:
            alike = [day for stem in (_stem(header), "") for day in days if _stem(day) == stem]
            alike += [day for day, clock in neighbours if clock == header]
            shared = [day for day, _ in found if day in days] or (days if len(days) == 1 else [])
            found.append((next(iter(alike + shared), None), header))
        elif header in days:
            free = [clock for clock in clocks if clock not in headers]
            alike = [clock for clock in free if _stem(clock) == _stem(header)]
            alike += [clock for day, clock in neighbours if day == header and not _stem(clock)]
            if not found:
                alike += [
                    clock for clock in free if _stem(clock) in _BEGINS and _words(clock) != ["down", "time"]
                ]
            elif found[0][1] is None:  # beside bare dates, "repair time" is a length
                alike = []
            found.append((header, next(iter(alike), None)))
        else:
            found.append((header, None))
    return found


def has_dates_alone(table: Table, headers: Sequence[str]) -> bool:
    cells = [x for header in headers for x in table.cells[header].head(200) if not is_blank(x)]
    return all(map(is_day, cells)) and not any(clock for _, clock in splits(table, headers))


def _words(header: str) -> list[str]:
    return [
        word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", re.sub(r"[(\[].*", "", header))
    ]


def _stem(header: str) -> str:
    """`Date down` and `Time down` both give "down"."""
    return " ".join(word for word in _words(header) if word not in _OF_ANY_MOMENT)
