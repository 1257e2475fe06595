"""Line meshes, through meshio."""

from pathlib import Path

import meshio

from ..result import Result
from .fields import in_space, labels


def write(result: Result, path: Path) -> None:
    on_cells = {"area": result.areas}
    on_points = {}
    for case, label in enumerate(labels(result.cases)):
        on_cells[f"force_{label}"] = result.forces[case]
        on_cells[f"stress_{label}"] = result.stresses[case]
        if result.displacements is not None:
            on_points[f"displacement_{label}"] = in_space(result.displacements[case])
        on_points[f"load_{label}"] = in_space(result.loads[case])
        on_points[f"reaction_{label}"] = in_space(result.reactions[case])
    mesh = meshio.Mesh(
        in_space(result.nodes),
        [("line", result.members)],
        point_data=on_points,
        cell_data={name: [values] for name, values in on_cells.items()},
    )
    meshio.write(path, mesh, file_format="vtu")
