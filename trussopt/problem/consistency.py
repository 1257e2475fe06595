"""Checks that set one table against another."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .complaints import Complaint, Key
from .tables import Load, Place, Support, Truss

if TYPE_CHECKING:
    from .model import Tables


def dimension(problem: "Tables") -> int:
    if problem.truss is not None:
        return len(problem.truss.nodes[0])
    assert problem.domain is not None
    return len(problem.domain.box)


def case_names(problem: "Tables") -> list[str]:
    return [case.name or f"case {index + 1}" for index, case in enumerate(problem.load_cases)]


def places(problem: "Tables") -> Iterator[tuple[Key, Place]]:
    for index, support in enumerate(problem.supports):
        yield ("supports", index), support
    for number, case in enumerate(problem.load_cases):
        for index, load in enumerate(case.loads):
            yield ("load_cases", number, "loads", index), load


def inconsistencies(problem: "Tables") -> Iterator[Complaint]:
    if (problem.domain is None) == (problem.truss is None):
        yield Complaint((), "a problem needs either a [domain] or a [truss]. Give exactly one.")
        return
    d = dimension(problem)
    if problem.domain is not None:
        for name in ("spacing", "divisions"):
            values = getattr(problem.domain, name)
            if values is not None and len(values) not in (1, d):
                yield Complaint(("domain", name), f"has {len(values)} numbers. Give 1, or {d}.")
    if problem.truss is not None:
        yield from _truss(problem.truss, d)
    for key, place in places(problem):
        yield from _place(key, place, d, problem.truss)
    names = case_names(problem)
    for index, name in enumerate(names):
        if name in names[:index]:
            yield Complaint(("load_cases", index, "name"), f"'{name}' is used twice. Rename one.")
    yield from _needs(problem)


def _needs(problem: "Tables") -> Iterator[Complaint]:
    if problem.material.youngs_modulus is None:
        yield Complaint(("material", "youngs_modulus"), "a stiffness design needs it. Add it.")
    if problem.design.volume is None:
        yield Complaint(
            ("design", "volume"), "a stiffness design needs the volume of material. Add it."
        )


def _mixed(key: Key, vector: list[float] | None, d: int) -> Iterator[Complaint]:
    if vector is not None and len(vector) != d:
        yield Complaint(
            key, f"has {len(vector)} components, but the problem is {d}D. Give {d} of them."
        )


def _truss(truss: Truss, d: int) -> Iterator[Complaint]:
    for index, node in enumerate(truss.nodes):
        yield from _mixed(("truss", "nodes", index), node, d)
    seen: dict[frozenset[int], int] = {}
    for index, member in enumerate(truss.members or []):
        key: Key = ("truss", "members", index)
        yield from _numbered(key, max(member), truss)
        if member[0] == member[1]:
            yield Complaint(key, "has zero length: it joins a node to itself. Remove it.")
        elif (first := seen.setdefault(frozenset(member), index)) != index:
            yield Complaint(key, f"repeats member {first}. Remove one of them.")


def _numbered(key: Key, node: int, truss: Truss) -> Iterator[Complaint]:
    if node >= len(truss.nodes):
        last = len(truss.nodes) - 1
        yield Complaint(key, f"there is no node {node}. Nodes are counted from 0 to {last}.")


def _place(key: Key, place: Place, d: int, truss: Truss | None) -> Iterator[Complaint]:
    yield from _mixed((*key, "at"), place.at, d)
    for index, end in enumerate(place.along or []):
        yield from _mixed((*key, "along", index), end, d)
    if place.where is not None and place.where.z is not None and d == 2:
        yield Complaint((*key, "where", "z"), "a 2D problem has no z axis. Use x and y.")
    if place.node is not None:
        if truss is None:
            yield Complaint((*key, "node"), "a [domain] has no node numbers. Use at = [x, y].")
        else:
            yield from _numbered((*key, "node"), place.node, truss)
    if isinstance(place, Support) and d == 2 and "z" in (place.fix or "").lower():
        yield Complaint((*key, "fix"), "a 2D problem has no z axis. Use x and y.")
    if isinstance(place, Load):
        yield from _mixed((*key, "force"), place.force, d)
        yield from _mixed((*key, "per_length"), place.per_length, d)
