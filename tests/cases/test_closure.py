"""Compression does not crack, and a crack that shuts carries load.

The expected values are those of a sound body, of statics, and of closed forms for K.
"""

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, CELLS, E, ELASTIC, GC, NU, SENT, edge_crack_factor

PLANE_E = E / (1 - NU ** 2)
SQUEEZED = {**BRITTLE, "Loading/Displacement": "bottom y: 0; (1, 0) x: 0",
            "Loading/Traction": "top y: -1500 * t", "Time/Step": 0.5}
SLIT = {"Geometry/Model": "cracked plate"}
CRACKS = {
    "slit": SLIT,
    "bare slit": {**SLIT, "Geometry/Crack tip": "slit"},
    "slit that cannot grow": {**SLIT, "Fracture/Model": "none"},
    "drawn": {"Fracture/Cracks": "(0, 0.47), (0.5, 0.47)"},
    "drawn, AT1": {"Fracture/Cracks": "(0.3, 0.5), (0.7, 0.5)", "Fracture/Model": "AT1"},
    "drawn right through": {"Fracture/Cracks": "(0, 0.5), (1, 0.5)",
                            "Loading/Displacement": "bottom y: 0; (1, 0) x: 0; (1, 1) x: 0",
                            "Material/Poisson ratio": 0},
    "cohesive": {**SLIT, "Fracture/Model": "cohesive", "Fracture/Strength": 1000},
    "plastic": {**SLIT, "Material/Model": "plastic", "Material/Yield strength": 2000,
                "Material/Hardening": "none"},
}


@pytest.mark.parametrize("kind", CRACKS)
def test_a_shut_crack_is_as_stiff_as_sound_material(run, kind):
    case = {**SQUEEZED, **CRACKS[kind]}
    result = run(case, ranks=2 if kind in ("slit", "drawn") else 1)
    modulus = E / (1 - case["Material/Poisson ratio"] ** 2)
    assert result.summary["status"] == "finished"
    assert result.summary["crack_start_time"] is None
    assert result["displacement"][-1] == approx(-1500 / modulus, rel=0.03)
    assert result["crack_area"][-1] == approx(result["crack_area"][0], rel=0.01)


@pytest.mark.parametrize("values, length, modulus", [
    ({"Dimension": "plane stress"}, 1, E),
    ({"Dimension": "axisymmetric", "Loading/Displacement": "bottom y: 0"}, 1, E),
    ({"Dimension": "3d", "Geometry/Thickness": 0.25, "Material/Length scale": 0.125, CELLS: 1,
      "Loading/Displacement": "bottom y: 0; right x: 0; back z: 0"}, 1, E),
])
def test_a_slit_shuts_in_each_dimension(run, values, length, modulus):
    result = run({**SQUEEZED, **SLIT, **values}, ranks=2)
    assert result["displacement"][-1] == approx(-1500 * length / modulus, rel=0.015)


def test_a_crack_in_a_plane_of_symmetry_is_sharp_and_shuts(run):
    half = {**SENT, "Geometry/Model": "box", "Geometry/Box/Width": 100, "Geometry/Box/Height": 150,
            "Geometry/Named boundaries": "ligament: y < 1e-6 && x > 20.3125",
            "Geometry/Symmetry planes": "ligament", "Material/Length scale": 0.4,
            "Loading/Displacement": "(100, 0) x: 0", "Fracture/Model": "AT1"}
    griffith = np.sqrt(PLANE_E * 28 / (np.pi * 20.3125)) / edge_crack_factor(0.203125)
    assert run(half).summary["crack_start_time"] == approx(griffith, rel=0.03)
    shut = run({**half, "Loading/Traction": "top y: -t", "Time/Step": 500})
    assert shut["displacement"][-1] == approx(-500 * 150 / PLANE_E, rel=0.003)


def test_a_grown_crack_shuts_and_opens_again_across_a_restart(run):
    # The strip is pulled until its crack has grown, then pressed, and pulled again.
    case = {**BRITTLE, **SLIT, "Geometry/Cracked plate/Crack length": 0.25, CELLS: 2,
            "Loading/Displacement": "bottom y: 0; (1, 0) x: 0; top y: 0.012 * (1 - x) * "
                                    "(t < 1 ? t : 0) + (t < 2 ? 0 : t < 3 ? -0.004 : 0.001)",
            "Loading/Measure": "top y", "Time/Stop at": "end time", "Time/End time": 2.5}
    first = run(case)
    assert first["crack_length"][-1] > 0.5
    pressed = first["force"][-1]
    assert pressed == approx(-0.004 * PLANE_E, rel=0.03)
    again = run({**case, "Time/End time": 3.5}, "--resume", output=first.directory, ranks=2)
    assert again["force"][again["time"] < 3][-1] == approx(pressed, rel=1e-3)
    assert 0 < again["force"][-1] < 0.6 * 0.001 * PLANE_E


def test_a_shut_slit_slides(run):
    # Under shear and pressure, a centre crack has K_II = t sqrt(pi a), and no K_I.
    case = {**ELASTIC, **SLIT, "Geometry/Cracked plate/Width": 100,
            "Geometry/Cracked plate/Height": 200, "Geometry/Cracked plate/Crack length": 5,
            "Material/Residual stress": "yy: -100; xy: 60", "Time/Step": 1,
            "Loading/Displacement": "left y: 0; (100, 100) y: 0; (100, 100) x: 0",
            "Output/Postprocessors": "J integral"}
    found = run(case).summary["final_stress_intensity_from_j"]
    assert found == approx(60 * np.sqrt(np.pi * 0.005), rel=0.02)


def test_a_pit_stays_open(run):
    case = {**SQUEEZED, "Fracture/Initial damage": "(x - 0.5)^2 + (y - 0.5)^2 < 0.2^2",
            "Material/Length scale": 0.02, CELLS: 1, "Loading/Traction": "top y: -100 * t"}
    pressed = run(case)["displacement"][-1]
    pulled = run({**case, "Loading/Traction": "top y: 100 * t"})["displacement"][-1]
    assert pressed == approx(-pulled, rel=0.06)
    assert pressed < 1.3 * -100 / PLANE_E


@pytest.mark.parametrize("case", [
    {"Geometry/Model": "compact tension", "Loading/Force": "upper pin y: -500 * t",
     "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0"},
    {"Geometry/Model": "bend bar", "Loading/Force": "punch y: 100 * t"},
    {"Geometry/Model": "pipe", "Loading/Pressure": "outside: 10 * t"},
    {**SLIT, "Material/Residual stress": "yy: -100",
     "Loading/Displacement": "bottom y: 0; (0, 0) x: 0"},
])
def test_a_shut_crack_has_no_stress_intensity(run, case):
    result = run({**ELASTIC, **case, "Output/Postprocessors": "J integral", "Time/Step": 1})
    intensities = {key: value for key, value in result.summary.items() if "stress_intensity" in key}
    assert intensities["final_stress_intensity_from_j"] == 0
    assert not any(intensities.values()), intensities


def test_the_tip_of_a_partly_shut_crack_has_the_k_of_its_open_part(run):
    # Under s (x^2 / a^2 - 1/2), a centre crack without contact has K = 0. Its middle shuts, which
    # leaves two collinear cracks from c to a. The edge c is where their inner tips have no K.
    a, pi = 5, np.pi
    angles = (np.arange(2000) + 0.5) * pi / 4000

    def intensities(c):
        """At the inner and the outer tip of two cracks from c to a, with no net opening between."""
        x = np.sqrt(c ** 2 + (a ** 2 - c ** 2) * np.sin(angles) ** 2)
        # The density of dislocations is (P(x) + C) / sqrt((a^2 - x^2) (x^2 - c^2)).
        middle, gap = (a ** 2 + c ** 2) / 2, a ** 2 - c ** 2

        def numerator(square):
            return (100 * (square / a ** 2 - 0.5) * (square - middle)
                    - 100 * gap ** 2 / (8 * a ** 2))
        constant = -np.mean(numerator(x ** 2) / x) / np.mean(1 / x)
        return [sign * (numerator(tip ** 2) + constant) * np.sqrt(pi / (tip * gap))
                for sign, tip in ((-1, c), (1, a))]

    lower, upper = 0.01 * a, 0.99 * a
    for _ in range(40):
        edge = (lower + upper) / 2
        lower, upper = (edge, upper) if intensities(edge)[0] < 0 else (lower, edge)
    case = {**ELASTIC, **SLIT, "Geometry/Cracked plate/Width": 100, "Time/Step": 1,
            "Geometry/Cracked plate/Height": 200, "Geometry/Cracked plate/Crack length": a,
            "Geometry/Symmetry planes": "left", "Loading/Displacement": "(100, 100) y: 0",
            "Material/Residual stress": f"yy: 100 * min(x^2 / {a * a} - 0.5, 3)",
            "Output/Postprocessors": "J integral"}
    found = run(case, ranks=2).summary["final_stress_intensity_from_j"]
    assert found == approx(intensities(edge)[1] / np.sqrt(1000), rel=0.04)


@pytest.mark.parametrize("dimension, supports",
                         [("plane stress", "left x: 0; "), ("axisymmetric", "")])
@pytest.mark.parametrize("model", ["AT1", "AT2"])
def test_a_bar_keeps_its_strength_and_bears_any_compression(run, dimension, supports, model):
    case = {**BRITTLE, "Material/Length scale": "", "Fracture/Strength": 500,
            "Dimension": dimension,
            "Fracture/Model": model, "Loading/Displacement": f"{supports}bottom y: 0",
            "Loading/Traction": "top y: t < 1 ? -5000 * t : 1000 * (t - 1)", "Time/End time": 2}
    result = run(case)
    assert result["phase_field_max"][result["time"] < 1].max() < 1e-6
    assert result.summary["failure_traction"] == approx(500, rel=0.01)


PLASTIC_BAR = {**BRITTLE, "Dimension": "plane stress", "Fracture/Model": "AT1",
               "Material/Model": "plastic", "Material/Yield strength": 500,
               "Material/Hardening": "none", "Material/Length scale": 0.5,
               "Material/Fracture energy": 4 * GC, "Loading/Measure": "top y",
               "Material/Strains": "small"}


def test_plastic_work_in_compression_does_no_damage(run):
    # A tenth of the work passes AT1's threshold, 3 Gc / 16 l, at a strain of 0.07.
    def bar(strain):
        return {**PLASTIC_BAR, "Loading/Displacement": f"left x: 0; bottom y: 0; top y: {strain}"}
    assert run(bar("0.1 * t"))["phase_field_max"][-1] > 0.05
    pressed = run(bar("-0.14 * min(1, 2 * t) + 0.01 * max(0, 2 * t - 1)"))
    assert pressed["phase_field_max"][-1] == 0
    assert pressed["force"][-1] == approx(500, rel=1e-3)


def test_plastic_work_does_no_damage_without_load(run):
    result = run({**PLASTIC_BAR, "Material/Hardening": "linear", "Material/Hardening modulus": 1000,
                  "Loading/Displacement": "left x: 0; bottom y: 0", "Time/End time": 100,
                  "Loading/Traction": "top y: 540 * max(0, 1 - abs(t - 1))",
                  "Hydrogen/Diffusivity": 0.1,
                  "Hydrogen/Boundary concentration": "all: t > 3 ? 5 : 0"})
    assert result["plastic_strain_max"][-1] == approx(0.04, rel=0.01)
    assert result["concentration_min"][-1] > 4.9
    assert result["phase_field_max"][-1] == 0


def test_a_wedge_does_not_break_what_a_ligament_holds(run):
    # The net force passes through zero as the crack lengthens, while the back is pressed.
    result = run({**BRITTLE, **SLIT, "Geometry/Cracked plate/Crack length": 0.25, CELLS: 2,
                  "Loading/Displacement": "bottom y: 0; (1, 0) x: 0; top y: 0.02 * t * (0.7 - x)"})
    assert result["force"].max() > 100 and result["force"][-1] < 0
    assert result["crack_length"][-1] < 0.85
    assert result.summary["status"] == "finished"


def test_a_crack_that_a_residual_stress_shuts_is_elastic_in_each_cycle(run):
    """The grips come back to all but zero, and the body is still displaced there."""
    result = run({**BRITTLE, "Fracture/Model": "AT1", "Material/Length scale": 0.08, CELLS: 1.25,
                  "Fracture/Cracks": "(0, 0.51), (0.41, 0.41)", "Time/End time": 2,
                  "Material/Residual stress": "yy: -150", "Time/Step": 0.1,
                  "Loading/Displacement": "bottom x: 0; bottom y: 0; "
                                          "top y: 1e-9 + 1e-3 * sin(pi * t)^2"})
    assert result.summary["crack_start_time"] is None
    assert result["force"][11:20] == approx(result["force"][1:10], abs=0.03 * 150)
