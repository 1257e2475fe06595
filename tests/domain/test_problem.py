"""Reading problems, and what bad ones are told."""

import numpy as np
import pytest

import trussopt
from tests.problems import cantilever, one_case, saved
from trussopt.api.problem import lay_out


def given(members, nodes=((0, 0), (0, 4), (6, 2))):
    return {"domain": None, "truss": {"nodes": nodes, "members": members}}


def holed(hole):
    return {"domain": {"box": None, "polygon": [[0, 0], [6, 0], [6, 4], [0, 4]], "holes": [hole]}}


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"design": {"volum": 1}}, 2, "design.volum: unknown key. Did you mean 'volume'?"),
        ({"design": {"volume": None}}, 2, "design.volume: a stiffness design needs"),
        ({"design": {"volume": -1}}, 2, "design.volume: -1 will not do. Write a number above 0"),
        ({"design": {"volume": True}}, 2, "Write a number"),
        ({"design": {"volume": float("nan")}}, 2, "Write a finite number"),
        ({"design": {"min_area": 2, "max_area": 1}}, 2, "min_area is above max_area"),
        ({"domain": {"spacing": 1e-5}}, 2, "domain.spacing: the grid would have 2.4e+11 nodes"),
        ({"domain": {"divisions": 3}}, 2, "exactly one of spacing, divisions"),
        ({"load_cases": one_case({"at": [7, 2], "force": [0, 1]})}, 2,
         "load_cases[0].loads[0].at: [7, 2] is outside the domain"),
        ({"load_cases": one_case({"at": [6, 2], "force": [0, 1, 0]})}, 2, "the problem is 2D"),
        ({"load_cases": one_case({"at": [0, 2], "force": [0, 1]})}, 2, "straight into a support"),
        ({"supports": [{"where": {"x": 0.5}}]}, 2, "supports[0].where: selects no node"),
        ({"supports": [{"at": [0, 0], "fix": "q"}]}, 2, "not a set of axes"),
        (given([[0, 2], [2, 0]]), 2, "truss.members[1]: repeats member 0"),
        (given([[0, 3]]), 2, "there is no node 3"),
        (given([[1, 1]]), 2, "zero length"),
        (given([[0, 1]], [[0, 0], [6, 2], [6, 2]]), 2, "truss.nodes[2]: coincides with node 1"),
        (given([[0, 1]], [[0, 0], [6, 3]]), 2, "no node at [6, 2]. The nearest is at [6, 3]"),
        ({"domain": {"box": None, "polygon": [[0, 0], [6, 4], [6, 0], [0, 4]]}}, 2,
         "domain.polygon: it crosses itself at [3, 2]"),
        (holed([[5, 1], [7, 1], [7, 3], [5, 3]]), 2, "[6, 2] is outside the domain"),
        (holed([[2, -1], [3, -1], [3, 5], [2, 5]]), 3, "cut off from every support by a hole"),
        ({"supports": [{"group": "wall"}]}, 2, "only a domain from a mesh file has groups"),
        ({"supports": [{"at": [0, 0], "normal": [0, 0]}]}, 2, "normal is zero"),
        ({"combinations": [{"factors": {"tap": 1}}]}, 2, "no load case 'tap'. Did you mean 'tip'"),
        ({"load_cases": one_case(self_weight=True)}, 2, "the material has no weight"),
        ({"design": {"objective": "strength"}}, 2, "tension_limit: a strength design needs it"),
        ({"design": {"objective": "sizing"}}, 2, "sizing needs a [truss] with members"),
        ({"design": {"max_displacement": 1}}, 2, "a stiffness design cannot keep to it"),
        ({"design": {"symmetry": "x"}, "domain": {"spacing": [2.5, 1]}}, 2, "has no mirror image"),
        ({"load_cases": cantilever()["load_cases"] * 1001}, 2, "Give 1,000 at most"),
        ({"design": {"min_area": 1}}, 3, "at min_area the volume is already"),
        ({"design": {"max_area": 1e-4}}, 3, "at max_area the volume is only"),
        ({"supports": [{"at": [0, 1]}]}, 3, "would make the whole truss rotate about [0, 1]"),
        ({"supports": [{"where": {"x": 0}, "fix": "x"}]}, 3, "slide along y"),
        ({"supports": []}, 3, "supports allow rigid motion"),
        ({"domain": {"max_length": 1}}, 3, "they form a mechanism"),
        ({"domain": {"max_length": 0.5}}, 3, "no candidate bars"),
        (given([[0, 1]]), 3, "no bar reaches the loaded node at [6, 2]"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("command", ["design", "check"])
def test_refusals(cli, tmp_path, command, change, code, words):
    status, _, errors = cli(command, saved(cantilever(**change)), "--no-plot")
    assert status == code
    assert errors.splitlines()[-1].startswith("error: problem.json: ")
    assert words in errors
    assert [file.name for file in tmp_path.iterdir()] == ["problem.json"]


def test_errors_come_together():
    with pytest.raises(trussopt.InputError) as error:
        trussopt.Problem(**cantilever(domain={"spaceing": 1}, material={"youngs_modulus": 0}))
    assert len(str(error.value).splitlines()) == 2


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("p.toml", "title = \n", "line 1"),
        ("p.json", '{"title": 1,\n}', "line 2"),
        ("p.json", "[]", "no table of keys"),
        ("p.json", '{"title": "a", "title": "b"}', "given twice"),
        ("p.toml", "", "the file is empty"),
        ("p.toml", "title = 'a'", "load_cases: this key is missing"),
        ("p.json", "// mine\n{}", "Remove the comment"),
    ],
)
def test_broken_files(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(trussopt.InputError, match=words):
        trussopt.load_problem(tmp_path / name)


def test_numpy_values_are_welcome():
    keys = cantilever(domain={"box": np.array([6, 4]), "spacing": np.float32(1)})
    assert trussopt.Problem(**keys).to_dict() == trussopt.Problem(**cantilever()).to_dict()


def test_line_loads_go_by_tributary_length():
    loads = one_case({"along": [[0.5, 4], [3, 4]], "per_length": [0, -2]})
    structure = lay_out(trussopt.Problem(**cantilever(load_cases=loads)))[0]
    shares = zip(structure.points[:, 0], structure.scenarios.loads[0, :, 1], strict=True)
    assert {x: share for x, share in shares if share} == {0.5: -0.5, 1: -1.5, 2: -2, 3: -1}


def test_slips_are_warned_of():
    loads = one_case(*({"at": [x, 2], "force": [0, f]} for x, f in [(6, 1), (0, 1), (3, 0)]))
    problem = trussopt.Problem(**cantilever(domain={"spacing": [2, 1.5]}, load_cases=loads))
    spacing, supported, zero = trussopt.check(problem).warnings
    assert "does not divide the size 4 along y" in spacing
    assert "loads[1]: this load goes straight into a support" in supported
    assert "loads[2]: this load is zero" in zero


def test_errors_name_their_lines(tmp_path):
    (tmp_path / "p.toml").write_text(
        "[domain]\nbox = [2, 1]\nspaceing = 1\n\n[[load_cases]]\nloads = [\n"
        "  { at = [2, 1], force = [0, -1] },\n  { at = [2, 0], forse = [0, -1] },\n]\n"
    )
    with pytest.raises(trussopt.InputError) as error:
        trussopt.load_problem(tmp_path / "p.toml")
    first, second = str(error.value).splitlines()
    assert first.endswith("line 3: domain.spaceing: unknown key. Did you mean 'spacing'?")
    assert "line 8: load_cases[0].loads[1].forse: unknown key. Did you mean 'force'?" in second


def test_the_errors_of_all_places_come_together():
    supports = [{"where": {"x": 0.5}}, {"where": {"y": 9}}]
    with pytest.raises(trussopt.InputError) as error:
        trussopt.check(trussopt.Problem(**cantilever(supports=supports)))
    assert str(error.value).count("selects no node") == 2


def test_a_file_over_the_limit(tmp_path):
    with (tmp_path / "p.toml").open("wb") as file:
        file.truncate(101_000_000)
    with pytest.raises(trussopt.InputError, match="the limit is 100 MB"):
        trussopt.load_problem(tmp_path / "p.toml")
