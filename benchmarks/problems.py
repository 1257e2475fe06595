"""The benchmark problems. The cantilevers have unit spacing, and are held at x = 0."""

from itertools import product

import numpy as np

import trussopt
from ground_structures import forms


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


def lopsided(size, objective="stiffness"):
    """The load is off the middle of the tip, and oblique in 3D, so that nothing is symmetric."""
    at = [size[0], *(s // 3 for s in size[1:])]
    load = {"at": at, "force": [0, -1] if len(size) == 2 else [0.2, 0.4, -1]}
    keys = cantilever(size, objective=objective).to_dict()
    return trussopt.Problem(**keys | {"load_cases": [{"loads": [load]}]})


def bracket(size):
    """An L that hangs from its top: not convex, and with an oblique load."""
    length, depth = size
    leg = 2 * length // 5
    corners = [[0, 0], [length, 0], [length, leg], [leg, leg], [leg, length], [0, length]]
    keys = {
        "domain": {"polygon": corners, "extrude": depth, "spacing": 1},
        "supports": [{"where": {"y": length}}],
        "load_cases": [{"loads": [{"at": [length, leg // 2, 1], "force": [0, -1, 0.3]}]}],
    }
    return trussopt.Problem(**cantilever([1, 1]).to_dict() | keys)


def _span(length, supports, load_cases, **more):
    return trussopt.Problem(
        domain={"box": [length, 4], "spacing": 1},
        material={"tension_limit": 1, "compression_limit": 1},
        supports=[{"at": [0, 0]}, {"at": [length, 0], "fix": supports}],
        load_cases=load_cases,
        design={"objective": "strength"},
        **more,
    )


def listed_patterns():
    """Each of six points carries 3 or 0.5."""
    cases = [
        {"loads": [{"at": [3 + 2 * n, 4], "force": [0, -size]} for n, size in enumerate(sizes)]}
        for sizes in product((3, 0.5), repeat=6)
    ]
    return _span(16, "xy", cases)


def crowd():
    """On any of twenty nodes of a deck."""
    deck = {"x": [1, 20], "y": 0}
    cases = [
        {"name": "dead", "loads": [{"where": deck, "force": [0, -1]}]},
        {"name": "live", "pattern": "any", "loads": [{"where": deck, "force": [0, -2]}]},
    ]
    return _span(21, "y", cases, combinations=[{"factors": {"dead": 1.35, "live": 1.5}}])


def _steel(form, columns, loads, design, sections=None, **more):
    truss = {"nodes": form.points.tolist(), "members": form.members.tolist()}
    return trussopt.Problem(
        units={"length": "m", "force": "kN"},
        truss=truss | ({"sections": sections} if sections else {}),
        material={"name": "s355"},
        supports=columns,
        load_cases=[
            {"name": "dead", "self_weight": True, "loads": [loads(-1)]},
            {"name": "snow", "loads": [loads(-2)]},
        ],
        combinations=[{"factors": {"dead": 1.35, "snow": 1.5}}],
        design=design,
        sections={"catalogue": "shs-cold", "check": "en1993"},
        **more,
    )


def girder(panels, is_sized=False):
    """A welded Warren girder, continuous over a support at every fourth panel of 3 m."""
    chord = np.outer(3.0 * np.arange(panels + 1), [1, 0])
    form = forms.girder(chord, chord + np.array([0, 1.8]), "Warren", panels // 2, (False, False))
    columns = [{"at": [x, 0], "fix": "y" if x else "xy"} for x in range(0, 3 * panels + 1, 12)]
    return _steel(
        form,
        columns,
        lambda size: {"where": {"y": 1.8}, "force": [0, 12 * size]},
        {"objective": "sizing", "connections": "welded", "max_sections": 4},
        "SHS 100x100x5 cold" if is_sized else None,
        restraints=[{"where": {"y": 1.8}}],
    )


def space_roof(cells):
    """A pinned double-layer grid of 2 m cells, on a column at every fourth node."""
    lines = 2.0 * np.arange(cells + 1)
    posts = sorted({*lines[::4].tolist(), 2.0 * cells})
    return _steel(
        forms.space_grid(lines, lines, 0.0, -1.4),
        [{"at": [x, y, 0]} for x, y in product(posts, posts)],
        lambda size: {"where": {"z": 0}, "force": [0, 0, 2 * size]},
        {"objective": "sizing"},
        "CHS 88.9x4 cold",
    )
