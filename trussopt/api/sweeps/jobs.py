"""One design of a sweep, packed so that it can run in any process on any machine."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from trussopt.api.designing import design
from trussopt.api.problem import Problem
from trussopt.base.errors import InfeasibleError, InputError, StoppedError, TrussoptError
from trussopt.base.files import check_readable
from trussopt.base.run_control import Flag, WarmStart
from trussopt.base.version import VERSION
from trussopt.domain.problem.source import Source
from trussopt.io.meshes import MOST_MESH_BYTES

_FAILURES = {InputError: "bad input", InfeasibleError: "infeasible", StoppedError: "stopped"}


@dataclass(frozen=True)
class Job:
    keys: dict[str, Any]
    mesh: bytes | None
    warnings: list[str]
    """From reading the files, which the worker does not see."""
    leader: "Job | None" = None
    """The similar design whose early answer it starts from."""

    @classmethod
    def of(cls, problem: Problem, meshes: dict[Path, bytes]) -> Self:
        """Every file but a domain's mesh is in the keys already. Jobs share those in `meshes`."""
        if problem.domain is None or problem.domain.mesh is None:
            return cls(problem.to_dict(), None, problem._source.warnings)
        if (path := problem._source.path(problem.domain.mesh)) not in meshes:
            check_readable(path, MOST_MESH_BYTES)
            meshes[path] = path.read_bytes()
        keys = problem.to_dict()
        keys["domain"]["mesh"] = path.name
        return cls(keys, meshes[path], problem._source.warnings)

    @cached_property
    def name(self) -> str:
        """The same for the same input, in the same release."""
        text = json.dumps([VERSION, self.keys], sort_keys=True)
        return hashlib.sha256(text.encode() + (self.mesh or b"")).hexdigest()[:16]


@dataclass(frozen=True)
class Answer:
    status: str
    message: str
    result: bytes | None = None
    """The text of result.json."""


def failure(error: TrussoptError) -> Answer:
    return Answer(_FAILURES.get(type(error), "failed"), " ".join(str(error).splitlines()))


LOST = Answer("failed", "its process died each time it was tried. It may need more memory.")


def designed(
    job: Job, workers: int | None, warm_start: WarmStart, cancel: Flag | None = None
) -> Answer:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        try:
            if job.mesh is not None:
                (folder / job.keys["domain"]["mesh"]).write_bytes(job.mesh)
            source = Source(folder=folder, warnings=[*dict.fromkeys(job.warnings)])
            problem = Problem._from(job.keys, source)
            result = design(problem, workers=workers, warm_start=warm_start, cancel=cancel)
            result.save(folder / "result.json")
        except TrussoptError as error:
            answer = failure(error)
            return Answer(answer.status, answer.message.replace(str(folder), "."))
        except Exception as error:  # one design must not end the study
            return Answer("failed", f"{type(error).__name__}: {error}")
        return Answer(result.status, "", (folder / "result.json").read_bytes())
