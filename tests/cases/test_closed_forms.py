from math import erfc, exp, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, E, ELASTIC, GC, NU, RT, SHEET

DEGREES = pytest.mark.parametrize("degree", [1, 2])
BAR = {
    **BRITTLE,
    "Dimension": "plane stress",
    "Material/Length scale": 1,
    "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0.004 * t",
}
STRENGTH = sqrt(27 * E * GC / 256)


@DEGREES
@pytest.mark.parametrize("dimension", ["plane stress", "axisymmetric", "3d"])
def test_uniform_bar(run, degree, dimension):
    """Expected: AT2's uniform bar, phi = E eps^2 l / (Gc + E eps^2 l), whose stress peaks at
    sqrt(27 E Gc / 256 l) when eps = sqrt(Gc / 3 l E)."""
    supports = {"plane stress": "left x: 0", "axisymmetric": "", "3d": "left x: 0; back z: 0"}
    result = run({**BAR, "Dimension": dimension, "Solver/Polynomial degree": degree,
                  "Loading/Displacement": supports[dimension] + "; bottom y: 0; top y: 0.003 * t"})
    work = E * result["displacement"] ** 2
    assert result["phase_field_max"] == approx(work / (GC + work), abs=2e-4)
    area = pi if dimension == "axisymmetric" else 1
    assert result.peak == approx(STRENGTH * area, rel=0.005)
    assert result.summary["displacement_at_peak"] == approx(sqrt(GC / (3 * E)), rel=0.1)


def test_hydrogen_weakens_the_bar_by_the_coverage_law(run):
    """Expected: AT2's strength with Gc (1 - chi theta), and Langmuir and McLean's coverage."""
    fraction = 0.2e-6 * 55.845 / 1.008
    coverage = fraction / (fraction + exp(-30e6 / RT))
    result = run({**BAR, "Hydrogen/Diffusivity": 1, "Hydrogen/Initial concentration": 0.2})
    assert result.peak == approx(STRENGTH * sqrt(1 - 0.89 * coverage), rel=0.005)


def test_bar_under_rising_traction_fails_at_its_strength(run):
    """Expected: the time at which the traction reaches AT2's strength, sqrt(27 E Gc / 256 l)."""
    result = run({**BAR, "Loading/Displacement": "left x: 0; bottom y: 0",
                  "Loading/Traction": "top y: 400 * t"})
    assert result.summary["status"] == "broke"
    assert result.summary["failure_time"] == approx(STRENGTH / 400, rel=0.005)


def test_overload_at_the_start_is_a_failure(run):
    """Expected: failure at once, as 400 MPa is above AT2's strength of 245 MPa."""
    result = run({**BAR, "Loading/Displacement": "left x: 0; bottom y: 0",
                  "Loading/Force": "top y: 400"})
    assert result.summary["status"] == "broke"
    assert result.summary["failure_time"] == 0


@DEGREES
@pytest.mark.parametrize("crack", [{"Fracture/Initial damage": "y == 0.5"},
                                   {"Geometry/Model": "cracked plate",
                                    "Geometry/Cracked plate/Crack length": 0.99,
                                    "Fracture/Boundary phase field": "crack: 1"}])
def test_profile_of_a_crack(run, degree, crack):
    """Expected: AT2's profile, exp(-|x| / l), whose area is the crack's length, at Gc per area."""
    result = run({**BRITTLE, **crack, "Time/Step": 1, "Solver/Polynomial degree": degree,
                  "Output/Probe points": "(0.3, 0.55); (0.3, 0.4)"})
    assert result["probe1_phase_field"][-1] == approx(exp(-1), rel=0.01)
    assert result["probe2_phase_field"][-1] == approx(exp(-2), rel=0.01)
    assert result["crack_area"][-1] == approx(1, rel=0.01)
    assert result["fracture_energy"][-1] == approx(GC, rel=0.01)


def test_microtraction(run):
    """Expected: AT2's half-space under a microtraction f, phi = f / Gc exp(-x / l)."""
    result = run({**BRITTLE, "Fracture/Microtraction": "left: 1.35 * t", "Time/Step": 0.5,
                  "Output/Probe points": "(0, 0.5)"})
    assert result["probe1_phase_field"] == approx([0, 0.25, 0.5], abs=2e-3)


@DEGREES
def test_charging_of_a_half_space(run, degree):
    """Expected: the half-space solution, C = C_b erfc(x / 2 sqrt(D t)), and its integral."""
    depths = [0.02, 0.05, 0.1]
    result = run({**SHEET, "Hydrogen/Boundary concentration": "left: 2", "Time/End time": 0.25,
                  "Solver/Polynomial degree": degree,
                  "Output/Probe points": "; ".join(f"({x}, 0.05)" for x in depths)})
    for number, x in enumerate(depths, 1):
        assert result[f"probe{number}_concentration"][-1] == approx(2 * erfc(x / 0.1), rel=0.02)
    assert result["hydrogen_content"][-1] == approx(0.4 * sqrt(0.0025 / pi), rel=0.005)


def test_permeation_through_a_membrane(run):
    """Expected: the Fourier series of a membrane's exit flux, and its time lag L^2 / 6D."""
    result = run({**SHEET, "Hydrogen/Boundary concentration": "left: 1; right: 0",
                  "Time/End time": 150, "Output/Probe points": "(0.99, 0.05)"})
    time, flux = result["time"], result["probe1_concentration"] / 0.01
    series = 1 + 2 * sum((-1) ** n * np.exp(-n * n * pi * pi * time / 100) for n in range(1, 40))
    assert flux[time > 2] == approx(series[time > 2], abs=0.01)
    passed = np.sum(np.diff(time) * (flux[1:] + flux[:-1]) / 2)
    assert 150 - passed == approx(100 / 6, rel=0.02)


def test_inflow_adds_up(run):
    """Expected: the integral of the inflow over the boundary and the time."""
    result = run({**SHEET, "Hydrogen/Boundary inflow": "left: t < 0.4 ? 3 : 0; top: x"})
    assert result["hydrogen_content"][-1] == approx(3 * 0.1 * 0.4 + 0.5, rel=1e-5)


@DEGREES
def test_equilibrium_under_bending(run, degree):
    """Expected: pure bending, C in proportion to exp(V_H sigma_H / RT), and no hydrogen lost."""
    result = run({**ELASTIC, "Solver/Polynomial degree": degree, "Time/End time": 100,
                  "Loading/Displacement": "left x: 0; (0, 0.5) y: 0",
                  "Loading/Traction": "right x: 3000 * (y - 0.5)",
                  "Hydrogen/Diffusivity": 1, "Hydrogen/Initial concentration": 1,
                  "Output/Probe points": "(0.5, 0.9); (0.5, 0.1)"})
    stress = (1 + NU) / 3 * 1200
    assert result["probe1_hydrostatic_stress"][-1] == approx(stress, rel=0.005)
    ratio = result["probe1_concentration"][-1] / result["probe2_concentration"][-1]
    assert ratio == approx(exp(2 * 2000 * stress / RT), rel=0.005)
    assert result["hydrogen_content"] == approx(1, rel=1e-9)


def test_body_force_hangs_on_its_support(run):
    """Expected: the balance of forces, with the integral of the body force."""
    result = run({**ELASTIC, "Loading/Displacement": "top y: 0; top x: 0", "Time/Step": 1,
                  "Loading/Body force": "y: -6 * y * t", "Loading/Measure": "top y"})
    assert result["force"][-1] == approx(3, rel=1e-6)


def test_thick_tube_under_pressure(run, tmp_path):
    """Expected: Lame's thick tube in plane strain. The force is the pressure times the area."""
    # A stiffness of nearly nothing turns the core of a cylinder into its bore.
    result = run({**ELASTIC, "Dimension": "axisymmetric", "Geometry/Box/Width": 2, "Time/Step": 1,
                  "Geometry/Named regions": "bore: x < 1",
                  "Material/Young modulus": f"{E}; bore: 1e-3",
                  "Loading/Displacement": "bottom y: 0; top y: 0",
                  "Loading/Pressure": "right: 90", "Loading/Measure": "right x",
                  "Output/Probe points": "(1.5, 0.5)"})
    a, b = -90 * 4 / 3, -90 * 4 / 3
    assert result["displacement"][-1] == approx((1 + NU) / E * ((1 - 2 * NU) * a * 2 + b / 2),
                                                rel=1e-4)
    assert result["probe1_hydrostatic_stress"][-1] == approx(2 * (1 + NU) * a / 3, rel=5e-3)
    assert result["force"][-1] == approx(-90 * 4 * pi, rel=1e-9)


def test_diffusion_into_a_cylinder(run):
    """Expected: the Bessel series for a long cylinder whose surface is held at C = 1."""
    result = run({**SHEET, "Dimension": "axisymmetric", "Time/End time": 15,
                  "Hydrogen/Boundary concentration": "right: 1",
                  "Output/Probe points": "(0, 0.05)"})
    # The zeros of the Bessel function J0, and J1 there (Abramowitz and Stegun, table 9.5).
    roots = [(2.404826, 0.519147), (5.520078, -0.340265), (8.653728, 0.271452)]
    centre = 1 - sum(2 * exp(-0.15 * z * z) / (z * j1) for z, j1 in roots)
    mean = 1 - sum(4 * exp(-0.15 * z * z) / (z * z) for z, _ in roots)
    assert result["probe1_concentration"][-1] == approx(centre, rel=0.01)
    assert result["hydrogen_content"][-1] == approx(mean * pi * 0.1, rel=0.005)


@pytest.mark.parametrize("dimension, modulus", [("plane strain", E / (1 - NU ** 2)),
                                                ("plane stress", E)])
def test_j_integral_of_an_edge_crack(run, dimension, modulus):
    """Expected: J = K^2 / E' with the handbook's K, and the force over the ligament."""
    result = run({**ELASTIC, "Dimension": dimension, "Geometry/Model": "cracked plate",
                  "Geometry/Cracked plate/Height": 5, "Geometry/Cracked plate/Crack length": 0.3,
                  "Loading/Displacement": "(0, 0) x: 0; (0, 0) y: 0; (1, 0) y: 0",
                  "Loading/Traction": "top y: 100; bottom y: -100", "Time/Step": 1,
                  "Output/Postprocessors": "J integral"})
    # Tada, Paris and Irwin, The stress analysis of cracks handbook: good to 0.5%.
    shape = np.polyval([30.382, -21.710, 10.550, -0.231, 1.122], 0.3)
    assert sqrt(result["j_integral"][-1] * modulus) == approx(100 * sqrt(0.3 * pi) * shape,
                                                              rel=0.01)
    assert result["net_section_stress"][-1] == approx(100 / 0.7)


@pytest.mark.parametrize("width, crack", [(38.1, 19.05), (50, 17), (20, 15)])
def test_j_integral_of_compact_tension_matches_the_standard(run, width, crack):
    """Expected: K by the formula of ASTM E1820, and J = K^2 / E'."""
    result = run({**ELASTIC, "Geometry/Model": "compact tension", "Time/Step": 1,
                  "Geometry/Compact tension/Width": width,
                  "Geometry/Compact tension/Crack length": crack,
                  "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0",
                  "Loading/Force": "upper pin y: 500", "Output/Postprocessors": "J integral"},
                 ranks=2)
    a = crack / width
    standard = (500 / sqrt(width) * (2 + a) / (1 - a) ** 1.5
                * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], a))
    assert result["stress_intensity"][-1] == approx(standard / sqrt(1000))
    assert sqrt(result["j_integral"][-1] * E / (1 - NU ** 2)) == approx(standard, rel=0.02)
