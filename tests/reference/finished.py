"""Random problems for the finishing stages, in real units, and a check that a truss stands."""

import numpy as np

from .built import geometric_stiffness
from .layout import within

_STEEL = {"youngs_modulus": 210e6, "tension_limit": 275e3, "unit_weight": 77.0}


def random_finishing(seed):
    """Bracing, sections or both, after either layout objective, and sometimes simplification."""
    random = np.random.default_rng([2, seed])
    d, spacing = 2 + (seed % 4 == 3), random.choice([0.25, 0.6, 1.5])
    cells = random.integers([3, 1], [9, 5]) if d == 2 else random.integers([2, 1, 1], [5, 3, 3])
    size = cells * spacing
    domain = {"box": size.tolist(), "spacing": float(spacing)}
    if random.random() < 0.3:
        domain["max_length"] = float(spacing * random.uniform(1.8, 4))
    supports = [{"where": {"x": 0}}]
    if random.random() < 0.6:
        feet = (
            [[0, 0], [size[0], 0]]
            if d == 2
            else [[x, y, 0] for x in (0, size[0]) for y in (0, size[1])]
        )
        supports = [{"at": np.array(foot, float).tolist()} for foot in feet]
        supports[-1] |= {"fix": "xyz"[d - 1]} if random.random() < 0.6 else {}
    force, cases = 10 ** random.uniform(0, 2.3), []
    for _ in range(random.integers(1, 4)):
        place = random.uniform(0.1, 1, d) * size
        place = place if random.random() < 0.4 else np.ceil(place / spacing) * spacing
        way = random.normal(size=d) * 0.3 - np.eye(d)[-1]
        load = {
            "at": place.round(6).tolist(),
            "force": (way * force * 1e-3 ** (bool(cases) * random.random())).tolist(),
        }
        cases.append({"loads": [load], "self_weight": bool(random.random() < 0.25)})
    keys = {
        "units": {"length": "m", "force": "kN"},
        "domain": domain,
        "material": _STEEL | {"compression_limit": float(275e3 * random.choice([0.4, 1]))},
        "supports": supports,
        "load_cases": cases,
        "design": {"objective": "strength", "brace": bool(random.random() < 0.9)},
    }
    if random.random() < 0.35:
        keys["design"] |= {"objective": "stiffness", "volume": float(force * size.max() * 1e-4)}
    if random.random() < 0.5 or not keys["design"]["brace"]:
        keys["sections"] = {"catalogue": str(random.choice(["tube", "round"]))}
    if random.random() < 0.06:
        keys["simplify"] = {"max_increase": 0.05}
    return keys


def assert_stands(result, keys):
    """From the result's joints, bars, supports and loads, by dense matrices."""
    (n, d), lengths, material = result.nodes.shape, result.lengths, keys["material"]
    used = np.isin(np.arange(n), result.members)
    free = (~result.fixed & used[:, None]).ravel()
    matrix = np.zeros((n, d, len(lengths)))
    for bar, (a, b) in enumerate(result.members):
        matrix[b, :, bar] = (result.nodes[b] - result.nodes[a]) / lengths[bar]
        matrix[a, :, bar] = -matrix[b, :, bar]
    matrix = matrix.reshape(n * d, -1)[free]
    assert np.linalg.svd(matrix, compute_uv=False)[free.sum() - 1] > 1e-7, "a mechanism"
    assert result.areas.min() > 1e-11 * result.areas.max(), "a bar of no real size"
    if "domain" in keys:
        assert np.all(within(keys, *result.nodes[result.members.T]))
        assert lengths.max() <= keys["domain"].get("max_length", np.inf) * (1 + 1e-6)

    springs = material["youngs_modulus"] * result.areas / lengths
    stiffness = matrix * springs @ matrix.T
    scale = 1 / np.sqrt(stiffness.diagonal())
    halves = material.get("unit_weight", 0) * result.areas * lengths / 2
    weights = np.bincount(result.members.ravel(), np.repeat(halves, 2), n)
    for loads, factor in zip(result.loads, result.self_weight, strict=True):
        loads = (loads - factor * np.outer(weights, np.eye(d)[-1])).ravel()[free]
        forces = springs * (np.linalg.solve(stiffness, loads) @ matrix)
        swayed = stiffness + 0.999 * geometric_stiffness(result, forces)[np.ix_(free, free)]
        assert np.linalg.eigvalsh(swayed * np.outer(scale, scale)).min() > -1e-13, "it sways"
        if result.sections:
            moments = np.array([section.second_moment for section in result.sections])
            euler = np.pi**2 * material["youngs_modulus"] * moments / lengths**2
            crushing = np.minimum(euler, material["compression_limit"] * result.areas)
            used = np.maximum(
                forces / (material["tension_limit"] * result.areas), -forces / crushing
            )
            assert used.max() <= 1 + 1e-4, "a bar fails"
