"""Seeded random problems, as the keys of a problem file."""

import numpy as np

from .layout import lay_out

SHAPES = ("plane", "space", "slender", "plane", "space", "scattered", "plane", "slender space")


def random_stiffness(seed):
    """The seed sets the shape, one to four cases, and which area bounds there are."""
    random = np.random.default_rng(seed)
    keys = random_structure(random, SHAPES[seed % len(SHAPES)])
    keys["material"] = {"youngs_modulus": 10 ** random.uniform(-1, 6)}
    volume = 10 ** random.uniform(-2, 2)
    keys["design"] = {"volume": volume}
    bounds = random.choice(["none", "none", "min", "max", "both"])
    uniform = volume / lay_out(keys).lengths.sum()
    if bounds in ("min", "both"):
        keys["design"]["min_area"] = uniform * 10 ** random.uniform(-4, -0.1)
    if bounds in ("max", "both"):
        keys["design"]["max_area"] = uniform * 10 ** random.uniform(0.1, 2)
    return keys


def random_structure(random, shape):
    divisions = {
        "plane": [random.integers(3, 10), random.integers(2, 6)],
        "space": [random.integers(2, 5), random.integers(1, 4), random.integers(1, 3)],
        "slender": [random.integers(15, 36), 1],
        "slender space": [random.integers(7, 13), 1, 1],
        "scattered": [random.integers(2, 6), random.integers(2, 6)],
    }[shape]
    divisions = np.array(divisions)
    cell = random.uniform(0.6, 1.6, len(divisions)) * 10 ** random.uniform(-1, 2)
    size = divisions * cell
    keys = {"domain": {"box": size.tolist(), "divisions": divisions.tolist()}}
    if random.random() < 0.3:
        keys["domain"]["max_length"] = float(np.linalg.norm(cell) * random.uniform(1.05, 3))
    keys["supports"] = _supports(random, size)
    keys["load_cases"] = [
        {
            "weight": 10 ** random.uniform(-1, 1),
            "loads": [_load(random, divisions, cell, first) for first in (True, False)[:loads]],
        }
        for loads in random.integers(1, 3, random.integers(1, 5))
    ]
    if shape == "scattered":
        nodes = np.vstack([lay_out(keys).nodes, random.uniform(0, size, (8, 2))])
        keys["truss"] = {"nodes": nodes.tolist()}
        del keys["domain"]
    return keys


def _supports(random, size):
    kind, far = random.choice(["wall", "pins", "rollers"]), float(size[0])
    if kind == "wall":
        return [{"where": {"x": 0}}]
    if len(size) == 2:
        return [{"at": [0, 0]}, {"at": [far, 0], "fix": "xy" if kind == "pins" else "y"}]
    fixes = ["xyz"] * 4 if kind == "pins" else ["xyz", "yz", "z", "z"]
    corners = [[0, 0, 0], [far, 0, 0], [0, float(size[1]), 0], [far, float(size[1]), 0]]
    return [{"at": at, "fix": fix} for at, fix in zip(corners, fixes, strict=True)]


def _load(random, divisions, cell, first):
    d = len(cell)
    force = random.normal(size=d) if random.random() < 0.6 else -np.eye(d)[random.integers(d)]
    force = (force * 10 ** random.uniform(-0.5, 0.5)).tolist()
    kind = random.choice(["node", "node", "between", "line"])
    if kind == "line":
        start = np.append(np.zeros(d - 1), divisions[-1])
        end = start + np.eye(d)[0] * random.uniform(0.4, 1) * divisions[0]
        per_length = (force / (end[0] * cell[0])).tolist()
        return {"along": [(start * cell).tolist(), (end * cell).tolist()], "per_length": per_length}
    # The first load of a case is off the ground and the wall, so that bars must carry it.
    at = (
        random.integers(int(first), divisions + 1)
        if kind == "node"
        else random.uniform(0, divisions)
    )
    return {"at": (at * cell).tolist(), "force": force}
