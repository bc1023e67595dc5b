"""Where each part of a date and time stands in its text.

A long log has a million moments but only a few layouts, such as `00/00/0000 00:00`, which is what is left
when every digit is written as 0. Each layout is taken apart once, and then says where to find the digits.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from reliability.tables import languages
from reliability.tables.languages import LANGUAGES, WORD

_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)  # several times quicker than on text
_LONGEST = 70
_CLOCK = (
    r"(?<!0)(?P<hour>00?){0}(?P<minute>00)(?:{1}(?P<second>00)(?:[.,:](?P<fraction>0+))?)?(?!0)"
    r"(?: ?(?:[ap]\.?m\b\.?)?(?: ?(?:utc|gmt))? ?"
    r"(?P<sign>[-+])(?P<zone_hours>00)(?::?(?P<zone_minutes>00))?(?![-/.0]))?"
)
_PLAIN_CLOCK = re.compile(_CLOCK.format("(?::| ?[h時时시] ?)", "(?:[:.]|[分분] ?)"))
# Without a colon, a time of day can be told from a date only by coming after one.
_LOOSE_CLOCKS = (
    re.compile(_CLOCK.format("[-.]?", "[-.]?")),
    re.compile(r"(?<!0)(?P<hour>00?)(?= ?(?:[ap]\.?m|h|uhr)\b)"),
)
_IN_FIGURES = re.compile(r"[^0]*(0{1,4}) ?(?P<mark>[-/.年년]) ?(00?) ?[-/.月월] ?(0{4}|00?)(?!0)")
_RUN_TOGETHER = re.compile(r"[^0]*(0000)(00)(00)(?=0{4}(?:00)?(?!0)|(?!0))")
_BY_NAME = re.compile(r"[^0]*(0000|00?)[^0]+(0000|00?)(?!0)")
_NUMBER = re.compile(r"0+([.,]0+)?(e\+?0+)?")
_HALF = re.compile(r"(?<![a-z])([ap])\.? ?m(?![a-z])")
_UNITS = frozenset("年月日時时分秒년월일시분초")


@dataclass(frozen=True)
class Layout:
    """`day` and `clock` hold the places of digits. A date has three numbers, or two and the month's name."""

    day: tuple[slice, ...] = ()
    mark: str = ""
    month: str = ""
    clock: dict[str, slice] = field(default_factory=dict)
    half: int | None = None  # 0 before noon and 12 after it, on a twelve-hour clock
    zone: int | None = None  # the sign of the offset from UTC; 0 for UTC itself
    is_number: bool = False  # such as a spreadsheet's serial number


def spelt(text: str) -> str:
    """`text` in lower case with plain digits, which is what a layout's places refer to."""
    if text.isascii():
        return text.lower()
    return "".join(str(unicodedata.decimal(c, c)) for c in languages.bare(text))


def shape(spelt_text: str) -> str:
    return spelt_text.encode().translate(_ZEROS).decode() if len(spelt_text) <= _LONGEST else ""


@lru_cache(20_000)
def layout(shape: str) -> Layout | None:
    """None if the shape is that of no date and no time of day."""
    if _NUMBER.fullmatch(shape) and shape not in ("0" * 8, "0" * 12, "0" * 14):
        return Layout(is_number=True)
    clock = _PLAIN_CLOCK.search(shape)
    rest = _blanked(shape, clock)
    date = _IN_FIGURES.match(rest) or _RUN_TOGETHER.match(rest) or _BY_NAME.match(rest)
    if not clock:
        loose = _LOOSE_CLOCKS if date else _LOOSE_CLOCKS[1:]
        after = _blanked(shape, date)
        clock = next(filter(None, (pattern.search(after) for pattern in loose)), None)
        rest = _blanked(rest, clock)
    if not (date or clock) or "0" in _blanked(rest, date):
        return None
    day = (
        tuple(slice(*date.span(n)) for n, part in enumerate(date.groups(), 1) if "0" in part) if date else ()
    )
    words = WORD.findall(_HALF.sub(" ", rest))
    month = next((word for word in reversed(words) if _is_month(word)), "") if len(day) == 2 else ""
    if len(day) == 2 and not month or not all(word == month or _is_padding(word) for word in words):
        return None
    parts = {name: part for name, part in (clock.groupdict() if clock else {}).items() if part}
    zone = {"+": 1, "-": -1}.get(parts.pop("sign", ""), 0 if {"z", "utc", "gmt"} & set(words) else None)
    return Layout(
        day,
        date.groupdict().get("mark", "") if date else "",
        month,
        {name: slice(*clock.span(name)) for name in parts} if clock else {},
        _half(shape, words) if clock else None,
        zone,
    )


def _blanked(shape: str, found: re.Match[str] | None) -> str:
    return shape[: found.start()] + " " * len(found[0]) + shape[found.end() :] if found else shape


def _is_month(word: str) -> bool:
    return any(word in languages.months(language) for language in LANGUAGES)


def _is_padding(word: str) -> bool:
    """A word that does not move the moment: a weekday, "at", "Uhr", or a zone's name, which is ignored."""
    return (
        word in _UNITS
        or (len(word) <= 4 and word.islower())
        or any(word in languages.weekdays(language) for language in LANGUAGES)
        or word in languages.halves_of_the_day()
    )


def _half(shape: str, words: list[str]) -> int | None:
    if english := _HALF.search(shape):
        return 12 * (english[1] == "p")
    # Short Latin words are left out: "de" is the afternoon in one language, and "of" in several.
    foreign = [word for word in words if len(word) > 3 or not word.isascii()]
    known = languages.halves_of_the_day() if foreign else {}
    return next((known[word] for word in foreign if word in known), None)
