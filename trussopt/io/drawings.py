"""A truss from the lines of a DXF drawing or a line mesh, and a polygon from closed polylines."""

import logging
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ground_structures.arrays import Floats
from ground_structures.domains import coincidence_distance
from ground_structures.polygons import enclosed
from trussopt.base.errors import InputError
from trussopt.base.files import as_plain, check_readable
from trussopt.base.formatting import counted, suggestion

from .meshes import read_mesh

_MOST_BYTES = 200_000_000
_DXF_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
# An arc becomes chords that stray from it by this share of its size at most.
_SAG = 0.005


class Drawing:
    """The model space of a DXF file, or one layer of it, in the problem's units."""

    def __init__(
        self, path: Path, layer: object, scale: float, unit: str | None, warnings: list[str]
    ) -> None:
        """`unit` is the one that the numbers are taken in, where the problem does not say so."""
        from ezdxf import recover

        self._path, self._scale, self._warnings = path, scale, warnings
        check_readable(path, _MOST_BYTES)
        logging.getLogger("ezdxf").addHandler(logging.NullHandler())
        try:
            with as_plain(path) as plain:
                document = _binary(plain) or recover.readfile(plain)[0]
            self._entities = list(document.modelspace())
            declared = _DXF_UNITS.get(document.header.get("$INSUNITS", 0))
        except Exception as error:  # a damaged file may raise anything
            cause = str(error).partition("\n")[0].rstrip(".")[:120] or "it is damaged"
            raise InputError(f"{path}: cannot read it as DXF: {cause}. Save it again.") from None
        if unit and declared and declared != unit:
            warnings.append(
                f"{path}: the drawing says it is in {declared}, and its numbers are taken as "
                f'{unit}. Say which is right with file_unit = "{declared}" or "{unit}".'
            )
        if layer is not None:
            layers = sorted({str(entity.dxf.get("layer", "0")) for entity in self._entities})
            self._entities = [
                e for e in self._entities if e.dxf.get("layer", "0").lower() == str(layer).lower()
            ]
            if not self._entities:
                hint = suggestion(str(layer), layers)
                raise InputError(f"{path}: nothing is drawn on the layer {layer!r}. {hint}")

    def _paths(self, kinds: tuple[str, ...]) -> list[tuple[Floats, bool]]:
        """The points of each entity of these kinds, and whether it was curved."""
        from ezdxf.path import make_path

        found, skipped = [], Counter[str]()
        for entity in self._entities:
            try:
                if entity.dxftype() not in kinds:
                    raise TypeError
                path = make_path(entity)
            except (TypeError, ValueError, ArithmeticError):
                skipped[entity.dxftype()] += 1
                continue
            corners = np.array([vertex.xyz for vertex in path.control_vertices()]).reshape(-1, 3)
            if not (abs(corners) < 1e30).all():
                raise InputError(f"{self._path}: a coordinate is not a number. Save it again.")
            if path.has_curves and (size := float(np.ptp(corners, axis=0).max())):
                corners = np.array([v.xyz for v in path.flattening(_SAG * size, segments=1)])
            found.append((corners * self._scale, path.has_curves))
        if skipped:
            listed = ", ".join(f"{count} {kind}" for kind, count in skipped.items())
            self._warnings.append(f"{self._path}: these are not read: {listed}.")
        return found

    def segments(self) -> Floats:
        """(m, 2, 3)."""
        paths = self._paths(("LINE", "LWPOLYLINE", "POLYLINE"))
        if any(curved for _, curved in paths):
            raise InputError(f"{self._path}: a polyline has an arc. Draw bars as straight lines.")
        return np.array([pair for points, _ in paths for pair in pairwise(points)])

    def polygon(self) -> dict[str, Any]:
        """The keys of a domain: the largest closed polyline, with the others as holes."""
        paths = self._paths(("LWPOLYLINE", "POLYLINE", "CIRCLE", "ELLIPSE"))
        rings = [p[:-1, :2] for p, _ in paths if len(p) > 3 and _meet(p[0], p[-1], p)]
        if not rings:
            raise InputError(
                f"{self._path}: it has no closed polyline. Join and close the outline."
            )
        if len(rings) < len(paths):
            opened = counted(len(paths) - len(rings), "open polyline")
            self._warnings.append(f"{self._path}: these are not read: {opened}.")
        if any(curved for _, curved in paths):
            self._warnings.append(f"{self._path}: curves are taken as chains of short chords.")
        if any(np.ptp(p[:, 2]) > coincidence_distance(p) for p, _ in paths if len(p)):
            raise InputError(f"{self._path}: a polyline leaves the xy plane. Flatten the drawing.")
        try:
            rings.sort(key=lambda ring: -enclosed(ring).area)
        except ValueError as error:
            raise InputError(f"{self._path}: a polyline is no outline: {error}. Mend it.") from None
        return {"polygon": rings[0].tolist(), "holes": [ring.tolist() for ring in rings[1:]]}


def _binary(path: Path) -> Any:
    """The recovering reader takes text only."""
    from ezdxf.filemanagement import readfile
    from ezdxf.lldxf.validator import is_binary_dxf_file

    return readfile(path) if is_binary_dxf_file(str(path)) else None


def _meet(a: Floats, b: Floats, among: Floats) -> bool:
    return bool(np.linalg.norm(a - b) <= coincidence_distance(among))


def mesh_segments(path: Path, scale: float) -> Floats:
    mesh = read_mesh(path, scale)
    return mesh.points[mesh.cells.get(1, np.empty((0, 2), dtype=np.intp))]


def truss_of(segments: Floats, path: Path, warnings: list[str]) -> dict[str, Any]:
    """The keys of a truss. Ends that coincide are one node, numbered as they first come."""
    from scipy.spatial import KDTree

    if not len(segments):
        raise InputError(f"{path}: it has no lines. Draw each bar as a line from joint to joint.")
    ends = segments.reshape(-1, segments.shape[2])
    same = coincidence_distance(ends)
    if ends.shape[1] == 3 and abs(ends[:, 2]).max() <= same:
        ends = ends[:, :2]
    first = [min(near) for near in KDTree(ends).query_ball_point(ends, same)]
    nodes, numbers = np.unique(first, return_inverse=True)
    if len(nodes) > 1 and (gaps := KDTree(ends[nodes]).query_pairs(1e3 * same)):
        place = ", ".join(f"{x:.8g}" for x in ends[nodes[min(gaps)[0]]])
        warnings.append(f"{path}: lines nearly meet at [{place}], and are not joined. Snap them.")
    return {"nodes": ends[nodes].tolist(), "members": numbers.reshape(-1, 2).tolist()}
