"""Ground structures for truss layout: domains, nodes, candidate bars and their matrices.

The names in `__all__` are the public interface.
"""

from .candidates import Candidates, ListedBars, NodePairs
from .domains import Box, Domain
from .matrices import ElementMatrices, bar_lengths, equilibrium_matrix
from .nodes import Nodes, grid_nodes
from .polygons import Polygon, Prism
from .solids import Solid

__all__ = [
    "Box",
    "Candidates",
    "Domain",
    "ElementMatrices",
    "ListedBars",
    "NodePairs",
    "Nodes",
    "Polygon",
    "Prism",
    "Solid",
    "bar_lengths",
    "equilibrium_matrix",
    "grid_nodes",
]
