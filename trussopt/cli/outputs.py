"""The folder of files that `design` and `analyze` write."""

from argparse import Namespace
from pathlib import Path

from ..errors import InputError
from ..export import Options, check_format
from ..files import check_writable, staging
from ..problem.model import Problem
from ..result import Result
from .console import warn


class Outputs:
    """Whatever can be refused is refused here, before a long solve."""

    def __init__(self, options: Namespace, folder: Path, problem: Problem, *always: str) -> None:
        asked = [name for names in options.export for name in names.split(",") if name.strip()]
        asked = [check_format(name, "--export", problem) for name in asked]
        self._formats = dict.fromkeys(["vtu", *always, *asked])
        self._options, self._folder = options, folder
        Options(options.min_diameter, options.scale)
        check_writable(folder)

    def write(self, result: Result, deformed: bool, *pictures: str, text: str = "") -> None:
        """An export that is refused costs neither the result nor the other files."""
        options, refusals = self._options, []
        picture = {"deformed": deformed, "view": options.view}
        picture["history"] = getattr(options, "history", False)
        warn(result.warnings)
        with staging(self._folder) as scratch:
            result.save(scratch / "result.json")
            for extension in self._formats:
                name = "report.html" if extension == "html" else f"truss.{extension}"
                try:
                    warn(
                        result.export(
                            scratch / name, min_diameter=options.min_diameter, scale=options.scale
                        )
                    )
                except InputError as error:
                    refusals.append(f"{name}: {error}")
            for kind in () if options.no_plot else ("layout", *pictures):
                result.plot(scratch / f"{kind}.png", kind=kind, **picture)
            written = sorted(file.name for file in scratch.iterdir())
        if not options.quiet:
            print(result.summary() + text)
            print(f"wrote {', '.join(written)} in {self._folder}")
        if refusals:
            raise InputError.of(refusals)
        if options.show:
            result.plot(show=True, **picture)
