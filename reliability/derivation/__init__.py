"""A model's working, set out as the papers do: kernel, recursions, transforms, solution and limit."""

from reliability.derivation.steps import Derivation
from reliability.derivation.typesetting import Equations

__all__ = ["Derivation", "Equations"]
