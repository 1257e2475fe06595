"""A problem laid out on nodes: candidate bars, held axes and nodal loads."""

from .build import lay_out
from .model import Structure

__all__ = ["Structure", "lay_out"]
