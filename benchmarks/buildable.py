"""Buildable briefs against textbook trusses, and sizing against published records."""

import json
from pathlib import Path

import trussopt

from .harness import alone, header, row

CASES = Path(__file__).parent.parent / "tests" / "cases"


def designed(path):
    result = trussopt.design(trussopt.load_problem(path))
    assert result.status == "locally_optimal", result.warnings
    return result.value, len(result.members), result.solver["time"]


def main():
    briefs = json.loads((CASES / "built" / "expected.json").read_text())
    records = json.loads((CASES / "expected.json").read_text())
    header("Problem", "Textbook", "Theirs", "Ours", "Against theirs", "Bars", "Seconds")
    known = [(f"built/{name}", each["textbook"], each["best"]) for name, each in briefs.items()]
    known += [(name, "", value) for name, value in records.items() if name.startswith("record")]
    for name, textbook, theirs in known:
        value, bars, seconds = alone(designed, CASES / f"{name}.toml")
        ours = f"{value:.1f}" if textbook else f"{value:.7g}"
        against = f"{round(100 * (value / theirs - 1), 2) + 0.0:+.2f}%"
        row(
            name.removeprefix("built/"),
            textbook,
            f"{theirs:.7g}",
            ours,
            against,
            bars,
            f"{seconds:.0f}",
        )


if __name__ == "__main__":
    main()
