"""STEP solids, which OpenCASCADE turns into the triangles of a binary glTF file, in metres."""

import json
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from ground_structures.arrays import Floats

from .raw import Block, RawMesh

# Triangles stay within this share of an edge's size from the true faces, and within this angle.
_DEVIATION, _RADIANS = 0.01, 0.3
_TYPES = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}


def read(data: bytes) -> RawMesh:
    cascadio = import_module("cascadio")
    if b"END-ISO-10303-21" not in data[-2000:].upper():
        raise ValueError("it ends too soon, or is no STEP file")
    binary = cascadio.load(
        data, "step", tol_linear=_DEVIATION, tol_angular=_RADIANS, tol_relative=True
    )
    size = int.from_bytes(binary[12:16], "little")
    scene, buffer = json.loads(binary[20 : 20 + size] or "{}"), binary[28 + size :]
    roots = scene["scenes"][0]["nodes"] if scene.get("meshes") else []
    solids = [each for root in roots for each in _solids(scene, buffer, root, np.eye(4))]
    if not solids:
        raise ValueError("it has no faces")
    corners = _rounded(np.vstack(solids)).reshape(-1, 3)
    return RawMesh(corners, [Block("triangle", np.arange(len(corners)).reshape(-1, 3))])


def _rounded(points: Floats) -> Floats:
    """Single precision has spoilt sizes like 0.1, which a grid must meet."""
    return points.round(6 - int(np.floor(np.log10(abs(points).max() * 1.7))))


def _solids(scene: Any, buffer: bytes, number: int, placed: Floats) -> Iterator[Floats]:
    """(t, 3, 3) triangles, of a node and those under it."""
    from scipy.spatial.transform import Rotation

    node, own = scene["nodes"][number], np.eye(4)
    own[:3, :3] = Rotation.from_quat(node.get("rotation", [0, 0, 0, 1])).as_matrix()
    own[:3, :3] *= node.get("scale", 1.0)
    own[:3, 3] = node.get("translation", 0.0)
    placed = placed @ (np.reshape(node["matrix"], (4, 4)).T if "matrix" in node else own)
    for part in scene["meshes"][node["mesh"]]["primitives"] if "mesh" in node else ():
        if part.get("mode", 4) == 4:
            points = _array(scene, buffer, part["attributes"]["POSITION"], 3).reshape(-1, 3)
            points = points @ placed[:3, :3].T + placed[:3, 3]
            yield points[_array(scene, buffer, part["indices"], 1).reshape(-1, 3)]
    for child in node.get("children", ()):
        yield from _solids(scene, buffer, child, placed)


def _array(scene: Any, buffer: bytes, number: int, width: int) -> Any:
    accessor = scene["accessors"][number]
    view = scene["bufferViews"][accessor["bufferView"]]
    start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
    return np.frombuffer(
        buffer, _TYPES[accessor["componentType"]], accessor["count"] * width, start
    )
