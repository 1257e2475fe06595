"""The paper's tables, its extensions and Hock-Schittkowski: `python -m benchmarks.paper [PART]`."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context

from trussopt.ngtn import Settings

from . import hock_schittkowski as hs
from . import hs100, paper_trusses
from .harness import alone, header, row

FALLBACKS = ("gradient", "conjugate_gradient", "trust_region")


def trusses():
    columns = "IT, TER1, TER2"
    header(
        "truss",
        "n_v",
        f"paper: {columns}",
        f"printed: {columns}",
        "gap",
        f"ngtn: {columns}",
        "gap",
        f"interior: {columns}",
        "gap",
    )
    for name, given in paper_trusses.TRUSSES.items():
        cells = []
        for algorithm in ("paper", "ngtn", "interior"):
            solution, gap = paper_trusses.attempt(
                name, Settings(algorithm=algorithm, max_iterations=200)
            )
            last = solution.history[-1]
            cells += [_tests(solution.iterations, last.violation, last.stationarity), f"{gap:.2g}"]
        row(name, len(solution.x), _tests(*given.printed), *cells)


def _tests(iterations, first, second):
    return f"{iterations}, {first:.1e}, {second:.1e}"


def extensions():
    header("printed algorithm with", *paper_trusses.TRUSSES)
    for fallback in FALLBACKS:
        settings = Settings(algorithm="paper", fallback=fallback, max_iterations=200)
        row(
            fallback,
            *(paper_trusses.attempt(n, settings)[0].iterations for n in paper_trusses.TRUSSES),
        )


def large():
    header(
        "HS-100",
        "start",
        "variables",
        "a copy",
        "ngtn: IT, seconds",
        "interior: IT, seconds",
        "Ipopt: IT, seconds",
    )
    for chain, scattered, copies in product((False, True), (False, True), (1000, 3000, 10_000)):
        size = copies, chain, scattered
        runs = [alone(hs100.with_ours, *size, algorithm) for algorithm in ("ngtn", "interior")]
        if copies <= 3000 or not scattered:  # beyond that, Ipopt takes minutes
            runs.append(alone(hs100.with_ipopt, *size))
        value = runs[1][0]
        cells = [
            f"{steps}, {seconds:.1f}" if abs(own / value - 1) < 1e-6 else f"Not in {steps}"
            for own, steps, seconds in runs
        ]
        kind, start = "Chain" if chain else "Copies", "Scattered" if scattered else "Standard"
        row(
            kind,
            start,
            f"{7 * copies:,}",
            f"{value / copies:.7f}",
            *cells,
            *["Not run"] * (3 - len(cells)),
        )


def _attempts(name):
    reference = hs.ipopt_value(name)
    run = partial(hs.attempt, name, reference=reference)
    found = {"trust_region": run(Settings(fallback="trust_region", max_iterations=300))}
    # A run that never fell back is the same whichever fallback is chosen.
    same = not {"trust_region", "restoration"} & set(found["trust_region"][2].steps)
    for other in FALLBACKS[:2]:
        found[other] = (
            found["trust_region"] if same else run(Settings(fallback=other, max_iterations=300))
        )
    found["ngtn"] = run(Settings(algorithm="ngtn", max_iterations=300))
    return reference, found


def hock_schittkowski():
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        results = dict(zip(hs.names(), pool.map(_attempts, hs.names()), strict=True))
    judged = [found for reference, found in results.values() if reference < float("inf")]
    header(
        "interior with; or ngtn",
        f"as good as Ipopt, of the {len(judged)} that it ends feasible",
        "iterations",
    )
    for fallback in (*FALLBACKS, "ngtn"):
        runs = [found[fallback] for found in judged]
        row(fallback, sum(run[0] for run in runs), sum(run[2].iterations for run in runs))
    header("not as good, or not judged", "interior", "status", "Ipopt")
    for name, (reference, found) in results.items():
        good, value, solution = found["trust_region"]
        if not good:
            row(name, f"{value:.7g}", solution.status.value, f"{reference:.7g}")


PARTS = {"trusses": trusses, "extensions": extensions, "large": large, "hs": hock_schittkowski}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default: all)")
    for part in parser.parse_args().parts or PARTS:
        PARTS[part]()
