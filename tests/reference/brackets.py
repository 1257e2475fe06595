"""Thin-walled solids that are not convex, as STL files."""

import manifold3d
import meshio
import numpy as np


def random_bracket(seed, path):
    """The keys of a wall plate with a shelf, an angle or a channel on it, perhaps with a hole."""
    random = np.random.default_rng(seed)
    size, plate, wall = 48.0, random.uniform(4, 7), random.uniform(3, 6)
    level = random.choice([0, 22, size - wall])

    def box(sizes, corner=(0, 0, 0)):
        return manifold3d.Manifold.cube(sizes).translate(corner)

    shelf = box((size, size, wall), (0, 0, level))
    if random.random() < 0.8:
        hole = manifold3d.Manifold.cylinder(2 * size, random.uniform(6, 12), quality=16)
        shelf -= hole.translate((random.uniform(22, 30), 24, -1))
    solid = box((plate, size, size)) + shelf
    if random.random() < 0.4:
        solid += box((size, wall, 12), (0, size - wall, min(level, size - 12)))
    mesh = solid.to_mesh()
    meshio.write(
        path, meshio.Mesh(mesh.vert_properties, [("triangle", mesh.tri_verts)]), binary=True
    )
    force = [[0, -1, 0], [0, 0, -1], [0.5, -1, -0.3]][random.integers(3)]
    return {
        "domain": {"mesh": str(path), "divisions": int(random.integers(8, 13))},
        "material": {"youngs_modulus": 1, "tension_limit": 1, "compression_limit": 1},
        "supports": [{"where": {"x": [0, 0.1 * size]}}],
        "load_cases": [{"loads": [{"at": [size, 0, float(np.float32(level))], "force": force}]}],
        "design": {"objective": "strength"} if seed % 3 == 0 else {"volume": 1},
    }
