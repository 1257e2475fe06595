"""The rules of the problem file, written again in the plainest way."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from scipy import sparse


@dataclass
class Layout:
    nodes: np.ndarray
    members: np.ndarray
    fixed: np.ndarray
    loads: np.ndarray
    weights: np.ndarray

    @property
    def lengths(self):
        return np.linalg.norm(
            self.nodes[self.members[:, 1]] - self.nodes[self.members[:, 0]], axis=1
        )

    def equilibrium(self):
        """Rows are all degrees of freedom, held ones too."""
        d = self.nodes.shape[1]
        matrix = sparse.lil_array((self.nodes.size, len(self.members)))
        for bar, ((a, b), length) in enumerate(zip(self.members, self.lengths, strict=True)):
            for axis, cosine in enumerate((self.nodes[b] - self.nodes[a]) / length):
                matrix[a * d + axis, bar], matrix[b * d + axis, bar] = -cosine, cosine
        return matrix.tocsr()


def distance_to_segment(nodes, a, b):
    a, b = np.asarray(a, float), np.asarray(b, float)
    along = np.clip((nodes - a) @ (b - a) / ((b - a) @ (b - a)), 0, 1)
    return np.linalg.norm(nodes - a - np.outer(along, b - a), axis=1)


def select(nodes, place):
    near = 1e-7 * np.ptp(nodes, axis=0).max()
    if "node" in place:
        return np.array([place["node"]])
    if "at" in place:
        return np.flatnonzero(np.linalg.norm(nodes - place["at"], axis=1) < near)
    if "along" in place:
        return np.flatnonzero(distance_to_segment(nodes, *place["along"]) < near)
    inside = np.ones(len(nodes), bool)
    for axis, limits in place["where"].items():
        values = nodes[:, "xyz".index(axis)]
        inside &= (values > np.min(limits) - near) & (values < np.max(limits) + near)
    return np.flatnonzero(inside)


def grid(keys):
    domain = keys["domain"]
    size = np.array(domain["box"], float)
    spacing = size / domain["divisions"] if "divisions" in domain else domain["spacing"] + 0 * size
    ticks = [np.arange(0, s + 1e-7 * h, h) for s, h in zip(size, spacing, strict=True)]
    nodes = np.array(list(product(*ticks)))
    wanted = list(product(*[(0, s) for s in size]))
    loads = [load for case in keys["load_cases"] for load in case.get("loads", [])]
    for place in keys["supports"] + loads:
        wanted += [place["at"]] if "at" in place else place.get("along", [])
    for point in wanted:
        if np.linalg.norm(nodes - point, axis=1).min() > 1e-7 * size.max():
            nodes = np.vstack([nodes, point])
    return nodes


def candidates(nodes, max_length=np.inf):
    near = 1e-9 * np.ptp(nodes, axis=0).max()
    return np.array(
        [
            (i, j)
            for i in range(len(nodes))
            for j in range(i + 1, len(nodes))
            if np.linalg.norm(nodes[i] - nodes[j]) <= max_length + near
            and (distance_to_segment(nodes, nodes[i], nodes[j]) < near).sum() == 2
        ]
    )


def on_nodes(keys, nodes, members):
    """The supports and loads of a problem, on these nodes."""
    fixed = np.zeros(nodes.shape, bool)
    for support in keys["supports"]:
        for axis in support.get("fix", "xyz"[: nodes.shape[1]]):
            fixed[select(nodes, support), "xyz".index(axis)] = True
    loads = np.zeros((len(keys["load_cases"]), *nodes.shape))
    for case, table in zip(loads, keys["load_cases"], strict=True):
        for load in table.get("loads", []):
            chosen = select(nodes, load)
            if "force" in load:
                assert len(chosen), f"no node at {load}"
                case[chosen] += load["force"]
                continue
            chosen = sorted(chosen, key=lambda n: np.linalg.norm(nodes[n] - load["along"][0]))
            for a, b in pairwise(chosen):
                case[[a, b]] += (
                    np.linalg.norm(nodes[a] - nodes[b]) / 2 * np.array(load["per_length"])
                )
    weights = np.array([case.get("weight", 1.0) for case in keys["load_cases"]])
    return Layout(nodes, np.asarray(members), fixed, loads, weights)


def lay_out(keys):
    if "truss" in keys:
        nodes = np.array(keys["truss"]["nodes"], float)
        return on_nodes(keys, nodes, keys["truss"].get("members") or candidates(nodes))
    nodes = grid(keys)
    return on_nodes(keys, nodes, candidates(nodes, keys["domain"].get("max_length", np.inf)))
