"""Line meshes, through meshio."""

from pathlib import Path
from typing import Any

import meshio
import numpy as np

from trussopt.domain.result import ResultData

from .fields import in_space, labels
from .options import Options

# meshio's text form of Gmsh is corrupt under NumPy 2, and its other XDMF needs a second file. Its
# newer legacy VTK does not open in VTK before 9.
_FORMATS: dict[str, dict[str, Any]] = {
    ".vtu": {"file_format": "vtu"},
    ".vtk": {"file_format": "vtk42"},
    ".msh": {"file_format": "gmsh22", "binary": True},
    ".xdmf": {"file_format": "xdmf", "data_format": "XML"},
}


def write(result: ResultData, path: Path, options: Options) -> list[str]:
    on_cells, on_points = {"area": result.areas.copy()}, {}
    for case, label in enumerate(labels(result.cases)):
        on_cells[f"force_{label}"] = result.forces[case].copy()
        on_cells[f"stress_{label}"] = result.forces[case] / result.areas
        if result.displacements is not None:
            on_points[f"displacement_{label}"] = in_space(result.displacements[case])
        on_points[f"load_{label}"] = in_space(result.loads[case])
        on_points[f"reaction_{label}"] = in_space(result.reactions[case])
    checks = {"utilisation": result.utilisation, "euler_utilisation": result.stability.euler}
    on_cells |= {name: np.array(values) for name, values in checks.items() if values is not None}
    mesh = meshio.Mesh(
        in_space(result.nodes),
        [("line", result.members.copy())],
        point_data=on_points,
        cell_data={name: [values] for name, values in on_cells.items()},
    )
    if path.suffix.lower() == ".msh":
        mesh = _with_physical_groups(mesh, result)
    meshio.write(path, mesh, **_FORMATS[path.suffix.lower()])
    return []


def _with_physical_groups(mesh: meshio.Mesh, result: ResultData) -> meshio.Mesh:
    """The lines are "bars". Points follow them, as "supports" and "loads"."""
    held = np.union1d(np.flatnonzero(result.fixed.any(axis=1)), result.rollers)
    loaded = np.flatnonzero(result.loads.any(axis=(0, 2)))
    nodes, tags = np.append(held, loaded), np.repeat([2, 3], [len(held), len(loaded)])
    data = {name: [values[0], np.zeros(len(nodes))] for name, values in mesh.cell_data.items()}
    ones = np.ones(len(result.members), dtype=int)
    data |= {"gmsh:physical": [ones, tags], "gmsh:geometrical": [ones, 1 + np.arange(len(nodes))]}
    count = 1 + bool(len(nodes))
    return meshio.Mesh(
        mesh.points,
        [*mesh.cells, ("vertex", nodes[:, None])][:count],
        point_data=mesh.point_data,
        cell_data={name: parts[:count] for name, parts in data.items()},
        field_data={
            "bars": np.array([1, 1]),
            "supports": np.array([2, 0]),
            "loads": np.array([3, 0]),
        },
    )
