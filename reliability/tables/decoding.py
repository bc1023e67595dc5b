"""From the bytes of a text file to its characters."""

import codecs
import math
import re
from collections import Counter
from itertools import pairwise

from charset_normalizer import from_bytes

from reliability.tables.languages import sample_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = {
    "cp1252": ("de", "fr", "es", "pt", "it", "sv", "da", "fi", "nl", "is"),
    "cp1250": ("cs", "pl", "hu", "sk", "hr", "ro"),
    "cp1254": ("tr",),
    "cp1257": ("lt", "lv"),
}
_ODDS = {"cp1252": 20, "cp1250": 1, "cp1254": 1, "cp1257": 0.05}  # before the letters are seen
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)]
# Western text has few accents in a row, and no symbols such as ³ or ¹ inside its words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffd¡-¬®¯±-³¶¸¹¼-¾][^\W\d]|\ufffd")
_CYRILLIC_WORDS = re.compile(r"\b[А-ЯЁ]?[а-яё]+\b|№")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be guessed."""
    encoding = encoding or _marked(data)
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), []
        except LookupError:
            raise ValueError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16 or cp1252.") from None
        except UnicodeError:
            raise ValueError(f"It is not {encoding} text. Name its encoding with --encoding.") from None
    if len(re.findall(rb"[\x00-\x08]", data[:2000])) > 10 or data.startswith(b"%PDF"):
        raise ValueError("It is neither text nor a workbook. Save it as CSV or as an Excel workbook.")
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = 0 if text.isascii() else len(_STRAY_BYTE.findall(text))
    if not stray:
        return text, []
    if data.startswith(codecs.BOM_UTF8) or len(text) - len(text.encode("ascii", "ignore")) > 3 * stray:
        page = "UTF-8 with some cp1252 in it"
        text = _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text)
    else:
        page = _code_page(data)
        text = data.decode(page, "replace")
    return text, [f"The file was read as {page}. If names look wrong, give its encoding with --encoding."]


def unfenced(text: str) -> str:
    """Pasted text may still have its ``` lines. They are blanked, which keeps the row numbers."""
    fenced = re.match(r"\s*```", text)
    return re.sub(r"(?m)^```\w*[ \t]*(?=\r?$)", "", text) if fenced else text


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if half.count(0) > 0.7 * len(half) and start.count(0) < 0.55 * len(start):
            return encoding
    return None


def _code_page(data: bytes) -> str:
    # Digits and separators drown the few letters that tell code pages apart.
    cells = re.split(rb"[,;\t\r\n]", data[:5_000_000])
    sample = b" ".join(list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:500])
    latin = re.search(rb"[a-z][\x80-\xff]+[a-z]", sample) and not re.search(rb"[\x80-\xff]{4}", sample)
    if latin or not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return _latin_page(sample)
    guess = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    page = guess.encoding if guess else "cp1252"
    # A few Cyrillic words are easily taken for East Asian text, which never looks like words in cp1251.
    if page.startswith("cp9") and _CYRILLIC_WORDS.sub("", sample.decode("cp1251", "replace")).isascii():
        return "cp1251"
    return page


def _latin_page(sample: bytes) -> str:
    """The page in which the accented letters, and their neighbours, are likeliest in some one language."""

    sample = re.sub(rb"\bm[\xb2\xb3](?![a-z])", b" ", sample)  # m³ is not the Polish mł

    def likelihood(page: str, language: str) -> float:
        known = sample_of(language).replace("ș", "ş").replace("ț", "ţ")  # cp1250 has only the cedillas
        letters, pairs = Counter(known), Counter(pairwise(known))
        text = " " + sample.decode(page, "replace").replace("İ", "i").lower() + " "
        found = math.log(_ODDS[page])
        for a, b in pairwise(re.sub(r"[\x00-@\[-`{-\x7f°µ€–—‘’“”\xa0]", " ", text)):
            if not (a + b).isascii():
                alone = (letters[b] + 0.02) / len(known)
                found += math.log((pairs[a, b] + 20 * alone) / (letters[a] + 20))
        return found

    scores = {page: max(likelihood(page, name) for name in names) for page, names in _LATIN_PAGES.items()}
    return max(scores, key=lambda page: scores[page])
