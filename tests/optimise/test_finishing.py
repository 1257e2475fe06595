"""Bracing, and sections from a catalogue."""

import csv
from pathlib import Path

import numpy as np
import pytest

import trussopt
from tests.problems import case, changed, example, one_case, saved, solve, strong
from tests.reference.audit import audit
from tests.reference.layout import on_nodes

BRACE = {"brace": True}


@pytest.mark.parametrize(
    "keys",
    [
        example("bridge", design=BRACE),
        case("strength-l-bracket", design=BRACE),
        case("stiffness-3d", design=BRACE, material={"youngs_modulus": 1e6}),
        case("strength-half-wheel", design=BRACE | {"symmetry": "x"}),
    ],
    ids=["bridge", "L-bracket", "3D", "symmetric"],
)
def test_bracing_leaves_no_mechanism(keys):
    result = solve(keys)
    layout = on_nodes(keys, result.nodes, result.members)
    matrix = (layout.free @ layout.equilibrium()).toarray()
    assert np.linalg.matrix_rank(matrix, 1e-7) == len(matrix)
    assert result.stability.mechanisms == 0
    assert result.status == "adjusted"
    braces = result.bracing.members
    assert result.bracing.volume == pytest.approx(result.areas[braces] @ result.lengths[braces])
    assert result.bracing.increase == pytest.approx(
        result.value / result.optimum.value - 1, abs=1e-6
    )
    assert result.bracing.increase < 0.3
    audit(result, keys)


def test_bracing_that_cannot_hold_says_so():
    loads = one_case({"at": [0, 1], "force": [-1, 0]}, {"at": [4, 1], "force": [1, 0]})
    result = solve(strong(supports=[], load_cases=loads, design=BRACE))
    assert "can hold 3 mechanisms. Add supports." in result.warnings[0]


def test_catalogue_sections_pass_and_are_listed(cli):
    keys = example("footbridge-layout", simplify=None)
    code, out, _ = cli("design", saved(keys), "--out", ".", "--no-plot")
    assert code == 0
    assert "no building-code check" in out
    result = trussopt.load_result("result.json")
    audit(result, keys)
    outer, wall = np.array([(s.diameter, s.wall) for s in result.sections]).T
    inner = outer - 2 * wall
    assert result.areas == pytest.approx(np.pi / 4 * (outer**2 - inner**2))
    euler = np.pi**3 / 64 * (outer**4 - inner**4) * 210e6 / result.lengths**2
    assert (-result.forces <= euler).all()
    assert result.stability.euler == pytest.approx(
        np.maximum(-result.forces.min(axis=0), 0) / euler
    )
    rows = list(csv.DictReader(Path("truss-cutting-list.csv").read_text().splitlines()))
    total = sum(float(row["length [m]"]) * int(row["quantity"]) for row in rows)
    assert total == pytest.approx(result.lengths.sum(), rel=1e-4)
    assert sum(float(row["total mass [kg]"]) for row in rows) == pytest.approx(
        result.mass, rel=1e-3
    )


def test_a_catalogue_of_ones_own(cli):
    Path("stock.csv").write_text("Name;Area;I\nflat;1,5;0,001\nbox;2;50\nhuge;40;90\n")
    keys = strong(2, 4, sections={"catalogue": "stock.csv"})
    result = trussopt.design(trussopt.load_problem(saved(keys)))
    chosen = {
        section.name: force
        for section, force in zip(result.sections, result.forces[0], strict=True)
    }
    assert chosen == pytest.approx({"flat": np.sqrt(0.5), "box": -np.sqrt(0.5)})
    code, _, errors = cli("design", saved(changed(keys, material={"youngs_modulus": 1e-3})))
    assert code == 5
    assert "Allow larger sections" in errors
