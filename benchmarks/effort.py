"""What `effort` buys, on a welded brief and a pinned one: python -m benchmarks.effort."""

import trussopt

from .harness import CASES, header, row, whole_command


def timed(brief, effort):
    keys = trussopt.load_problem(CASES / f"{brief}.toml").to_dict()
    keys["design"]["effort"] = effort
    result, seconds = whole_command(trussopt.Problem(**keys))
    return result["value"], seconds


def main():
    briefs = ("welded/roof", "built/footbridge")
    usual = {brief: timed(brief, 1) for brief in briefs}
    header("Effort", "Welded roof, value", "Time", "Pinned footbridge, value", "Time")
    for effort in (0.1, 0.3, 3, 10):
        cells = []
        for brief, (usual_value, usual_seconds) in usual.items():
            value, seconds = timed(brief, effort)
            cells += [f"{value / usual_value:.3f}", f"{seconds / usual_seconds:.2f}"]
        row(effort, *cells)


if __name__ == "__main__":
    main()
