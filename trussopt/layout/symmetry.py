"""Mirror symmetry of the design, whatever the loads and supports.

A symmetric truss carries a case exactly as it carries that case's mirror image. And since the
objectives are convex, a truss for both is no worse for being averaged with its own image. So the
best truss for the doubled cases, averaged, is the best symmetric truss, and its bound holds too.
"""

from dataclasses import dataclass, replace

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import distinct

from ..mechanics.loading import Loading
from ..mechanics.supports import Supports
from ..structure import Structure, Truss
from ..structure.mirrors import Mirror, bar_images, bar_positions


@dataclass(frozen=True)
class Doubled:
    structure: Structure
    """With the images of its cases added after them."""
    images: list[tuple[Ints, Ints]]
    """For each mirror, the images of the nodes and of the cases."""

    def averaged(self, truss: Truss) -> tuple[Ints, Floats, Floats]:
        """The members, areas and forces of the symmetric truss."""
        members, areas, forces = truss.members, truss.areas, truss.forces
        for nodes, cases in self.images:
            both = distinct(np.vstack([members, nodes[members]]), len(nodes))
            if self.structure.domain is None:  # a given truss keeps its order
                listed = self.structure.candidates.members()
                both = listed[np.sort(bar_positions(both, listed, len(nodes)))]
            values = np.zeros((1 + len(forces), len(both)))
            values[:, bar_positions(members, both, len(nodes))] = np.vstack([areas, forces])
            values = (values + values[np.append(0, cases + 1)][:, bar_images(both, nodes)]) / 2
            members, areas, forces = both, values[0], values[1:]
        return members, areas, forces


def doubled(structure: Structure) -> Doubled:
    loading, design = structure.loading, structure.problem.design
    planes = [(mirror, mirror.nodes(structure.points)) for mirror in structure.mirrors]
    for mirror, nodes in planes:
        images = _mirrored(loading, mirror, nodes)
        twins = _twins(images, loading)
        new = np.flatnonzero(twins < 0)
        twins[new] = len(loading) + np.arange(len(new))
        weights = np.append(loading.weights, np.zeros(len(new)))
        imaged = np.bincount(twins, loading.weights, len(weights))
        if design.combine == "worst":
            imaged[:] = 0
            np.maximum.at(imaged, twins, loading.weights)
        loading = Loading(
            loading.names + [f"{loading.names[case]}, mirrored" for case in new],
            np.maximum(weights, imaged) if design.combine == "worst" else (weights + imaged) / 2,
            np.vstack([loading.loads, images.loads[new]]),
            np.vstack([loading.gravity, images.gravity[new]]),
            loading.supports + [images.supports[case] for case in new],
        )
    images_of = [(nodes, _twins(_mirrored(loading, m, nodes), loading)) for m, nodes in planes]
    return Doubled(replace(structure, loading=loading), images_of)


def _mirrored(loading: Loading, mirror: Mirror, nodes: Ints) -> Loading:
    """Supports that equal known ones are those very objects."""
    known, images = list(dict.fromkeys(loading.supports)), {}
    for own in known:
        image = Supports(own.fixed[nodes], nodes[own.rollers], mirror.vectors(own.normals))
        images[own] = next((other for other in known if _alike(image, other)), image)
    return replace(
        loading,
        loads=mirror.vectors(loading.loads[:, nodes]),
        gravity=mirror.vectors(loading.gravity),
        supports=[images[own] for own in loading.supports],
    )


def _alike(a: Supports, b: Supports) -> bool:
    units = np.eye(a.fixed.shape[1])[:, None] * np.ones((len(a.fixed), 1))
    return bool(abs(a.loose(units) - b.loose(units)).max() < 1e-12)


def _twins(images: Loading, loading: Loading) -> Ints:
    """For each image, the first case that equals it, or -1."""
    twins = np.full(len(images), -1)
    for image in range(len(images)):
        loads = images.loads[image]
        same = abs(loading.loads - loads).max(axis=(1, 2)) <= 1e-11 * abs(loads).max()
        same &= (loading.gravity == images.gravity[image]).all(axis=1)
        same &= [supports is images.supports[image] for supports in loading.supports]
        twins[image] = same.argmax() if same.any() else -1
    return twins
