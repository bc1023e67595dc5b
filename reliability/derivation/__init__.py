"""A model's working, set out as the papers do: kernel, recursions, transforms, solution and limit."""

from reliability.derivation.equations import Equations
from reliability.derivation.steps import Derivation

__all__ = ["Derivation", "Equations"]
