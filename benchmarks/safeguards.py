"""How often each of NGTN's safeguards acts on ordinary stiffness problems."""

from collections import Counter
from unittest.mock import patch

import trussopt
from trussopt.ngtn import repaired

from .harness import ROOT, header, row

PROBLEMS = [*ROOT.glob("tests/cases/stiffness-*.toml"), ROOT / "examples" / "cantilever.toml"]


def main():
    counts = Counter({"Problems": len(PROBLEMS)})
    take_step = repaired.NgtnSteps.step
    solve = repaired.conjugate_gradients

    def counted_step(strategy, iterate):
        step = take_step(strategy, iterate)
        if hasattr(step, "kind"):
            z = step.iterate.z
            counts["Newton steps"] += step.kind == "newton"
            counts["Gradient steps"] += step.kind == "gradient"
            counts["Steps that the merit function shortened"] += step.length < 1
            counts["Steps after which some u or t is negative"] += min(z.u.min(), z.t.min()) < 0
        return step

    def counted_solve(*arguments):
        found = solve(*arguments)
        counts["Linear solves"] += 1
        counts["Iterations of conjugate gradients"] += found[1]
        return found

    with (
        patch.object(repaired.NgtnSteps, "step", counted_step),
        patch.object(repaired, "conjugate_gradients", counted_solve),
    ):
        for path in PROBLEMS:
            trussopt.design(trussopt.load_problem(path), solver="ngtn")
    header("What", "How many")
    for name, count in counts.items():
        row(name, count)


if __name__ == "__main__":
    main()
