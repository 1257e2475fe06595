"""What a design asks of a problem: the keys its objective needs, and those it cannot honour."""

from collections.abc import Iterator

from .lines import Key
from .model import Problem, refuse_any
from .source import Complaint

_LIMITS = ("tension_limit", "compression_limit")
_TO_SIZE = 'Remove it, then size the result with objective = "sizing".'


def check_needs(problem: Problem) -> list[str]:
    """Raises `InputError`, or gives warnings of keys that have no effect."""
    refuse_any(problem, [*_missing(problem), *_out_of_reach(problem)])
    return [problem._source.located(complaint) for complaint in _idle(problem)]


def _missing(problem: Problem) -> Iterator[Complaint]:
    design, material = problem.design, problem.material
    user = f"a {design.objective} design"
    needs: dict[str, str] = {}
    if problem.sections.catalogue is not None:
        needs |= dict.fromkeys(("youngs_modulus", *_LIMITS), "choosing from a catalogue")
    needs |= dict.fromkeys(_LIMITS if design.objective == "strength" else ["youngs_modulus"], user)
    for name, who in needs.items():
        if getattr(material, name) is None:
            yield Complaint(("material", name), f"{who} needs it. Add it.")
    if design.objective == "stiffness" and design.volume is None:
        yield Complaint(("design", "volume"), f"{user} needs the volume of material. Add it.")
    if design.objective != "sizing":
        return
    if problem.truss is None or problem.truss.members is None:
        yield Complaint(
            ("design", "objective"),
            'sizing needs a [truss] with members. Give one, or [truss] result = "result.json".',
        )
    limited = any(table._given(*_LIMITS) for table in (material, *problem.groups))
    if not limited and design.max_displacement is None and not design.buckling:
        text = f"{user} needs a limit. Give the material stress limits, or set max_displacement."
        yield Complaint(("design",), text)


def _out_of_reach(problem: Problem) -> Iterator[Complaint]:
    design = problem.design
    if design.joint_cost and design.objective != "strength":
        yield Complaint(("design", "joint_cost"), "only a strength design has it. Remove it.")
    if design.objective == "sizing":
        if problem.simplify is not None:
            yield Complaint(("simplify",), "sizing keeps its truss. Simplify the layout before.")
        return
    asked: dict[Key, object] = {
        ("design", "max_displacement"): design.max_displacement,
        ("design", "buckling"): design.buckling,
        ("groups",): problem.groups,
    }
    for key in (key for key, value in asked.items() if value):
        yield Complaint(key, f"a {design.objective} design cannot keep to it. {_TO_SIZE}")


def _idle(problem: Problem) -> Iterator[Complaint]:
    design = problem.design
    if design.objective != "stiffness":
        text = f"a {design.objective} design does not use it."
        if design.volume is not None:
            yield Complaint(("design", "volume"), text)
        if design.combine == "worst":
            yield Complaint(("design", "combine"), text)
    if problem.combinations and any(case.weight != 1 for case in problem.load_cases):
        text = "the combinations are what is designed for, so only their weights count."
        yield Complaint(("load_cases",), text)
