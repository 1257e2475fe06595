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


def random_design(seed):
    """Every convex objective, on boxes and polygons, with weight, combinations and limits.

    Some of the strength problems are infeasible.
    """
    random = np.random.default_rng([1, seed])
    kind = ("strength", "worst", "strength", "weighted", "strength")[seed % 5]
    shape = (*SHAPES, "polygon", "polygon", "prism", "polygon")[seed % 12]
    keys = (random_polygon if shape in ("polygon", "prism") else random_structure)(random, shape)
    keys["material"] = material = {"youngs_modulus": 10 ** random.uniform(-1, 6)}
    layout = lay_out(keys)
    size, force = np.ptp(layout.nodes, axis=0).max(), abs(layout.loads).max()
    slender = np.ptp(layout.nodes, axis=0)[-1] / size
    bounds = random.choice(["none", "none", "min", "max", "both"])
    if kind == "strength":
        material["tension_limit"] = limit = 10 ** random.uniform(-1, 3)
        material["compression_limit"] = limit * random.choice([1, 1, 0.3, 2.5])
        keys["design"] = design = {"objective": "strength"}
        if random.random() < 0.25:
            design["joint_cost"] = size * 10 ** random.uniform(-2.5, -0.5)
        least, most = force / limit * 10 ** random.uniform([-5, -0.8], [-2, 0.5]) / [1, slender]
        weight = limit / size * slender * 10 ** random.uniform(-2, 0.2)
    else:
        keys["design"] = design = {"volume": 10 ** random.uniform(-2, 2), "combine": kind}
        uniform = design["volume"] / layout.lengths.sum()
        least, most = uniform * 10 ** random.uniform([-4, 0.1], [-0.1, 2])
        weight = force / design["volume"] * 10 ** random.uniform(-2, 0.7)
    design |= {"min_area": least} if bounds in ("min", "both") else {}
    design |= {"max_area": most} if bounds in ("max", "both") else {}
    if random.random() < 0.35:
        material["unit_weight"], keys["load_cases"][0]["self_weight"] = weight, True
    if random.random() < 0.3:
        _combine(random, keys, random.choice([2, 3, 9]))
    roller = keys["supports"][-1]
    if "fix" in roller and random.random() < 0.5:
        del roller["fix"]
        roller["normal"] = [*random.uniform(-0.5, 0.5, layout.nodes.shape[1] - 1).tolist(), 1]
    return keys


def _combine(random, keys, count):
    names = [f"case {number}" for number in range(len(keys["load_cases"]))]
    for case, name in zip(keys["load_cases"], names, strict=True):
        case["name"], case["weight"] = name, 1
    keys["combinations"] = [
        {
            "weight": 10 ** random.uniform(-0.5, 0.5),
            "factors": {n: random.uniform(0.9 if n == names[0] else -1.5, 1.5) for n in names},
        }
        for _ in range(count)
    ]


def random_polygon(random, shape):
    """A star-shaped outline with slanted sides, and perhaps a hole."""
    count = random.integers(5, 9)
    angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.5, count)) / count
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(0.5, 1, (count, 1))
    size, centre = 10 ** random.uniform(-1, 2), random.uniform(-3, 3, 2)
    corners = ((centre + ring) * size).tolist()
    domain = {"polygon": corners, "spacing": size * random.uniform(0.22, 0.35)}
    if random.random() < 0.5:
        domain["holes"] = [((centre + 0.2 * ring[::2]) * size).tolist()]
    depth = []
    if shape == "prism":
        domain["extrude"] = domain["spacing"] = 0.5 * size
        depth = [0.5 * size]
    ends = [[*corner, *[0] * len(depth)] for corner in corners]
    supports = [{"along": ends[:2]}, *({"at": [*corners[0], z]} for z in depth)]
    loads = [
        {"at": [*corners[random.integers(2, count)], *depth], "force": force.tolist()}
        for force in random.normal(size=(random.integers(1, 4), 2 + len(depth)))
    ]
    return {
        "domain": domain,
        "supports": supports,
        "load_cases": [{"loads": [each]} for each in loads],
    }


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
