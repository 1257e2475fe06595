"""Design objectives as programs for NGTN, each with the bound that proves its answers."""

from .base import Formulation
from .stiffness import Stiffness

FORMULATIONS: dict[str, type[Formulation]] = {"stiffness": Stiffness}
