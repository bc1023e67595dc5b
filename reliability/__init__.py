"""State a plant once, as a state diagram, and derive its reliability measures."""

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

__all__ = [
    "Deterministic",
    "Erlang",
    "Event",
    "Exponential",
    "Gamma",
    "General",
    "Lognormal",
    "Model",
    "Uniform",
    "Weibull",
    "evaluate",
    "with_mean",
]
