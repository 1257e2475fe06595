"""Meshes as Gmsh and VTK themselves write them."""

import itertools

import numpy as np
import pytest

import trussopt
from tests.problems import CASES, cantilever, changed, one_case, solve
from trussopt.io.meshes import read_mesh

FAULTS = CASES / "faults"


@pytest.fixture
def gmsh(needs):
    module = needs("gmsh", "pip install gmsh", True)
    module.initialize(interruptible=False)
    module.option.setNumber("General.Terminal", 0)
    yield module
    module.finalize()


def measure(mesh, cells):
    """The length, area or volume of some simplices."""
    sides = mesh.points[cells[:, 1:]] - mesh.points[cells[:, :1]]
    return np.sqrt(abs(np.linalg.det(sides @ sides.mT))).sum() / [1, 1, 2, 6][sides.shape[1]]


@pytest.mark.parametrize(
    ("name", "value"), [("msh-signed-group", 29931.9), ("stl-twin-vertex", 57600)]
)
def test_files_that_were_misread(name, value):
    assert trussopt.design(trussopt.load_problem(FAULTS / f"{name}.toml")).value == pytest.approx(
        value, rel=1e-5
    )


def test_numbered_groups_and_polylines():
    assert (
        trussopt.design(trussopt.load_problem(FAULTS / "msh-numbered-group.toml")).status
        == "optimal"
    )
    assert len(trussopt.load_problem(FAULTS / "vtu-polyline.toml").truss.members) == 4


def test_every_way_that_gmsh_saves(gmsh, tmp_path):
    gmsh.model.occ.addRectangle(0, 0, 0, 4, 2)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(1, [1, -3], name="top and bottom")
    gmsh.model.addPhysicalGroup(1, [4], 7)
    gmsh.model.addPhysicalGroup(2, [1], 7)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    for partitioned, version, binary, everything, parametric in itertools.product(
        (0, 1), (2.2, 4.0, 4.1), (0, 1), (0, 1), (0, 1)
    ):
        if version == 4.0 and binary:  # Gmsh no longer writes it
            continue
        if partitioned and not gmsh.model.getNumberOfPartitions():
            gmsh.model.mesh.partition(2)
        options = {
            "MshFileVersion": version,
            "Binary": binary,
            "SaveAll": everything,
            "SaveParametric": parametric,
        }
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.write(str(tmp_path / "m.msh"))
        mesh = read_mesh(tmp_path / "m.msh", 1.0)
        assert measure(mesh, mesh.cells[2]) == pytest.approx(8), options
        if version == 2.2 and everything:
            assert "SaveAll" in mesh.warnings[0]
            continue
        assert measure(mesh, mesh.groups["top and bottom"]) == pytest.approx(8), options
        assert measure(mesh, mesh.groups["7"]) == pytest.approx(2), options


@pytest.mark.parametrize("extension", ["msh", "vtk"])
@pytest.mark.parametrize("recombined", [True, False], ids=["hexahedra", "wedges"])
def test_solids_of_other_cells(gmsh, tmp_path, extension, recombined):
    gmsh.model.occ.extrude(
        [(2, gmsh.model.occ.addRectangle(0, 0, 0, 4, 2))], 0, 0, 1, [2], recombine=True
    )
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.RecombineAll", recombined)
    gmsh.option.setNumber("Mesh.Binary", 1)
    gmsh.model.mesh.generate(3)
    gmsh.write(path := str(tmp_path / f"m.{extension}"))
    keys = cantilever(
        load_cases=one_case({"at": [4, 1, 0], "force": [0, 0, -1]}), domain={"box": [4, 2, 1]}
    )
    assert solve(changed(keys, domain={"box": None, "mesh": path})).value == pytest.approx(
        solve(keys).value, rel=2e-4
    )


def test_groups_on_a_line_mesh(gmsh, tmp_path):
    points = [gmsh.model.geo.addPoint(x, y, 0, 9) for x, y in ((0, 0), (0, 3), (4, 0))]
    bars = [gmsh.model.geo.addLine(end, points[2]) for end in points[:2]]
    gmsh.model.geo.synchronize()
    for dimension, tags, name in (
        (0, points[:2], "Wall"),
        (1, bars[:1], "deck"),
        (1, bars[1:], "stay"),
    ):
        gmsh.model.addPhysicalGroup(dimension, tags, name=name)
    gmsh.model.mesh.generate(1)
    gmsh.write(path := str(tmp_path / "m.msh"))
    problem = trussopt.Problem(
        truss={"mesh": path, "areas": 1},
        supports=[{"group": "wall"}],
        load_cases=one_case({"group": "deck", "per_length": [0, -1.5]}),
        groups=[{"members": "stay", "tension_limit": 10}],
    )
    result = trussopt.analyze(problem)
    assert result.forces[0] == pytest.approx([-4, 5])
    assert result.utilisation == pytest.approx([0, 0.5])
    assert "'wall' is taken as 'Wall'" in result.warnings[0]


def writers(vtk, kind):
    """Each with its extension."""
    for version, binary in itertools.product((42, 51), (1, 2)):
        writer = getattr(vtk, f"vtk{kind}Writer")()
        writer.SetFileVersion(version)
        writer.SetFileType(binary)
        yield writer, "vtk"
    for mode, encoded, packing, header in itertools.product(
        range(3), (0, 1), ("None", "ZLib", "LZMA"), (32, 64)
    ):
        writer = getattr(vtk, f"vtkXML{kind}Writer")()
        writer.SetDataMode(mode)
        writer.SetEncodeAppendedData(encoded)
        writer.SetHeaderType(header)
        getattr(writer, f"SetCompressorTypeTo{packing}")()
        yield writer, "vtp" if kind == "PolyData" else "vtu"


@pytest.mark.parametrize("kind", ["PolyData", "UnstructuredGrid"])
def test_every_way_that_vtk_saves(needs, tmp_path, kind):
    vtk = needs("vtk", "pip install vtk", True)
    cube = vtk.vtkCubeSource()  # of quads, with normals and texture coordinates
    cube.SetBounds(0, 4, 0, 2, 0, 1)
    cube.Update()
    data, flags, notes = cube.GetOutput(), vtk.vtkUnsignedCharArray(), vtk.vtkStringArray()
    flags.SetName("left wall")
    for face in range(6):
        flags.InsertNextValue(face == 0)
    notes.SetName("notes")
    notes.InsertNextValue("made by a test")
    data.GetCellData().AddArray(flags)
    data.GetFieldData().AddArray(notes)
    data.GetPointData().GetNormals().GetRange(-1)  # this adds metadata
    if kind != "PolyData":
        (joined := vtk.vtkAppendFilter()).AddInputData(data)
        joined.Update()
        data = joined.GetOutput()
    for writer, extension in writers(vtk, kind):
        writer.SetFileName(str(path := tmp_path / f"m.{extension}"))
        writer.SetInputData(data)
        writer.Write()
        mesh = read_mesh(path, 1.0)
        assert measure(mesh, mesh.cells[2]) == pytest.approx(28)
        assert measure(mesh, mesh.groups["left wall"]) == pytest.approx(2)


def test_our_own_meshes_read_back(tmp_path):
    result = solve(cantilever())
    for extension in ("msh", "vtk", "vtu"):
        result.export(path := tmp_path / f"t.{extension}")
        mesh = read_mesh(path, 1.0)
        assert np.array_equal(mesh.points[mesh.cells[1]], result.nodes[result.members])
    assert (tmp_path / "t.vtk").read_bytes().startswith(b"# vtk DataFile Version 4.2")
    groups = read_mesh(tmp_path / "t.msh", 1.0).groups
    assert np.array_equal(groups["bars"], result.members)
