"""From a sheet of machines, or a log of their stops, to what is most worth improving."""

from reliability.lazy import loader

# Loaded on first use, so that each command starts with only what it needs.
_HOMES = {
    "Line": "reliability.plant.line",
    "Machine": "reliability.plant.line",
    "assess": "reliability.plant.assessment",
    "build_model": "reliability.plant.diagram",
    "fit": "reliability.logs.fitting",
    "line_from": "reliability.plant.joining",
    "ranking_confidence": "reliability.plant.confidence",
    "read_log": "reliability.logs.reading",
    "read_sheet": "reliability.plant.sheet",
    "sheet_of": "reliability.plant.sheet",
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)
