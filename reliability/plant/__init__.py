"""From a sheet of machines, or a log of their stops, to what is most worth improving."""

from reliability.lazy import loader

# Loaded on first use, so that each command starts with only what it needs.
_HOMES = {
    "Line": ".line",
    "Machine": ".line",
    "assess": ".assessment",
    "build_model": ".diagram",
    "fit": ".fitting",
    "line_from": ".joining",
    "ranking_confidence": ".confidence",
    "read_log": ".log",
    "read_sheet": ".sheet",
    "sheet_of": ".sheet",
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)
