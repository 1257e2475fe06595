"""Run jobs on local processes, any of which may die."""

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from trussopt.base.cores import share_cores

from .jobs import LOST, Answer, Job
from .leaders import carry_out

_TRIES = 3


def on_processes(jobs: list[Job], workers: int) -> Iterator[tuple[Job, Answer]]:
    """Each worker has a pipe of its own, so a death is laid to the one job that it had.

    When there are fewer jobs than `workers`, their searches share the rest.
    """
    workers = min(workers, 60) if os.name == "nt" else workers  # `wait` takes no more there
    waiting, deaths = deque(jobs), Counter[str]()
    idle: list[Any] = []
    busy: dict[Any, Job] = {}
    processes = []
    context = multiprocessing.get_context("spawn")
    share = context.RawValue("i", 1)
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                if not idle:
                    ours, theirs = context.Pipe()
                    processes.append(
                        context.Process(target=_serve, args=(theirs, share), daemon=True)
                    )
                    processes[-1].start()
                    theirs.close()
                    idle.append(ours)
                pipe = idle.pop()
                busy[pipe] = waiting.popleft()
                with suppress(OSError):  # a dead worker shows when its answer is read
                    pipe.send(busy[pipe])
            share.value = workers // len(busy)
            for pipe in wait(list(busy)):
                job = busy.pop(pipe)
                if (answer := _received(pipe)) is not None:
                    idle.append(pipe)
                    yield job, answer
                    continue
                deaths[job.name] += 1
                if deaths[job.name] < _TRIES:
                    waiting.append(job)
                else:
                    yield job, LOST
    finally:
        for process in filter(lambda process: process.pid, processes):
            process.kill()
            process.join()


def _received(pipe: Any) -> Answer | None:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        pipe.close()
        return None


def _serve(pipe: Any, share: Any) -> None:
    """Ctrl-C is the parent's to act on, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    share_cores(lambda: int(share.value))
    with suppress(EOFError, OSError):
        while True:
            pipe.send(carry_out(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
