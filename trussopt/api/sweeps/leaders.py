"""Similar layouts of a sweep start from the early answer to one of them, their leader."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from trussopt.base.run_control import WarmStart

from .jobs import Answer, Job, designed

# Designs that differ only in these keys follow one leader, this many at a time.
_SMALL_CHANGES = frozenset(
    {"force", "weight", "factors", "volume", "joint_cost", "tolerance", "material"}
)
_FOLLOWERS = 15


def with_leaders(jobs: Iterable[Job]) -> Iterator[Job]:
    """The plan alone settles where a design starts, so any workers give the same answers."""
    leaders: dict[tuple[str, bytes | None], tuple[Job, int]] = {}
    for job in jobs:
        kind = json.dumps(_without_small_changes(job.keys), sort_keys=True), job.mesh
        leader, followers = leaders.pop(kind, (job, -1))
        if followers + 1 < _FOLLOWERS:
            leaders[kind] = leader, followers + 1
        yield job if leader is job else replace(job, leader=leader)


def _without_small_changes(keys: Any) -> Any:
    if isinstance(keys, dict):
        return {k: _without_small_changes(v) for k, v in keys.items() if k not in _SMALL_CHANGES}
    return [*map(_without_small_changes, keys)] if isinstance(keys, list) else keys


class _Leading(WarmStart):
    """It starts cold, and keeps its first answer. As a flag, it is set once it has one."""

    def __init__(self) -> None:
        super().__init__()
        self.was_tried = False

    def _last(self) -> None:
        return None

    def _keep(self, answer: Any) -> None:
        self._answer = self._answer or answer

    def is_set(self) -> bool:
        return self._answer is not None


class _Following(WarmStart):
    def __init__(self, leader: Job) -> None:
        super().__init__()
        self._leader = leader

    def _last(self) -> Any:
        """A process that has not designed the leader does so, as far as its early answer."""
        if not (leading := _leading(self._leader.name)).was_tried:
            designed(self._leader, 1, leading, cancel=leading)
            leading.was_tried = True
        return leading._answer


@lru_cache(maxsize=16)
def _leading(name: str) -> _Leading:
    return _Leading()


def carry_out(job: Job, workers: int | None = None) -> Answer:
    if job.leader is not None:
        return designed(job, workers, _Following(job.leader))
    leading = _leading(job.name)
    answer = designed(job, workers, leading)
    leading.was_tried = True
    return answer
