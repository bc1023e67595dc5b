"""Column names and their units, and which row of a sheet holds them."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import pairwise
from statistics import median_low

ROWS_SEARCHED = 100
NO_HEADER = "It has no row of column names. Add one above the first row, such as: machine, failed, restored."
HOURS_IN = {
    spelling: hours
    for hours, spellings in {
        1 / 3600_000: "ms milliseconds",
        1 / 3600: "s sec secs second seconds",
        1 / 60: "min mins minute minutes",
        1.0: "h hr hrs hour hours",
        24.0: "d day days",
        168.0: "w wk wks week weeks",
        730.0: "mo month months",
        8760.0: "y yr yrs year years",
    }.items()
    for spelling in spellings.split()
}
_BRACKETED = re.compile(r"(.+?)[(\[](.*)[)\]]\W*")
_SUFFIXED = re.compile(rf"(.+?)[\s_,]+(?:in[\s_])?((?:per[\s_]|1?/ ?)?(?:\d+ ?)?(?:{'|'.join(HOURS_IN)}))\.?")
_PREFIXED = re.compile(r"(seconds|secs|minutes|mins|hours|hrs|days)[\s_]+(?:of[\s_])?(.+)")
_PER = re.compile(r"(.+?)((?:/|[\s_]per[\s_]).+)")
_FIGURES = re.compile(r"[-+\d\s.,:/eE]*\d\s*|.*\d:\d\d.*")
_DATE = re.compile(r"\d[-/.]\d+[-/.]\d|\d:\d\d")


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, in quotation marks."""
    return ", ".join(map(repr, names[:most])) + f" and {len(names) - most:,} more" * (len(names) > most)


def plain(name: str) -> str:
    """One spelling for names that differ only in letter case, letter width or a final full stop."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def folded(text: str) -> str:
    """`text` without the differences that typing makes: case, spacing, punctuation, letter width."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def narrow(text: str) -> str:
    """`text` with plain letters, digits and minus signs. A power stays one: 10⁶ is not 106."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)).replace("−", "-")


def name_and_unit(header: str) -> tuple[str, str]:
    """`MTBF (days)`, `mtbf_days`, `MTBF in days` and `Days MTBF` all give ("mtbf", "days")."""
    text = narrow(re.sub(r"(?<=[a-zA-Z])(?=[A-Z][a-z]{2})", " ", header)).casefold()
    found = _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text) or _PER.fullmatch(text)
    if not found and (first := _PREFIXED.fullmatch(text)):
        return folded(first[2]), first[1]
    return (folded(found[1]), found[2].replace("_", " ").strip()) if found else (folded(text), "")


def is_called(header: str, names: Collection[str]) -> bool:
    """Whether `header`, with or without its unit, is one of the folded `names`."""
    return folded(header) in names or name_and_unit(header)[0] in names


def is_units_row(row: Sequence[str]) -> bool:
    """Whether `row` holds only units, as the row under a header may."""
    units = [re.sub(r"^(1 ?/|/|per )", "", cell.casefold().strip("()[] ")) for cell in row if folded(cell)]
    return bool(units) and all(unit in HOURS_IN for unit in units)


def is_second_header(header: Sequence[str], row: Sequence[str], below: Sequence[str]) -> bool:
    """Whether `row` divides the columns of `header`, as Date and Time do under one wide cell, Stopped."""
    divides = any(a and b and not c and d for (a, b), (c, d) in pairwise(zip(header, row, strict=True)))
    return divides and not re.search(r"\d", "".join(row)) and bool(re.search(r"\d", "".join(below)))


def find_header(rows: Sequence[Sequence[str]], expected: Collection[str]) -> tuple[int, int] | None:
    """How many of the `expected` folded names the header holds, and its position among `rows`.

    Without such a name, it is the first row of words that is as full as the rows below it.
    """
    filled = [[cell[:200] for cell in row if cell.strip()] for row in rows]
    known = [len({cell for cell in row if is_called(cell.strip(), expected)}) for row in filled]
    full: list[bool] = []
    for position, row in enumerate(filled):
        below = [len(other) for other in filled[position + 1 :] if other] or [0]
        wordy = row and not any(map(_FIGURES.fullmatch, row))
        # "Repair" in a row of dates is a stop's cause, and not the name of a column.
        if not wordy and any(full) and (known[position] < 2 or any(map(_DATE.search, row))):
            known[position] = 0
        full.append(bool(wordy) and len(row) >= median_low(below) and not row[0].startswith("# "))
    for position in range(len(filled)):
        if known[position] == max(known) and (full[position] or known[position] > 1):
            return known[position], position
    if any(known):
        return max(known), known.index(max(known))
    return None
