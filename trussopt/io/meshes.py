"""Read mesh files, as points, simplices and named groups."""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.domains import coincidence_distance
from trussopt.base.errors import InputError
from trussopt.base.files import as_plain, check_readable, read_text
from trussopt.base.formatting import suggestion
from trussopt.domain.problem.model import ProblemData, input_error
from trussopt.domain.problem.units import file_scale
from trussopt.domain.structure.regions import Mesh

_READERS = {"msh": "gmsh", "vtu": "vtu", "vtk": "vtk", "stl": "stl", "obj": "obj"}
MOST_MESH_BYTES = 1_000_000_000
# The corners of the simplices that each kind of cell is cut into. Mid-side nodes are not used.
_SIMPLICES = {
    "vertex": [[0]],
    "line": [[0, 1]],
    "triangle": [[0, 1, 2]],
    "quad": [[0, 1, 2], [0, 2, 3]],
    "tetra": [[0, 1, 2, 3]],
}


def domain_mesh(problem: ProblemData) -> Mesh | None:
    """The mesh that the problem's domain names, in the problem's units."""
    if problem.domain is None or problem.domain.mesh is None:
        return None
    try:
        scale = file_scale(problem.domain.file_unit, problem._system)
    except ValueError as error:
        raise input_error(problem, ("domain", "file_unit"), str(error)) from None
    return read_mesh(problem._source.path(problem.domain.mesh), scale)


def read_mesh(path: Path, scale: float) -> Mesh:
    extension = path.suffix.lower().lstrip(".")
    if extension not in _READERS:
        raise InputError(
            f"{path}: '{extension}' is no mesh format. {suggestion(extension, _READERS)}"
        )
    check_readable(path, MOST_MESH_BYTES)
    try:
        # meshio prints its doubts, and a damaged file may raise anything.
        quiet = contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO())
        with quiet[0], quiet[1], warnings.catch_warnings(action="ignore"):
            points, blocks = _obj(path) if extension == "obj" else _meshio(path, extension)
            return _collected(np.array(points, dtype=float) * scale, blocks)
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        cause = str(error).strip().partition("\n")[0][:120] or "it is damaged"
        raise InputError(
            f"{path}: cannot read it as a mesh in .{extension} format: {cause}. Export it again."
        ) from None


Block = tuple[str, Any, str | None]
"""The kind of some cells, their nodes, and the group they are listed for, if any."""


def _meshio(path: Path, extension: str) -> tuple[Any, list[Block]]:
    import meshio

    with as_plain(path, blank_lines=extension != "stl") as plain:
        mesh = getattr(meshio, _READERS[extension]).read(str(plain))
    blocks: list[Block] = [(block.type, block.data, None) for block in mesh.cells]
    for name, chosen in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            listed = zip(mesh.cells, chosen, strict=True)
            blocks += [(b.type, b.data[rows], name) for b, rows in listed if rows is not None]
    # Gmsh's format 2 tags the cells. In VTK files, a group is a field that is 1 on its members.
    for block, tags in zip(mesh.cells, mesh.cell_data.get("gmsh:physical", []), strict=False):
        for name, meaning in mesh.field_data.items():
            if name not in mesh.cell_sets and np.shape(meaning) == (2,) and meaning[1] == block.dim:
                blocks.append((block.type, block.data[tags == meaning[0]], name))
    for name, fields in mesh.cell_data.items():
        if not name.startswith("gmsh:") and all(map(_is_flag, fields)):
            marked = zip(mesh.cells, fields, strict=True)
            blocks += [(b.type, b.data[field.ravel() == 1], name) for b, field in marked]
    for name, field in mesh.point_data.items():
        if not name.startswith("gmsh:") and _is_flag(field):
            blocks.append(("vertex", np.flatnonzero(field)[:, None], name))
    return mesh.points, blocks


def _is_flag(field: Any) -> bool:
    return bool(field.size == len(field) and np.isin(field, (0, 1)).all())


def _obj(path: Path) -> tuple[Any, list[Block]]:
    """meshio drops the names of groups and the lines, and refuses most files with normals."""
    points: list[list[float]] = []
    cells: dict[tuple[str, str | None], list[list[int]]] = {}
    names: list[str] = []
    for line in read_text(path, [], MOST_MESH_BYTES).splitlines():
        kind, *words = line.partition("#")[0].split() or [""]
        if kind == "v":
            points.append([float(word) for word in words[:3]])
        elif kind in ("g", "o"):
            names = words
        elif kind in ("f", "l"):
            numbers = [int(word.partition("/")[0]) for word in words]
            nodes = [n - 1 if n > 0 else len(points) + n for n in numbers]
            if kind == "l":
                found = [nodes[i : i + 2] for i in range(len(nodes) - 1)]
            else:
                found = _triangulated(nodes, points)
            for name in (None, *names):
                cells.setdefault(("line" if kind == "l" else "triangle", name), []).extend(found)
    return points, [(kind, np.array(nodes), name) for (kind, name), nodes in cells.items()]


def _triangulated(nodes: list[int], points: list[list[float]]) -> list[list[int]]:
    """A face may be concave."""
    if len(nodes) == 3:
        return [nodes]
    import manifold3d

    ring = np.array([points[node] for node in nodes]) - points[nodes[0]]
    normal = np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0)
    axis = int(abs(normal).argmax())
    flat = ring[:, [(axis + 1) % 3, (axis + 2) % 3]] * [1, np.sign(normal[axis])]
    return list(np.array(nodes)[manifold3d.triangulate([np.ascontiguousarray(flat)])].tolist())


def _collected(points: Floats, blocks: list[Block]) -> Mesh:
    if points.ndim != 2 or not len(points) or not (abs(points) < 1e30).all():
        raise ValueError("it has no points, or some are not numbers")
    found: dict[str | None, dict[int, list[Ints]]] = {None: {}}
    for kind, nodes, name in blocks:
        corners = _SIMPLICES.get(kind.rstrip("0123456789"))
        if corners is None:
            raise ValueError(f"it has {kind} cells, and a solid must be made of tetrahedra")
        if len(nodes):
            simplices = np.asarray(nodes, dtype=np.intp)[:, corners].reshape(-1, len(corners[0]))
            if simplices.min() < 0 or simplices.max() >= len(points):
                raise ValueError("a cell names a point that is not there")
            found.setdefault(name, {}).setdefault(len(corners[0]) - 1, []).append(simplices)
    flat = points.shape[1] == 3 and np.ptp(points[:, 2]) <= coincidence_distance(points)
    return Mesh(
        points[:, :2] if flat else points,
        {size: _once(np.vstack(parts)) for size, parts in found[None].items()},
        {name: _once(np.vstack(by[max(by)])) for name, by in found.items() if name is not None},
    )


def _once(simplices: Ints) -> Ints:
    """Gmsh's format 2 repeats a cell for each group that it is in."""
    return simplices[np.sort(np.unique(np.sort(simplices), axis=0, return_index=True)[1])]
