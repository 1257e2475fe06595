"""The paper's method, repaired, against interior steps: `python -m benchmarks.methods`."""

from functools import partial

import trussopt

from .harness import alone, header, row
from .problems import bracket, cantilever, lopsided

PROBLEMS = {
    "20 x 10": partial(cantilever, [20, 10]),
    "30 x 12": partial(cantilever, [30, 12]),
    "40 x 20": partial(cantilever, [40, 20]),
    "60 x 30": partial(cantilever, [60, 30]),
    "80 x 40": partial(cantilever, [80, 40]),
    "12 x 6 x 6": partial(cantilever, [12, 6, 6]),
    "16 x 8 x 8": partial(cantilever, [16, 8, 8]),
    "30 x 15, three cases": partial(cantilever, [30, 15], 3),
    "40 x 20, strength": partial(cantilever, [40, 20], 1, "strength"),
    "30 x 15, strength, three cases": partial(cantilever, [30, 15], 3, "strength"),
    "30 x 15, lopsided": partial(lopsided, [30, 15]),
    "50 x 22, lopsided": partial(lopsided, [50, 22]),
    "64 x 28, lopsided": partial(lopsided, [64, 28]),
    "30 x 15, lopsided, strength": partial(lopsided, [30, 15], "strength"),
    "50 x 22, lopsided, strength": partial(lopsided, [50, 22], "strength"),
    "17 x 8 x 7, lopsided": partial(lopsided, [17, 8, 7]),
    "20 x 9 x 8, lopsided": partial(lopsided, [20, 9, 8]),
    "17 x 8 x 7, lopsided, strength": partial(lopsided, [17, 8, 7], "strength"),
    "15 x 15 x 6 bracket": partial(bracket, [15, 6]),
}


def _best_of_three(make, solver):
    runs = []
    while len(runs) < 3 and sum(run.solver["time"] for run in runs) < 4:
        runs.append(trussopt.design(make(), solver=solver))
    assert all(run.status == "optimal" for run in runs)
    return (
        runs[0].candidates,
        sum(runs[0].solver["steps"].values()),
        min(run.solver["time"] for run in runs),
    )


if __name__ == "__main__":
    header("Problem", "Candidates", "ngtn: steps, seconds", "interior: steps, seconds", "Ratio")
    for name, make in PROBLEMS.items():
        ours, other = (alone(_best_of_three, make, solver) for solver in ("ngtn", "interior"))
        row(
            name,
            f"{ours[0]:,}",
            *(f"{steps}, {seconds:.2f}" for _, steps, seconds in (ours, other)),
            f"{ours[2] / other[2]:.2f}",
        )
