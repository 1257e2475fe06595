"""The finished designs of a sweep, each in a folder named for its input."""

import json
from contextlib import suppress
from pathlib import Path

from trussopt.api.result import Result, load_result
from trussopt.base.errors import InputError
from trussopt.base.files import replacing

from .jobs import Answer, Job


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, job: Job) -> str:
        """Of its result, from the sweep's folder."""
        return f"designs/{job.name}/result.json"

    def keep(self, job: Job, answer: Answer) -> None:
        """A design that crashed is not kept, so the next run tries it again."""
        path = self._folder / self.path(job)
        if answer.result is not None:
            with replacing(path) as scratch:
                scratch.write_bytes(answer.result)
        elif answer.status != "failed":
            with replacing(path.with_name("failure.json")) as scratch:
                scratch.write_text(json.dumps({"status": answer.status, "message": answer.message}))

    def find(self, job: Job) -> Result | Answer | None:
        """None if it is not there, or damaged."""
        path = self._folder / self.path(job)
        with suppress(InputError):
            return load_result(path)
        with suppress(OSError, ValueError, KeyError, TypeError):
            kept = json.loads(path.with_name("failure.json").read_text())
            return Answer(str(kept["status"]), str(kept["message"]))
        return None
