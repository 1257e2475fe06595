"""Every program that is handed to NGTN, and what is special to each objective."""

from trussopt.domain.problem import tables

from .base import Formulation
from .sizing.formulation import Sizing
from .stiffness import Stiffness
from .strength import Strength
from .worst_case import WorstCase

# The first that applies to a problem is its formulation.
FORMULATIONS: tuple[type[Formulation], ...] = (WorstCase, Stiffness, Strength, Sizing)
OBJECTIVES = list(dict.fromkeys(formulation.objective for formulation in FORMULATIONS))


def formulation_for(keys: tables.Design) -> Formulation:
    return next(formulation for formulation in FORMULATIONS if formulation.applies(keys))(keys)
