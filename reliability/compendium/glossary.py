"""A chapter's tables of notation and of states, made from what is solved so that they cannot drift."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from reliability.compendium.tabulation import symbol
from reliability.diagram import State
from reliability.drawing import plain
from reliability.model import Model

_COLUMNS = ["symbol", "in code", "meaning", "unit", "value", "origin"]
_ORIGIN = re.compile(r"\(((?:printed|recovered|assumed)\b[^()]*)\)")
_UNIT = re.compile(r"\s*\[([^][]*)\]\s*$")


def notation(
    parameters: Mapping[str, Any],
    comments: Mapping[str, str],
    data: Mapping[str, Any],
    meanings: Mapping[str, str],
) -> pd.DataFrame:
    """A row for each parameter whose comment reads `meaning [unit] (origin)`, and for each of `meanings`."""
    entries, laws = data.get("parameters", {}), data.get("laws", {})
    rows = []
    for name, value in parameters.items():
        if origin := _ORIGIN.search(comments.get(name, "")):
            entry = entries.get(name, {})
            shown, usual = _shown(value), _shown(entry.get("value", value))
            whence = origin[1] if shown == usual else f"set for this run, in place of {usual} ({origin[1]})"
            words = _words(comments[name][: origin.start()])
            rows.append([_letter(entry.get("symbol", name)), name, *words, shown, whence])
    for name, meaning in meanings.items():
        if name in laws:
            rate = re.sub(r"[^\W\d]\w*", lambda word: symbol(word[0]), str(laws[name]))
            law = f"{parameters.get('repair_law', 'exponential')}, rate {rate}"
            rows.append([symbol(name), name, *_words(meaning), law, "as its rate"])
        else:
            rows.append([symbol(name), "", *_words(meaning), "", "derived"])
    return pd.DataFrame(rows, columns=_COLUMNS)


def _words(text: str) -> tuple[str, str]:
    """The meaning and the unit in `meaning [unit]`."""
    unit = _UNIT.search(text)
    return _UNIT.sub("", text).strip(), unit[1] if unit else ""


def _letter(name: str) -> str:
    """Nothing for a name such as `horizon`, which no formula holds."""
    return shown if re.fullmatch(r"\w[₀-₉]*", shown := symbol(name)) else ""


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    return f"{value:.10g}" if type(value) in (int, float) else str(value)


def state_table(model: Model, meanings: Mapping[State, str]) -> pd.DataFrame:
    """A table of the states of `model`, for `report.table`.

    `meanings` says in words what each state is, as {state: words}, and gives the order of the rows.
    The model supplies the rest: whether the plant is up there, whether entry is a regeneration point,
    and the events that lead out.
    """
    diagram, points, up, failed = model._diagram, model.regeneration_points, model.up, model.failed
    diagram.mask(list(meanings))
    ways: dict[State, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for i, j, label in zip(diagram.source, diagram.target, diagram.label, strict=True):
        event, chance = diagram.labels[label]
        branch = "" if chance == 1 else f" (chance {plain(chance)})"
        ways[model.states[i]][diagram.names[event]].append(f"{model.states[j]}{branch}")
    rows = [
        {
            "state": str(state),
            "meaning": meanings.get(state, ""),
            "plant": "up" if state in up else "failed" if state in failed else "down, not failed",
            "regeneration point": "yes" if state in points else "no",
            "ways out": "; ".join(f"{event} → {' or '.join(ends)}" for event, ends in ways[state].items()),
        }
        for state in dict.fromkeys([*meanings, *model.states])
    ]
    return pd.DataFrame(rows)
