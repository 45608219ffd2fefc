"""Where and when a crack starts, how a wet one grows, and what is said of the peak."""

from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, CELLS, E, ELASTIC, GC, NU, PLATE, ROOT, SENT, read_rows

# Tada, Paris and Irwin, The stress analysis of cracks handbook: an edge crack with a / W = 0.2.
SENT_LOAD = 100 * sqrt(E * 28 / (1 - NU ** 2)) / (1.367 * sqrt(20 * pi))


@pytest.mark.parametrize("model", ["AT2", "AT1"])
@pytest.mark.parametrize("length", [0.4, 0.02])
def test_sharp_tip_starts_at_the_toughness(run, model, length):
    case = {**SENT, "Fracture/Model": model, "Material/Length scale": length}
    sharp, slit = run(case, ranks=2), run({**case, "Geometry/Crack tip": "slit"})
    assert sharp.peak == approx(SENT_LOAD, rel=0.03)
    assert sharp.summary["max_dofs"] < 2 * slit.summary["max_dofs"]
    assert slit.peak > 1.08 * SENT_LOAD


def test_sharp_tip_of_a_slit_in_a_mesh_file(run, tmp_path):
    """The strip of the test above, turned by 90 degrees, with a slit of doubled nodes."""
    xs, ys = np.linspace(0, 300, 7), [0, 20, 60, 100]
    nodes = [(x, y) for y in ys for x in xs] + [(150, 0)]
    cells = [[7 * j + i + k for k in (1, 2, 9, 8)] for j in range(3) for i in range(6)]
    cells[3][0] = len(nodes)
    (tmp_path / "strip.inp").write_text(
        "*Node\n" + "".join(f"{n}, {x}, {y}\n" for n, (x, y) in enumerate(nodes, 1))
        + "*Element, type=CPE4\n"
        + "".join(f"{n}, {a}, {b}, {c}, {d}\n" for n, (a, b, c, d) in enumerate(cells, 1)))
    case = {key: value for key, value in SENT.items() if "Cracked plate" not in key}
    result = run({**case, "Geometry/Model": "file", "Geometry/File/Name": "strip.inp",
                  "Geometry/Named boundaries": "a: x < 1e-6; b: x > 300 - 1e-6",
                  "Loading/Displacement": "a x: 0; (0, 100) y: 0", "Loading/Traction": "b x: t",
                  "Geometry/Crack tip": "sharp"})
    assert result.peak == approx(SENT_LOAD, rel=0.04)


def test_sharp_front_in_3d(run):
    """Expected: 1 on the last two length scales of the slit, all through the thickness."""
    result = run({**PLATE, "Dimension": "3d", "Geometry/Crack tip": "sharp", CELLS: 1,
                  "Geometry/Cracked plate/Thickness": 0.25, "Loading/Displacement": "",
                  "Time/Step": 1e7,
                  "Output/Probe points": "(0.45, 0.5, 0); (0.45, 0.5, 0.13); (0.2, 0.5, 0.1)"})
    assert [result[f"probe{n}_phase_field"][0] for n in (1, 2, 3)] == approx([1, 1, 0], abs=0.02)


def test_bound_does_no_damage_without_load(run):
    """Expected: with no energy to drive it, the phase field rests on its bound."""
    case = {**PLATE, CELLS: 2, "Hydrogen/Diffusivity": 0.0127, "Time/End time": 100,
            "Hydrogen/Boundary concentration": "all: t > 20 ? 1 : 0", "Loading/Displacement":
            "bottom x: 0; bottom y: 0; top y: 0.0045 * max(0, 1 - abs(t - 5) / 5)"}
    first = run({**case, "Fracture/Irreversibility": "bound", "Time/End time": 7}, ranks=2)
    bound = run({**case, "Fracture/Irreversibility": "bound"}, "--resume", output=first.directory)
    history = run(case)
    loaded = bound["phase_field_max"][bound["time"] == 5]
    assert loaded == approx(history["phase_field_max"][history["time"] == 5], rel=0.01)
    assert bound["phase_field_max"][-1] == approx(loaded, rel=1e-3)
    assert history["phase_field_max"][-1] > 2 * loaded


@pytest.mark.parametrize("model", [{"Fracture/Model": "cohesive", "Fracture/Strength": 1800},
                                   {"Fracture/Model": "AT1"}])
def test_round_bar_stays_sound_below_its_strength(run, model):
    """Expected: Hooke's law, at 1690 MPa."""
    result = run({**BRITTLE, **model, "Dimension": "axisymmetric", "Geometry/Box/Width": 3.175,
                  "Geometry/Box/Height": 25.4, "Material/Fracture energy": 20,
                  "Loading/Displacement": "bottom y: 0; top y: 0.2 * t"})
    assert result["phase_field_max"].max() == 0
    assert result.peak == approx(E * 0.2 / 25.4 * pi * 3.175 ** 2)
    assert result.summary["steps"] == 20


def test_first_damage_at_a_small_notch_in_a_large_bar(run):
    """Expected: the same onset on a first mesh that is fine at the notch by order."""
    case = {**BRITTLE, "Dimension": "axisymmetric", "Geometry/Model": "notched bar",
            "Geometry/Notched bar/Root diameter": 9.9, "Geometry/Notched bar/Root radius": 0.05,
            "Material/Length scale": 0.005, "Fracture/Model": "AT1", "Time/Stop at": "peak",
            "Loading/Displacement": "bottom y: 0", "Loading/Traction": "top y: 5000 * t"}
    fine = {"Mesh refinement/Largest cell": "max(0.00125, 0.3 * sqrt((x - 4.95)^2 + (y - 20)^2))"}
    assert run(case).peak == approx(run({**case, **fine}).peak, rel=0.005)


@pytest.mark.parametrize("model, strength", [
    ({"Fracture/Model": "AT2"}, sqrt(27 * E * GC / (256 * 0.05))),
    ({"Fracture/Model": "AT1"}, sqrt(3 * E * GC / (8 * 0.05))),
    ({"Fracture/Model": "cohesive", "Fracture/Strength": 1500}, 1500)])
@pytest.mark.parametrize("tolerance, ranks", [(1e-3, 2), (1e-5, 1)])
def test_smooth_bar_localises_and_breaks(run, model, strength, tolerance, ranks):
    """Expected: the strengths of the models, and one crack across the bar of width 0.1. Nothing
    says where it forms, and 4 length scales from it exp(-4) adds little to the even damage."""
    result = run({**BRITTLE, **model, "Dimension": "plane stress", "Geometry/Box/Width": 0.1,
                  "Geometry/Box/Height": 2, "Material/Poisson ratio": 0, CELLS: 2,
                  "Solver/Tolerance": tolerance, "Output/Fields": "true",
                  "Output/Field interval": 0,
                  "Loading/Displacement": f"left x: 0; bottom y: 0; top y: {5 * strength / E} * t"},
                 ranks=ranks)
    assert result.peak == approx(0.1 * strength, rel=0.005)
    assert result.summary["status"] == "broke"
    assert result["displacement"][-1] < 1.1 * result.summary["displacement_at_peak"]
    fields = result.last_fields()
    damage, height = fields.fields["phase_field"].ravel(), fields.points[..., 1].ravel()
    distance = abs(height - height[damage.argmax()]) / 0.05
    assert damage[distance > 4].max() < 1 / 3 and damage[distance > 8].max() < 0.3


@pytest.mark.parametrize("end", [0.1, 0.0731])
def test_a_peak_at_a_kink_is_not_cut_off(run, end):
    """Expected: the strength of AT1. A bar shorter than its length scale softens from there without
    a jump, so only the bend of the force shows that a step has passed it."""
    result = run({**BRITTLE, "Fracture/Model": "AT1", "Material/Length scale": 2,
                  "Dimension": "plane stress", "Material/Poisson ratio": 0, "Time/End time": end,
                  "Loading/Displacement": "left x: 0; bottom y: 0; top y: t",
                  "Time/Stop at": "peak"})
    assert result.peak == approx(sqrt(3 * E * GC / (8 * 2)), rel=0.004)


def test_charged_surface_localises_whatever_the_tolerance_and_does_not_stall(run):
    """Expected: one peak for both tolerances."""
    case = {**BRITTLE, "Geometry/Box/Width": 0.8, "Geometry/Box/Height": 0.6, CELLS: 2,
            "Material/Fracture energy": 20, "Fracture/Model": "cohesive", "Time/Stop at": "peak",
            "Fracture/Strength": 1800, "Hydrogen/Diffusivity": 1e-5, "Time/End time": 12000,
            "Hydrogen/Boundary concentration": "right: 1", "Output/Fields": "true",
            "Output/Field interval": 0,
            "Loading/Displacement": "bottom y: 0; left x: 0; top y: 1.2e-6 * t"}
    usual, tight = run(case), run({**case, "Solver/Tolerance": 1e-6})
    assert usual.peak == approx(tight.peak, rel=0.02)
    fields = usual.last_fields()
    on_surface = fields.fields["phase_field"][fields.points[..., 0] > 0.799]
    assert on_surface.max() > 5 * on_surface.min() and on_surface.max() > 0.05
    assert usual["iterations"].max() < 1000


def test_a_peak_at_a_pop_in_is_a_lower_bound(run):
    """The crack runs into a region five times as tough, where it stops."""
    case = {**PLATE, CELLS: 2, "Geometry/Named regions": "tough: x > 0.65", "Time/End time": 3e7,
            "Material/Fracture energy": "2.7; tough: 20", "Study/Type": "sweep",
            "Study/Parameter": "Time/Stop at", "Study/Values": "peak; failure"}
    first, last = read_rows(run(case).directory / "study.csv")
    assert (first["peak_kind"], last["peak_kind"]) == ("lower bound", "largest force")
    assert float(last["peak_force"]) > 1.2 * float(first["peak_force"])


def test_unloading_is_no_peak_even_while_hydrogen_does_damage(run):
    """Expected: the run goes on to the second, higher load, whose displacement is prescribed."""
    result = run({**PLATE, CELLS: 2, "Hydrogen/Diffusivity": 1e-3, "Time/End time": 3,
                  "Hydrogen/Boundary concentration": "crack: t > 1 ? 0.05 : 0",
                  "Time/Stop at": "peak", "Loading/Displacement": "bottom x: 0; bottom y: 0; "
                  "top y: 0.0025 * (t < 2 ? 1 - abs(t - 1) : 1.2 * (t - 2))"})
    assert result.summary["displacement_at_peak"] == approx(0.003)
    assert result.summary["peak_kind"] == "still rising"


def test_failure_under_a_force_is_known_long_before_the_crack_is_across(run):
    """The crack would take 8000 length scales, each of some ten iterations."""
    result = run({**SENT, "Material/Length scale": 0.01, "Time/Stop at": "failure", CELLS: 2})
    assert result.summary["status"] == "broke"
    assert result.summary["iterations"] < 3000
    assert result.summary["failure_time"] == approx(result.peak / 100, rel=0.002)


@pytest.mark.parametrize("obstacle", [{"Fracture/Unbreakable": "x > 30"},
                                      {"Geometry/Named regions": "tough: x > 30",
                                       "Material/Fracture energy": "28; tough: 500"}])
def test_a_crack_that_runs_far_under_a_force_may_still_stop(run, obstacle):
    """At a = 30 the handbook's energy release rate is 2.2 times that at a = 20, not 18 times."""
    result = run({**SENT, **obstacle, "Material/Length scale": 0.25, "Time/Stop at": "failure",
                  CELLS: 2, "Time/End time": 300}, ranks=2)
    assert result.summary["status"] == "finished"
    assert result["crack_length"][-1] == approx(30, abs=0.5)
    assert result["crack_area"][-1] < 2 * 10


@pytest.mark.long
def test_wet_crack_has_a_converged_and_smooth_speed(run):
    """Expected: the same case with half the cells' size and a quarter of the Precision."""
    case = [ROOT / "prm/wet_crack.prm", "--set", "Output/Fields=false"]
    first = run(*case, "--set", "Time/End time=900", ranks=2)
    usual = run(*case, "--set", "Time/End time=1100", "--resume", output=first.directory)
    fine = run(*case, "--set", "Time/End time=1100", "--set", f"{CELLS}=8",
               "--set", "Time/Precision=2.5e-4", ranks=2)
    assert usual["crack_growth_rate"][-1] == approx(fine["crack_growth_rate"][-1], rel=0.03)
    late = usual["time"] > 800
    time, rate = usual["time"][late], usual["crack_growth_rate"][late]
    assert rate == approx(np.polyval(np.polyfit(time, rate, 2), time), rel=0.015)


def test_j_integral_with_pressure_on_the_faces(run):
    """Expected: Griffith's centre crack, pi a p^2 (1 - nu^2) / E."""
    result = run({**ELASTIC, "Geometry/Model": "cracked plate", "Time/Step": 1,
                  "Geometry/Cracked plate/Width": 40, "Geometry/Cracked plate/Height": 80,
                  "Geometry/Cracked plate/Crack length": 1, "Loading/Pressure": "crack: 100 * t",
                  "Loading/Displacement": "(40, 0) y: 0; left x: 0",
                  "Output/Postprocessors": "J integral"}, ranks=2)
    assert result["j_integral"][-1] == approx(pi * 1e4 * (1 - NU ** 2) / E, rel=0.01)


@pytest.mark.parametrize("load", [{"Loading/Pressure": "crack: 100"},
                                  {"Loading/Traction": "top y: 100"}])
def test_j_integral_of_a_penny_shaped_crack(run, load):
    """Expected: Sneddon's K = 2 p sqrt(a / pi)."""
    result = run({**ELASTIC, **load, "Dimension": "axisymmetric", "Time/Step": 1,
                  "Geometry/Model": "cracked plate", "Geometry/Cracked plate/Width": 10,
                  "Geometry/Cracked plate/Height": 20, "Geometry/Cracked plate/Crack length": 1,
                  "Loading/Displacement": "bottom y: 0", "Output/Postprocessors": "J integral"})
    assert result["j_integral"][-1] == approx(4e4 / pi * (1 - NU ** 2) / E, rel=0.015)


def test_j_integral_with_a_body_force(run):
    """Expected: by superposition, that of the pressure which the uncracked plate has on the plane.

    With nu = 0, the force -b(y) gives the uncracked plate a stress of the integral of b, 100 MPa.
    """
    case = {**ELASTIC, "Geometry/Model": "cracked plate", "Material/Poisson ratio": 0,
            "Loading/Displacement": "(0, 0) x: 0; (0, 0) y: 0; (1, 0) y: 0", "Time/Step": 1,
            "Output/Postprocessors": "J integral"}
    pulled = run({**case, "Loading/Body force": "y: 800 * (y - 0.5)"})
    pressed = run({**case, "Loading/Pressure": "crack: 100"})
    assert pulled["j_integral"][-1] == approx(pressed["j_integral"][-1], rel=0.01)
