"""What a notebook needs beside the engine: its parameters, its figures and tables, and its ledger."""

from reliability.lazy import loader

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
__getattr__ = loader(__name__, _HOMES)
