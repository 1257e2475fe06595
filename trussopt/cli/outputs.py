"""The folder of files that `design` and `analyze` write."""

from functools import partial
from pathlib import Path

from trussopt.api.problem import Problem
from trussopt.api.result import Result
from trussopt.base.errors import InputError
from trussopt.base.files import check_writable, staging
from trussopt.post.export import check_format
from trussopt.post.export.options import Options

from .console import warn
from .flags import OutputFlags


class Outputs:
    """Whatever can be refused is refused here, before a long solve."""

    def __init__(self, flags: OutputFlags, folder: Path, problem: Problem, *always: str) -> None:
        asked = [name for names in flags.export for name in names.split(",") if name.strip()]
        asked = [check_format(name, "--export", problem) for name in asked]
        self._formats = dict.fromkeys(["vtu", *always, *asked])
        self._flags, self._folder = flags, folder
        Options(flags.min_diameter, flags.scale)
        check_writable(folder)

    def write(self, result: Result, deformed: bool, *pictures: str, text: str = "") -> None:
        """An export that is refused costs neither the result nor the other files."""
        flags, refusals = self._flags, []
        plot = partial(result.plot, deformed=deformed, view=flags.view, history=flags.history)
        warn(result.warnings)
        with staging(self._folder) as scratch:
            result.save(scratch / "result.json")
            for extension in self._formats:
                name = "report.html" if extension == "html" else f"truss.{extension}"
                try:
                    warn(
                        result.export(
                            scratch / name, min_diameter=flags.min_diameter, scale=flags.scale
                        )
                    )
                except InputError as error:
                    refusals.append(f"{name}: {error}")
            for kind in () if flags.no_plot else ("layout", *pictures):
                plot(scratch / f"{kind}.png", kind=kind)
            written = sorted(file.name for file in scratch.iterdir())
        if not flags.quiet:
            print(result.summary() + text)
            print(f"wrote {', '.join(written)} in {self._folder}")
        if refusals:
            raise InputError.of(refusals)
        if flags.show:
            plot(show=True)
