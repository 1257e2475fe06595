"""Values with units."""

import numpy as np
import pytest

import trussopt
from tests.problems import cantilever, one_case, solve

SI = {"length": "m", "force": "N"}


def value(table, key, text, units=SI):
    return getattr(
        getattr(trussopt.Problem(**cantilever(units=units, **{table: {key: text}})), table), key
    )


@pytest.mark.parametrize(
    ("table", "key", "text", "expected"),
    [
        ("material", "youngs_modulus", "210 GPa", 210e9),
        ("material", "tension_limit", "355 N/mm2", 355e6),
        ("material", "tension_limit", "355N/mm²", 355e6),
        ("material", "tension_limit", "36 ksi", 248.211e6),
        ("material", "density", "7850 kg/m3", 7850),
        ("material", "density", "0.1 lb/in^3", 2767.99),
        ("material", "unit_weight", "77 kN/m3", 77e3),
        ("domain", "max_length", "12 ft", 3.6576),
        ("design", "volume", "1.5e3 cm3", 1.5e-3),
    ],
)
def test_conversions(table, key, text, expected):
    assert value(table, key, text) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,500 kN", "'1,500 kN' is ambiguous"),
        ("2 ton", "'ton' is ambiguous"),
        ("50 kg", "a unit of mass"),
        ("50 MPa", "'MPa' is a unit of stress, not of force"),
        ("10 kNm", "no known unit of force"),
        ("50", "has no unit"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(trussopt.InputError, match=words):
        trussopt.Problem(
            **cantilever(units=SI, load_cases=one_case({"at": [6, 2], "force": [0, text]}))
        )


def test_a_unit_needs_the_table():
    with pytest.raises(trussopt.InputError, match=r"Add a table \[units\]"):
        value("material", "youngs_modulus", "210 GPa", None)


@pytest.mark.parametrize("name", ["steel", "aluminium", "timber", "PLA"])
def test_presets_give_a_mass(name):
    material = {"name": name, "youngs_modulus": None}
    result = solve(cantilever(units={"length": "mm", "force": "N"}, material=material))
    assert 0.3e-5 < result.mass < 8e-5
    assert f"{result.mass:.4g} kg" in result.summary()
    assert result.plot().axes[0].get_xlabel() == "x [mm]"


def bridge(length, force, metre, kilonewton):
    span, load = 12 * metre, 20 * kilonewton / metre
    return solve(
        {
            "units": {"length": length, "force": force},
            "domain": {"box": [span, 3 * metre], "spacing": metre},
            "material": {"name": "steel", "compression_limit": "150 MPa"},
            "supports": [{"at": [0, 0]}, {"at": ["12 m", 0], "fix": "y"}],
            "load_cases": one_case(
                {"along": [[0, 0], [span, 0]], "per_length": [0, -load]}, self_weight=True
            )
            + one_case({"at": [4 * metre, 0], "force": [0, "-150 kN"]}),
            "design": {"objective": "strength"},
        }
    )


@pytest.mark.parametrize(
    "system", [("mm", "N", 1e3, 1e3), ("ft", "kip", 1 / 0.3048, 1 / 4.4482216152605)]
)
def test_the_same_bridge_in_other_units(system):
    metric, other, metre = bridge("m", "kN", 1, 1), bridge(*system), system[2]
    assert other.mass == pytest.approx(metric.mass, rel=1e-7)
    assert np.array_equal(other.members, metric.members)
    assert other.areas / metre**2 == pytest.approx(metric.areas, abs=1e-4 * metric.areas.max())
