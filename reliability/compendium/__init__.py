"""What a notebook needs beside the engine: its parameters, its figures and tables, and its ledger."""

from reliability.lazy import loader

# Loaded on first use: the commands read parameters from this package too, and must start without Matplotlib.
_HOMES = {
    "Report": "reliability.compendium.report",
    "Ledger": "reliability.compendium.ledger.ledger",
    "flow_chart": "reliability.drawing",
    "state_table": "reliability.compendium.glossary",
    "side_by_side": "reliability.compendium.competing",
    **dict.fromkeys(["Panel", "bars", "curves", "intervals", "sample_path"], "reliability.compendium.plots"),
    **dict.fromkeys(["simulated", "under_laws"], "reliability.compendium.beyond"),
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)
