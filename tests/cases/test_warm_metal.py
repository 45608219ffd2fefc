"""Hardening and traps that change with the temperature or the time."""

from math import exp

import pytest
from pytest import approx

from harness import E, ELASTIC

BAR = {**ELASTIC, "Dimension": "plane stress", "Material/Model": "plastic",
       "Material/Strains": "small"}
HELD = {**BAR, "Temperature": "300 + 1500 * (1 - abs(1 - t / 100))", "Time/End time": 200,
        "Material/Thermal expansion": 1.4e-5, "Material/Yield strength": 355,
        "Material/Annealing temperature": 1480,
        "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0"}


def resumed(run, case, time):
    first = run({**case, "Time/End time": time}, ranks=2)
    return run(case, "--resume", output=first.directory)


@pytest.mark.parametrize("law", [
    {"Material/Hardening": "linear", "Material/Hardening modulus": 2000},
    {"Material/Hardening": "none", "Material/Kinematic hardening modulus": 2000}])
def test_hardening_starts_anew_below_the_annealing_temperature(run, law):
    """Expected: the bar flows again before it has cooled to 1480 K, so s = 355 + H p, with p the
    thermal strain of the last 1180 K less (s - 355) / E."""
    result = resumed(run, {**HELD, **law}, 150)
    assert result["force"][-1] == approx(355 + 1.4e-5 * 1180 / (1 / 2000 + 1 / E), rel=1e-3)


def test_annealing_goes_by_region_through_new_meshes(run):
    """Expected: side by side, the half that anneals has the stress of the test above. The other has
    flowed there and back, by the thermal strain of 1500 K less the elastic one each way."""
    result = run({**HELD, "Material/Hardening": "linear", "Material/Hardening modulus": 2000,
                  "Geometry/Named regions": "weld: x > 0.4", "Geometry/Box/Height": 0.1,
                  "Material/Annealing temperature": "weld: 1480"}, ranks=2)
    modulus, strain = 1 / (1 / 2000 + 1 / E), 1.4e-5 * 1500
    hot = 355 + modulus * (strain - 355 / E)
    cold = hot + modulus * (strain - 2 * hot / E)
    annealed = 355 + modulus * 1.4e-5 * 1180
    assert result["force"][-1] == approx(0.6 * annealed + 0.4 * cold, rel=5e-3)


def test_a_kinematic_modulus_that_rises_with_the_temperature(run):
    """Expected: the back stress is H p. It is 10 MPa at t = 1, and 210 + 30 at t = 2."""
    result = resumed(run, {**BAR, "Temperature": "300 + 100 * max(0, t - 1)", "Time/End time": 2,
                           "Material/Hardening": "none",
                           "Material/Yield strength": "200 - 1.7 * (T - 300)",
                           "Material/Kinematic hardening modulus": "1000 + 2990 * (T - 300)",
                           "Loading/Displacement": "left x: 0; bottom y: 0",
                           "Loading/Traction": "top y: 210 * min(t, 1)"}, 1)
    assert result["displacement"].max() == approx(0.001 + 0.01, rel=1e-4)
    assert result["displacement"][-1] == approx(0.001 + 240 / 300000, rel=1e-4)


@pytest.mark.parametrize("traps, lattice", [
    ({"Hydrogen/Traps": "a: 2 * exp(-t / 50), 80"}, 3 - 2 * exp(-2)),
    ({"Hydrogen/Traps": "a: 2 * exp(-(T - 300) / 10), 80"}, 3 - 2 * exp(-2)),
    ({"Hydrogen/Kinetic traps": "a: 2 * exp(-t / 50), 80, 1e9, 0"}, 3 - 2 * exp(-2)),
    ({"Hydrogen/Traps": "a: t / 100 * (x < 0.3), 80"}, 0.7)])
def test_traps_that_come_and_go(run, traps, lattice):
    """Expected: deep traps stay full, and a sealed block keeps its hydrogen."""
    result = resumed(run, {**ELASTIC, **traps, "Hydrogen/Diffusivity": 100, "Time/End time": 100,
                           "Hydrogen/Initial concentration": 1, "Temperature": "300 + t / 5"}, 40)
    assert result["lattice_hydrogen"][-1] == approx(lattice, rel=1e-4)
    assert result["hydrogen_content"][-1] == approx(result["hydrogen_content"][0], rel=1e-8)
