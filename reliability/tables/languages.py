"""The words for months, weekdays and units of time in other languages, from Babel's copy of Unicode's data.

Loading them takes a moment, so callers try English first.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache

from babel import Locale
from babel.units import format_unit, get_unit_name

LANGUAGES = (
    *("en", "de", "de_AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "fi", "pl", "cs", "sk", "sl"),
    *("hr", "hu", "ro", "tr", "el", "bg", "ru", "uk", "lt", "lv", "et", "id", "ja", "zh", "zh_Hant", "ko"),
)
WORD = re.compile(r"[^\W\d_]+")


def bare(text: str) -> str:
    """`text` without case or accents, which people often leave out."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


def _only_word(text: str) -> str:
    """The longest word of a name such as "de mar.", without its point."""
    return max(WORD.findall(bare(text)), key=len, default="")


@cache
def months(language: str) -> dict[str, int]:
    """Each month's number, by its name and by any beginning of three letters or more that is its alone."""
    meanings = defaultdict(set)
    for forms in Locale.parse(language).months.values():
        for number, name in (*forms["wide"].items(), *forms["abbreviated"].items()):
            word = _only_word(name)
            for length in range(3, len(word) + 1):
                meanings[word[:length]].add(number)
    found = {word: min(numbers) for word, numbers in meanings.items() if len(numbers) == 1}
    return found | ({"mrz": 3, "maerz": 3} if language == "de" else {})  # as Windows spells it


@cache
def weekdays(language: str) -> dict[str, int]:
    """Each weekday's number, from 0 for Monday, by its name and its abbreviations."""
    forms = Locale.parse(language).days["format"]
    names = [(_only_word(name), day) for form in ("wide", "abbreviated") for day, name in forms[form].items()]
    return {word[:length]: day for word, day in names for length in (len(word), 2, 3, 4, 5)}


@cache
def halves_of_the_day() -> dict[str, int]:
    """The hours that a word such as 午後 or "pm" adds to a time on the twelve-hour clock."""
    found = {}
    for language in LANGUAGES:
        for period, name in Locale.parse(language).day_periods["format"]["abbreviated"].items():
            if period in ("am", "pm"):
                found["".join(WORD.findall(bare(name)))] = 12 * (period == "pm")
    return found | {"vorm": 0, "nachm": 12}


@cache
def units_of_time() -> dict[str, str]:
    """The English name of each word that means one and the same unit in every language that has it."""
    meanings = defaultdict(set)
    for language in LANGUAGES:
        for unit in ("second", "minute", "hour", "day", "week", "month", "year"):
            key = f"duration-{unit}"
            names = [get_unit_name(key, "long", language) or ""]
            names += [format_unit(n, key, "long", locale=language) for n in (1, 2, 5)]
            for name in (*names, format_unit(2, key, "short", locale=language)):
                meanings[_only_word(name)].add(f"{unit}s")
    doubtful = ("", "m", "time")  # minutes or months; and "time" is Danish for an hour
    return {word: min(units) for word, units in meanings.items() if len(units) == 1 and word not in doubtful}


@cache
def sample_of(language: str) -> str:
    """Some thousands of the language's own words, from which to learn which letters go together."""
    locale = Locale.parse(language)
    names = (locale.languages, locale.territories, locale.currencies, locale.scripts)
    return " ".join(name for group in names for name in group.values()).lower()
