"""One spelling for a symbol's name, however it was typed: `λ₁`, `lambda_1` and `lambda1` are the same."""

import re
import unicodedata
from functools import lru_cache

_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def spelt(name: str) -> str:
    """`name` with Greek letters spelt out, and a numerical subscript joined on."""
    return re.sub(r"(?<=[^\W\d])_(?=\d+$)", "", "".join(map(_letter, unicodedata.normalize("NFKC", name))))


@lru_cache(maxsize=4096)
def essence(name: str) -> str:
    """What all ways to type a name share. Beyond `spelt`, it reads LaTeX, and `lam` for `lambda`."""
    plain = spelt(re.sub(r"[\\{}$\s]", "", name))
    plain = re.sub(r"^(lam|lamb|lmbda)(?![^\W\d_])", "lambda", plain)
    return re.sub(r"(?<!\d)_|_(?!\d)", "", plain)


def _letter(character: str) -> str:
    if not (greek := _LETTER.fullmatch(unicodedata.name(character, ""))):
        return character
    word = greek[2].lower().replace("lamda", "lambda")  # Unicode's own spelling
    return word.capitalize() if greek[1] == "CAPITAL" else word
