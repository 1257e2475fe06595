"""Polygons, meshes, named groups and loads on faces."""

import shutil

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import Delaunay

import ground_structures as gs
import trussopt
from tests.problems import EXAMPLES, EXPECTED, case, changed, example, one_case, solve, strong
from tests.reference import layout as plain
from tests.reference.random_problems import random_polygon
from trussopt.api.problem import lay_out

L_SHAPE = [[0, 0], [5, 0], [5, 2], [2, 2], [2, 5], [0, 5]]


def laid_out(keys):
    return lay_out(trussopt.Problem(**keys))[0]


def bars(points, members):
    return {frozenset(map(tuple, ends)) for ends in points[members].round(7).tolist()}


@settings(max_examples=10)
@given(st.integers(0, 999), st.sampled_from(["polygon", "prism"]))
def test_candidates_stay_in_a_polygon(seed, shape):
    keys = random_polygon(np.random.default_rng(seed), shape)
    structure, expected = laid_out(keys), plain.lay_out(keys)
    assert bars(structure.points, structure.candidates.members()) == bars(
        expected.nodes, expected.members
    )


def test_bars_along_slanted_sides_are_kept():
    turn = np.array([[np.cos(0.4), np.sin(0.4)], [-np.sin(0.4), np.cos(0.4)]])
    points = gs.grid_nodes(gs.Polygon(L_SHAPE), np.ones(2)).points
    counts = [
        gs.NodePairs(gs.Nodes.loose(points @ t), domain=gs.Polygon(L_SHAPE @ t)).count
        for t in (np.eye(2), turn)
    ]
    assert counts[0] == counts[1]


def cells_of_the_l(d):
    """Triangles or tetrahedra of the L, which in 3D is 2 deep."""
    points = np.array(
        [[*corner, z][:d] for corner in [*L_SHAPE, [2, 0], [0, 2]] for z in (0, 2)[: d - 1]], float
    )
    blocks = [[0, 6, 3, 7], [6, 1, 2, 3], [7, 3, 4, 5]]
    if d == 2:
        return points, np.array([[b[0], b[i], b[i + 1]] for b in blocks for i in (1, 2)])
    prisms = np.sort(cells_of_the_l(2)[1]) * 2
    cuts = [[0, 1, 2, 5], [0, 1, 4, 5], [0, 3, 4, 5]]
    return points, np.hstack([prisms, prisms + 1])[:, cuts].reshape(-1, 4)


@pytest.mark.parametrize(
    "name", ["l.vtu", "l.vtk", "l.msh", "l.stl", "text.stl", "l.obj", "flat.vtu"]
)
def test_a_mesh_gives_the_design_of_its_polygon(tmp_path, name):
    domain = {"polygon": None, "extrude": None, "mesh": str(tmp_path / name)}
    points, cells = cells_of_the_l(3)
    options = {"file_format": "gmsh"} if name.endswith("msh") else {}
    if name == "flat.vtu":
        points, cells = cells_of_the_l(2)
        points, domain["extrude"] = np.pad(points, [(0, 0), (0, 1)]), 2
    elif name.endswith(("stl", "obj")):
        facets = gs.Solid.of_tetrahedra(points, cells).facets()
        points, cells = facets.reshape(-1, 3), np.arange(facets.size // 3).reshape(-1, 3)
        options = {"binary": name == "l.stl"} if name.endswith("stl") else {}
    mesh = meshio.Mesh(points, [("tetra" if cells.shape[1] == 4 else "triangle", cells)])
    meshio.write(tmp_path / name, mesh, **options)
    result = solve(case("strength-3d-prism", domain=domain))
    assert result.value == pytest.approx(EXPECTED["strength-3d-prism"], rel=2e-4)


def test_gmsh_groups_are_the_places_they_name(tmp_path, monkeypatch):
    shutil.copy(EXAMPLES / "bracket.msh", tmp_path)
    monkeypatch.chdir(tmp_path)
    keys = example("bracket")
    line = {"along": [[100, 0, 60], [100, 40, 60]], "per_length": [0, 0, -5]}
    named = laid_out(keys)
    spelt = laid_out(changed(keys, supports=[{"where": {"x": 0}}], load_cases=one_case(line)))
    assert np.array_equal(named.supports.fixed, spelt.supports.fixed)
    assert named.scenarios.loads == pytest.approx(spelt.scenarios.loads)
    with pytest.raises(trussopt.InputError, match=r"no group 'wal'. Did you mean 'wall'"):
        laid_out(changed(keys, supports=[{"group": "wal"}]))

    ends = named.points[named.candidates.members()]
    x, y, z = (ends[:, 0] + np.linspace(0, 1, 41)[:, None, None] * (ends[:, 1] - ends[:, 0])).T
    assert not ((x > 40.001) & (z < 29.999)).any()
    assert not ((abs(x - 30) < 9.999) & (abs(y - 20) < 9.999)).any()


def test_a_slanted_group_gets_nodes_and_its_whole_load(tmp_path):
    (tmp_path / "wedge.obj").write_text(
        "v 0 0 0\nv 4 0 0\nv 0 0 3\nv 0 2 0\nv 4 2 0\nv 0 2 3\n"
        "f 1 2 3\nf 4 6 5\nf 1 4 5 2\nf 1 3 6 4\ng slope\nf 2 5 6 3\n"
    )
    structure = laid_out(
        strong(
            domain={"box": None, "mesh": str(tmp_path / "wedge.obj")},
            load_cases=one_case({"group": "slope", "per_area": [0, 0, -1]}),
        )
    )
    shares = -structure.scenarios.loads[0, :, 2]
    assert shares.sum() == pytest.approx(10)
    assert shares @ structure.points / 10 == pytest.approx([2, 1, 1.5], abs=0.1)
    assert (shares > 0).sum() > 8


def test_an_open_surface_is_refused(tmp_path):
    points = np.eye(4, 3)
    meshio.write(
        tmp_path / "open.obj", meshio.Mesh(points, [("triangle", Delaunay(points).convex_hull[:3])])
    )
    with pytest.raises(trussopt.InputError, match="not closed"):
        laid_out(
            case(
                "strength-3d-prism",
                domain={"polygon": None, "extrude": None, "mesh": str(tmp_path / "open.obj")},
            )
        )


def pressure(domain, **where):
    loads = one_case({"where": where, "per_area": [0, 0, -2]})
    structure = laid_out(strong(domain=domain, load_cases=loads))
    shares = zip(structure.points.tolist(), -structure.scenarios.loads[0, :, 2] / 2, strict=True)
    return {tuple(point[:2]): share for point, share in shares if share}


@pytest.mark.parametrize("z", [2, 1, 0.5])
def test_pressure_goes_by_tributary_area(z):
    expected = {(x, y): (1 if x == 1 else 0.5) * 0.5 for x in range(3) for y in range(2)}
    assert pressure({"box": [2, 1, 2]}, z=z) == pytest.approx(expected)


def test_pressure_on_part_of_a_face_and_on_a_face_with_a_hole():
    part = pressure({"box": [4, 2, 1]}, z=1, x=[0.5, 3])
    assert sum(part.values()) == pytest.approx(5)
    assert min(part) == (0.5, 0)
    hole = [[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]]
    holed = pressure({"box": None, "polygon": L_SHAPE, "holes": [hole], "extrude": 1}, z=1)
    assert sum(holed.values()) == pytest.approx(15)


def test_a_line_load_may_not_cross_a_hole():
    keys = case(
        "strength-l-bracket", load_cases=one_case({"along": [[0, 3], [9, 3]], "per_length": [0, 1]})
    )
    with pytest.raises(trussopt.InputError, match="the line leaves the domain"):
        laid_out(keys)
