"""Rows of totals and averages, which are no machine and no stop."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from reliability.tables.headers import folded
from reliability.tables.numbers import number

_ALONE = re.compile(r"(grand|sub|line|plant)?(totals?|sum|average|avg|mean|overall)(line|plant)?")
_SUBTOTAL = re.compile(r"(?i)\b(sub|sous)[- ]?total|zwischensumme|小[計计]")
_WORD = r"(total[es]?|totaal|sum|suma|summe|gesamt|ergebnis|average|σ|∑|итого|合[計计])"
_TOTAL = re.compile(rf"{_SUBTOTAL.pattern}|^{_WORD}([ :]|$)| {_WORD}:?$")
_MOMENT = re.compile(r"\d{4}.* \d\d?:\d\d")
_LABEL_COLUMNS, _MOST_TRIED = 3, 5000


def last_rows(body: pd.DataFrame) -> list[int]:
    """The rows at the end of a table that begin with a word such as "Total"."""
    rows: list[int] = []
    while len(rows) + 1 < len(body):
        if not _ALONE.fullmatch(folded(next(filter(None, body.iloc[-1 - len(rows)])))):
            break
        rows.append(body.index[-1 - len(rows)])
    return rows


def subtotals(body: pd.DataFrame) -> list[int]:
    """The rows anywhere that are called a total and look like one, as a "Total station" does not."""
    called = np.zeros(len(body), bool)
    for _, cells in body.iloc[:, :_LABEL_COLUMNS].items():
        worded = {text for text in cells.to_numpy() if not (text[:1].isdigit() and text[-1].isdigit())}
        if totals := list(filter(_TOTAL.search, worded)):
            called |= cells.isin(totals).to_numpy()
    if not 0 < called.sum() <= _MOST_TRIED:
        return []
    texts = body.to_numpy()
    always_filled = (texts[~called] != "").all(axis=0)
    found: list[int] = []
    for place in np.flatnonzero(called):
        row, block = texts[place], texts[found[-1] + 1 if found else 0 : place]
        if any(map(_MOMENT.search, row)):
            continue
        if (
            any(map(_SUBTOTAL.search, row))
            or (always_filled & (row == "")).any()
            or _sums_up(row, block)
            or (found and not len(block))
        ):
            found.append(int(place))
    return list(body.index[found])


def _sums_up(row: np.ndarray, block: np.ndarray) -> bool:
    """Whether a number of `row` is the sum of those above it, or of their rates. One row, it must repeat."""
    matches = []
    for text, above in zip(row, block[-_MOST_TRIED:].T, strict=True):
        with suppress(ValueError, ZeroDivisionError):
            value, values = number(text, "."), [number(cell, ".") for cell in above if cell]
            matches.append(
                abs(sum(values) / value - 1) < 0.02 or abs(value * sum(1 / x for x in values) - 1) < 0.02
            )
    return any(matches) if len(block) > 1 else bool(matches) and all(matches)
