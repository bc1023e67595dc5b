"""Discrete-event simulation. It reads the diagram alone, and shares no mathematics with the solvers."""

from reliability.simulation.estimates import Estimate
from reliability.simulation.results import Simulation

__all__ = ["Estimate", "Simulation"]
