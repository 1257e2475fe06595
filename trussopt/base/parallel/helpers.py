"""Helper processes that run pickled calls for this one.

They are plain child processes, so a script needs no `__main__` guard and a daemon may start them.
Each ends when its input closes, and so does not outlive its parent.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any

from trussopt.base import start_up

_PROGRAM = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {0}; {0}.serve()"
)
# A helper has one core. Its libraries' idle threads would spin on the others.
_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")

_helpers: dict[int, "Helper"] = {}
_hiring = threading.Lock()


class LostError(Exception):
    """The call was not carried out."""


class Helper:
    def __init__(self) -> None:
        # Ctrl-C is the parent's to act on.
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM.format(__name__)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1"),
            **apart,
        )
        self._turn = threading.Lock()
        self._send(sys.path)

    def _send(self, value: Any) -> None:
        assert self._process.stdin is not None
        pickle.dump(value, self._process.stdin)
        self._process.stdin.flush()

    def __call__(self, function: Any, *arguments: Any) -> Any:
        assert self._process.stdout is not None
        with self._turn:
            try:
                self._send((function, arguments))
                return pickle.load(self._process.stdout)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                self.end()
                raise LostError from None

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()


def helper(number: int) -> Helper:
    """It is started if need be, and stays warm for the next search."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise LostError
    with _hiring:
        if number not in _helpers or not _helpers[number].is_alive:
            try:
                _helpers[number] = Helper()
            except OSError:
                raise LostError from None
        return _helpers[number]


def warm(count: int, *modules: str) -> None:
    """This many helpers import these modules, while this process goes on."""

    def load(number: int) -> None:
        with suppress(LostError):
            helper(number)(_load, modules)

    for number in range(count):
        threading.Thread(target=load, args=(number,), daemon=True).start()


def _load(modules: tuple[str, ...]) -> None:
    for module in modules:
        import_module(module)


def serve() -> None:
    start_up.prepare()
    start_up.import_numpy()
    calls, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    while True:
        function, arguments = pickle.load(calls)
        pickle.dump(function(*arguments), answers)
        answers.flush()


def _end_with(parent: int) -> None:
    """In the middle of a long call too, where the system gives an orphan a new parent."""
    while not threading.Event().wait(1.0):
        if os.getppid() != parent:
            os._exit(1)


@atexit.register
def _end_all() -> None:
    for each in list(_helpers.values()):
        each.end()


if hasattr(os, "register_at_fork"):  # a forked copy must not talk to its parent's helpers
    os.register_at_fork(after_in_child=_helpers.clear)
