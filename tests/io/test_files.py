"""Problem files, spreadsheets and drawings as people save them."""

import json
from pathlib import Path

import ezdxf
import meshio
import numpy as np
import pytest

import trussopt
from ground_structures import Box
from tests.problems import CASES, EXAMPLES, EXPECTED, cantilever, case, saved

NODES = "id,x,y\n1,0,0\n2,0,3\n3,4.5,0\n"
MEMBERS = "id,start,end,area\n1,1,3,2.5\n2,2,3,1\n"
SUPPORTS = "node,fix\n1,xy\n2,xy\n"
LOADS = "case,node,fx,fy\nWind é,3,0,-1500.5\n"
FILES = {"nodes": NODES, "members": MEMBERS, "supports": SUPPORTS, "loads": LOADS}
FROM_CSV = {
    "truss": {"nodes": "nodes.csv", "members": "members.csv"},
    "material": {"youngs_modulus": 1},
    "supports": "supports.csv",
    "load_cases": "loads.csv",
}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def analysed(edit=str, encoding="utf-8", keys=FROM_CSV, **files):
    for name, text in (FILES | files).items():
        Path(f"{name}.csv").write_bytes(edit(text).encode(encoding))
    return trussopt.analyze(trussopt.load_problem(saved(keys)))


def is_the_bracket(result):
    return result.forces[0] == pytest.approx([-1500.5 * 1.5, 1500.5 * np.hypot(1, 1.5)])


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    result = analysed(lambda text: text.replace("\n", line_end), encoding)
    assert is_the_bracket(result) and result.cases == ["Wind é"]
    assert bool(result.warnings) == (encoding == "cp1252")
    clean = trussopt.load_problem(EXAMPLES / "bridge.toml")
    texts = {
        "p.toml": (EXAMPLES / "bridge.toml").read_text(),
        "p.json": json.dumps(clean.to_dict(), indent=1),
    }
    for name, text in texts.items():
        Path(name).write_bytes(text.replace("\n", line_end).encode(encoding))
        assert trussopt.load_problem(name) == clean


EDITS = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "a separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "capitals": str.upper,
    "spaces": lambda text: text.replace(",", " , "),
    "a title": lambda text: "My bridge, version 2\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "quotes": lambda text: "\n".join(
        '"' + line.replace(",", '","') + '"' for line in text.splitlines()
    ),
    "grouped thousands": lambda text: text.replace("-1500.5", '"-1,500.50"'),
    "a typed minus": lambda text: text.replace("-", "\N{MINUS SIGN}"),
}


@pytest.mark.parametrize("name", EDITS)
def test_as_spreadsheets_save_them(name):
    assert is_the_bracket(analysed(EDITS[name]))


@pytest.mark.parametrize("ids", [(0, 1, 2), (30, 10, 20), ("A", "B", "tip")])
def test_ids(ids):
    a, b, c = ids
    result = analysed(
        nodes=f"Node,X,Y\n{a},0,0\n{b},0,3\n{c},4.5,0",
        members=f"From,To,Area\n{a},{c},1\n{b},{c},1",
        supports=f"node,ux,uy\n{a},1,1\n{b},yes,yes\n{c},0,0",
        loads=f"node,Fx,Fy\n{c},,-1500.5",
    )
    assert is_the_bracket(result)
    assert result.node_ids == list(map(str, ids))


def test_a_total_is_no_node_and_ids_may_have_exponents():
    result = analysed(nodes=NODES + "Total,4.5,3\n", supports="node\n1.00E+00\n2E+00")
    assert is_the_bracket(result) and len(result.nodes) == 3
    assert "line 5: this total is not read" in result.warnings[0]


@pytest.mark.parametrize("name", ["box.stl", "box.vtk", "box.msh", "box.dxf"])
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8-sig", " \r\n"), ("utf-16", "\r")])
def test_meshes_and_drawings_as_editors_save_them(name, encoding, line_end):
    facets = Box([6, 4, 1]).facets().reshape(-1, 3)
    mesh = meshio.Mesh(facets, [("triangle", np.arange(len(facets)).reshape(-1, 3))])
    domain = {"box": None, "mesh": name}
    if name.endswith("dxf"):
        document, domain["extrude"] = ezdxf.new(), 1
        document.modelspace().add_lwpolyline([[0, 0], [6, 0], [6, 4], [0, 4]], close=True)
        document.saveas(name)
    else:
        meshio.write(name, mesh, "gmsh22" if name.endswith("msh") else None, binary=False)
    Path(name).write_bytes(
        (Path(name).read_text() + "\n\n").replace("\n", line_end).encode(encoding)
    )
    loads = [{"loads": [{"at": [6, 2, 1], "force": [0, -1, 0]}]}]
    assert (
        len(trussopt.check(trussopt.Problem(**cantilever(domain=domain, load_cases=loads))).nodes)
        == 70
    )


def test_units_in_headings():
    keys = FROM_CSV | {"units": {"length": "m", "force": "N"}}
    nodes, loads = (
        "id,x [mm],y (mm)\n1,0,0\n2,0,3000\n3,4500,0",
        "node,fx [kN],fy [kN]\n3,0,-1.5005",
    )
    result = analysed(keys=keys, nodes=nodes, loads=loads)
    assert is_the_bracket(result) and result.lengths[0] == 4.5


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"members": MEMBERS + "3,1,7,1\n"}, "members.csv: line 4: there is no node 7"),
        ({"members": MEMBERS + "3,3,1,1\n"}, "members.csv: line 4: repeats member 1"),
        ({"nodes": NODES + "4,0,3\n"}, "nodes.csv: line 5: coincides with node 2"),
        ({"nodes": NODES + "3,1,1\n"}, "'3' is used twice"),
        ({"nodes": NODES.replace("4.5", "four")}, "nodes.csv: line 4: x: 'four' is not a number"),
        ({"nodes": NODES.replace("4.5", "4,5")}, "more cells than the header"),
        ({"supports": "node,fix\n#DIV/0!,xy\n2,xy"}, "line 2: node: there is no node #DIV/0!"),
        ({"supports": "node,fix\n1,\n2,xy"}, "line 2: fix: the cell is empty"),
        ({"supports": "node,fix\n,xy\n2,xy"}, "line 2: it names no node"),
        ({"nodes": "1,0,0\n2,0,3\n"}, "no line names the columns x, y"),
        ({"loads": 'node,fx,fy\n3,0,"-1,500"'}, "is ambiguous"),
        ({"loads": "node;fx;fy\n3;0;-1.500"}, "is ambiguous"),
    ],
)
def test_refusals(files, words):
    with pytest.raises(trussopt.InputError, match=words):
        analysed(**files)


@pytest.mark.parametrize("name", ["lines.dxf", "lines.vtu"])
def test_a_ground_structure_from_lines(name):
    keys = case("stiffness-ten-bar")
    nodes, members = np.array(keys["truss"]["nodes"]), np.array(keys["truss"]["members"])
    document = ezdxf.new()
    for start, end in nodes[members]:
        document.modelspace().add_line(start, end)
    document.saveas("lines.dxf")
    meshio.write("lines.vtu", meshio.Mesh(np.pad(nodes, [(0, 0), (0, 1)]), [("line", members)]))
    result = trussopt.design(trussopt.load_problem(saved(keys | {"truss": {"mesh": name}})))
    assert result.value == pytest.approx(EXPECTED["stiffness-ten-bar"], rel=2e-4)


def test_a_domain_from_closed_polylines():
    clean = trussopt.load_problem(CASES / "strength-l-bracket.toml")
    document = ezdxf.new()
    for ring in [*clean.domain.holes, clean.domain.polygon]:
        document.modelspace().add_lwpolyline(ring, close=True)
    document.modelspace().add_text("bracket")
    document.saveas("l.dxf")
    problem = trussopt.load_problem(
        saved(clean.to_dict() | {"domain": {"polygon": "l.dxf", "spacing": 1}})
    )
    assert problem.domain == clean.domain
    assert "these are not read: 1 TEXT" in trussopt.check(problem).warnings[0]


def test_files_are_found_beside_the_problem():
    Path("deep").mkdir()
    Path("deep/loads.csv").write_text("x,y,fx,fy\n6,2,0,-1")
    problem = trussopt.load_problem(saved(cantilever(load_cases="loads.csv"), "deep/p.json"))
    assert problem.load_cases[0].loads[0].force == [0, -1]
