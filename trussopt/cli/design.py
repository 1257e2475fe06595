"""`trussopt design`."""

from argparse import Namespace

import trussopt

from ..errors import StoppedError
from ..problem.model import refusal
from .console import out_folder, progress_line, warn
from .outputs import Outputs


def run(options: Namespace) -> int:
    problem = trussopt.load_problem(options.problem)
    if options.deformed and problem.material.youngs_modulus is None:
        raise refusal(problem, ("material", "youngs_modulus"), "--deformed needs it. Add it.")
    cutting_list = ["csv"] if problem.sections.catalogue else []
    outputs = Outputs(options, out_folder(options), problem, *cutting_list)
    with progress_line(options.quiet) as show:

        def progress(now: trussopt.Progress) -> None:
            text = f"step {now.step:3}   gap {now.gap:7.1e}   {now.working_bars:,} working bars"
            text = text if now.stage == "optimising" else f"{now.stage}   {now.working_bars:,} bars"
            show(f"{text}   {now.seconds:.1f} s")

        result = trussopt.design(
            problem, progress=progress, solver=options.solver, alpha=options.alpha
        )
    outputs.write(result, options.deformed, *["simplification"] * (result.trade is not None))
    if result.status != "stopped":
        return 0
    warn([f"stopped early ({result.solver['ending']}): this truss is not proved optimal."])
    return StoppedError.exit_code
