"""What a notebook needs beside the engine: its parameters, its figures and tables, and its ledger."""

from importlib import import_module
from typing import Any

# Loaded on first use: the commands live in this package too, and must start without Matplotlib.
_HOMES = {
    "Report": ".report",
    "Ledger": ".ledger",
    "flow_chart": "..drawing",
    "side_by_side": ".competing",
    **dict.fromkeys(["Panel", "bars", "curves", "intervals", "sample_path"], ".plots"),
    **dict.fromkeys(["simulated", "under_laws"], ".beyond"),
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
