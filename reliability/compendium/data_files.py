"""A notebook's `data/<name>.yaml`, checked. A misspelt key would otherwise change a verdict in silence."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from reliability.compendium.kinds import KINDS, convert
from reliability.compendium.layout import data_file
from reliability.messages import unknown
from reliability.tables.yaml_files import read_yaml

_SECTIONS = {
    **dict.fromkeys(["parameters", "laws", "tables", "recovered", "findings"], dict),
    **dict.fromkeys(["claims", "other symbols", "never defined"], list),
}
_KEYS = {
    "parameters": ["value", "kind", "symbol", "range"],
    "tables": ["cells", "measure", "ties", "cut-off"],
    "recovered": [
        "says",
        "values",
        "measures",
        "rounded to",
        "found",
        "free",
        "against",
        "matters",
        "finding",
    ],
    "findings": ["weight", "where", "printed", "should be", "why"],
}
_NEEDED = {"tables": ["cells"], "recovered": ["says"], "findings": ["weight", "printed", "should be"]}
_OF_A_FORMULA = ["where", "claim", "printed", "cause", "corrected", "effect", "finding", "definition"]
_OF_A_STATEMENT = ["rises", "falls", "stays", "exceeds", "at", "over", "ties", "points"]
_OF_A_CLAIM = [
    *_OF_A_FORMULA,
    *_OF_A_STATEMENT,
    *("table", "number", "crossing", "ranking", "formulas", "states", "untested", "and"),
    *("recovered", "causes", "from", "to", "order", "model", "let", "working"),
]
WEIGHTS = ["changes a conclusion", "changes a number", "typographical", "perhaps only our copy"]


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
            for key in (key for key in _NEEDED.get(section, []) if not isinstance(entry.get(key), str)):
                raise ValueError(f"{name!r} under {section} needs text for {key!r}.")
    for name, entry in data.get("parameters", {}).items():
        _check_parameter(name, entry)
    for name, entry in data.get("tables", {}).items():
        _check_cells(name, entry["cells"])
    for name, entry in (findings := data.get("findings", {})).items():
        if entry["weight"] not in WEIGHTS:
            raise unknown(f"weight of {name!r}:", entry["weight"], WEIGHTS)
    for name, entry in data.get("recovered", {}).items():
        _check_finding(entry, findings)
        if {"free", "against"} & set(entry) and not all(
            type(entry.get(x)) is int for x in ("free", "against")
        ):
            raise ValueError(f"{name!r} under recovered needs a whole number for both 'free' and 'against'.")
    for number, claim in enumerate(data.get("claims", []), 1):
        _check_claim(claim, f"claim {number}", findings)


def _check_parameter(name: str, entry: dict[str, Any]) -> None:
    """Also reads a value that YAML takes for text, such as 1/225."""
    if (kind := entry.get("kind")) and not isinstance(kind, list) and kind not in KINDS:
        raise unknown(f"kind of {name!r}:", kind, KINDS)
    if isinstance(value := entry.get("value"), str | list) and not isinstance(kind, list):
        if kind not in (None, "flag", "text", "file") or {"range", "symbol"} & set(entry):
            entry["value"] = _numbers(name, value)
        elif kind is None:  # it may be text, such as 2-out-of-3: only the notebook's default can tell
            entry["value"] = convert(name, value, None, None)
    if (span := entry.get("range")) is not None:
        entry["range"] = ends = _numbers(name, span)
        if not (isinstance(ends, list) and len(ends) == 2 and 0 < ends[0] <= ends[1]):
            raise ValueError(f"The range of {name!r} must be [low, high], both above 0, not {span}.")


def _check_claim(claim: Any, place: str, findings: dict[str, Any]) -> None:
    _check_keys(claim, _OF_A_CLAIM, place)
    _check_keys(claim.get("and", {}), _OF_A_STATEMENT, f"the `and` of {place}")
    _check_finding(claim, findings)
    for name, entry in _typed(claim.get("formulas", {}), dict, f"The formulas of {place}").items():
        if isinstance(entry, dict):
            _check_keys(entry, _OF_A_FORMULA, f"formula {name} of {place}")
            _check_finding(entry, findings)
    parts = claim, claim.get("and", {})
    settings = [part[key] for part in parts for key in ("at", "over", "from", "to") if key in part]
    for setting in *settings, *_typed(claim.get("order", {}), dict, f"The order of {place}").values():
        setting = _typed(setting, dict, f"A setting in {place}")
        setting |= {name: _numbers(name, x) for name, x in setting.items() if not _is_word(x)}


def _check_finding(entry: dict[str, Any], findings: dict[str, Any]) -> None:
    if "finding" in entry and entry["finding"] not in list(findings):
        raise unknown("finding", str(entry["finding"]), findings)


def _is_word(value: object) -> bool:
    return value is None or isinstance(value, bool) or isinstance(value, str) and value[:1].isalpha()


def _numbers(name: str, value: Any) -> Any:
    if isinstance(value, list):
        return [_numbers(name, item) for item in value]
    return value if type(value) in (int, float) else convert(name, value, "number", 0.0)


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
