"""Decks as people type them and programs write them. Each is the same tripod."""

import subprocess

import numpy as np
import pytest

import trussopt

NODES = np.array([[0, 0, 0], [4, 0, 0], [0, 3, 0], [1, 1, 5]], float)
LOADS = np.array([[100, 0, -2000], [100, 300, -2000]], float)

TYPED = """\
*heading
 a tripod
*Node, nset=All
1, 0., 0
2, 4., 0., 0.
3, 0, 3.D0,
** the top
4,\t1.0, 1.0, .5E+1
*element, type=t3d2,
  elset=Legs
1, 1, 4
*ELGEN, ELSET=legs
1, 1
*Element, Type=T3D2, Elset=LEGS
2, 2,
4
3, 3, 4
*nset, nset=feet, generate
1, 3
*NSET,NSET=top
4,
*solid section, elset=legs, material=Steel
2.e-3
*material, name=steel
*elastic
2.1e11, .3
*boundary
feet, 1, 3
*step
*static
*cload
top, 1, 100.
4, 3, -1500.
4, 3, -500.
*node print, nset=all
U
*end step
*step
*static
*cload
4, 2, 300.
*node print, nset=all
U
*end step
"""
WRITTEN = """\
*Heading
** Job name: Job-1 Model name: Model-1
*Preprint, echo=NO, model=NO, history=NO, contact=NO
*Part, name="Part 1"
*Node
      1,           0.,           -1.,           0.
      2,           0.,          -5.,           0.
      3,           3.,           -1.,           0.
      4,           1.,          -2.,           5.
*Element, type=T3D2
1, 1, 4
2, 2, 4
3, 3, 4
*Elset, elset=_PickedSet2, internal, generate
 1,  3,  1
*Solid Section, elset=_PickedSet2, material=Material-1
0.002,
*End Part
*Assembly, name=Assembly
*Instance, name=Part-1-1, part="Part 1"
0., 1., 0.
0., 0., 0., 0., 0., 1., 90.
*End Instance
*Nset, nset=Set-1, instance=Part-1-1, generate
 1, 3, 1
*End Assembly
*Material, name=Material-1
*Density
7850.,
*Elastic
 2.1e+11, 0.3
*Boundary
Set-1, ENCASTRE
*Step, name=Step-1, nlgeom=NO, perturbation
*Static
*Load Case, name=A
*Cload
Part-1-1.4, 1, 100.
Part-1-1.4, 3, -2000.
*End Load Case
*Load Case, name=B
*Cload, op=NEW
Part-1-1.4, 1, 100.
Part-1-1.4, 2, 300.
Part-1-1.4, 3, -2000.
*End Load Case
*Output, field, variable=PRESELECT
*End Step
"""
NASTRAN = """\
ID TRIPOD
SOL SESTATIC
CEND
TITLE = tripod $ of three rods
SET 1 = 1, 2,
  3
spc = 9
SUBCASE 10
  LOAD=1
subcase 20
  label = both
  load = 5
BEGIN BULK
PARAM   POST    -1
GRID    1               0.      0.      0.
GRID,2,,4.,0.,0.,,123
GRID*   3                               0.              .3+1            *G3
*G3     0.
grid\t4\t7\t1.\t-1.\t4.
CORD2R  7               0.      0.      1.      0.      0.      2.      +C
+C      0.      1.      1.
CROD    1       6       1       4
CROD,6,,2,4
CONROD  3       3       4       8       2.-3
PROD           6       82.0000-3
MAT1    8       2.1+11          .3
SPC1,1,123456,1,THRU,2
SPC     2       3       123     0.
SPCADD,9,1,
,2
FORCE   1       4               100.    1.      0.      -20.
FORCE,2,4,7,1.,1.,0.,0.
LOAD    5       2.      .5      1       150.    2
ENDDATA
what follows is no data
"""
DECKS = {"typed.inp": TYPED, "written.INP": WRITTEN, "all-fields.bdf": NASTRAN}


def analysed(folder, name, text):
    (folder / name).write_text(text)
    return trussopt.analyze(trussopt.load_problem(folder / name))


@pytest.mark.parametrize("name", DECKS)
def test_the_tripod_by_statics(tmp_path, name):
    result = analysed(tmp_path, name, DECKS[name])
    legs = NODES[3] - NODES[:3]
    lengths = np.linalg.norm(legs, axis=1)
    forces = np.linalg.solve(legs.T / lengths, LOADS.T).T
    assert result.nodes == pytest.approx(NODES)
    assert result.forces == pytest.approx(forces)
    assert result.displacements[:, 3] @ legs.T / lengths == pytest.approx(forces * lengths / 4.2e8)
    assert result.utilisation is None  # a material that is called steel is no preset
    assert result.warnings == []


@pytest.mark.parametrize("gravity", ["0., 0., -1.", "1., 0., -1."])
def test_calculix_reads_the_same(tmp_path, needs, gravity):
    ccx = needs("ccx", "apt install calculix-ccx")
    text = TYPED.replace("*ELGEN, ELSET=legs\n1, 1\n", "").replace("t3d2,\n ", "t3d2,")
    text = text.replace("*boundary", "*density\n7850.\n*boundary").replace("2,\n4", "2, 4")
    text = text.replace("*cload\n4, 2", f"*dload\nlegs, GRAV, 9.81, {gravity}\n*cload\n4, 2")
    result = analysed(tmp_path, "job.inp", text)
    subprocess.run([ccx, "job"], cwd=tmp_path, capture_output=True, check=True)
    tops = [line.split() for line in (tmp_path / "job.dat").read_text().splitlines()]
    theirs = np.array([row[1:] for row in tops if row[:1] == ["4"]], float)
    assert abs(theirs - result.displacements[:, 3]).max() < 5e-3 * abs(theirs).max()


def test_a_problem_adds_to_its_model(tmp_path):
    (tmp_path / "mesh.inp").write_text(TYPED.partition("*material")[0])
    (tmp_path / "t.inp").write_text(
        "*include, input=mesh.inp\n*material" + TYPED.split("*material")[1]
    )
    (tmp_path / "p.toml").write_text(
        """
        truss.model = "t.inp"
        material = { tension_limit = 1e6, compression_limit = 1e6 }
        groups = [{ members = "legs" }]
        load_cases = [{ loads = [{ group = "TOP", force = [0, 0, -10] }] }]
        design.objective = "sizing"
        """
    )
    result = trussopt.design(trussopt.load_problem(tmp_path / "p.toml"))
    assert result.member_ids == ["1", "2", "3"]
    assert result.areas == pytest.approx([abs(result.forces).max() / 1e6] * 3, rel=1e-5)
    assert result.problem.material.youngs_modulus == 2.1e11


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("typed.inp", "type=t3d2", "type=B31", "line 9.*B31"),
        ("typed.inp", "*boundary", "*plastic\n1., 0.\n*boundary", "PLASTIC"),
        ("typed.inp", "*step", "*step, nlgeom", "NLGEOM"),
        ("typed.inp", "*cload", "*cload, amplitude=A", "AMPLITUDE"),
        ("typed.inp", "4, 2, 300.", "4, 5, 300.", "moment"),
        ("typed.inp", "4, 2, 300.", "4, 2, 3oo.", "3OO.*no number"),
        ("typed.inp", "*cload\n4, 2", "*boundary\n4, 1\n*cload\n4, 2", "change of supports"),
        ("typed.inp", "3, 3, 4", "3, 3, 5", "no node 5"),
        ("typed.inp", "*heading", "*include, input=typed.inp", "include each other"),
        ("all-fields.bdf", "CROD    1", "CBAR    1", "CBAR"),
        ("all-fields.bdf", "SESTATIC", "106", "SOL 106"),
        ("all-fields.bdf", "POST    -1", "INREL   -2", "INREL"),
        ("all-fields.bdf", "load = 5", "load = 55", "no LOAD set 55"),
        ("all-fields.bdf", "load = 5", "DEFORM = 5", "DEFORM"),
    ],
)
def test_what_is_not_understood_is_refused_by_name(tmp_path, name, old, new, named):
    with pytest.raises(trussopt.InputError, match=named):
        analysed(tmp_path, name, DECKS[name].replace(old, new, 1))


def test_a_step_file_is_a_domain(tmp_path, needs):
    gmsh = needs("gmsh", "pip install gmsh", True)
    gmsh.initialize(interruptible=False)
    try:
        shapes = gmsh.model.occ
        whole, notch = (
            shapes.addBox(0, 0, 0, 300, 100, 200),
            shapes.addBox(100, 0, 100, 200, 100, 100),
        )
        shapes.cut([(3, whole)], [(3, notch)])
        shapes.synchronize()
        gmsh.write(str(tmp_path / "part.step"))
    finally:
        gmsh.finalize()
    keys = {
        "units": {"length": "mm", "force": "N"},
        "material": {"name": "steel"},
        "supports": [{"where": {"z": 200}}],
        "load_cases": [{"loads": [{"at": [300, 50, 0], "force": [0, 0, -1000]}]}],
        "design": {"objective": "strength"},
    }
    domain = {"mesh": str(tmp_path / "part.step"), "spacing": 50}
    read = trussopt.design(trussopt.Problem(domain=domain, **keys))
    boxes = {
        "domain": {"box": [300, 100, 200], "spacing": 50},
        "keep_out": [{"box": [[100, -1, 100], [301, 101, 201]]}],
    }
    assert read.value == pytest.approx(
        trussopt.design(trussopt.Problem(**boxes, **keys)).value, rel=2e-4
    )
