"""What release 0.1.0 (commit 273232c) offered goes on working.

`names.json`, `flags.json` and `results/` were written by that commit, and never change.
"""

import json
from pathlib import Path

import numpy as np
import pytest
import typer

import trussopt
from trussopt.cli.commands import app

from .surface import surface

HERE = Path(__file__).parent
NAMES = json.loads((HERE / "names.json").read_text())
FLAGS = json.loads((HERE / "flags.json").read_text())


def test_every_name_and_argument_is_kept():
    now = surface()
    assert not set(NAMES) - set(now)
    for name, released in NAMES.items():
        if released is None:
            continue
        by_position = [p for p in released if p[1] != "KEYWORD_ONLY"]
        assert now[name][: len(by_position)] == by_position, name
        assert all(p in now[name] for p in released), name
        assert all(p[2] is not None for p in now[name] if p not in released), name


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_kept(command):
    now = typer.main.get_command(app).commands[command].params
    options = {p.opts[0]: p for p in now if p.param_type_name == "option"}
    for flag, (values, default) in FLAGS[command]["options"].items():
        option = options[flag]
        assert (0 if option.is_flag else option.nargs) == values, flag
        assert (option.default or None) == (default or None), flag
    required = [p.required for p in now if p.param_type_name == "argument"]
    assert required == FLAGS[command]["required"]


def holds(new, old):
    """Whether everything in `old` is in `new`, unchanged."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("path", sorted((HERE / "results").glob("*.json")), ids=lambda p: p.stem)
def test_a_released_result_opens_whole(path, tmp_path):
    opened = trussopt.load_result(path)
    opened.save(tmp_path / "again.json")
    assert holds(json.loads((tmp_path / "again.json").read_text()), json.loads(path.read_text()))
    analysed = trussopt.analyze(opened)
    assert analysed.volume == pytest.approx(opened.volume)
    if opened.displacements is not None:
        slight = 1e-9 * abs(opened.displacements).max()
        assert np.allclose(analysed.displacements, opened.displacements, atol=slight)
    assert str(len(opened.members)) in opened.summary()
    opened.plot(tmp_path / "layout.png")
    for name in ("truss.vtu", "truss.csv", "report.html"):
        opened.export(tmp_path / name)
        assert (tmp_path / name).stat().st_size
