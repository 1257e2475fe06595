"""DXF files as CAD programs save them."""

import ezdxf
import numpy as np
import pytest
import shapely

import trussopt
from tests.problems import CASES, cantilever, case, changed, solve
from trussopt.domain.problem.units import DXF_UNITS

FAULTS = CASES / "faults"
PLATE = [(0, 0), (6, 0), (6, 4), (0, 4)]
WINDOW = [(2, 1), (4, 1), (4, 3), (2, 3)]


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return ezdxf.new(setup=True).modelspace()


def lines(space, corners, **attributes):
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        space.add_line(start, end, dxfattribs=attributes)


def read(sheet, **keys):
    sheet.doc.saveas("part.dxf")
    return trussopt.Problem(**cantilever(domain={"box": None, "polygon": "part.dxf", **keys}))


def area(problem):
    return shapely.Polygon(problem.domain.polygon, problem.domain.holes).area


@pytest.mark.parametrize(
    ("name", "volume"),
    [("reference", 1206.68), ("loose-lines-hole", 1206.68), ("loose-window", 2760.18)],
)
def test_loose_lines_make_loops(name, volume):
    result = trussopt.design(trussopt.load_problem(FAULTS / f"dxf-{name}.toml"))
    assert result.value == pytest.approx(volume, abs=0.01)


def test_arcs_ellipses_and_splines_chain_in_any_order(sheet):
    sheet.add_arc((6, 2), 2, -90, 90)
    sheet.add_line((0, 4), (6, 4))
    sheet.add_ellipse((0, 2), (0, 2), 0.5, 0, np.pi)
    sheet.add_open_spline([(6, 0), (4, -1), (2, -1), (0, 0)])
    assert area(read(sheet)) == pytest.approx(24 + 2 * np.pi + np.pi + 3, rel=0.01)


def test_blocks_are_expanded_and_mirrored_and_repeated(sheet):
    sheet.doc.blocks.new("hole").add_lwpolyline([(0, 0), (1, 0), (1, 1), (0, 1)], close=True)
    part = sheet.doc.blocks.new("part")
    lines(part, PLATE)
    part.add_blockref("hole", (1, 1)).grid(size=(1, 2), spacing=(0, 3))
    sheet.add_blockref("part", (6, 0), dxfattribs={"xscale": -1, "layer": "steel"})
    assert area(read(sheet, layer="STEEL")) == pytest.approx(22)


def test_what_is_drawn_twice_is_merged(sheet):
    for _ in range(2):
        lines(sheet, PLATE)
        sheet.add_lwpolyline(WINDOW, close=True)
    sheet.add_line((5, 0), (1, 0))
    lines(sheet, WINDOW)
    problem = read(sheet)
    assert (area(problem), len(problem.domain.holes), len(problem.domain.polygon)) == (20, 1, 4)


def test_what_cannot_be_seen_is_left_out(sheet):
    lines(sheet, PLATE)
    sheet.doc.layers.add("frozen").freeze()
    sheet.doc.layers.add("off").off()
    for attributes in (
        {"layer": "frozen"},
        {"layer": "off"},
        {"invisible": 1},
        {"linetype": "CENTER"},
    ):
        lines(sheet, WINDOW, **attributes)
    sheet.add_text("plate")
    sheet.add_line((-1, 2), (7, 2))
    problem = read(sheet)
    assert area(problem) == 24
    assert "1 open line not read" in problem._source.warnings[-1]
    assert area(read(sheet, layer=["0", "off"])) == 20


def test_corners_that_overshoot_or_nearly_meet(sheet):
    for start, end in [
        ((-0.1, 0), (6, 0)),
        ((6, 0.0001), (6, 4)),
        ((6, 4), (0, 4)),
        ((0, 4), (0, -0.1)),
    ]:
        sheet.add_line(start, end)
    assert area(read(sheet)) == pytest.approx(24, abs=1e-3)


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda s: s.add_lwpolyline([*WINDOW, (2, 1.3)]), r"ends at \[2, 1.*no closed loop"),
        (
            lambda s: s.add_lwpolyline([(-1, -1), (7, -1), (7, 5), (-1, 5), (-1, -0.5)]),
            "no closed loop",
        ),
        (lambda s: s.add_line((3, 0), (3, 4)), r"branch at \[3, "),
        (lambda s: s.add_3dface(WINDOW), "3DFACE on the layer '0'"),
        (
            lambda s: (lines(s, [(-9, -9), (20, -9), (20, 9), (-9, 9)]), s.add_circle((1, 1), 0.3)),
            "frame",
        ),
    ],
)
def test_what_could_change_the_answer_is_refused(sheet, draw, words):
    lines(sheet, PLATE)
    draw(sheet)
    with pytest.raises(trussopt.InputError, match=words):
        read(sheet)


@pytest.mark.parametrize("code", range(1, 25))
def test_every_unit_is_known(sheet, code):
    lines(sheet, PLATE)
    sheet.doc.header["$INSUNITS"] = code
    sheet.doc.saveas("part.dxf")
    keys = cantilever(
        domain={"box": None, "polygon": "part.dxf"}, units={"length": "m", "force": "N"}
    )
    warnings = trussopt.Problem(**keys)._source.warnings
    assert [f"says it is in {DXF_UNITS[code - 1]}," in text for text in warnings] == [True] * (
        code != 6
    )


def test_a_line_is_split_where_another_ends_on_it():
    result = trussopt.analyze(trussopt.load_problem(FAULTS / "dxf-chord-past-joint.toml"))
    assert "split there" in result.warnings[0]
    chord = ~result.nodes[result.members][:, :, 1].any(axis=1)
    assert sorted(result.forces[0, chord]) == pytest.approx([3.74, 20.27], abs=0.005)


def test_a_tiny_gap_is_closed():
    result = trussopt.analyze(trussopt.load_problem(FAULTS / "dxf-small-gap.toml"))
    assert "are joined there" in result.warnings[0]
    post = (result.nodes[result.members][:, :, 0] == 3000).all(axis=1)
    assert result.forces[0, post] == pytest.approx([10000])


@pytest.mark.parametrize("name", ["strength-joint-cost", "stiffness-3d"])
def test_our_own_drawing_reads_back(name, tmp_path):
    result = solve(keys := case(name))
    result.export(tmp_path / "t.dxf")
    truss = trussopt.Problem(
        **changed(keys, domain=None, truss={"mesh": str(tmp_path / "t.dxf")})
    ).truss
    assert np.array(truss.nodes)[truss.members] == pytest.approx(result.nodes[result.members])
    assert truss.areas == pytest.approx(result.areas)
