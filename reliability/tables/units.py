"""Which unit of time a header, a title or an option names."""

import re
from collections.abc import Collection
from typing import NamedTuple

from reliability.tables.headers import HOURS_IN, folded, name_and_unit, narrow
from reliability.tables.languages import WORD, bare, units_of_time

ASSUMED = "assumed"
NAMES = {
    HOURS_IN[name]: name
    for name in ("milliseconds", "seconds", "minutes", "hours", "days", "weeks", "months", "years")
}
_RATE = re.compile(
    r"(?:[^\d/]*?(?:/|\b(?:per|pro|par|por) )|1 ?/)? ?(\d[\d, ]*|1e\d+ ?|million )?(\w+)(?:\^?-1)?"
)
_NO_UNIT = ("", "mtbf", "mttf", "mttr", "λ", "μ")
# Among other words these seldom name the unit: "day shift", "second stop", "timer".
_NOT_AMONG_WORDS = ("second", "day", "week", "month", "year", "timer")
_IN_A_TITLE = re.compile(r"(?:\b(?:in|en|em|i|v|w|в|are)\s+|[:(\[=]\s*)([^\W\d_]+)")


class Unit(NamedTuple):
    """`hours` is the length of one unit, and `source` says how it is known."""

    name: str
    hours: float
    source: str

    def __str__(self) -> str:
        return f"in {self.name} ({self.source})"


def hours_in(word: str) -> float | None:
    """The hours in the unit that `word` names in any language, if it names one."""
    return HOURS_IN.get(word) or HOURS_IN.get(units_of_time().get(bare(word), ""))


def named(text: str, source: str, rate: bool = False) -> Unit:
    """The unit in `days` or `mm:ss`, or for a rate in `per day`, `1/h` or `per 1000 h`."""
    unit = narrow(text).casefold().strip().removeprefix("in ").rstrip(".")
    unit = re.sub(r"(operating|running|working|decimal) (?=h|min)", "", unit)
    unit = unit.replace("10^", "1e") if rate else unit.lstrip("/ ")
    if clock := re.fullmatch(r"(\[?h+\]?:mm(?::ss)?)|m+(?:in)?:s+(?:ec)?", unit):
        return Unit("h:mm", 1.0, source) if clock[1] else Unit("mm:ss", 1 / 60, source)
    if unit == "hhmm":
        return Unit(unit, 1.0, source)
    if hours := hours_in(unit):
        return Unit(NAMES[hours], hours, source)
    if rate and (per := _RATE.fullmatch(unit)) and (hours := hours_in(per[2])):
        many = float(re.sub("[, ]", "", per[1] or "1").replace("million", "1e6"))
        return Unit(f"{many:,.0f} " * (many != 1) + NAMES[hours], many * hours, source)
    raise ValueError(
        f"{text!r} is not a unit of time. Use s, min, h, days, weeks, months, years, mm:ss or hhmm"
    )


def in_header(header: str, rate: bool = False) -> Unit | None:
    """The unit in `MTBF (days)`, `mtbf_days`, `Minutes down` or `Stillstandsminuten`."""
    source = "from its header"
    if (unit := name_and_unit(header)[1] or "%" * ("%" in header)) not in _NO_UNIT:
        return named(unit, source, rate)
    for word in WORD.findall(bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))):
        if len(word) > 3 and word not in (*_NOT_AMONG_WORDS, *_NO_UNIT) or word in ("min", "hrs", "std"):
            endings = (word[start:] for start in range(max(len(word) - 5, 1)))
            if hours := next(filter(None, map(hours_in, endings)), None):
                return Unit(NAMES[hours], hours, source)
    return None


def in_title(title: str, column: str, others: Collection[str]) -> Unit | None:
    """The unit in "all times in minutes", unless the title gives it for one of the `others` alone."""
    title, begun = bare(title), 0
    found: dict[bool, set[float]] = {True: set(), False: set()}
    for place in _IN_A_TITLE.finditer(title):
        if (len(place[1]) > 1 or not place[1].isascii() or place[1] == "h") and (hours := hours_in(place[1])):
            subject, begun = folded(title[begun : place.start()]), place.end()
            own = folded(bare(column)) in subject
            if own or not any(folded(bare(other)) in subject for other in others):
                found[own].add(hours)
    units = found[True] or found[False]
    return Unit(NAMES[min(units)], min(units), "from the title above it") if len(units) == 1 else None
