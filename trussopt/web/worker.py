"""A process that stays warm and does the work, so that its crash costs the page nothing."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread
from typing import Any

import trussopt

from . import tasks

_CONTEXT = multiprocessing.get_context("spawn")


class WorkerError(trussopt.TrussoptError):
    """The process ended before its task did."""


class Worker:
    def __init__(self, folder: Path) -> None:
        self._folder, self._turn, self._closed = folder, Lock(), False
        self.cancel = _Flag()
        self._start()

    def _start(self) -> None:
        self._pipe, far = _CONTEXT.Pipe()
        self._process = _CONTEXT.Process(
            target=_work, args=(far, self._folder, self.cancel), daemon=True
        )
        self._process.start()
        far.close()

    def __call__(
        self,
        task: str,
        *arguments: Any,
        report: Callable[[Any], None] = print,
        seconds: float | None = None,
    ) -> Any:
        """What that function of `tasks` returns. It is ended if it is silent for `seconds`."""
        with self._turn:
            if not self._process.is_alive():
                self._start()
            try:
                self._pipe.send((task, arguments))
                while self._pipe.poll(seconds):
                    kind, value = self._pipe.recv()
                    if kind == "error":
                        raise value
                    if kind == "done":
                        return value
                    report(value)
                cause = "took too long, and was ended. Use a coarser grid"
            except (EOFError, OSError):
                cause = "was ended, or ran out of memory"
            self.kill()
            if not self._closed:
                self._start()
            raise WorkerError(f"the work {cause}. Your drawing is as it was.")

    def kill(self) -> None:
        self._process.kill()
        self._process.join()

    def close(self) -> None:
        self._closed = True
        self.kill()


class _Flag:
    """Shared without a lock, which a process that is killed might be holding."""

    def __init__(self) -> None:
        self._shared = _CONTEXT.RawValue("b", 0)

    def set(self, value: bool) -> None:
        self._shared.value = value

    def is_set(self) -> bool:
        return bool(self._shared.value)


def _work(pipe: Any, folder: Path, cancel: _Flag) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()
    os.chdir(folder)
    tasks.warm_up()
    context = tasks.Context(
        lambda value: pipe.send(("report", value)), cancel, trussopt.WarmStart()
    )
    with trussopt.confined_to(folder), suppress(EOFError, BrokenPipeError):
        while True:
            task, arguments = pipe.recv()
            try:
                answer = "done", getattr(tasks, task)(context, *arguments)
            except trussopt.TrussoptError as error:
                plain = trussopt.TrussoptError(str(error))
                plain.diagnostics, plain.warnings = error.findings(), error.warnings
                answer = "error", plain
            except Exception as error:  # the page must hear of it, and the worker go on
                answer = "error", WorkerError(f"the work failed: {type(error).__name__}: {error}")
            pipe.send(answer)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
