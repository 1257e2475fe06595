"""The benchmark problems: cantilevers of unit spacing, held at x = 0."""

import trussopt


def cantilever(size, cases=1, objective="stiffness", tolerance=1e-4):
    """The first case is a unit load down at the middle of the tip; the rest act along the edges."""
    length, height = size[0], size[-1]
    loads = [
        {"at": [length, *(s // 2 for s in size[1:])], "force": [0] * (len(size) - 1) + [-1]},
        {"at": [length, height], "force": [1, 0]},
        {"at": [length // 2, 0], "force": [0, -1]},
        *({"at": [length - x, height], "force": [0, -1]} for x in range(1, cases - 2)),
    ]
    volume = {"volume": 100} if objective == "stiffness" else {}
    return trussopt.Problem(
        domain={"box": size, "spacing": 1},
        material={"youngs_modulus": 1, "tension_limit": 1, "compression_limit": 1},
        supports=[{"where": {"x": 0}}],
        load_cases=[{"loads": [load]} for load in loads[:cases]],
        design={"objective": objective, "tolerance": tolerance, **volume},
    )
