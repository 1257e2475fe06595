"""STL, as text or binary. The name of each of several solids is a group."""

import re

import numpy as np

from .raw import Block, RawMesh

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_VERTEX = re.compile(rb"vertex\s+(\S+)\s+(\S+)\s+(\S+)", re.IGNORECASE)
_SOLID = re.compile(rb"^\s*solid\b[ \t]*(.*)$", re.IGNORECASE | re.MULTILINE)


def read(data: bytes) -> RawMesh:
    if b"\0" in data[:500]:  # the header of a binary file may start with "solid" too
        count = int.from_bytes(data[80:84], "little") or (len(data) - 84) // _FACET.itemsize
        if len(data) < 84 + count * _FACET.itemsize:
            raise ValueError("it ends too soon")
        solids = [("", np.frombuffer(data, _FACET, count, 84)["corners"].reshape(-1, 3))]
    else:
        parts = [b"", *_SOLID.split(data)]
        solids = [
            (
                name.decode("utf-8", "replace").strip(),
                np.array(_VERTEX.findall(body.replace(b",", b".")), dtype=float).reshape(-1, 3),
            )
            for name, body in zip(parts[::2], parts[1::2], strict=True)
        ]
        solids = [solid for solid in solids if len(solid[1])]
    points, blocks = np.empty((0, 3)), []
    for name, corners in solids:
        triangles = len(points) + np.arange(len(corners)).reshape(-1, 3)
        blocks.append(Block("triangle", triangles, (name,) if name and len(solids) > 1 else ()))
        points = np.vstack([points, corners])
    return RawMesh(points, blocks)
