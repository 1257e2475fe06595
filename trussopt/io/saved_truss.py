"""A saved result as the given truss of a new problem."""

from typing import Any

import numpy as np

from trussopt.base.errors import Diagnostic, InputError
from trussopt.base.formatting import AXES
from trussopt.domain.problem.model import ProblemData, system_of
from trussopt.domain.problem.source import Source
from trussopt.domain.result import ResultData

from .result_file import read


def with_saved_truss(
    keys: dict[str, Any], source: Source, kind: type[ProblemData]
) -> dict[str, Any]:
    """Replace any `[truss] result = FILE` by that file's truss."""
    if not isinstance(keys.get("truss"), dict) or not isinstance(keys["truss"].get("result"), str):
        return keys
    table = dict(keys["truss"])
    result = read(source.path(table.pop("result")), kind)
    if "nodes" in table or "members" in table:
        text = "the result gives nodes and members. Keep one set."
        raise InputError(source.located(Diagnostic(("truss", "result"), text)))
    return on_result(result, keys | {"truss": table}, source)


def on_result(result: ResultData, keys: dict[str, Any], source: Source) -> dict[str, Any]:
    """The keys with the result's truss. Tables that they leave out are the result's too."""

    saved = result.problem.to_dict()
    system = result.problem._system
    if "units" in keys and system and system != system_of(keys, source):
        text = f"the result is in {system.length} and {system.force}. Use these, or leave them out."
        raise InputError(source.located(Diagnostic(("units",), text)))
    inherited: dict[str, Any] = {name: saved[name] for name in ("title", "units") if name in saved}
    inherited["sections"] = {
        key: value for key, value in saved["sections"].items() if key not in ("catalogue", "areas")
    }
    inherited["material"] = saved["material"]
    material = keys.get("material")
    if isinstance(material, dict) and "name" not in material:
        weighed = {"density", "unit_weight"} if {"density", "unit_weight"} & set(material) else ()
        kept = {k: v for k, v in saved["material"].items() if k != "name" and k not in weighed}
        keys = keys | {"material": kept | material}
    truss = {
        "nodes": result.nodes.tolist(),
        "members": result.members.tolist(),
        "areas": result.areas.tolist(),
        "node_ids": result.node_ids,
        "member_ids": result.member_ids,
    }
    inherited |= {"supports": _supports(result), "load_cases": _load_cases(result)}
    return inherited | keys | {"truss": truss | keys.get("truss", {})}


def surviving_groups(result: ResultData) -> list[dict[str, Any]]:
    """Without the members that the design dropped."""
    groups, kept = result.problem.to_dict()["groups"], set(result.member_ids or ())
    if kept:
        groups = [
            each | {"members": [m for m in each["members"] if str(m) in kept]} for each in groups
        ]
    return [group for group in groups if group["members"]]


def _node(result: ResultData, position: int) -> int | str:
    return int(position) if result.node_ids is None else result.node_ids[position]


def _supports(result: ResultData) -> list[dict[str, Any]]:
    supports: list[dict[str, Any]] = [
        {"node": _node(result, node), "fix": "".join(AXES[a] for a in np.flatnonzero(held))}
        for node, held in enumerate(result.fixed)
        if held.any()
    ]
    inclined = zip(result.rollers, result.normals, strict=True)
    return supports + [{"node": _node(result, n), "normal": way.tolist()} for n, way in inclined]


def _load_cases(result: ResultData) -> list[dict[str, Any]]:
    cases, problem = [], result.problem
    states = {case.name: case.limit_state for case in problem.combinations or problem.load_cases}
    for case, name in enumerate(result.cases):
        loaded = np.flatnonzero(result.loads[case].any(axis=1)).tolist() or [0]
        loads = [
            {"node": _node(result, n), "force": result.loads[case, n].tolist()} for n in loaded
        ]
        cases.append(
            {
                "name": name,
                "limit_state": states.get(name),
                "weight": float(result.weights[case]),
                "self_weight": float(result.self_weight[case]),
                "loads": loads if result.loads[case].any() or not result.self_weight[case] else [],
            }
        )
    return cases
