"""From a sheet of machines, or a log of their stops, to what is most worth improving."""

from importlib import import_module
from typing import Any

# Loaded on first use, so that each command starts with only what it needs.
_HOMES = {
    "Line": "line",
    "Machine": "line",
    "assess": "assessment",
    "build_model": "diagram",
    "fit": "fitting",
    "line_from": "joining",
    "ranking_confidence": "confidence",
    "read_log": "log",
    "read_sheet": "sheet",
    "sheet_of": "sheet",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
