"""Every example runs from `init` to a picture, and its value is pinned."""

import json
from pathlib import Path

import pytest

from trussopt.cli.init import example_names

VALUES = {"bridge": 4947.5, "cantilever": 147.17, "tower": 386.32}


@pytest.mark.parametrize("name", example_names())
def test_example(cli, name):
    assert cli("init", name)[0] == 0
    code, _, errors = cli("design", f"{name}.toml", "--out", ".")
    assert (code, errors) == (0, "")
    assert json.loads(Path("result.json").read_text())["value"] == pytest.approx(
        VALUES[name], rel=2e-4
    )
    assert Path("layout.png").read_bytes().startswith(b"\x89PNG")
