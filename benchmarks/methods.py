"""The paper's method, repaired, against interior steps: `python -m benchmarks.methods`."""

import trussopt

from .harness import alone, header, row
from .problems import cantilever

PROBLEMS = {
    "20 x 10": ([20, 10],),
    "30 x 12": ([30, 12],),
    "40 x 20": ([40, 20],),
    "60 x 30": ([60, 30],),
    "80 x 40": ([80, 40],),
    "12 x 6 x 6": ([12, 6, 6],),
    "16 x 8 x 8": ([16, 8, 8],),
    "30 x 15, three cases": ([30, 15], 3),
    "40 x 20, strength": ([40, 20], 1, "strength"),
}


def _best_of_three(arguments, solver):
    runs = []
    while len(runs) < 3 and sum(run.solver["time"] for run in runs) < 4:
        runs.append(trussopt.design(cantilever(*arguments), solver=solver))
    assert all(run.status == "optimal" for run in runs)
    return (
        runs[0].candidates,
        sum(runs[0].solver["steps"].values()),
        min(run.solver["time"] for run in runs),
    )


if __name__ == "__main__":
    header("Problem", "Candidates", "ngtn: steps, seconds", "interior: steps, seconds", "Ratio")
    for name, arguments in PROBLEMS.items():
        ours, other = (alone(_best_of_three, arguments, solver) for solver in ("ngtn", "interior"))
        row(
            name,
            f"{ours[0]:,}",
            *(f"{steps}, {seconds:.2f}" for _, steps, seconds in (ours, other)),
            f"{ours[2] / other[2]:.2f}",
        )
