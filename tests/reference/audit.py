"""Check a result against its problem, using nothing of the solver."""

import numpy as np
from pytest import approx

from .layout import on_nodes


def audit(result, keys):
    """Equilibrium, bounds, compatibility, and that the value is the value of this very truss."""
    layout, design = on_nodes(keys, result.nodes, result.members), keys["design"]
    matrix, lengths, areas = layout.equilibrium(), layout.lengths, result.areas
    loads = layout.loads.reshape(len(layout.loads), -1)
    held = layout.fixed.ravel()

    missing = result.forces @ matrix.T - loads
    assert abs(missing[:, ~held]).max() <= 1e-6 * abs(loads).max()
    assert result.reactions.reshape(loads.shape) == approx(
        missing * held, abs=1e-6 * abs(loads).max()
    )
    assert areas.min() > 0
    assert areas.min() >= design.get("min_area", 0) * (1 - 1e-9)
    assert areas.max() <= design.get("max_area", np.inf) * (1 + 1e-9)
    assert result.volume == approx(areas @ lengths, rel=1e-9, abs=0)
    if result.lower_bound is not None:
        assert 0 <= result.gap == approx(1 - result.lower_bound / result.value)

    assert result.volume <= design["volume"] * (1 + 1e-9)
    displacements = result.displacements.reshape(loads.shape)
    stiffnesses = keys["material"]["youngs_modulus"] * areas / lengths
    assert not displacements[:, held].any()
    assert stiffnesses * (displacements @ matrix) == approx(
        result.forces, abs=1e-6 * abs(loads).max()
    )
    compliances = (loads * displacements).sum(axis=1)
    assert result.value == approx(layout.weights @ compliances, rel=1e-6, abs=0)
