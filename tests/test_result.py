"""Saving, loading and drawing results."""

import json
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from matplotlib.colors import to_hex

import trussopt
from trussopt.plots.figure import COMPRESSION, TENSION
from trussopt.result_file import to_keys

from .problems import CASES, cantilever, one_case, solve

TITLE = r"$5 & <b>\frac$"


@pytest.fixture(scope="module")
def result():
    cases = [*cantilever()["load_cases"], *one_case({"at": [6, 4], "force": [1, 0]}, name='a "<b>')]
    return solve(cantilever(title=TITLE, load_cases=cases))


def test_round_trip(result, tmp_path):
    result.save(tmp_path / "r.json")
    assert to_keys(trussopt.load_result(tmp_path / "r.json")) == to_keys(result)


def test_a_result_of_format_1_opens_whole():
    stored = json.loads((CASES / "result-format-1.json").read_text())
    keys = to_keys(trussopt.load_result(CASES / "result-format-1.json"))
    assert {key: keys[key] for key in stored if key != "problem"} | {"problem": 0} == stored | {
        "problem": 0
    }
    assert keys["problem"] == trussopt.Problem(**stored["problem"]).to_dict()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "newer format 2"),
        ({"areas": [1.0]}, "areas: its size does not match"),
        ({"nodes": "x"}, "nodes: it is not a table of numbers"),
        ({"value": None}, "value: the value is of the wrong kind"),
    ],
)
def test_damaged_results(result, tmp_path, change, words):
    (tmp_path / "r.json").write_text(json.dumps(to_keys(result) | change))
    with pytest.raises(trussopt.InputError, match=words):
        trussopt.load_result(tmp_path / "r.json")


def test_vtu(result, tmp_path, capsys):
    result.export(tmp_path / "t.vtu")
    mesh = meshio.read(tmp_path / "t.vtu")
    assert np.array_equal(mesh.cells_dict["line"], result.members)
    assert np.array_equal(mesh.cell_data["area"][0], result.areas)
    assert np.array_equal(mesh.cell_data["stress_a_b"][0], result.forces[1] / result.areas)
    assert np.array_equal(mesh.point_data["displacement_tip"][:, :2], result.displacements[0])
    assert capsys.readouterr() == ("", "")


def test_picture_shows_the_truss(result):
    figure = result.plot()
    assert [axes.get_title("left") for axes in figure.axes] == result.cases
    assert figure.axes[0].get_aspect() == 1
    bars = max(figure.axes[0].collections, key=lambda lines: len(lines.get_paths()))
    order = np.argsort(bars.get_linewidths())
    assert len(order) == len(result.members)
    widths, areas = np.array(bars.get_linewidths())[order], np.sort(result.areas)
    assert widths[-5:] / widths[-1] == pytest.approx(areas[-5:] / areas[-1])
    at_wall = [
        (ends[:, 1].mean(), to_hex(colour).upper())
        for ends, colour in zip(bars.get_segments(), bars.get_colors(), strict=True)
        if ends[0, 0] == 0
    ]
    assert (max(at_wall)[1], min(at_wall)[1]) == (TENSION, COMPRESSION)


def test_titles_stay_text(result, tmp_path):
    figure = result.plot(tmp_path / "p.svg", deformed=True, history=True)
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")
    assert figure.get_suptitle().startswith(TITLE)


def test_bad_picture_requests(result, tmp_path):
    with pytest.raises(trussopt.InputError, match="not a picture format"):
        result.plot(tmp_path / "p.doc")
    with pytest.raises(trussopt.InputError, match="Did you mean 'tip'"):
        result.plot(cases=["tips"])
