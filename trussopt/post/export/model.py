"""A result as a finite element model in 3D, which the decks only have to spell out."""

from collections.abc import Iterator

import numpy as np

from ground_structures.matrices import lumping_matrix
from trussopt.base.formatting import counted, point
from trussopt.domain.result import ResultData

from .fields import in_space, labels


class Model:
    """Nodes, bars and axes are numbered from 1. Nodes without a bar are left out."""

    def __init__(self, result: ResultData) -> None:
        self._result = result
        self.modulus = result.problem.material.youngs_modulus or 0.0
        self._used = np.unique(result.members)
        self.nodes = dict(
            zip((self._used + 1).tolist(), in_space(result.nodes)[self._used], strict=True)
        )
        self.bars = [
            (number, int(a) + 1, int(b) + 1, float(area))
            for number, ((a, b), area) in enumerate(
                zip(result.members, result.areas, strict=True), 1
            )
        ]
        self.cases = labels(result.cases)
        flat = result.nodes.shape[1] == 2
        self._fixed = np.pad(result.fixed, [(0, 0), (0, int(flat))], constant_values=True)
        self.held = [
            (int(self._used[n]) + 1, int(a) + 1) for n, a in np.argwhere(self._fixed[self._used])
        ]
        self.ties: list[tuple[int, list[tuple[int, float]]]] = []
        """For inclined rollers: a node, and factors on its axes whose sum is held at zero."""
        for node in np.intersect1d(result.rollers, self._used).tolist():
            for terms in self._equations(node):
                if len(terms) == 1:
                    self.held.append((node + 1, terms[0][0]))
                else:
                    self.ties.append((node + 1, terms))

    def _equations(self, node: int) -> Iterator[list[tuple[int, float]]]:
        """In reduced form: the first axis of each is in no other, and is not held."""
        rows = in_space(self._result.normals[self._result.rollers == node]) * ~self._fixed[node]
        pivots: dict[int, int] = {}
        for row in range(len(rows)):
            if abs(rows[row]).max() > 1e-9:
                pivots[row] = axis = int(abs(rows[row]).argmax())
                unit = rows[row] / rows[row, axis]
                rows -= np.outer(rows[:, axis], unit)
                rows[row] = unit
        for row, axis in pivots.items():
            others = [int(a) for a in np.flatnonzero(abs(rows[row]) > 1e-12) if a != axis]
            yield [(a + 1, float(rows[row, a])) for a in (axis, *others)]

    def loads(self, case: int) -> dict[int, np.typing.NDArray[np.float64]]:
        """With the bars' weight. A case without any has one of zero, which clears the last."""
        result = self._result
        weight = result.self_weight[case] * (result.problem._unit_weight or 0.0)
        loads = result.loads[case].copy()
        lumping = lumping_matrix(result.members, len(loads))
        loads[:, -1] -= lumping @ (weight * result.areas * result.lengths)
        loaded = self._used[loads[self._used].any(axis=1)].tolist() or self._used[:1].tolist()
        return dict(zip((node + 1 for node in loaded), in_space(loads[loaded]), strict=True))

    def notes(self) -> list[str]:
        """Comment lines, in plain ASCII."""
        result, system = self._result, self._result.problem._system
        title = "".join(c if " " <= c <= "~" else "?" for c in result.problem.title)
        notes = [f"Title: {title[:68]}", "Written by trussopt. Numbers are result.json's plus 1."]
        notes += [f"Units: {system.length}, {system.force}"] if system else []
        notes += ["The loads include the weight of the bars."] * bool(result.self_weight.any())
        return notes + ["The truss is a mechanism."] * bool(result.stability.mechanisms)

    def warnings(self) -> list[str]:
        stability = self._result.stability
        if stability.motion is None:
            return []
        node = int(np.linalg.norm(stability.motion, axis=1).argmax())
        return [
            f"the truss has {counted(stability.mechanisms, 'mechanism')} (node {node + 1} at "
            f"{point(self._result.nodes[node])} is free to move), so a finite element program will "
            "find it singular. To brace it, set brace = true in [design] and design it again."
        ]
