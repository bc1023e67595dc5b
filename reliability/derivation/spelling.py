"""The many ways to write one name, in plain text, Unicode or LaTeX: `p11via2`, `p₁₁⁽²⁾`, `p^{(2)}_{11}`."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import lru_cache

from sympy.core.alphabets import greeks
from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import modifier_dict

from reliability.names import spelt

_SIGNS = str.maketrans("−–·⋅×∗⋆′’÷[]", "--*****''/()")
_REWRITTEN = [
    (r"[₀-₉]+(?:,[₀-₉]+)*|[ₐ-ₜ]+", r"_{\g<0>}"),
    (r"[⁰¹²³⁴-⁹⁻⁽⁾]+", r"^{\g<0>}"),
    (r"\\\\(\[\d+pt\])?|\\(begin|end)\{(aligned|gathered)\}", " "),
    (
        r"\\(displaystyle|quad( \{\})?|[ ,;!])|(?<!\\)[&$]",
        " ",
    ),
    (r"\\theta(?=\\left)", "Heaviside"),
    (r"\\delta(?=\\left)", "DiracDelta"),
    (r"\\left\.|\\(left|right)\b", ""),
    (r"\\(?:operatorname|text|mathrm)\{([^{}]*)\}", r" \1"),
    (r"\\(bar|tilde|hat)\{([^{}]*)\}", r" \2\1"),
    (r"\\sqrt\[(\d+)\]", r" root\1"),
    (r"\\(cdot|times)\b", " * "),
    (r"\\ast\b", "*"),
    (r"\\prime ?", "'"),
    (r"\\circledast", "⊛"),
    (r"\\[dt]frac", r"\\frac"),
    (r"\\overline\{([^{}]*)\}", r" \1bar"),
    (r"\\infty|∞", " oo"),
    ("√", " sqrt "),
    (r"\\(?!frac)([a-zA-Z]+)", r" \1"),
]
_STEMS = [
    re.compile(r"[^\W\d_](?:[^\W_]|_(?!\{))*"),
    re.compile(r"[Α-ω](?:_?\d+)?|[A-Za-z](?:[A-Za-z\d]|_(?!\{))*"),  # the first of λμ or λt
]
_MARK = re.compile(
    r"_\{(?P<below>[\w, ]+)\}|(?<=[*')}])_(?P<under>\w+)|(?<=\d)(?P<second>,\d+)"
    r"|\^\{(?P<above>\(\d+\)\*?|\*'*)\}|\^(?P<over>\(\d+\)|\*)|(?:(?<=\d\))|(?<=\d\)\}))(?P<star>\*)|(?P<prime>')"
    r"|\{\((?P<of>[st0]) ?\)\}|\((?P<at>[st0]) ?\)"
)


class UnknownName(ValueError):
    """A formula holds a name that stands for nothing."""


def is_misread(name: str) -> bool:
    """Whether SymPy would take the end of a word for an accent or a font, as in electri-cal or ala-rm."""
    stem = split_super_sub(name)[0]
    rests = [stem[: -len(end)] for end in modifier_dict if stem.lower().endswith(end)]
    return any(len(rest) > 1 and rest.lower() not in greeks for rest in rests)


@lru_cache(maxsize=1024)
def flattened(text: str) -> str:
    """`text` without the commands of LaTeX and the raised or lowered characters of Unicode."""
    for pattern, replacement in _REWRITTEN:
        text = re.sub(pattern, replacement, text)
    text = unicodedata.normalize("NFKD", text).replace("\u0304", "bar").replace("\u0303", "tilde")
    return " ".join(unicodedata.normalize("NFC", text).translate(_SIGNS).split())


def readings(text: str, start: int) -> Iterator[tuple[str, int]]:
    """Each name that may begin at `start`, as its one spelling and where it ends. The longest comes first."""
    for stem in filter(None, (pattern.match(text, start) for pattern in _STEMS)):
        name, raised, end = stem[0], "", stem.end()
        found = [(_spelling(name), end)]
        while mark := _MARK.match(text, end):
            kind, end = str(mark.lastgroup), mark.end()
            if kind in ("of", "at"):
                found.append((f"{found[-1][0]}({mark[kind]})", end))
                break
            if kind in ("below", "under", "second"):
                name += "_" + mark[kind].strip(", ")
            else:
                raised += re.sub(r"\((\d+)\)", r"via\1", mark[kind])
            found.append((_spelling(name) + raised, end))
        yield from reversed(found)


def _spelling(name: str) -> str:
    return re.sub(r"[_ ]", "", re.sub(r"(?<=\d)[_, ]+(?=\d)", ",", spelt(name)))


@lru_cache(maxsize=4096)
def one_spelling(name: str) -> str | None:
    """The spelling that all ways to write `name` share, or None if it is more than a name."""
    text = flattened(name)
    return next((spelling for spelling, end in readings(text, 0) if end == len(text)), None)


def other_spellings(spelling: str) -> Iterator[str]:
    """What else people type for a name: `lam` for `lambda`, and `p0,1` for `p01`."""
    if re.fullmatch(r"lambda\d*", spelling):
        yield spelling.replace("lambda", "lam")
    if pair := re.fullmatch(r"([pq]\d)(\d(?:\D.*)?)", spelling):
        yield ",".join(pair.groups())


def not_known(typed: str, spelling: str, known: Mapping[str, str]) -> UnknownName:
    """The error for a name that is none of the `known`, which map each spelling to how it is typed."""

    def letters(name: str) -> str:
        return re.split(r"[\d*'(]", name)[0]

    factors = re.findall(r"[^\W\d]+\d*", spelling)
    if len(factors) > 1 and "".join(factors) == spelling and all(x in known for x in factors):
        return UnknownName(f"Unknown name in the formula: {typed!r}. Did you mean {'*'.join(factors)!r}?")
    other_letter = re.sub("^(mu|psi)", lambda letter: "psi" if letter[0] == "mu" else "mu", spelling)
    kin = [name for name in known if letters(name) == letters(spelling)]
    guesses = [
        *(name for name in known if name.casefold() == spelling.casefold()),
        *(name for name in known if name == other_letter),
        *(name for name in kin if re.split(r"via|[*(]", name)[0] == re.split(r"via|[*(]", spelling)[0]),
        *get_close_matches(spelling, kin, n=1, cutoff=0),
        *sorted((name for name in known if name.startswith(spelling) and len(spelling) > 1), key=len),
        *get_close_matches(spelling, known, n=1, cutoff=0.7),
    ]
    if guesses:
        return UnknownName(f"Unknown name in the formula: {typed!r}. Did you mean {known[guesses[0]]!r}?")
    one_of_each = {letters(name): written for name, written in reversed(list(known.items()))}
    examples = ", ".join(sorted(one_of_each.values()))
    return UnknownName(f"Unknown name in the formula: {typed!r}. Names here look like {examples}.")
