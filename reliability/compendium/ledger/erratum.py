"""A paper's findings, as a journal would print them. Many rows of the ledger may come from one slip."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reliability.compendium.data_files import WEIGHTS
from reliability.compendium.ledger.verdicts import Row

_COLUMNS = ["finding", "weight", "where", "as printed", "as it should be", "why", "rows"]
_UNWEIGHED = "not weighed"


def erratum(rows: Sequence[Row], findings: Mapping[str, Mapping[str, Any]]) -> tuple[pd.DataFrame, list[str]]:
    """The findings that some row bears out, heaviest first, and each row's number among them.

    Rows that differ and name no finding make one of their own, for each place and cause.
    """
    keys = [
        row.finding
        or ((row.where, row.note.partition(". ")[0].rstrip(".")) if row.verdict == "differs" else None)
        for row in rows
    ]
    heaviest_first = sorted(findings, key=lambda name: WEIGHTS.index(findings[name]["weight"]))
    numbers: dict[Any, int] = {}
    lines = []
    for key in dict.fromkeys(key for key in [*heaviest_first, *keys] if key and key in keys):
        own = [row for row, other in zip(rows, keys, strict=True) if other == key]
        entry = findings[key] if isinstance(key, str) else _unweighed(own)
        numbers[key] = len(numbers) + 1
        where = entry.get("where") or ", ".join(dict.fromkeys(str(row.where) for row in own))
        texts = (str(entry.get(part, "")).strip() for part in ("printed", "should be", "why"))
        lines.append((numbers[key], entry["weight"], where, *texts, len(own)))
    return pd.DataFrame(lines, columns=_COLUMNS), [str(numbers[key]) if key else "" for key in keys]


def _unweighed(rows: Sequence[Row]) -> dict[str, str]:
    first, more = rows[0], f" (and {len(rows) - 1} more like it)" * (len(rows) > 1)
    printed = f"{first.claim}: {first.printed}{more}"
    return {"weight": _UNWEIGHED, "printed": printed, "should be": first.recomputed, "why": first.note}


def markdown(table: pd.DataFrame) -> str:
    parts = []
    for number, weight, where, printed, right, why, rows in table.itertuples(index=False):
        lines = [f"- *As printed:* {as_text(printed)}", f"- *As it should be:* {as_text(right)}"]
        lines += [f"- {as_text(why)}"] * bool(why)
        count = f"{rows} row{'s' * (rows > 1)} of the ledger"
        head = f"**{number}. {weight.capitalize()}: {as_text(where)}** ({count})"
        parts.append("\n".join([head, "", *lines]))
    return "\n\n".join(parts)


def as_text(text: object) -> str:
    """A data file's words, so that Markdown shows them as they are."""
    return re.sub(r"[\\`*_\[\]<>$&#|~]", lambda x: f"&#{ord(x[0])};", " ".join(str(text).split()))
