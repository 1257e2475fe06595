"""From the keys of a [domain] to a region, and the named groups of its mesh."""

from dataclasses import dataclass, field

import numpy as np

import ground_structures as gs
from ground_structures.arrays import Floats, Ints
from ground_structures.polygons import enclosed
from trussopt.base.errors import Diagnostic, Key
from trussopt.domain.problem import tables
from trussopt.domain.problem.consistency import mixed_dimensions
from trussopt.domain.problem.model import ProblemData, input_error, refuse_any

Groups = dict[str, Floats]
"""By name, simplices as (count, corners, d): points, segments, triangles or tetrahedra."""


@dataclass(frozen=True)
class Mesh:
    points: Floats
    """(v, 2) if all lie at one z, else (v, 3)."""
    cells: dict[int, Ints]
    """Simplices by their dimension."""
    groups: dict[str, Ints]
    """The simplices of each name; of the highest dimension, if it has several."""
    warnings: list[str] = field(default_factory=list)


def region_of(
    problem: ProblemData, domain: tables.Domain, mesh: Mesh | None, warnings: list[Diagnostic]
) -> tuple[gs.Domain, Groups]:
    if domain.box is not None:
        return gs.Box(domain.box), {}
    if mesh is not None:
        return _meshed(problem, domain, mesh)
    assert domain.polygon is not None
    polygon = _polygon(problem, domain.polygon, domain.holes or [], warnings)
    return polygon if domain.extrude is None else gs.Prism(polygon, domain.extrude), {}


def _polygon(
    problem: ProblemData,
    shell: list[list[float]],
    holes: list[list[list[float]]],
    warnings: list[Diagnostic],
) -> gs.Polygon:
    rings: dict[Key, list[list[float]]] = {("domain", "polygon"): shell}
    rings |= {("domain", "holes", index): hole for index, hole in enumerate(holes)}
    shapes, faults = {}, []
    for key, ring in rings.items():
        try:
            shapes[key] = enclosed(ring)
        except ValueError as error:
            faults.append(Diagnostic(key, f"{error}. List the corners in order, once round."))
    refuse_any(problem, faults)
    whole = shapes.pop(("domain", "polygon"))
    for key, hole in shapes.items():
        if not whole.intersection(hole).area:
            warnings.append(
                Diagnostic(key, "this hole lies outside the polygon, and does nothing.")
            )
    try:
        return gs.Polygon(shell, holes)
    except ValueError as error:
        raise input_error(problem, ("domain", "polygon"), f"{error}. Make them smaller.") from None


def _meshed(problem: ProblemData, domain: tables.Domain, mesh: Mesh) -> tuple[gs.Domain, Groups]:
    name = domain.mesh
    points, cells = mesh.points, mesh.cells
    groups = {group: points[simplices] for group, simplices in mesh.groups.items()}
    region: gs.Domain
    try:
        if 2 not in cells and 3 not in cells:
            raise ValueError("it has no triangles or tetrahedra (lines belong in [truss] mesh)")
        if points.shape[1] == 2:
            region = flat = gs.Polygon.of_triangles(points[cells[min(max(cells), 2)]])
            if domain.extrude is not None:
                region = gs.Prism(flat, domain.extrude)
                groups = {group: _swept(base, domain.extrude) for group, base in groups.items()}
        elif domain.extrude is not None:
            raise input_error(
                problem, ("domain", "extrude"), f"{name} is 3D already. Remove extrude."
            )
        elif 3 in cells:
            region = gs.Solid.of_tetrahedra(points, cells[3])
        else:
            region = gs.Solid(points, cells[2])
    except (ValueError, KeyError) as error:
        text = f"{name} is no region: {error}. Mend the mesh."
        raise input_error(problem, ("domain", "mesh"), text) from None
    refuse_any(problem, list(mixed_dimensions(problem, region.bounds.shape[1])))
    return region, groups


def _swept(simplices: Floats, depth: float) -> Floats:
    """Points become lines, lines faces and faces volumes, each cut into simplices."""
    size = simplices.shape[1]
    low, high = (np.dstack([simplices, np.full(simplices.shape[:2], z)]) for z in (0, depth))
    return np.vstack([np.hstack([low[:, : i + 1], high[:, i:]]) for i in range(size)])
