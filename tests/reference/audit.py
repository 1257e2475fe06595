"""Check a result against its problem, using nothing of the solver."""

import numpy as np
from pytest import approx

from .layout import on_nodes, within


def audit(result, keys):
    """Equilibrium, limits, the domain, and that the value is the value of this very truss."""
    layout, design = on_nodes(keys, result.nodes, result.members), keys["design"]
    matrix, lengths, areas, free = layout.equilibrium(), layout.lengths, result.areas, layout.free
    loads = layout.loads.reshape(len(layout.loads), -1)
    loads = loads + np.outer(layout.gravity, layout.weighing() @ (areas * lengths))
    slight = 1e-6 * abs(loads).max()

    missing = result.forces @ matrix.T - loads
    assert abs(missing @ free.T).max() <= slight
    assert abs(result.reactions.reshape(loads.shape) - missing).max() <= slight
    assert np.all(within(keys, *result.nodes[result.members.T]))
    assert lengths.max() <= keys.get("domain", {}).get("max_length", np.inf) * (1 + 1e-6)
    assert areas.min() > 0
    assert areas.min() >= design.get("min_area", 0) * (1 - 1e-9)
    assert areas.max() <= design.get("max_area", np.inf) * (1 + 1e-9)
    assert result.volume == approx(areas @ lengths, rel=1e-9, abs=0)
    if result.lower_bound is not None:
        assert 0 <= result.gap == approx(1 - result.lower_bound / result.value)

    objective, material = design.get("objective", "stiffness"), keys["material"]
    if objective != "stiffness":
        assert result.stresses.max() <= material.get("tension_limit", np.inf) * (1 + 1e-6)
        assert -result.stresses.min() <= material.get("compression_limit", np.inf) * (1 + 1e-6)
        cost = areas @ (lengths + design.get("joint_cost", 0))
        assert result.value == approx(cost, rel=1e-9, abs=0)
    if "youngs_modulus" not in material:
        assert result.displacements is None
        return

    displacements = result.displacements.reshape(loads.shape)
    elastic = material["youngs_modulus"] * areas / lengths * (displacements @ matrix)
    assert (
        abs(displacements - displacements @ free.T @ free).max() <= 1e-12 * abs(displacements).max()
    )
    assert abs((elastic @ matrix.T - loads) @ free.T).max() <= slight
    if objective != "strength":
        assert abs(elastic - result.forces).max() <= slight
        assert abs(displacements).max() <= design.get("max_displacement", np.inf) * (1 + 1e-6)
    if objective == "stiffness":
        assert result.volume <= design["volume"] * (1 + 1e-9)
        each = layout.weights * (loads * displacements).sum(axis=1)
        value = each.max() if design.get("combine") == "worst" else each.sum()
        assert result.value == approx(value, rel=1e-6, abs=0)
