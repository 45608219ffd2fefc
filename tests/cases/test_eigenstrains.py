"""Thermal strain, given eigenstrains, residual stress and swelling."""

from math import exp, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, E, ELASTIC, GC, NU, RT

ALPHA = 1.2e-5
ROLLERS = {**ELASTIC, "Loading/Displacement": "left x: 0; bottom y: 0"}
CLAMPED = {"Loading/Displacement": "(0, 0) x: 0; bottom y: 0; top y: 0"}
SUPPORTS = {"plane strain": "left x: 0; ", "plane stress": "left x: 0; ", "axisymmetric": "",
            "3d": "left x: 0; back z: 0; "}


@pytest.mark.parametrize("dimension", SUPPORTS)
@pytest.mark.parametrize("split", ["none", "spectral"])
def test_free_expansion_has_no_stress(run, dimension, split):
    """Expected: a strain of alpha dT, or (1 + nu) times that in plane strain, where the stress
    -E alpha dT along z is left. It does no damage, and needs no cells."""
    result = run({**BRITTLE, "Dimension": dimension, "Fracture/Model": "AT1",
                  "Fracture/Split": split, "Temperature": "300 + 100 * t", "Time/Step": 0.5,
                  "Material/Thermal expansion": "12e-6 1/K", "Loading/Measure": "top y",
                  "Loading/Displacement": SUPPORTS[dimension] + "bottom y: 0"})
    strain, is_held = ALPHA * 100 * result["time"], dimension == "plane strain"
    assert result["displacement"] == approx(strain * (1 + NU * is_held), rel=1e-6)
    assert result["elastic_energy"] == approx(E * strain ** 2 / 2 * is_held, abs=1e-6)
    assert result["cells"][-1] == result["cells"][0]
    assert result.summary["status"] == "finished"


@pytest.mark.parametrize("ranks", [1, 2])
def test_eshelby_inclusion(run, ranks):
    """Expected: Eshelby's cylinder in plane strain. Inside, sigma_xx = sigma_yy = -p and sigma_zz
    = -2 p with p = E e / 2 (1 - nu); outside, the stress falls as 1 / r^2 and has no trace. The
    body is 40 radii wide."""
    case = {**ROLLERS, "Geometry/Box/Width": 20, "Geometry/Box/Height": 20, "Time/Step": 0.5,
            "Geometry/Named regions": "inclusion: x^2 + y^2 < 1", "Output/Fields": "true",
            "Material/Eigenstrain": "inclusion: 1e-3 * t",
            "Output/Probe points": "(0.3, 0.4); (1.2, 0.9)"}
    first = run({**case, "Time/End time": 0.5}, ranks=ranks)
    result = run(case, "--resume", output=first.directory, ranks=3 - ranks)
    pressure = E * 1e-3 / 2 / (1 - NU)
    assert result["probe1_hydrostatic_stress"] == approx(-4 / 3 * pressure * result["time"],
                                                         rel=0.005)
    assert result["probe2_hydrostatic_stress"][-1] == approx(0, abs=0.005 * pressure)
    # The cells on the rim take a mean eigenstrain, which loses a third of their size in radius.
    assert result["elastic_energy"][-1] == approx(2 * pressure * 1e-3 * pi / 4, rel=0.02)
    fields = result.last_fields()
    x, y = fields.points[..., 0], fields.points[..., 1]
    ring = (np.hypot(x, y) > 1.3) & (np.hypot(x, y) < 3)
    x, y = x[ring], y[ring]
    assert fields.field("stress_xy")[ring] == approx(-2 * pressure * x * y / (x * x + y * y) ** 2,
                                                     abs=0.02 * pressure)


def test_shear_eigenstrain_is_the_tensors_component(run):
    """Expected: a held body has the stress -2 mu e, and so the energy 2 mu e^2."""
    result = run({**ELASTIC, "Loading/Displacement": "all x: 0; all y: 0", "Time/Step": 1,
                  "Material/Eigenstrain": "yx: 1e-3"})
    assert result["elastic_energy"] == approx(E / (1 + NU) * 1e-6)


def test_thermal_stress_in_a_cylinder(run):
    """Expected: a long cylinder with a steady source has a parabolic T, and between fixed ends the
    stress of Timoshenko and Goodier, section 151."""
    result = run({**ELASTIC, "Dimension": "axisymmetric", "Geometry/Box/Width": 10,
                  "Heat/Conductivity": 25, "Heat/Capacity": 3.6, "Heat/Source": 100,
                  "Heat/Boundary temperature": "right: 300", "Material/Thermal expansion": ALPHA,
                  "Loading/Displacement": "bottom y: 0; top y: 0", "Time/End time": 100,
                  "Output/Probe points": "(0, 0.5); (10, 0.5)"}, ranks=2)
    for number, rise in ((1, 100), (2, 0)):
        expected = E * ALPHA / (1 - NU) * ((1 + NU) * 50 - 2 * rise) / 3
        assert result[f"probe{number}_hydrostatic_stress"][-1] == approx(expected, rel=0.005)
    assert result["force"][-1] == approx(-E * ALPHA * 50 * 100 * pi, rel=1e-3)


def test_restrained_bar_breaks_as_it_cools(run):
    """Expected: AT1's strength is reached at a fall of sigma_c / E alpha from the reference."""
    result = run({**BRITTLE, **CLAMPED, "Dimension": "plane stress", "Fracture/Model": "AT1",
                  "Geometry/Box/Width": 0.1, "Material/Thermal expansion": ALPHA,
                  "Material/Reference temperature": 1300, "Temperature": "1200 - 1000 * t"})
    strength = sqrt(3 * E * GC / 8 / 0.05)
    assert result.summary["status"] == "broke"
    assert result.peak == approx(0.1 * strength, rel=0.005)
    assert result.summary["failure_time"] == approx((strength / E / ALPHA - 100) / 1000, rel=0.005)


def test_cooling_cracks_a_plate_as_pulling_does(run):
    """Expected: in plane stress, cooling between rollers is a displacement of alpha dT times the
    height."""
    plate = {**BRITTLE, "Dimension": "plane stress", "Geometry/Model": "cracked plate",
             "Fracture/Split": "spectral", "Time/Stop at": "peak"}
    pulled = run({**plate, "Loading/Displacement": "(1, 0) x: 0; bottom y: 0; top y: 0.0096 * t"})
    cooled = run({**plate, "Loading/Displacement": "(1, 0) x: 0; bottom y: 0; top y: 0",
                  "Material/Thermal expansion": ALPHA, "Temperature": "1000 - 800 * t"}, ranks=2)
    assert cooled.peak == approx(pulled.peak, rel=0.003)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_relaxed_residual_stress_keeps_what_balances(run, ranks):
    """Expected: of 100 + 200 x + 300 cos(2 pi x) in a long free strip, beam theory leaves the last
    term. Later it goes with the modulus."""
    case = {**ROLLERS, "Dimension": "plane stress", "Geometry/Box/Height": 5, "Time/Step": 0.5,
            "Loading/Displacement": "(0, 0) x: 0; bottom y: 0", "Temperature": "300 + 300 * t",
            "Material/Young modulus": f"{E} * 300 / T",
            "Material/Residual stress": "yy: 100 + 200 * x + 300 * cos(2 * pi * x)",
            "Material/Residual stress is": "relaxed", "Output/Probe points": "(0.5, 1); (0.1, 1)"}
    first = run({**case, "Time/End time": 0.5}, ranks=ranks)
    result = run(case, "--resume", output=first.directory, ranks=3 - ranks)
    for number, x in ((1, 0.5), (2, 0.1)):
        assert 3 * result[f"probe{number}_hydrostatic_stress"] == approx(
            300 * np.cos(2 * pi * x) / (1 + result["time"]), abs=4)


def test_j_integral_under_a_residual_stress(run):
    """Expected: Bueckner's principle. A stress that balances in the whole strip opens its crack as
    the same pressure on the faces would, and whatever the ring."""
    strip = {**ELASTIC, "Geometry/Model": "cracked plate", "Geometry/Cracked plate/Height": 5,
             "Geometry/Cracked plate/Crack length": 0.3, "Time/Step": 1,
             "Loading/Displacement": "(0, 0) x: 0; (0, 0) y: 0; (1, 0) y: 0",
             "Output/Postprocessors": "J integral"}
    stress = "300 * cos(2 * pi * x)"
    pressed = run({**strip, "Loading/Pressure": "crack: " + stress})["j_integral"][-1]
    for radius in ("automatic", 0.1):
        result = run({**strip, "Material/Residual stress": "yy: " + stress,
                      "Output/J integral/Radius": radius}, ranks=2)
        assert result["j_integral"][-1] == approx(pressed, rel=0.02)


@pytest.mark.parametrize("ranks", [1, 2])
def test_swelling_of_a_held_sheet(run, ranks):
    """Expected: the strain V_H n / 3 of the hydrogen gained, which presses on the supports. At a
    fixed potential that pressure holds the hydrogen back, by exp(V_H sigma_H / RT)."""
    case = {**ELASTIC, **CLAMPED, "Dimension": "plane stress", "Hydrogen/Swelling": "true",
            "Hydrogen/Diffusivity": 1, "Hydrogen/Initial concentration": 100,
            "Hydrogen/Boundary potential": "left: 600", "Time/End time": 20}
    first = run({**case, "Time/End time": 0.1}, ranks=ranks)
    result = run(case, "--resume", output=first.directory, ranks=3 - ranks)
    stress_per_ppm = -E * 2000 / 3 * 7.87e-3 * 1e-6 / 1.008
    pressure = stress_per_ppm * (result["hydrogen_content"] - 100)
    # The iteration ends once the swelling changes by less than Solver/Tolerance of its largest.
    assert result["force"] == approx(pressure, abs=1e-3 * abs(pressure).max())
    level = 600
    for _ in range(50):
        level = 600 * exp(2000 * stress_per_ppm * (level - 100) / 3 / RT)
    assert result["hydrogen_content"][-1] == approx(level, rel=1e-4)


@pytest.mark.parametrize("more, message", [
    ({"Material/Eigenstrain": "yz: 1e-3"}, "has no component 'yz'"),
    ({"Material/Residual stress": "weld xx: 1"}, "there is no region 'weld'"),
    ({"Material/Model": "plastik"}, "'plastik' is unknown"),
    ({"Material/Eigenstrain": "1e-3", "Loading/Displacement": ""}, "the body is free to"),
])
def test_bad_input(run, more, message):
    assert message in run.refuses({**ROLLERS, **more})
