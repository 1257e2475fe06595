"""The paper's tables, its extensions and Hock-Schittkowski: `python -m benchmarks.paper [PART]`."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from trussopt.ngtn import Settings

from . import hock_schittkowski as hs
from . import hs100, paper_trusses
from .harness import alone, header, peak_megabytes, row

FALLBACKS = ("gradient", "conjugate_gradient", "trust_region")


def trusses():
    columns = "IT, TER1, TER2"
    header(
        "truss",
        "n_v",
        f"paper: {columns}",
        f"printed: {columns}",
        "gap",
        f"default: {columns}",
        "gap",
    )
    for name, given in paper_trusses.TRUSSES.items():
        cells = []
        for algorithm in ("paper", "default"):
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


def _measured(copies, chain):
    return *hs100.with_ngtn(copies, chain), peak_megabytes()


def large():
    header(
        "HS-100",
        "variables",
        "a copy",
        "IT, TER1, TER2",
        "seconds",
        "peak MB",
        "Ipopt: a copy, IT, seconds",
    )
    for chain in (False, True):
        for copies in (1000, 3000, 10_000):
            value, *tests, seconds, memory = alone(_measured, copies, chain)
            theirs, steps, their_seconds = alone(hs100.with_ipopt, copies, chain)
            row(
                "chain" if chain else "copies",
                f"{7 * copies:,}",
                f"{value / copies:.7f}",
                _tests(*tests),
                f"{seconds:.1f}",
                f"{memory:.0f}",
                f"{theirs / copies:.7f}, {steps}, {their_seconds:.1f}",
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
    return reference, found


def hock_schittkowski():
    with ProcessPoolExecutor() as pool:
        results = dict(zip(hs.names(), pool.map(_attempts, hs.names()), strict=True))
    header("default algorithm with", f"as good as Ipopt, of {len(results)}", "iterations in all")
    for fallback in FALLBACKS:
        runs = [found[fallback] for _, found in results.values()]
        row(fallback, sum(run[0] for run in runs), sum(run[2].iterations for run in runs))
    header("not as good", "NGTN", "status", "Ipopt")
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
