"""One layout problem: where the solver starts, and what it tries if a run fails.

It starts from the last answer if that suits, or else from a coarser grid's, or from a uniform
truss. It starts again with more bars if those it had cannot be enough, or the steps jam.
"""

from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import TrussoptError
from trussopt.base.run_control import RunControl, WarmStart
from trussopt.domain.design import Design
from trussopt.domain.structure.coarsening import coarsened
from trussopt.domain.structure.model import Structure
from trussopt.formulations.layout import Dual, LayoutFormulation
from trussopt.formulations.state import DualState
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status
from trussopt.optimise.methods import INTERIOR, NGTN, Method

from .attempt import Attempt, MemberAdding
from .warm_start import LastAnswer, may_start_warm

# By dimensions: nodes times cases from which a coarser grid gives the start; and its gap.
_COARSENED_FROM, _ROUGH = {2: 1500, 3: 500}, 0.04
_RECOVERIES, _MOST_WARM_STEPS = 12, 25


def solve_layout(
    structure: Structure,
    formulation: LayoutFormulation,
    control: RunControl,
    known: Ints | None = None,
    is_round: bool = False,
) -> Design:
    """`known` are bars that an earlier design used. They are a better start than a coarse grid.

    A round of scenario generation takes interior steps by default. NGTN stalls on many scenarios.
    """
    dual = formulation.dual(structure, folded=True)
    asked = control.solver == "ngtn"
    suits = control.solver == "default" and not is_round and formulation.suits_ngtn(structure)
    method = NGTN if asked or suits else INTERIOR
    name, members, bound, steps = method.name, dual.first_members, 0.0, Counter[str]()
    warm_start = control.warm_start if not is_round and may_start_warm(dual) else None
    if warm_start and (warm := _from_last_answer(dual, control, warm_start)):
        if warm.truss is not None and (warm.ending == "solved" or control.ending()):
            return warm.design(method=NGTN.name, warm_start=True)
        bound, steps = warm.bound, warm.steps
    if known is not None and not len(structure.given_members):
        members = _with_known(dual, known)
    near = _coarse_field(dual, control, method, steps) if known is None else None
    for restarts in count():
        adding = MemberAdding(dual, members, bound, control, method, restarts < _RECOVERIES)
        attempt = adding.run(adding.start(None if restarts else near), warm_start)
        bound, steps = attempt.bound, steps + attempt.steps
        if attempt.restart is not None:
            members = attempt.restart
        elif (
            attempt.ending == "solved"
            or control.ending()
            or ((method is INTERIOR or asked) and (near is None or restarts))
        ):
            break
        method = method if asked else INTERIOR
    return replace(attempt, steps=steps).design(method=name)


def _from_last_answer(dual: Dual, control: RunControl, warm_start: WarmStart) -> Attempt | None:
    last: LastAnswer | None = None if control.solver == "interior" else warm_start._last()
    if last is None or not last.suits(dual):
        return None
    adding = MemberAdding(dual, dual.first_members, 0.0, control, NGTN, may_recover=False)
    return adding.run(Iterate(*last.start(dual)), warm_start, _MOST_WARM_STEPS)


def _with_known(dual: Dual, known: Ints) -> Ints:
    """The first bars, and after them those of `known` that they lack."""
    known = known if dual.folding is None else dual.folding.leading(known)
    both = np.vstack([dual.first_members, known])
    ordered = np.column_stack([np.sort(both[:, :2]), both[:, 2:]])
    return both[np.sort(np.unique(ordered, axis=0, return_index=True)[1])]


def _coarse_field(
    dual: Dual, control: RunControl, method: Method, steps: Counter[str]
) -> Floats | None:
    """Displacements from a rough solve on a coarser grid. It adds to `steps`."""
    structure, (n, d) = dual.structure, dual.points.shape
    unknowns = n * len(structure.scenarios) / (len(dual.folding.images) if dual.folding else 1)
    suits = dual.is_plain and dual.has_unit_field and unknowns >= _COARSENED_FROM[d]
    if not suits or not (found := coarsened(structure)):
        return None
    try:
        coarse = dual.formulation.dual(found[0], folded=True)
    except TrussoptError:
        return None
    adding = MemberAdding(coarse, coarse.first_members, 0.0, control.silent(), method, False)
    ran = adding.steps(adding.start(_coarse_field(coarse, control, method, steps)), rough=_ROUGH)
    steps += method.counted(ran.steps)
    field = coarse.unit_field(DualState(ran.iterate)) if ran.ending is Status.SOLVED else None
    return None if field is None else np.array([found[1] @ each for each in field])
