"""Gmsh's formats 2, 4.0 and 4.1, as text or binary."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ground_structures.arrays import Ints

from .raw import DIMENSIONS, Block, Cursor, RawMesh

# For each kind of cell: its corners, and the nodes of each of Gmsh's types of it.
_KINDS = {
    ("vertex", 1): {15: 1},
    ("line", 2): {1: 2, 8: 3, 26: 4, 27: 5, 28: 6},
    ("triangle", 3): {2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21},
    ("quad", 4): {3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12},
    ("tetra", 4): {4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 137: 16},
    ("hexahedron", 8): {5: 8, 12: 27, 17: 20, 92: 64},
    ("wedge", 6): {6: 6, 13: 18, 18: 15},
    ("pyramid", 5): {7: 5, 14: 14, 19: 13},
}
_TYPES = {code: (*kind, size) for kind, codes in _KINDS.items() for code, size in codes.items()}


def read(data: bytes) -> RawMesh:
    return _Reader(data).mesh()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._file, self._version, self._size = Cursor(data), 0.0, "u8"
        self._names: dict[tuple[int, int], str] = {}
        self._physical: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._tags: list[Ints] = []
        self._points: list[Any] = []
        self._cells: list[tuple[int, Ints, list[int]]] = []
        """A type, the tags of nodes, and physical tags."""

    def mesh(self) -> RawMesh:
        file = self._file
        while line := file.line():
            name = line.removeprefix("$")
            if not line.startswith("$") or not (
                self._version or name in ("MeshFormat", "Comments")
            ):
                raise ValueError(
                    "it is not in Gmsh's format 2 or 4. If it is another program's, save "
                    "it as .vtu or .stl"
                )
            sections = {
                "MeshFormat": self._format,
                "PhysicalNames": self._physical_names,
                "Entities": self._entities,
                "PartitionedEntities": self._partitioned_entities,
                "Nodes": self._nodes if self._version >= 4 else self._old_nodes,
                "ParametricNodes": lambda: self._old_nodes(parametric=True),
                "Elements": self._elements if self._version >= 4 else self._old_elements,
            }
            sections.get(name, lambda: None)()
            file.skip_to(f"$End{name}".encode())
        if not self._points:
            raise ValueError("it has no nodes. Mesh the model before you save it")
        blocks = list(self._blocks())
        found = RawMesh(np.vstack(self._points), blocks)
        if self._names and not any(block.number for block in blocks):
            found.warnings.append(
                "its groups are empty: format 2 loses them with SaveAll. Use format 4."
            )
        return found

    def _blocks(self) -> Iterator[Block]:
        tags = np.concatenate(self._tags)
        order = np.argsort(tags)
        for code, nodes, physical in self._cells:
            kind, corners, _ = _TYPES[code]
            positions = order[
                np.searchsorted(tags, nodes[:, :corners], sorter=order).clip(max=len(tags) - 1)
            ]
            if (tags[positions] != nodes[:, :corners]).any():
                raise ValueError("a cell names a point that is not there")
            yield Block(kind, positions)
            for tag in {abs(tag) for tag in physical} - {0}:  # a sign only reverses the entity
                name = self._names.get((DIMENSIONS[kind], tag))
                yield Block(kind, positions, (name,) if name else (), tag)

    def _format(self) -> None:
        version, binary, size = self._file.line().split()[:3]
        self._version, self._size = float(version), f"u{size}"
        if not 2 <= self._version < 5:
            raise ValueError(f"it is in format {version}. Save it in format 4.1")
        if binary == "1":
            self._file.order = "<" if self._file.data[self._file.at] == 1 else ">"

    def _physical_names(self) -> None:
        for _ in range(int(self._file.line())):
            if match := re.fullmatch(r'(\d+)\s+-?(\d+)\s+"?(.*?)"?', self._file.line()):
                self._names[int(match[1]), int(match[2])] = match[3]

    def _listed(self) -> list[int]:
        return list(self._file.numbers(self._file.number(self._size), "i4").tolist())

    def _entities(self, partitioned: bool = False) -> None:
        file = self._file
        for dimension, count in enumerate(file.numbers(4, self._size)):
            for _ in range(count):
                tag, parent = file.number("i4"), dimension
                if partitioned:
                    parent = int(file.numbers(2, "i4")[0])
                    self._listed()
                file.numbers(3 if dimension == 0 and self._version > 4 else 6, "f8")
                physical = self._listed()
                self._physical[dimension, tag] = physical if parent == dimension else []
                if dimension:
                    self._listed()

    def _partitioned_entities(self) -> None:
        self._file.number(self._size)
        self._file.numbers(2 * self._file.number(self._size), "i4")
        self._entities(partitioned=True)

    def _headers(self) -> Iterator[tuple[int, int, int, int]]:
        """Of each block: its entity's dimension and tag, a type or a flag, and a count."""
        file, newer = self._file, self._version > 4
        for _ in range(file.numbers(4 if newer else 2, self._size)[0]):
            first, second, code = file.numbers(3, "i4").tolist()
            dimension, tag = (first, second) if newer else (second, first)
            yield dimension, tag, code, file.number(self._size)

    def _nodes(self) -> None:
        file = self._file
        for dimension, _, parametric, count in self._headers():
            width = 3 + dimension * bool(parametric)
            if self._version > 4:
                self._tags.append(file.numbers(count, self._size))
                self._points.append(file.numbers(count * width, "f8").reshape(count, width)[:, :3])
            else:
                self._tagged_points(count, width)

    def _tagged_points(self, count: int, width: int) -> None:
        file = self._file
        if file.order:
            kind = np.dtype([("tag", f"{file.order}i4"), ("x", f"{file.order}f8", width)])
            rows = np.frombuffer(file.data, kind, count, file.at)
            file.at += rows.nbytes
            tags, points = rows["tag"], rows["x"]
        else:
            table = file.numbers(count * (1 + width), "f8").reshape(count, 1 + width)
            tags, points = table[:, 0], table[:, 1:]
        self._tags.append(tags.astype(np.intp))
        self._points.append(points[:, :3])

    def _old_nodes(self, parametric: bool = False) -> None:
        file, count = self._file, int(self._file.line())
        for _ in range(count if parametric else 0):
            self._tagged_points(1, 3)
            dimension = int(file.numbers(2, "i4")[0])
            file.numbers(dimension % 3, "f8")
        if not parametric:
            self._tagged_points(count, 3)

    def _elements(self) -> None:
        kind = self._size if self._version > 4 else "i4"
        for dimension, tag, code, count in self._headers():
            width = 1 + _node_count(code)
            nodes = self._file.numbers(count * width, kind).reshape(count, width)[:, 1:]
            self._cells.append((code, nodes, self._physical[dimension, tag]))

    def _old_elements(self) -> None:
        file, left = self._file, int(self._file.line())
        found: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
        while left > 0:
            if file.order:
                code, count, tags = file.numbers(3, "i4").tolist()
                rows = (
                    file.numbers(count * (1 + tags + _node_count(code)), "i4")
                    .reshape(count, -1)[:, 1:]
                    .tolist()
                )
            else:
                _, code, tags, *rest = map(int, file.line().split())
                rows = [rest]
            for row in rows:
                found[code, row[0] if tags else 0].append(row[tags:][: _node_count(code)])
            left -= len(rows) or left
        self._cells += [(code, np.array(rows), [tag]) for (code, tag), rows in found.items()]


def _node_count(code: int) -> int:
    if code not in _TYPES:
        raise ValueError(f"it has cells of type {code}. Mesh it with an order of 1 or 2")
    return _TYPES[code][2]
