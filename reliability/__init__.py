"""State a plant once, as a state diagram, and derive its reliability measures."""

from reliability.derivation import Equations
from reliability.diagram import Event
from reliability.formulas.checking import check_formula
from reliability.formulas.crossings import break_even
from reliability.formulas.optima import maximum, minimum
from reliability.formulas.sensitivity import elasticities
from reliability.formulas.substitution import evaluate
from reliability.formulas.sweeps import sweep
from reliability.laws.families import (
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
from reliability.model import Model
from reliability.workers import fingerprint as _fingerprint  # noqa: F401 (notes the code as it is imported)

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
    "maximum",
    "minimum",
    "sweep",
    "with_mean",
]
