"""Run jobs on a Dask cluster, whose scheduler gives a lost worker's jobs to another."""

from collections.abc import Iterator
from importlib import import_module

from trussopt.base.errors import InputError, StoppedError

from .jobs import LOST, Answer, Job, carry_out

_SECONDS = 10


def on_cluster(jobs: list[Job], address: str) -> Iterator[tuple[Job, Answer]]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            '--scheduler: Dask is not installed. Add it with: pip install "dask[distributed]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address}: {error}. Check the address."
        ) from None
    with client:
        futures = {client.submit(carry_out, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(list(futures), loop=client.loop):
            try:
                answer = future.result()
            except distributed.KilledWorker:
                answer = LOST
            except Exception as error:  # the cluster itself has failed
                raise StoppedError(
                    f"the cluster at {address} failed ({type(error).__name__}: {error}). Check "
                    "that its workers have this trussopt, and run the sweep again to go on."
                ) from None
            yield futures.pop(future), answer
            future.release()
