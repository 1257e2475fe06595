"""A second process for a buildable design, whose search is over in seconds.

It imports its libraries while this one does, takes a share of the search, and then draws the
pictures while this one writes the other files.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread

from trussopt.base.cores import core_count
from trussopt.base.parallel.helpers import LostError, helper, warm

_PICTURES = ("trussopt.post.plots.kinds", "matplotlib.backends.backend_agg")
_MOST_BYTES = 100_000


def start_early(problem: Path, workers: int | None, has_pictures: bool) -> bool:
    """Whether it was started. The problem is not read yet, so a word in its file decides."""
    if min(workers or 2, core_count()) < 2:
        return False
    with suppress(OSError, ValueError):
        is_small = problem.is_file() and problem.stat().st_size < _MOST_BYTES
        if is_small and b"buildable" in problem.read_bytes():
            warm(1, "trussopt.api.designing", *_PICTURES * has_pictures)
            return True
    return False


@contextmanager
def meanwhile(calls: Sequence[Callable[[], object]], is_started: bool) -> Iterator[None]:
    """They are made there during the block. Failing that, they are made here after it."""
    done: list[bool] = []

    def hand_over() -> None:
        with suppress(LostError):
            if is_started and calls:
                done.append(helper(0)(_all, calls))

    thread = Thread(target=hand_over, daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join()
    if not done:
        _all(calls)


def _all(calls: Sequence[Callable[[], object]]) -> bool:
    for call in calls:
        call()
    return True
