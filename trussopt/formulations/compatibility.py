"""Features that an objective cannot keep to, or that cannot go together, each with the reason."""

from collections.abc import Iterator

from trussopt.base.errors import Diagnostic, Key
from trussopt.domain.problem.ids import node_numbering
from trussopt.domain.problem.model import ProblemData


def imposed(problem: ProblemData) -> Iterator[Key]:
    """Springs, settlements and temperatures."""
    yield from (
        ("supports", n, "stiffness") for n, each in enumerate(problem.supports) if each.stiffness
    )
    for number, case in enumerate(problem.load_cases):
        if case.temperature:
            yield "load_cases", number, "temperature"
        for index in (n for n, load in enumerate(case.loads) if load.displacement):
            yield "load_cases", number, "loads", index, "displacement"


def cables(problem: ProblemData) -> Iterator[Key]:
    for number, material in enumerate(problem._materials):
        if material.compression_limit == 0:
            yield (
                ("materials", number, "compression_limit")
                if problem.materials
                else ("material", "compression_limit")
            )
    yield from (
        ("groups", n, "tension_only")
        for n, group in enumerate(problem.groups)
        if group.tension_only
    )


def patterns(problem: ProblemData, *kinds: str) -> Iterator[Key]:
    return (
        ("load_cases", n, "pattern")
        for n, case in enumerate(problem.load_cases)
        if case.pattern in kinds
    )


def elastic_only(problem: ProblemData) -> Iterator[Diagnostic]:
    for key in imposed(problem):
        text = "a layout has rigid supports and only forces for loads, on which its proof rests. "
        yield Diagnostic(key, f'{text}Use objective = "sizing" or "buildable".')


def linear_only(problem: ProblemData) -> Iterator[Diagnostic]:
    """What sizing and buildable designs cannot take."""
    for key in cables(problem):
        text = "sections are chosen by a linear analysis, in which no cable goes slack. "
        yield Diagnostic(key, f'{text}Use objective = "strength", and analyse its result.')
    truss = problem.truss
    if truss is None and len(problem._materials) > 1:
        text = (
            "no rule says which new bar is of which. Give one material, or a [truss] with groups."
        )
        yield Diagnostic(("materials",), text)
    if truss and problem.keep_out and (problem.moves or not truss.members):
        text = "only in a [domain] can joints move, or bars be added, round the zones. Use one."
        yield Diagnostic(("keep_out",), text)
    if truss and truss.members and len(problem._materials) > 1:
        ends = [frozenset(map(node_numbering(truss).end, pair)) for pair in truss.members]
        if len(set(ends)) < len(ends):
            text = "two of these join the same nodes, and only one can be sized. Remove the other."
            yield Diagnostic(("truss", "members"), text)


def clashes(problem: ProblemData) -> Iterator[Diagnostic]:
    """Of a layout's special features with each other, and with the stages that change its bars."""
    design, sections = problem.design, problem.sections
    several = len(problem._materials) > 1
    special = {
        "several materials": several,
        "cables": any(cables(problem)),
        'pattern = "any"': any(patterns(problem, "any")),
        "fail_safe": design.fail_safe,
        "existing members": problem.existing,
    }
    later: dict[Key, object] = {
        ("simplify",): problem.simplify,
        ("design", "brace"): design.brace,
        ("design", "symmetry"): design.symmetry,
        ("sections",): sections.catalogue or sections.areas,
    }
    for feature in [name for name, used in special.items() if used][:1]:
        for key in (key for key, asked in later.items() if asked):
            yield Diagnostic(
                key,
                "it changes the bars after they are optimised, which cannot keep to "
                f"{feature}. Remove one of the two.",
            )
    if several and design.min_area:
        text = "every candidate would then have a bar of every material. Remove it."
        yield Diagnostic(("design", "min_area"), text)
    if design.fail_safe and (several or problem.existing):
        text = "it takes one material and no existing members, so that one bar joins two nodes."
        yield Diagnostic(("design", "fail_safe"), f"{text} Remove one of them.")
    if problem.keep_out and problem.truss and (problem.simplify or design.brace):
        text = "only in a [domain] can joints move, or braces be added, round the zones. Use one."
        yield Diagnostic(("keep_out",), text)
