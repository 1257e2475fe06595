"""The last step of a design: a separate analysis, and what to do about each check that fails."""

from dataclasses import replace

from trussopt.base.errors import Key
from trussopt.base.formatting import counted, point, rounded
from trussopt.domain.design import Design
from trussopt.domain.result import LimitCheck
from trussopt.domain.structure.verification import Verification

# For each kind of limit: its key, how it is missed, and what would help.
_ADVICE: dict[str, tuple[Key, str, str]] = {
    "members": (
        ("sections",),
        "the bar {place} carries {value} in '{case}', and resists {limit}",
        "Allow larger sections, a stronger material or a deeper truss.",
    ),
    "displacement": (
        ("design", "max_displacement"),
        "the joint {place} moves {value} in '{case}', and the limit is {limit}",
        "Raise the limit, or allow a deeper truss or larger sections.",
    ),
    "frequency": (
        ("design", "min_frequency"),
        "{name} is {value} Hz, and the least allowed is {limit}",
        "Lower the limit or the masses, or allow a deeper truss or larger sections.",
    ),
    "overall": (
        ("design", "min_buckling_factor"),
        "the truss buckles as a whole at {value} times '{case}', and must bear {limit} times",
        "Allow more volume, larger sections or a wider truss, or add supports.",
    ),
    "length": (
        ("design", "min_length"),
        "the bar {place} is {value} long, under {limit}",
        "Lower min_length.",
    ),
    "angle": (
        ("design", "min_angle"),
        "two bars meet {place} at {value} degrees, under {limit}",
        "Lower min_angle, or allow a deeper truss.",
    ),
    "sections": (
        ("design", "max_sections"),
        "there are {value} sections, over {limit}",
        "Raise it.",
    ),
}


def verified(design: Design, with_members: bool, braced: bool) -> Design:
    """With its checks. A truss that fails one has the status "failed_checks"."""
    found = Verification(design.structure, design.truss.members, design.section_properties)
    design = replace(design, checks=(checks := found.record(with_members)))
    for limit in checks.failed:
        design = design.failed(*explained(design, limit, braced))
    if checks.failed and design.ending in ("time limit", "interrupted"):
        return design.warned((), f"the design ended early ({design.ending}). More time may help.")
    return design


def explained(design: Design, limit: LimitCheck, braced: bool = False) -> tuple[Key, str]:
    if limit.name == "mechanisms":
        count = counted(int(limit.value), "mechanism")
        text = f"the truss has {count}, so it does not stand. Set brace = true in [design]."
        if braced:
            text = f"no bars were found that can hold {count}. Add supports."
        return ("design", "brace"), text
    key, cause, fix = _ADVICE[limit.name.split()[0]]
    points, place = design.structure.points, ""
    if limit.member is not None:
        place = "from {} to {}".format(*map(point, points[design.truss.members[limit.member]]))
    elif limit.node is not None:
        place = f"at {point(points[limit.node])}"
    value, bound = rounded(limit.value, 4), rounded(limit.limit, 4)
    cause = cause.format(name=limit.name, place=place, value=value, limit=bound, case=limit.case)
    return key, f"{cause}. {fix}"
