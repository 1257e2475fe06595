"""Saving, scenarios and drawing results."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex

import trussopt
from tests.problems import cantilever, one_case, solve
from trussopt.post.plots.figure import COMPRESSION, TENSION

TITLE = r"$5 & <b>\frac$"


@pytest.fixture(scope="module")
def result():
    cases = [*cantilever()["load_cases"], *one_case({"at": [6, 4], "force": [1, 0]}, name='a "<b>')]
    return solve(cantilever(title=TITLE, load_cases=cases))


def stored(result, path):
    result.save(path)
    return json.loads(path.read_text())


def test_round_trip(result, tmp_path):
    first = stored(result, tmp_path / "r.json")
    assert stored(trussopt.load_result(tmp_path / "r.json"), tmp_path / "again.json") == first
    assert np.array_equal(first["forces"], result.forces)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "newer format 2"),
        ({"areas": [1.0]}, "areas: its size does not match"),
        ({"nodes": "x"}, "nodes: it is not a table of numbers"),
        ({"stability": {"mechanisms": 1}}, "stability: the value is of the wrong kind"),
        ({"rollers": [999], "normals": [[0, 1]]}, "rollers: one names something that does not"),
        ({"value": None}, "value: the value is of the wrong kind"),
    ],
)
def test_damaged_results(result, tmp_path, change, words):
    (tmp_path / "r.json").write_text(json.dumps(stored(result, tmp_path / "r.json") | change))
    with pytest.raises(trussopt.InputError, match=words):
        trussopt.load_result(tmp_path / "r.json")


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
    with pytest.raises(trussopt.InputError, match="not simplified"):
        result.plot(kind="simplification")
