"""The kinds of value that a notebook parameter may take, and how typed text becomes one."""

import math
import re
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Any

from reliability.compendium.layout import search_path
from reliability.messages import unknown

_NUMBERS: dict[str, tuple[str, Callable[[float], bool]]] = {
    "number": ("a number", lambda x: True),
    "non-negative": ("a number, 0 or more", lambda x: x >= 0),
    "positive": ("a number above 0", lambda x: x > 0),
    "probability": ("a probability, from 0 to 1", lambda x: 0 <= x <= 1),
    "count": ("a whole number, 0 or more", lambda x: x >= 0 and x == int(x)),
}
_FLAGS = dict.fromkeys(["true", "yes", "on", "1"], True) | dict.fromkeys(["false", "no", "off", "0"], False)
KINDS = (*_NUMBERS, "flag", "text", "file")


def kind_of(default: object) -> str | None:
    """The kind of a parameter that declares none, judged by its default; None allows anything."""
    if isinstance(default, list | tuple):
        kinds = {None if isinstance(item, list | tuple) else kind_of(item) for item in default}
        return kinds.pop() if len(kinds) == 1 else None
    return {bool: "flag", int: "number", float: "number", str: "text"}.get(type(default))


def convert(name: str, value: Any, kind: str | list | None, default: object) -> Any:
    """`value` as the parameter's kind; a ValueError that names the parameter if it makes no sense."""
    if kind is None:
        return _whatever(name, value)
    if isinstance(default, list | tuple):
        return type(default)(
            convert(name, item, kind, next(iter(default), 0)) for item in _items(name, value)
        )
    if value is None and default is None:
        return None
    if value is None or isinstance(value, list | tuple | dict):
        raise ValueError(f"Parameter {name!r} takes a single value, such as {default!r}, not {value!r}.")
    if isinstance(kind, list):
        choices = {_plain(choice): choice for choice in kind}
        if _plain(value) not in choices:
            raise unknown(f"value of {name!r}:", value, kind)
        return choices[_plain(value)]
    if kind == "flag":
        if _plain(value) not in _FLAGS:
            raise ValueError(f"Parameter {name!r} must be true or false, not {value!r}.")
        return _FLAGS[_plain(value)]
    if kind == "text":
        return str(value)
    if kind == "file":
        return _file(name, str(value))
    wanted, allowed = _NUMBERS[kind]
    number = _number(name, value)
    if not (math.isfinite(number) and allowed(number)):
        raise ValueError(f"Parameter {name!r} must be {wanted}, not {value!r}.")
    whole = kind == "count" or (isinstance(default, int) and number == int(number))
    return int(number) if whole else float(number)


def _plain(value: object) -> str:
    """One spelling for `Weibull` and ` weibull`, and for `2` and a spreadsheet's `2.0`."""
    return str(value).strip().casefold().removesuffix(".0")


def _number(name: str, value: object) -> float:
    """The number in `1e-3`, `0,003` or `1/300`, or NaN."""
    if isinstance(value, bool) or not isinstance(value, Real | str):
        return math.nan
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f"Parameter {name!r} is {value!r}, which could be {text.replace(',', '')} "
            f"or {text.replace(',', '.')}. Write the one that you mean."
        )
    if re.fullmatch(r"[+-]?\d{1,300}", text):
        return int(text)  # a long seed keeps every digit
    above, slash, below = text.replace(",", ".").partition("/")
    try:
        return float(above) / float(below) if slash else float(above)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _items(name: str, value: object) -> list:
    if isinstance(value, str) and (inside := re.fullmatch(r"\s*[\[(](.*?),?\s*[\])]\s*", value)):
        value = [item.strip(" '\"") for item in inside[1].split(",") if inside[1].strip()]
    if not isinstance(value, list | tuple) or not value:
        raise ValueError(f"Parameter {name!r} must be a list, such as [1, 2.5], not {value!r}.")
    return list(value)


def _whatever(name: str, value: object) -> object:
    """A value of no known kind, with any text in it that spells a number read as one."""
    if isinstance(value, dict):
        return {key: _whatever(name, item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_whatever(name, item) for item in value)
    return number if isinstance(value, str) and math.isfinite(number := _number(name, value)) else value


def _file(name: str, typed: str) -> str:
    """The full path of a file named from the working folder, the compendium or its `data/`."""
    if not typed:
        return ""
    given = Path(typed).expanduser()
    # Only a compendium's own folders are searched: a stray file of that name higher up is not what was meant.
    roots = [folder for folder in search_path() if (folder / "notebooks").is_dir()]
    for folder in [Path.cwd(), *(place for root in roots for place in (root, root / "data"))]:
        if (folder / given).is_file():
            return str((folder / given).resolve())
    raise ValueError(f"Parameter {name!r} must name a file, and there is none at {given.absolute()}.")
