"""NGTN against interior steps, and warm starts against cold: `python -m benchmarks.methods`."""

from copy import copy
from functools import partial
from itertools import product

import trussopt
from trussopt.api.problem import lay_out

from .harness import alone, header, row, run_tables
from .problems import bracket, cantilever, lopsided

PROBLEMS = {
    "20 x 10": partial(cantilever, [20, 10]),
    "30 x 12": partial(cantilever, [30, 12]),
    "40 x 20": partial(cantilever, [40, 20]),
    "60 x 30": partial(cantilever, [60, 30]),
    "80 x 40": partial(cantilever, [80, 40]),
    "120 x 60": partial(cantilever, [120, 60]),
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


# A first problem, and others that differ from it a little, each started from its answer.
CHANGES = {
    "a load doubled": {"force": lambda force: [2 * part for part in force]},
    "a load turned": {"force": lambda force: [force[0] + 0.3, *force[1:]]},
    "a load moved": {"at": lambda at: [*at[:-1], at[-1] + 1]},
}
WARM = ["30 x 15, lopsided", "50 x 22, lopsided, strength", "17 x 8 x 7, lopsided"]


def _by_turns(*runs):
    """The steps and the least time of each, over up to five rounds."""
    rounds = []
    while len(rounds) < 5 and sum(each.solver["time"] for done in rounds for each in done) < 10:
        rounds.append([run() for run in runs])
    assert all(each.status == "optimal" for each in rounds[0])
    return [
        (sum(own[0].solver["steps"].values()), min(each.solver["time"] for each in own))
        for own in zip(*rounds, strict=True)
    ]


def _methods(make):
    problem = make()
    runs = (partial(trussopt.design, problem, solver=name) for name in ("ngtn", "interior"))
    return lay_out(problem)[0].candidates.count, _by_turns(*runs)


def _warm(make, change):
    first, keys = trussopt.WarmStart(), make().to_dict()
    trussopt.design(make(), warm_start=first)
    load = keys["load_cases"][0]["loads"][0]
    load |= {key: changed(load[key]) for key, changed in CHANGES[change].items()}
    problem = trussopt.Problem(**keys)
    return _by_turns(
        lambda: trussopt.design(problem, warm_start=copy(first)),
        lambda: trussopt.design(problem),
    )


def _cells(ours, other):
    return *(f"{steps}, {time:.2f}" for steps, time in (ours, other)), f"{ours[1] / other[1]:.2f}"


def methods():
    header("Problem", "Candidates", "`ngtn`: steps, seconds", "Interior: steps, seconds", "Ratio")
    for name, make in PROBLEMS.items():
        candidates, runs = alone(_methods, make)
        row(name, f"{candidates:,}", *_cells(*runs))


def warm():
    header("Problem", "Change", "Warm: steps, seconds", "Cold: steps, seconds", "Ratio")
    for name, change in product(WARM, CHANGES):
        row(name, change, *_cells(*alone(_warm, PROBLEMS[name], change)))


if __name__ == "__main__":
    run_tables(methods=methods, warm=warm)
