"""The tables of a calculation report, in the order that an engineer checks them."""

from collections.abc import Iterator

import numpy as np

from trussopt.base.formatting import AXES
from trussopt.domain.result import Checks, ResultData

from .summary import headed, limit_text
from .tables import Table, bar_checks, member_names, node_names


def calculation(result: ResultData) -> Iterator[tuple[str, Table]]:
    """Each with its heading."""
    if (checks := result.checks) is None:
        return
    yield "Material", _material(result)
    if result.problem.combinations:
        yield "Combinations", _combinations(result)
    yield "Loads", _loads(result)
    yield "Joints", _joints(result, checks)
    if result.sections:
        yield "Sections", _sections(result)
    if checks.bars:
        yield f"Bar checks: {checks.code}", _bars(result)
    if checks.limits:
        yield "Checks of the whole", _limits(result, checks)


def _material(result: ResultData) -> Table:
    problem, material = result.problem, result.problem.material
    values = {
        ("Young's modulus", "stress"): material.youngs_modulus,
        ("tension limit", "stress"): material.tension_limit,
        ("compression limit", "stress"): material.compression_limit,
        ("tensile strength", "stress"): material.tensile_strength,
        ("unit weight", "force per volume"): problem._unit_weight,
    }
    named: Table = {"name": [material.name]} if material.name else {}
    return named | {headed(problem, *key): [value] for key, value in values.items() if value}


def _combinations(result: ResultData) -> Table:
    listed = result.problem.combinations
    return {
        "combination": result.cases,
        "limit state": [each.limit_state or "both" for each in listed],
        "factors": [
            " + ".join(f"{f:g} x {name}" for name, f in each.factors.items()) for each in listed
        ],
    }


def _loads(result: ResultData) -> Table:
    """On the joints, with a combination's factors."""
    problem, names = result.problem, node_names(result)
    states = {each.name: each.limit_state for each in problem.combinations or problem.load_cases}
    case, node = np.nonzero(result.loads.any(axis=2))
    weighed = np.flatnonzero(result.self_weight)
    cases = [result.cases[c] for c in (*case, *weighed)]
    columns: Table = {
        "case": cases,
        "limit state": [states.get(name) or "both" for name in cases],
        "on": [f"joint {names[n]}" for n in node.tolist()]
        + [f"{result.self_weight[c]:g} x the bars' weight" for c in weighed],
    }
    for axis, forces in zip(AXES, result.loads[case, node].T, strict=False):
        columns[headed(problem, f"F{axis}", "force")] = [*forces.tolist(), *[None] * len(weighed)]
    return columns


def _joints(result: ResultData, checks: Checks) -> Table:
    columns: Table = {"joint": node_names(result)}
    for axis, values in zip(AXES, result.nodes.round(9).T, strict=False):
        columns[headed(result.problem, axis, "length")] = values.tolist()
    columns["support"] = [
        "".join(a for a, on in zip(AXES, held, strict=False) if on) for held in result.fixed
    ]
    if held := set(checks.held_out_of_plane):
        columns["hold out of plane"] = ["yes" * (n in held) for n in range(len(result.nodes))]
    return columns


def _sections(result: ResultData) -> Table:
    used = dict(
        sorted(
            zip(result.sections or [], result.areas.tolist(), strict=True), key=lambda each: each[1]
        )
    )
    columns: Table = {
        "section": [section.name for section in used],
        headed(result.problem, "area", "area"): list(used.values()),
        headed(result.problem, "least second moment", "second moment"): [
            s.second_moment for s in used
        ],
    }
    if result.problem.sections.check == "en1993":
        columns["imperfection factor"] = [section.imperfection for section in used]
    return columns


def _bars(result: ResultData) -> Table:
    names = node_names(result)
    columns: Table = {
        "bar": member_names(result),
        "joints": [f"{names[a]} to {names[b]}" for a, b in result.members.tolist()],
    }
    if result.sections:
        columns["section"] = [section.name for section in result.sections]
    else:
        columns[headed(result.problem, "area", "area")] = result.areas.tolist()
    columns[headed(result.problem, "length", "length")] = result.lengths.tolist()
    columns |= bar_checks(result)
    columns["utilisation"] = columns.pop("check utilisation")
    bars = result.checks.bars if result.checks else []
    return columns | {
        "verdict": ["passes" if bar.utilisation <= 1 + 1e-6 else "FAILS" for bar in bars]
    }


def _limits(result: ResultData, checks: Checks) -> Table:
    limits, bars, joints = checks.limits, member_names(result), node_names(result)
    return {
        "check": [each.name for each in limits],
        "where": [
            f"bar {bars[each.member]}"
            if each.member is not None
            else ""
            if each.node is None
            else f"joint {joints[each.node]}"
            for each in limits
        ],
        "case": [each.case for each in limits],
        "value": [limit_text(result, each, each.value) for each in limits],
        "limit": [limit_text(result, each, each.limit) for each in limits],
        "verdict": ["passes" if each.passes else "FAILS" for each in limits],
    }
