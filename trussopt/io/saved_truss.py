"""A saved result as the given truss of a new problem."""

from typing import Any

import numpy as np

from trussopt.base.errors import Diagnostic, InputError
from trussopt.base.formatting import AXES, point
from trussopt.domain.problem.consistency import case_of, is_damage
from trussopt.domain.problem.model import ProblemData, system_of
from trussopt.domain.problem.source import Source
from trussopt.domain.result import ResultData

from .material_groups import with_materials
from .result_file import read


def with_saved_truss(
    keys: dict[str, Any], source: Source, kind: type[ProblemData]
) -> dict[str, Any]:
    """Replace any `[truss] result = FILE` by that file's truss."""
    keys = _with_existing(keys, source, kind)
    if not isinstance(keys.get("truss"), dict) or not isinstance(keys["truss"].get("result"), str):
        return keys
    table = dict(keys["truss"])
    result = read(source.path(table.pop("result")), kind)
    if "nodes" in table or "members" in table:
        text = "the result gives nodes and members. Keep one set."
        raise InputError(source.located(Diagnostic(("truss", "result"), text)))
    return on_result(result, keys | {"truss": table}, source)


def _with_existing(keys: dict[str, Any], source: Source, kind: type[ProblemData]) -> dict[str, Any]:
    """Replace any `[[existing]] result = FILE` by that file's members."""
    if not isinstance(keys.get("existing"), list):
        return keys
    tables = []
    for index, table in enumerate(keys["existing"]):
        if not isinstance(table, dict) or not isinstance(table.get("result"), str):
            tables.append(table)
            continue
        result = read(source.path(table["result"]), kind)
        _check_units(result, keys, source)
        names = result.materials or [""] * len(result.areas)
        for ends, area, name in zip(result.nodes[result.members], result.areas, names, strict=True):
            place = Diagnostic(("existing", index, "result"), f"the bar from {point(ends[0])}")
            source.origins["existing", len(tables)] = source.located(place)
            own = {"along": ends.tolist(), "area": float(area), "material": name or None}
            tables.append(own | {key: value for key, value in table.items() if key != "result"})
    return keys | {"existing": tables}


def _check_units(result: ResultData, keys: dict[str, Any], source: Source) -> None:
    system = result.problem._system
    if "units" in keys and system and system != system_of(keys, source):
        text = f"the result is in {system.length} and {system.force}. Use these, or leave them out."
        raise InputError(source.located(Diagnostic(("units",), text)))


def on_result(result: ResultData, keys: dict[str, Any], source: Source) -> dict[str, Any]:
    """The keys with the result's truss. Tables that they leave out are the result's too."""

    saved = result.problem.to_dict()
    _check_units(result, keys, source)
    inherited: dict[str, Any] = {name: saved[name] for name in ("title", "units") if name in saved}
    inherited["sections"] = {
        key: value for key, value in saved["sections"].items() if key not in ("catalogue", "areas")
    }
    if "materials" in saved and "material" not in keys:
        keys = {"materials": saved["materials"]} | keys
        keys["groups"] = _with_materials(result, keys.get("groups", []))
    elif "materials" not in keys:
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


def _with_materials(result: ResultData, groups: Any) -> Any:
    names = result.member_ids or range(len(result.members))
    return with_materials(groups, dict(zip(names, result.materials or (), strict=False)))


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
    for node, springs in enumerate(() if result.springs is None else result.springs):
        supports += [
            {"node": _node(result, node), "stiffness": springs.tolist()}
        ] * springs.any().item()
    inclined = zip(result.rollers, result.normals, strict=True)
    return supports + [{"node": _node(result, n), "normal": way.tolist()} for n, way in inclined]


def _load_cases(result: ResultData) -> list[dict[str, Any]]:
    """Without those of damage, which follow from `fail_safe`."""
    cases = []
    for case, name in enumerate(result.cases):
        fields = {"force": result.loads, "displacement": result.settlements}
        loads = [
            {"node": _node(result, node), key: field[case, node].tolist()}
            for key, field in fields.items()
            if field is not None
            for node in np.flatnonzero(field[case].any(axis=1)).tolist()
        ]
        table = {
            "name": name,
            "limit_state": getattr(case_of(result.problem, name), "limit_state", None),
            "weight": float(result.weights[case]),
            "self_weight": float(result.self_weight[case]),
            "temperature": None
            if result.temperatures is None
            else float(result.temperatures[case]),
            "loads": loads,
        }
        if not (loads or table["self_weight"] or table["temperature"]):
            table["loads"] = [{"node": _node(result, 0), "force": result.loads[case, 0].tolist()}]
        if not is_damage(result.problem, name):
            cases.append(table)
    return cases
