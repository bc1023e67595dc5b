"""Discrete-event simulation. It reads the diagram alone, and shares no mathematics with the solvers."""

from .estimates import Estimate
from .results import Simulation

__all__ = ["Estimate", "Simulation"]
