"""A queue of tasks that this process and others take from.

A task that another process fails to answer is run here. So a lost helper costs only time.
"""

import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from trussopt.base.run_control import RunControl

from .helpers import LostError, helper
from .parcels import answered, answered_elsewhere, open_shared, packed, unpacked

T = TypeVar("T")
Task = Callable[[RunControl], T]
"""It must pickle, and depend on nothing but what it holds."""
Call = Callable[[bytes], bytes | None]

# A task that is still out after this long is run here too.
_SECONDS_BETWEEN_LOOKS, _MOST_LOOKS = 0.05, 100


@dataclass(eq=False)
class _Job:
    task: bytes
    answer: bytes | None = None
    is_back: threading.Event = field(default_factory=threading.Event)


class _Queue:
    def __init__(self) -> None:
        self._waiting: deque[_Job] = deque()
        self._news = threading.Condition()
        self._is_closed = False

    def put(self, job: _Job) -> None:
        with self._news:
            self._waiting.append(job)
            self._news.notify()

    def taken(self, waits: bool) -> _Job | None:
        with self._news:
            self._news.wait_for(lambda: self._waiting or self._is_closed or not waits)
            return self._waiting.popleft() if self._waiting else None

    def close(self) -> None:
        with self._news:
            self._is_closed = True
            self._waiting.clear()
            self._news.notify_all()


class Pool:
    def __init__(self, control: RunControl, *shared: Any) -> None:
        """The `shared` objects go to each process once, and must not change."""
        self._control = control
        self._shared = shared
        self._name = uuid.uuid4().hex
        self._parcel = packed(shared)
        self._copies = unpacked(self._parcel)
        self._calls: dict[int, Call] = {}

    def answers(self, tasks: Iterable[Task[T] | None], ahead: int) -> Iterator[T]:
        """In order. A task is drawn only when the answer `ahead` places before it has been read.

        So what a task can know is the same on any number of cores. A None among the tasks waits
        for the next answer, and ends them if none is due.
        """
        drawn = iter(tasks)
        due: deque[_Job] = deque()
        queue = _Queue()
        feeders = 0
        try:
            while True:
                while len(due) < ahead and (task := next(drawn, None)) is not None:
                    due.append(_Job(packed(task, self._shared)))
                    queue.put(due[-1])
                    if feeders < min(self._other_count(), len(due) - 1):
                        feed = partial(self._feed, queue, feeders)
                        threading.Thread(target=feed, daemon=True).start()
                        feeders += 1
                if not due:
                    return
                yield unpacked(self._answer(due.popleft(), queue), self._shared)
        finally:
            queue.close()

    def _other_count(self) -> int:
        cluster = self._control.cluster
        return self._control.workers() - 1 if cluster is None else cluster.size

    def _answer(self, job: _Job, queue: _Queue) -> bytes:
        """While another process has it, this one takes the next. Once the run ends, none waits."""
        patience = _MOST_LOOKS
        while patience and not job.is_back.is_set() and not self._control.ending():
            if other := queue.taken(waits=False):
                other.answer = self._here(other)
                other.is_back.set()
            else:
                job.is_back.wait(_SECONDS_BETWEEN_LOOKS)
                patience -= 1
        return job.answer or self._here(job)

    def _here(self, job: _Job) -> bytes:
        return answered(job.task, self._copies, self._control.silent())

    def _feed(self, queue: _Queue, number: int) -> None:
        """To the other process with this number."""
        with suppress(LostError):
            if number not in self._calls:
                self._calls[number] = self._caller(number)
            while job := queue.taken(waits=True):
                try:
                    job.answer = self._calls[number](job.task)
                finally:
                    job.is_back.set()

    def _caller(self, number: int) -> Call:
        """It is ready once this returns, so no task waits for a helper to start."""
        if self._control.cluster is not None:
            return self._control.cluster.caller(self._name, self._parcel)
        own = helper(number)
        own(open_shared, self._name, self._parcel)
        return partial(own, partial(answered_elsewhere, name=self._name))
