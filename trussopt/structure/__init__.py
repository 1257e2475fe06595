"""A problem laid out on nodes: candidate bars, supports and nodal loads."""

from .build import lay_out
from .model import Structure, Truss

__all__ = ["Structure", "Truss", "lay_out"]
