"""The nested sizing program's derivatives, against differences."""

import numpy as np
import pytest

import trussopt
from tests.problems import case, one_case
from trussopt.api.problem import lay_out
from trussopt.formulations.sizing.brief import Brief
from trussopt.formulations.sizing.modes import SwayLimit
from trussopt.formulations.sizing.nested import NestedProgram, limits_of
from trussopt.optimise.sizing.continuous import area_bounds
from trussopt.optimise.sizing.search import given_model


@pytest.mark.parametrize("imposed", [False, True])
@pytest.mark.parametrize("kind", range(6))
def test_derivatives_of_each_limit(kind, imposed):
    keys = case(
        "record-10-bar-frequency",
        material={"tension_limit": 1e8, "compression_limit": 1e8},
        load_cases=one_case({"node": 1, "force": [1e4, -1e5]}, self_weight=True),
        design={"max_displacement": 0.05, "min_length": 8, "min_angle": 40},
        sections={"check": "en1993"},
        moves=[{"node": node, "x": [0, 30], "y": [-5, 15]} for node in (0, 2, 3)],
    )
    if imposed:
        keys["material"]["expansion"], keys["load_cases"][0]["temperature"] = 1e-4, 20
        keys["load_cases"][0]["loads"].append({"node": 4, "displacement": [0.01, -0.02]})
        keys["supports"].append({"node": 1, "stiffness": [1e6, 2e5]})
    model = given_model(Brief(lay_out(trussopt.Problem(**keys))[0]))
    random = np.random.default_rng(kind)
    state = model.state(random.uniform(2e-3, 4e-3, 10))
    limit = limits_of(model, with_sway=True)[kind]
    rows = np.flatnonzero(limit(state).values > 0)
    program = NestedProgram(state, {limit: rows}, area_bounds(model), 1.0)
    x = program.start(0.1).z.x + 0.01 * random.normal(size=program.size + 1)
    at, way = program.functions(x), 1e-5 * random.normal(size=len(x))
    above, below = program.functions(x + way), program.functions(x - way)
    assert above.objective - below.objective == pytest.approx(2 * at.gradient @ way, rel=1e-6)
    assert above.constraints - below.constraints == pytest.approx(
        2 * at.jacobian @ way, rel=1e-5, abs=1e-11
    )
    if limit is not SwayLimit:  # whose Hessian leaves a term out
        u = np.sort(random.uniform(1, 9, len(rows)))[::-1]
        if limit.name == "frequency":  # a higher mode's eigenvalue is never taken as concave
            u /= np.square(np.pad(keys["design"]["min_frequency"], (0, 4), "edge"))[rows]
        change = above.gradient - below.gradient - u @ (above.jacobian - below.jacobian)
        assert change == pytest.approx(2 * at.hessian(u) @ way, abs=1e-4 * abs(change).max())
