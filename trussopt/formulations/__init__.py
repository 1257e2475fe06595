"""Design objectives as programs for NGTN, each with the bound that proves its answers."""

from ..problem.tables import Design
from .base import Formulation
from .stiffness import Stiffness
from .strength import Strength
from .worst import WorstCase

FORMULATIONS: dict[str, type[Formulation]] = {
    "stiffness": Stiffness,
    "worst": WorstCase,
    "strength": Strength,
}


def formulation_for(design: Design) -> type[Formulation]:
    worst = design.objective == "stiffness" and design.combine == "worst"
    return FORMULATIONS["worst" if worst else design.objective]
