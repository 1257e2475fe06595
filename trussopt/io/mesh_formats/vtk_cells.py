"""What VTK's two formats share: the kinds of cell, and fields that mark groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ground_structures.arrays import Ints

from .raw import Block

Fields = dict[str, Any]
# The parts of polygonal data, in the order of their cells, each with its type.
POLYDATA = {"Verts": 2, "Lines": 4, "Polys": 7, "Strips": 6}
# For each kind of cell: its corners, and VTK's types of it, of any order.
_KINDS = {
    ("vertex", 1): (1,),
    ("line", 2): (3, 21, 35, 68),
    ("triangle", 3): (5, 22, 34, 69),
    ("quad", 4): (8, 9, 23, 28, 70),
    ("tetra", 4): (10, 24, 71),
    ("hexahedron", 8): (11, 12, 25, 29, 72),
    ("wedge", 6): (13, 26, 32, 73),
    ("pyramid", 5): (14, 27),
}
_TYPES = {code: kind for kind, codes in _KINDS.items() for code in codes}
# Runs of cells that share their nodes.
_RUNS = {2: ("vertex", 1), 4: ("line", 2), 6: ("triangle", 3)}
_PIXEL, _VOXEL, _POLYGON = 8, 11, 7
# Fields that hold Gmsh's physical tags.
_NUMBERED = ("CellEntityIds", "gmsh:physical")


def blocks_of(
    types: Ints, offsets: Ints, nodes: Ints, on_cells: Fields, on_points: Fields
) -> list[Block]:
    """Cell i has `nodes[offsets[i] : offsets[i + 1]]`. A group is a field that is 1 on it."""
    sizes, blocks = np.diff(offsets), []
    if len(sizes) != len(types) or sizes.min(initial=0) < 0 or offsets[-1] > len(nodes):
        raise ValueError("its cells and their types do not match")
    for code, size in np.unique(np.column_stack([types, sizes])[types > 0], axis=0).tolist():
        cells = np.flatnonzero((types == code) & (sizes == size))
        kind, corners = _corners(code, size)
        table = nodes[offsets[cells, None, None] + corners]
        for chosen, names, number in _groups(cells, on_cells, len(types)):
            blocks.append(Block(kind, table[chosen].reshape(-1, corners.shape[1]), names, number))
    return blocks + [
        Block("vertex", np.flatnonzero(field)[:, None], (name,))
        for name, field in on_points.items()
        if _is_flag(name, field)
    ]


def _corners(code: int, size: int) -> tuple[str, Ints]:
    """The kind of a cell's pieces, and where each one's corners are among the cell's nodes."""
    if code == _POLYGON:
        return "polygon", np.arange(size)[None]
    if code in _RUNS:
        kind, count = _RUNS[code]
        corners = np.arange(size - count + 1)[:, None] + np.arange(count)
        if kind == "triangle":
            corners[1::2] = corners[1::2, ::-1]
        return kind, corners
    if code not in _TYPES or size < _TYPES[code][1]:
        raise ValueError(f"it has cells of VTK's type {code}. Cut them into tetrahedra")
    kind, count = _TYPES[code]
    order = [0, 1, 3, 2, 4, 5, 7, 6] if code in (_PIXEL, _VOXEL) else range(8)
    return kind, np.array([order[:count]])


def _groups(
    cells: Ints, fields: Fields, count: int
) -> Iterator[tuple[Any, tuple[str, ...], int | None]]:
    yield slice(None), (), None
    for name, field in fields.items():
        if field.size == count and name in _NUMBERED:
            tags = abs(field.ravel()[cells]) * (field.ravel()[cells] != -1)
            yield from ((tags == tag, (), int(tag)) for tag in np.unique(tags[tags > 0]))
        elif field.size == count and _is_flag(name, field):
            yield field.ravel()[cells] == 1, (name,), None


def _is_flag(name: str, field: Any) -> bool:
    plain = not name.startswith("gmsh:") and field.size == len(field)
    return plain and bool(np.isin(field, (0, 1)).all())
