"""Prints constraints for pip that hold each dependency at its declared minimum."""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())
    for requirement in project["project"]["dependencies"]:
        print("==".join(re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
