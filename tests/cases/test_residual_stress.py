"""A residual stress that is given is there, and every K has it.

The expected values are Tada's K of an edge crack, statics, and Erdogan and Wu's graded strip.
"""

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, E, ELASTIC, NU, SENT, STEEL, edge_crack_factor, read_rows

WELD = {"Geometry/Named regions": "weld: abs(y - 150) < 30",
        "Material/Residual stress": "weld yy: 100"}
STRIP = {**SENT, "Material/Length scale": 0.4, "Fracture/Model": "AT1"}
UNIT_K = np.sqrt(np.pi * 0.02) * edge_crack_factor(0.2)
PIPE = {**STEEL, "Geometry/Model": "pipe", "Geometry/Pipe/Inner radius": 290,
        "Geometry/Pipe/Wall": 15, "Geometry/Pipe/Flaw depth": 3, "Material/Toughness": 55,
        "Material/Length scale": 0.075, "Fracture/Model": "AT1",
        "Loading/Pressure": "inside: 40 * t", "Time/Stop at": "peak"}
SEAM = {"Material/Residual stress": "yy: (abs(y) < 20 && x > 0) * 250"}


@pytest.mark.parametrize("dimension, supports", [
    ("plane strain", "(0, 0) x: 0; (0, 0) y: 0; (1, 0) y: 0"), ("axisymmetric", "(0, 0) y: 0"),
    ("3d", "left x: 0; bottom y: 0; back z: 0")])
def test_a_stress_that_does_not_balance_is_held(run, dimension, supports):
    case = {**ELASTIC, "Dimension": dimension, "Loading/Displacement": supports, "Time/Step": 1,
            "Material/Residual stress": "yy: 300 * y; xx: 90; xy: 20 * x",
            "Output/Probe points": "(0.3, 0.7, 0.5)" if dimension == "3d" else "(0.3, 0.7)"}
    assert run(case, ranks=2)["probe1_hydrostatic_stress"] == approx((210 + 90) / 3, rel=1e-5)
    relaxed = run({**case, "Material/Residual stress is": "relaxed"})
    assert abs(relaxed["probe1_hydrostatic_stress"][0]) < 40


def test_a_slit_releases_it_and_a_load_adds_to_it(run):
    result = run({**SENT, **WELD, "Fracture/Model": "none", "Time/End time": 50, "Time/Step": 50,
                  "Output/Postprocessors": "J integral"}, ranks=2)
    assert result["stress_intensity_from_j"] == approx([100 * UNIT_K, 150 * UNIT_K], rel=0.01)


@pytest.mark.parametrize("crack", [{}, {
    "Geometry/Model": "box", "Geometry/Box/Width": 100, "Geometry/Box/Height": 300,
    "Fracture/Cracks": "(0, 150), (20, 150)"}])
def test_a_crack_starts_when_both_stresses_reach_griffiths(run, crack):
    griffith = np.sqrt(E / (1 - NU ** 2) * 28 / 1000) / UNIT_K
    first = run({**STRIP, **WELD, **crack, "Time/End time": 60})
    result = run({**STRIP, **WELD, **crack}, "--resume", output=first.directory, ranks=2)
    assert 100 + result.summary["crack_start_time"] == approx(griffith, rel=0.035)


@pytest.mark.parametrize("stress", [SEAM, {
    "Material/Thermal expansion": 1e-5, "Material/Reference temperature": 300,
    "Temperature": "300 - 8 * (305 - sqrt(x^2 + y^2))"}])
def test_each_reported_k_has_it(run, stress):
    plain, summary = run(PIPE).summary, run({**PIPE, **stress}).summary
    assert summary["crack_start_pressure"] < 0.75 * plain["crack_start_pressure"]
    for key in ("crack_start", "peak", "final"):
        assert summary[f"{key}_stress_intensity"] == approx(55, rel=0.05)
    assert summary["crack_start_assessed_intensity"] == approx(55, rel=0.05)


def test_an_assessment_does_not_scale_it_with_the_load(run):
    study = run({**PIPE, **SEAM, "Study/Type": "critical flaw", "Study/Values": "2; 3",
                 "Study/Result": "crack_start_pressure", "Study/Assessment/Toughness": 60})
    row = read_rows(study.directory / "critical_flaw.csv")[1]
    # API 579's factor for this flaw is 1.33, and the hoop stress with the fluid is 20.8 p.
    for_flaw = 1.33 * np.sqrt(np.pi * 0.003)
    assert float(row["assessment_load"]) == approx((60 / for_flaw - 250) / 20.8, rel=0.08)


def test_it_does_not_lower_the_limit_load(run):
    result = run({**ELASTIC, "Dimension": "plane stress", "Material/Model": "plastic",
                  "Material/Yield strength": 400, "Material/Hardening": "none",
                  "Mesh refinement/Criteria": "size",
                  "Material/Residual stress": "yy: abs(y - 0.5) < 0.25 ? 400 : 0",
                  "Loading/Displacement": "bottom y: 0; (0, 0) x: 0",
                  "Loading/Traction": "top y: 500 * t"})
    assert result.summary["failure_mode"] == "collapse"
    assert result.summary["failure_traction"] == approx(400, rel=0.01)


def test_a_body_that_holds_it_can_come_apart(run):
    result = run({**STRIP, **WELD, "Material/Length scale": 4, CELLS: 1, "Loading/Traction": "",
                  "Loading/Displacement": "bottom y: 0; bottom x: 0; top x: 0; top y: t / 500",
                  "Time/Stop at": "failure"})
    assert result.summary["status"] == "broke"
    assert result["crack_length"][-1] > 90


GRADED = {**ELASTIC, "Geometry/Model": "cracked plate", "Geometry/Cracked plate/Width": 100,
          "Geometry/Cracked plate/Height": 800, "Geometry/Cracked plate/Crack length": 40,
          "Loading/Displacement": "(100, 400) x: 0; (100, 400) y: 0; (100, 0) x: 0",
          "Loading/Traction": "top y: 100; bottom y: -100", "Time/Step": 1,
          "Output/Postprocessors": "J integral"}


def test_k_in_a_graded_strip(run):
    result = run({**GRADED, "Material/Young modulus": "20000 * 10^(x / 100)"})
    expected = 1.588 * 100 * np.sqrt(np.pi * 0.04)
    assert result.summary["final_stress_intensity_from_j"] == approx(expected, rel=0.005)


@pytest.mark.parametrize("dimension", ["plane strain", "plane stress"])
@pytest.mark.parametrize("region", ["x > 50", "x + 0.6 * (y - 400) > 55"])
def test_j_is_the_same_within_one_metal_and_across_two(run, dimension, region):
    case = {**GRADED, "Dimension": dimension, "Geometry/Named regions": f"hard: {region}",
            "Material/Young modulus": "70000; hard: 210000",
            "Material/Poisson ratio": "0.34; hard: 0.28"}
    across, within = (run(case, "--set", f"Output/J integral/Radius={radius}").summary
                      for radius in ("automatic", 8))
    for key in ("final_j_integral", "final_stress_intensity_from_j"):
        assert across[key] == approx(within[key], rel=0.015)
