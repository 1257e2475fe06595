"""The solid as STL, OBJ or 3MF."""

import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import meshio
import numpy as np

from trussopt.base.formatting import printable
from trussopt.domain.problem.units import LENGTHS
from trussopt.domain.result import ResultData

from .options import Options
from .solid import Surface, surface

_UNITS = {"um": "micron", "mm": "millimeter", "cm": "centimeter", "m": "meter"}
_UNITS |= {"in": "inch", "ft": "foot"}
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_3MF = "http://schemas.microsoft.com/3dmanufacturing"


def write(result: ResultData, path: Path, options: Options) -> list[str]:
    solid, extension = surface(result, options), path.suffix.lower()
    mesh = meshio.Mesh(solid.vertices.astype(float), [("triangle", solid.triangles)])
    if extension == ".3mf":
        _write_3mf(solid, result, options, path)
    elif extension == ".stl":
        with np.errstate(invalid="ignore"):  # a sliver has no normal
            meshio.stl.write(path, mesh, binary=True)
    else:
        meshio.obj.write(path, mesh)
    return solid.warnings


def _write_3mf(solid: Surface, result: ResultData, options: Options, path: Path) -> None:
    """It states its unit: the problem's, or millimetres for a scaled model."""
    system = result.problem._system
    length = system.length if system and options.scale == 1 else "mm"
    places = solid.vertices.astype(float) * (1 if length in _UNITS else LENGTHS[length])
    vertices = "".join(
        f'<vertex x="{x:.9g}" y="{y:.9g}" z="{z:.9g}"/>' for x, y, z in places.tolist()
    )
    triangles = "".join(
        f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in solid.triangles.tolist()
    )
    unit = _UNITS.get(length, "meter")
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default '
        'Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>'
        "</Types>",
        "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships"><Relationship Id="model" '
        f'Target="/3D/3dmodel.model" Type="{_3MF}/2013/01/3dmodel"/></Relationships>',
        "3D/3dmodel.model": f'<model xmlns="{_3MF}/core/2015/02" unit="{unit}">'
        f'<metadata name="Title">{escape(printable(result.problem.title))}</metadata>'
        f'<resources><object id="1" type="model"><mesh><vertices>{vertices}</vertices>'
        f"<triangles>{triangles}</triangles></mesh></object></resources>"
        '<build><item objectid="1"/></build></model>',
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, text in parts.items():
            package.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>\n{text}')
