"""State a plant once, as a state diagram, and derive its reliability measures."""

from .checking import check_formula
from .derivation import Equations
from .diagram import Event
from .distributions import (
    Deterministic,
    Erlang,
    Exponential,
    Gamma,
    General,
    Lognormal,
    Uniform,
    Weibull,
    with_mean,
)
from .model import Model
from .substitution import evaluate
from .sweeps import break_even, elasticities, sweep

__all__ = [
    "Deterministic",
    "Equations",
    "Erlang",
    "Event",
    "Exponential",
    "Gamma",
    "General",
    "Lognormal",
    "Model",
    "Uniform",
    "Weibull",
    "break_even",
    "check_formula",
    "elasticities",
    "evaluate",
    "sweep",
    "with_mean",
]
