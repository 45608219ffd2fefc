"""Heat is conserved through any peak of the capacity, and a body at rest costs nothing.

The expected values are balances of energy, Neumann's solution for freezing, and statics.
"""

from math import erf, exp, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, E, ELASTIC

BLOCK = {**ELASTIC, "Temperature": 300, "Heat/Conductivity": 30, "Heat/Source": 100,
         "Time/End time": 100}


def peak(width):
    return f"5 + (T > 1750 && T < 1750 + {width} ? 2000 / {width} : 0)"


@pytest.mark.parametrize("step", ["automatic", 100])
@pytest.mark.parametrize("capacity", [
    peak(40), peak(0.001), "5 + 2000 / (0.1 * sqrt(pi)) * exp(-((T - 1750) / 0.1)^2)",
    "5 + 2000 * max(0, 1 - abs(T - 1750))", f"x < 0.5 ? {peak(2)} : {peak(1)}"])
def test_a_block_melts_with_all_its_latent_heat(run, capacity, step):
    result = run({**BLOCK, "Heat/Capacity": capacity, "Time/Step": step})
    assert result["temperature"][-1] == approx(300 + (100 * 100 - 2000) / 5, abs=0.1)


def test_heat_is_conserved_across_meshes_ranks_and_a_restart(run):
    # A pulse melts one end. What it brought in then spreads, and all of the bar is solid again.
    case = {**BLOCK, "Geometry/Box/Width": 20, "Temperature": 1500, "Heat/Source": "",
            "Heat/Capacity": peak(0.5), "Heat/Boundary flux": "left: t < 1 ? 2e4 : 0",
            CELLS: 1, "Time/End time": 1}
    first = run(case)
    assert first["temperature_max"][-1] > 1800 and first.summary["mesh_changes"] > 3
    result = run({**case, "Time/End time": 1000}, "--resume", output=first.directory, ranks=2)
    assert result["temperature"][-1] == approx(1500 + 2e4 / 20 / 5, abs=0.05)


def test_a_melt_freezes_as_neumann_found(run):
    # The melt is at its freezing point, so only the solid conducts.
    stefan, diffusivity, time = 5 * 750 / 2000, 30 / 5, 20
    lower, upper = 0, 3
    for _ in range(50):
        root = (lower + upper) / 2
        is_short = root * exp(root ** 2) * erf(root) < stefan / sqrt(pi)
        lower, upper = (root, upper) if is_short else (lower, root)
    result = run({**BLOCK, "Geometry/Box/Width": 40, "Geometry/Box/Height": 10, "Heat/Source": "",
                  "Temperature": 1751, "Heat/Capacity": peak(1), "Time/End time": time, CELLS: 2,
                  "Heat/Boundary temperature": "left: 1000", "Output/Probe points": "(10, 0)"})
    expected = 1000 + 750 * erf(10 / (2 * sqrt(diffusivity * time))) / erf(root)
    assert result["probe1_temperature"][-1] == approx(expected, abs=3)


HELD = {**ELASTIC, "Loading/Displacement": "(0, 0) y: 0; left x: 0; right x: 0",
        "Time/End time": 50}


@pytest.mark.parametrize("values", [
    {"Temperature": 873.15, "Material/Thermal expansion": 12e-6, "Heat/Conductivity": 45,
     "Heat/Capacity": 3.6, "Heat/Boundary convection": "left: t > 60 ? 2 : 0, 293"},
    {"Temperature": 873.15, "Material/Thermal expansion": 12e-6, "Heat/Conductivity": 45,
     "Heat/Capacity": "3 + T / 1000", "Heat/Boundary temperature": "left: 873.15"},
    {"Hydrogen/Diffusivity": 0.01, "Hydrogen/Initial concentration": 1, "Hydrogen/Swelling": "true",
     "Hydrogen/Boundary concentration": "left: t > 60 ? 2 : 1"}])
def test_a_body_at_rest_refines_nothing_and_converges_at_once(run, values):
    result = run({**HELD, **values, "Mesh refinement/Maximum cells": 5000})
    assert result["cells"].max() == result["cells"][0]
    assert result["iterations"].max() <= 2
    assert result.summary["rejected_steps"] == 0


HEATED_BAR = {**ELASTIC, "Dimension": "plane stress", "Material/Model": "plastic",
              "Material/Hardening": "none", "Material/Yield strength": "500 * (1400 - T) / 1100",
              "Loading/Displacement": "left x: 0; bottom y: 0", "Loading/Traction": "top y: 250",
              "Heat/Conductivity": 40, "Heat/Capacity": 3.6, "Heat/Source": 10,
              "Time/End time": 3e5}


def test_a_trial_step_may_leave_the_range_of_a_formula(run):
    # The yield strength is 250 MPa at 850 K.
    assert run(HEATED_BAR, ranks=2).summary["failure_time"] == approx(550 * 3.6 / 10, rel=0.002)


def test_a_run_that_does_leave_it_says_so_there(run):
    result = run({**HEATED_BAR, "Loading/Traction": ""}, status=2)
    assert "Yield strength: the formula gives" in result.output
    assert result["temperature"][-1] == approx(1400, rel=0.002)


@pytest.mark.parametrize("hardening", [{}, {"Material/Hardening": "power law",
                                            "Material/Hardening exponent": 0}])
def test_a_yield_strength_may_fall_to_zero(run, hardening):
    result = run({**ELASTIC, "Dimension": "plane stress", "Material/Model": "plastic",
                  "Temperature": "293.15 + 1280 * (1 - abs(1 - t / 100))",
                  "Material/Hardening": "none", "Material/Strains": "small",
                  "Material/Young modulus": f"{E} * max(0.02, min(1, (1473.15 - T) / 1100))",
                  "Material/Yield strength": "355 * max(0, min(1, (1473.15 - T) / 800))",
                  "Material/Thermal expansion": 1.4e-5, "Time/End time": 200, **hardening,
                  "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0"})
    assert np.abs(result["force"][result["temperature"] > 1474]).max() < 0.01
    assert result["force"][-1] == approx(355, rel=1e-3)


@pytest.mark.parametrize("region", ["x < 3.3", "x + 0.4 * y < 3.7"])
def test_hydrogen_does_not_overshoot_in_the_short_steps_of_heat(run, region):
    result = run({**ELASTIC, "Geometry/Box/Width": 20, "Geometry/Box/Height": 2, "Temperature": 500,
                  "Heat/Conductivity": 40, "Heat/Capacity": 3.6,
                  "Heat/Boundary temperature": "left: 300",
                  "Hydrogen/Diffusivity": 1e-4,
                  "Hydrogen/Initial concentration": f"{region} ? 5 : 0",
                  "Time/End time": 1000})
    assert result["concentration_max"].max() < 5.1
    assert result["hydrogen_content"] == approx(result["hydrogen_content"][0], rel=1e-6)
