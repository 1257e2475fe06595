"""The output folder never mixes two runs, or holds half of one."""

import os
from pathlib import Path

import meshio
import numpy as np
import pytest

import trussopt
from tests.problems import CASES, cantilever, saved
from trussopt.base import files


def test_an_earlier_runs_files_are_removed_or_named(cli):
    assert (
        cli("design", saved(cantilever()), "--out", "out", "--export", "dxf,inp", "--no-plot")[0]
        == 0
    )
    Path("out/truss.inp").write_text("edited by hand")
    Path("out/notes.txt").write_text("mine")
    code, _, errors = cli("design", "problem.json", "--out", "out", "--no-plot")
    assert code == 0
    assert sorted(os.listdir("out")) == ["notes.txt", "result.json", "truss.inp", "truss.vtu"]
    assert errors.endswith("may show another truss: truss.inp.\n")


def test_every_target_is_checked_before_any_is_replaced(cli):
    cli("design", saved(cantilever()), "--out", ".", "--no-plot")
    Path("a.csv").write_text("old")
    Path("a-nodes.csv").mkdir()
    code, _, errors = cli("export", ".", "a.csv")
    assert (code, Path("a.csv").read_text()) == (2, "old")
    assert "it is a folder" in errors


def test_a_killed_runs_folder_is_cleared_and_a_living_ones_is_not(cli):
    dead, living = (Path(f".trussopt-{files._host()}-{n}-0") for n in (999_999_999, os.getpid()))
    for folder in (dead, living):
        folder.mkdir()
    cli("design", saved(cantilever()), "--out", ".", "--no-plot")
    assert (dead.exists(), living.exists()) == (os.name != "posix", True)


def test_a_solid_far_from_the_origin(tmp_path):
    result = trussopt.analyze(trussopt.load_problem(CASES / "faults" / "survey-coordinates.toml"))
    assert "offset [500000, 5000000, 0]" in result.export(tmp_path / "t.obj")[0]
    assert np.ptp(meshio.read(tmp_path / "t.obj").points, axis=0) == pytest.approx(
        [8, 3, 0], abs=0.1
    )


def test_characters_that_the_font_lacks(cli):
    assert "font lacks 桁架" in cli("design", saved(cantilever(title="桁架 é")))[2]
