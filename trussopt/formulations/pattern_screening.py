"""Many patterns of load on one plastic truss at once, by Douglas and Rachford's projections.

Stresses are projected in turn on the limits and on equilibrium. Where the two do not meet, they
part along a mechanism. Its work gives a least utilisation, and the pattern that is worst for it.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ground_structures.arrays import Bools, Floats
from trussopt.base.cores import thread_count

# Of each of two kinds.
SUSPECTS = 40
# Runs of projections, for all the patterns and for the suspects. After each, the half that are
# nearest to passing are dropped, down to a least number.
_RUNS, _SUSPECTS_RUNS, _LEAST_KEPT = (20, 20, 40, 80), (640,), 200
_RELAXATION = np.float32(1.7)
_TOGETHER = 128


class Screen:
    def __init__(self, rows: Floats, self_stresses: Floats, ratios: Floats) -> None:
        """`rows` are stresses for the fixed loads and each optional one, over the tension limit.

        `self_stresses` has orthonormal columns, and `ratios` are the compression limits.
        """
        self._rows = rows
        self._ratios = ratios
        self._onto_self_stress = self_stresses @ self_stresses.T

    def suspects(self, patterns: Bools) -> list[tuple[Bools, float]]:
        """Each with a utilisation that it can stay under, the highest first."""
        patterns, _, steps = self._projected(patterns, _RUNS)
        motions = steps - steps @ self._onto_self_stress
        work = motions @ self._rows.T
        absorbed = np.maximum(motions, motions * -self._ratios).sum(axis=1) + 1e-300
        least = (work[:, 0] + work[:, 1:].clip(0).sum(axis=1)) / absorbed
        worse = np.where(abs(work[:, 1:]) > 1e-4 * absorbed[:, None], work[:, 1:] > 0, patterns)
        ranked = worse[np.argsort(-least)], patterns[np.argsort(-np.square(motions).sum(axis=1))]
        few = _distinct(np.vstack([_distinct(each)[:SUSPECTS] for each in ranked]))

        few, inside, steps = self._projected(few, _SUSPECTS_RUNS)
        stresses = self._balanced(few) + (inside + steps) @ self._onto_self_stress
        most = np.maximum(stresses, -stresses / self._ratios).max(axis=1)
        return [(few[at], float(most[at])) for at in np.argsort(-most, kind="stable")]

    def _balanced(self, patterns: Bools) -> Floats:
        return self._rows[0] + patterns @ self._rows[1:]

    def _projected(self, patterns: Bools, runs: tuple[int, ...]) -> tuple[Bools, Floats, Floats]:
        """Those that are left, their stresses within the limits, and the steps to equilibrium."""
        onto, low, balanced = (
            each.astype(np.float32)
            for each in (self._onto_self_stress, -self._ratios, self._balanced(patterns))
        )
        z, inside, steps = balanced.copy(), balanced.copy(), np.zeros_like(balanced)

        def project(some: slice, count: int) -> None:
            own = z[some]
            for _ in range(count):
                within = np.maximum(np.minimum(own, 1), low, out=inside[some])
                step: Any = np.matmul(2 * within - own, onto, out=steps[some])
                step += balanced[some]
                step -= within
                own += _RELAXATION * step

        with ThreadPoolExecutor(thread_count()) as pool:
            for number, count in enumerate(runs):
                if number:
                    order = np.argsort(-np.square(steps).sum(axis=1), kind="stable")
                    kept = order[: max(len(order) // 2, _LEAST_KEPT)]
                    patterns, balanced, z = patterns[kept], balanced[kept], z[kept]
                    inside, steps = inside[kept], steps[kept]
                parts = [slice(at, at + _TOGETHER) for at in range(0, len(z), _TOGETHER)]
                list(pool.map(project, parts, [count] * len(parts)))
        return patterns, inside.astype(float), steps.astype(float)


def _distinct(patterns: Bools) -> Bools:
    return patterns[np.sort(np.unique(patterns, axis=0, return_index=True)[1])]
