"""How many processor cores this process may use."""

import os
from collections.abc import Callable

# Sparse factors and pricing are bound by memory beyond this many threads.
_MOST_THREADS = 4


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    return min(core_count(), _MOST_THREADS)


def own_cores() -> int:
    """Those that a design may use now."""
    return _shares[-1]()


def share_cores(share: Callable[[], int]) -> None:
    """For a process that is one of several. Its share may grow as the others end."""
    _shares.append(share)


_shares: list[Callable[[], int]] = [core_count]
