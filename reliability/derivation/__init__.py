"""A model's working, set out as the papers do: kernel, recursions, transforms, solution and limit."""

from .steps import Derivation
from .typesetting import Equations

__all__ = ["Derivation", "Equations"]
