"""Wavefront OBJ: faces and lines, with the names of their groups and objects."""

import numpy as np

from .raw import Block, RawMesh


def read(data: bytes) -> RawMesh:
    points: list[list[float]] = []
    cells: dict[tuple[str, int, tuple[str, ...]], list[list[int]]] = {}
    names: tuple[str, ...] = ()
    for line in data.decode("utf-8", "replace").replace("\\\n", " ").splitlines():
        kind, *words = line.partition("#")[0].split() or [""]
        if kind == "v":
            points.append([float(word) for word in words[:3]])
        elif kind in ("g", "o"):
            names = tuple(words)
        elif kind in ("curv", "surf"):
            raise ValueError("it has free-form curves or surfaces. Save it as polygons")
        elif kind in ("f", "l"):
            numbers = [int(word.partition("/")[0]) for word in words]
            nodes = [n - 1 if n > 0 else len(points) + n for n in numbers]
            if kind == "f":
                cells.setdefault(("polygon", len(nodes), names), []).append(nodes)
            else:
                found = [nodes[i : i + 2] for i in range(len(nodes) - 1)]
                cells.setdefault(("line", 2, names), []).extend(found)
    blocks = [Block(kind, np.array(nodes), names) for (kind, _, names), nodes in cells.items()]
    return RawMesh(np.array(points), blocks)
