"""A notebook's `data/<name>.yaml`, checked. A misspelt key would otherwise change a verdict in silence."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from reliability.compendium.kinds import KINDS
from reliability.compendium.layout import data_file
from reliability.messages import unknown
from reliability.tables.yaml_files import read_yaml

_SECTIONS = {
    **dict.fromkeys(["parameters", "laws", "tables", "recovered"], dict),
    **dict.fromkeys(["claims", "other symbols", "never defined"], list),
}
_KEYS = {
    "parameters": ["value", "kind", "symbol", "range"],
    "tables": ["cells", "measure", "ties", "cut-off"],
    "recovered": ["says", "values", "measures", "rounded to"],
}
_NEEDED = {"tables": "cells", "recovered": "says"}
_OF_A_FORMULA = ["where", "claim", "printed", "cause", "corrected", "effect"]
_OF_A_CLAIM = [
    *_OF_A_FORMULA,
    *("table", "number", "crossing", "rises", "falls", "stays", "exceeds", "ranking", "formulas"),
    *(
        "recovered",
        "causes",
        "at",
        "from",
        "to",
        "over",
        "ties",
        "points",
        "order",
        "model",
        "let",
        "working",
    ),
]


def read_data(notebook: str) -> dict[str, Any]:
    """Empty if there is no such file: a notebook need not follow a paper."""
    try:
        path = data_file(f"{notebook}.yaml")
    except ValueError:
        return {}
    data = _typed(read_yaml(path) or {}, dict, path.name)
    data = {section: content for section, content in data.items() if content is not None}
    try:
        _check(data)
    except ValueError as error:
        raise ValueError(f"data/{path.name}: {error}") from None
    return data


def _check(data: dict[str, Any]) -> None:
    for section, content in data.items():
        if section in _SECTIONS:
            _typed(content, _SECTIONS[section], repr(section))
        elif get_close_matches(str(section).lower(), _SECTIONS, cutoff=0.8):  # others are the notebook's own
            raise unknown("section", section, _SECTIONS)
    for section, keys in _KEYS.items():
        for name, entry in data.get(section, {}).items():
            _check_keys(entry, keys, f"{name!r} under {section}")
            if section in _NEEDED and not isinstance(entry.get(_NEEDED[section]), str):
                raise ValueError(f"{name!r} under {section} needs text for {_NEEDED[section]!r}.")
    for name, entry in data.get("parameters", {}).items():
        if (kind := entry.get("kind")) and not isinstance(kind, list) and kind not in KINDS:
            raise unknown(f"kind of {name!r}:", kind, KINDS)
        match entry.get("range"):
            case None:
                pass
            case [int() | float() as low, int() | float() as high] if 0 < low <= high:
                pass
            case span:
                raise ValueError(f"The range of {name!r} must be [low, high], both above 0, not {span}.")
    for name, entry in data.get("tables", {}).items():
        _check_cells(name, entry["cells"])
    for number, claim in enumerate(data.get("claims", []), 1):
        _check_keys(claim, _OF_A_CLAIM, f"claim {number}")
        for name, entry in _typed(claim.get("formulas", {}), dict, f"The formulas of claim {number}").items():
            if isinstance(entry, dict):
                _check_keys(entry, _OF_A_FORMULA, f"formula {name} of claim {number}")


def _check_keys(entry: object, keys: Collection[str], place: str) -> None:
    for key in _typed(entry, dict, place[0].upper() + place[1:]):
        if key not in keys:
            raise unknown(f"key in {place}:", key, keys)


def _check_cells(table: str, cells: str) -> None:
    head, *rows = cells.strip().splitlines() or [""]
    for row in rows:
        try:
            if len([float(cell) for cell in row.split()]) != len(head.split()):
                raise ValueError
        except ValueError:
            raise ValueError(f"In {table}, the row {row!r} needs a number under each of {head!r}.") from None


def _typed(content: Any, kind: type, place: str) -> Any:
    if not isinstance(content, kind):
        form = "{key: value, …}" if kind is dict else "a list"
        raise ValueError(f"{place} must be written as {form}, not {content!r:.60}.")
    return content
