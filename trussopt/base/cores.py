"""How many processor cores this process may use."""

import os

# Sparse factors and pricing are bound by memory beyond this many threads.
_MOST_THREADS = 4


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    return min(core_count(), _MOST_THREADS)
