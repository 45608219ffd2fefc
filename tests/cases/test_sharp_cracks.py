"""K along the fronts of sharp cracks, and their growth by a law with finite elements."""

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, E, ELASTIC, NU, edge_crack_factor, read_rows, toughness_share
from lives import (COMPACT, DESIGN_CURVE, FINITE, HANDBOOK, PARIS, PLATE_FLAW, STEEL_LAW, X52_PIPE,
                   compact_life, paris)

FRONTS = {**ELASTIC, "Output/Postprocessors": "crack fronts", "Time/Step": 1}
SHEET = {"Geometry/Box/Width": 100, "Geometry/Box/Height": 100, "Material/Toughness": 1000,
         "Loading/Displacement": "bottom y: 0; (0, 0) x: 0", "Loading/Traction": "top y: 100"}
OCTANT = {"Dimension": "3d", "Geometry/Box/Width": 30, "Geometry/Box/Height": 30,
          "Geometry/Thickness": 30, "Geometry/Symmetry planes": "left; bottom; back",
          "Loading/Traction": "top y: 100", "Material/Toughness": 100}
WELD = "yy: (x > 0) * 200 * cos(2 * pi * (x - 149.35) / 12.7) * exp(-(y / 20)^2)"


def table(result, name):
    rows = read_rows(result.directory / f"{name}.csv")
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def life(result):
    return result.summary["cycles_to_failure"]


@pytest.mark.parametrize("degrees", [0, 25, 60, 83])
def test_a_slanted_crack_has_both_modes(run, degrees):
    """Expected: those of an endless plate, at both tips."""
    angle = np.radians(degrees)
    x, y = 2 * np.cos(angle), 2 * np.sin(angle)
    k = table(run({**FRONTS, **SHEET, "Fracture/Cracks":
                   f"({50 - x}, {50 - y}), ({50 + x}, {50 + y})"}, ranks=2), "front_intensities")
    scale = 100 * np.sqrt(np.pi * 0.002)
    assert k["k_1"] / scale == approx([np.cos(angle)**2] * 2, abs=0.015)
    assert k["k_2"] / scale == approx([np.sin(angle) * np.cos(angle)] * 2, abs=0.015)


@pytest.mark.parametrize("load", [
    {"Loading/Traction": "top y: 100; bottom y: -100"},
    {"Loading/Pressure": "left: 100; right: 100"},
    {"Material/Residual stress": "yy: 100", "Loading/Traction": "top y: 1e-9"}])
def test_a_pressure_or_a_residual_stress_opens_a_crack_as_a_tension_does(run, load):
    """Expected: Tada's edge crack, by superposition."""
    result = run({**FRONTS, "Geometry/Box/Width": 20, "Geometry/Box/Height": 100, **load,
                  "Loading/Displacement": "(20, 0) x: 0; (20, 0) y: 0; (20, 100) x: 0",
                  "Fracture/Cracks": "(0, 50.3), (6, 50.3)"}, ranks=2)
    assert result["largest_stress_intensity"][-1] == approx(
        100 * np.sqrt(np.pi * 0.006) * edge_crack_factor(0.3), rel=0.01)


def test_the_modes_allow_for_a_pressure_on_the_faces(run):
    """Expected: a pressure all round, and in the crack, changes no K."""
    case = {**FRONTS, **SHEET, "Fracture/Cracks": "(0, 50), (4, 54)",
            "Loading/Displacement": "bottom y: 0; (100, 0) x: 0"}
    dry = table(run(case), "front_intensities")
    wet = table(run({**case, "Loading/Pressure": "left: 100; right: 100; top: 100"}, ranks=2),
                "front_intensities")
    for mode in ("k_1", "k_2"):
        assert wet[mode] == approx(dry[mode], rel=0.02)


def test_a_thermal_stress_opens_a_crack(run):
    """Expected: a cooled plate between walls has the stress E alpha dT."""
    result = run({**FRONTS, **SHEET, "Dimension": "plane stress", "Loading/Traction": "",
                  "Loading/Displacement": "bottom y: 0; top y: 0; (0, 0) x: 0",
                  "Material/Thermal expansion": 1e-5, "Temperature": "300 - 50 * t",
                  "Fracture/Cracks": "(48, 50), (52, 50)"})
    assert result["largest_stress_intensity"][-1] == approx(105 * np.sqrt(np.pi * 0.002), rel=0.01)


def test_an_ellipse_has_irwins_k_along_its_front(run):
    k = table(run({**FRONTS, **OCTANT, "Fracture/Cracks":
                   "ellipse (0, 0, 0), (1.3, 0, 0), (0, 0, 2.6)"}, ranks=2), "front_intensities")
    exact = (100 * np.sqrt(np.pi * 0.0013) / 1.211056
             * ((k["x"] / 1.3)**2 + (k["z"] / 2.6)**2 / 4)**0.25)
    assert k["k_1"] == approx(exact, rel=0.035)
    assert np.mean(k["k_1"] / exact) == approx(1, abs=0.007)


@pytest.mark.parametrize("turn", [0, 0.05])
def test_a_slanted_penny_has_its_opening_and_its_energy(run, turn):
    """Expected: Kassir and Sih's, for a plane at 30 degrees, however the body is turned."""
    result = run({**FRONTS, **OCTANT, "Geometry/Symmetry planes": "back", "Loading/Displacement":
                  f"bottom y: {turn} * x; (0, 0, 0) x: 0", "Fracture/Cracks":
                  "ellipse (15, 15, 0), (sqrt(3), 1, 0), (0, 0, 2)"}, ranks=2)
    k, scale = table(result, "front_intensities"), 200 * np.sqrt(0.002 / np.pi)
    sine, shear = k["z"] / 2, 2 * np.sqrt(3) / 4 / 1.7
    assert k["k_1"] / scale == approx(0.75, abs=0.06)
    assert np.sqrt(k["j_integral"] * E / 910) / scale == approx(
        np.sqrt(0.75**2 + shear**2 * (1 - NU * sine**2)), rel=0.05)
    assert "k_3" not in k


def test_a_slit_has_the_k_of_a_tearing(run):
    """Expected: that of an edge crack half way through a strip."""
    held = "; ".join(f"{side} {axis}: 0" for side in ("back", "front") for axis in "xy")
    k = table(run({**FRONTS, "Dimension": "3d", "Geometry/Model": "cracked plate",
                   "Geometry/Cracked plate/Height": 3, "Geometry/Thickness": 0.2,
                   "Loading/Displacement": held + "; bottom z: 0",
                   "Loading/Traction": "top z: 100"}, ranks=2), "front_intensities")
    assert abs(k["k_3"]) == approx(100 * np.sqrt(0.002 * np.tan(np.pi / 4)), rel=0.01)
    assert np.hypot(k["k_1"], k["k_2"]).max() < 0.02 * abs(k["k_3"]).min()


@pytest.mark.parametrize("more", [{"Material/Length scale": 0.1}, {"Material/Length scale": 0.3},
                                  {CELLS: 8}, {"Solver/Polynomial degree": 1}])
def test_a_compact_specimen_has_the_life_of_its_law(run, more):
    result = run({**PARIS, **COMPACT, **more}, ranks=2)
    assert life(result) == approx(compact_life(lambda k: paris(0.9 * k)), rel=0.02)
    assert result.summary["failure_mode"] == "fracture"
    assert result.summary["cycles_to_crack_start"] == 0
    assert abs(table(result, "fronts")["y"]).max() < 0.1


@pytest.mark.parametrize("case", [
    {**DESIGN_CURVE, **X52_PIPE, "Material/Yield strength": 450, "Material/Toughness": 110},
    {**DESIGN_CURVE, **X52_PIPE, "Material/Residual stress": WELD, "Fatigue/Start time": 100},
    {**PARIS, **X52_PIPE, "Material/Residual stress": "yy: -180 * (x > 0) * exp(-(y / 40)^2)"},
    {**PARIS, **X52_PIPE, "Dimension": "axisymmetric", "Loading/Traction": "top y: 50",
     "Geometry/Pipe/Flaw": "outside circumferential", "Fatigue/Blocks": "3e4, 1; 2e3, 1.5, -1"},
    {**PARIS, "Geometry/Model": "bend bar", "Loading/Force": "punch y: -200",
     "Geometry/Bend bar/Crack length": 5, "Material/Toughness": 50}],
    ids=["collapse", "weld", "autofrettage", "girth", "bend"])
def test_finite_elements_and_the_handbook_agree(run, case):
    ours, formula = run(case, ranks=2), run({**case, **HANDBOOK})
    assert life(ours) == approx(life(formula), rel=0.07)
    assert ours.summary["failure_mode"] == formula.summary["failure_mode"]
    assert ours.summary["reserve_factor"] == approx(formula.summary["reserve_factor"], rel=0.03)


def test_a_law_sees_the_hydrogen_of_a_wet_crack(run):
    result = run({**STEEL_LAW, **COMPACT, "Fatigue/Growth law": "expression",
                  "Fatigue/Growth per cycle": "6.89e-9 * dK^3 * (1 + 20 * C)",
                  "Hydrogen/Diffusivity": 1e-3, "Hydrogen/Boundary potential": "crack: 0.1"},
                 ranks=2)
    assert life(result) == approx(
        compact_life(lambda k: 3 * paris(0.9 * k), 60 * toughness_share(0.1)), rel=0.03)


def test_a_slanted_crack_turns_across_the_load(run):
    """Expected: Erdogan and Sih's 53 degrees at first, and then a path that levels out."""
    result = run({**PARIS, **SHEET, "Fracture/Cracks": "(48, 48), (52, 52)",
                  "Time/Stop at growth": 12})
    fronts = table(result, "fronts")
    x, y = (fronts[axis][fronts["front"] == 2] for axis in "xy")
    assert np.degrees(np.arctan2(y[1] - y[0], x[1] - x[0])) == approx(45 - 53.1, abs=2)
    assert abs((y[-1] - y[-4]) / (x[-1] - x[-4])) < 0.06


def test_a_front_that_would_leave_its_plane_gets_no_life(run):
    def slanted(degrees):
        angle = np.radians(degrees)
        return {**PARIS, **OCTANT, CELLS: 2, "Geometry/Symmetry planes": "back",
                "Loading/Displacement": "bottom y: 0; (0, 0, 0) x: 0", "Time/Stop at growth": 0.4,
                "Fracture/Cracks":
                f"ellipse (15, 15, 0), ({2 * np.cos(angle)}, {2 * np.sin(angle)}, 0), (0, 0, 2)"}

    assert "out of its plane" in run(slanted(20), ranks=2, status=1).output
    assert run(slanted(6), ranks=2).summary["ended_by"] == "growth"


def test_a_crack_that_slides_under_compression_gets_no_life(run):
    case = {**PARIS, **SHEET, "Loading/Traction": "top y: -100"}
    sliding = run({**case, "Fracture/Cracks": "(48, 48), (52, 52)"}, ranks=2, status=1)
    assert "friction" in sliding.output
    assert run({**case, "Fracture/Cracks": "(48, 49.8), (52, 50.2)"}).summary["verdict"] == "held"


def test_cracks_that_meet_go_on_as_one_and_cut_the_body(run):
    result = run({**PARIS, **SHEET, "Material/Toughness": 1e5, CELLS: 2,
                  "Fracture/Cracks": "(0, 50), (10, 50); (14, 50), (20, 50)"}, ranks=2)
    assert result.summary["failure_mode"] == "fracture"
    assert table(result, "fronts")["x"].max() > 95


def test_a_crack_in_a_plane_of_symmetry_is_half_of_the_whole(run):
    whole = run({**PARIS, **SHEET, "Fracture/Cracks": "(45, 50), (55, 50)",
                 "Loading/Displacement": "(0, 0) x: 0; (0, 0) y: 0; (100, 0) y: 0",
                 "Loading/Traction": "top y: 100; bottom y: -100", "Material/Toughness": 30})
    quarter = run({**PARIS, "Geometry/Box/Width": 50, "Geometry/Box/Height": 50,
                   "Geometry/Symmetry planes": "left; bottom", "Loading/Traction": "top y: 100",
                   "Fracture/Cracks": "(0, 0), (5, 0)", "Material/Toughness": 30})
    assert life(quarter) == approx(life(whole), rel=0.02)
    assert quarter.summary["initial_crack_length"] == approx(whole.summary["initial_crack_length"])


def test_a_penny_stays_round_and_has_its_life(run):
    result = run({**PARIS, **OCTANT, "Fracture/Cracks": "ellipse (0, 0, 0), (1, 0, 0), (0, 0, 1)",
                  "Time/Stop at growth": 2}, ranks=2)
    fronts = table(result, "fronts")
    radii = np.hypot(fronts["x"], fronts["z"])[fronts["step"] == fronts["step"].max()]
    assert radii == approx(radii.mean(), rel=0.015)
    assert result.summary["cycles"] == approx(
        2 * (1 - radii.mean()**-0.5) / paris(200 / np.sqrt(1000 * np.pi)), rel=0.03)


def test_neighbouring_flaws_join(run):
    result = run({**PARIS, **OCTANT, CELLS: 2, "Geometry/Symmetry planes": "bottom",
                  "Loading/Displacement": "(30, 0, 0) x: 0; (30, 0, 0) z: 0; (30, 0, 30) x: 0",
                  "Fracture/Cracks": "ellipse (0, 0, 12.6), (2, 0, 0), (0, 0, 2);"
                  "ellipse (0, 0, 17.4), (2, 0, 0), (0, 0, 2)", "Time/Stop at growth": 2.5},
                 ranks=2)
    fronts = table(result, "fronts")
    assert set(fronts["front"][fronts["step"] == 0]) == {1, 2}
    last = fronts["step"] == fronts["step"].max()
    assert set(fronts["front"][last]) == {1}
    assert fronts["x"][last][np.argmin(abs(fronts["z"][last] - 15))] > 0.9 * fronts["x"].max()
    assert result.summary["final_surface_length"] == approx(np.ptp(fronts["z"][last]), rel=0.02)


def test_a_wall_of_any_shape_leaks_when_the_crack_is_through(run):
    """Expected: the life by Newman and Raju, whose K is up to a tenth high for a deep crack."""
    wall = {**PARIS, "Dimension": "3d", "Material/Toughness": 60}
    result = run({**wall, **OCTANT, "Geometry/Box/Width": 6, "Geometry/Symmetry planes":
                  "bottom; back", "Loading/Pressure": "left: 0.01", "Loading/Displacement":
                  "(6, 30, 0) x: 0", "Fracture/Cracks": "ellipse (0, 0, 0), (3, 0, 0), (0, 0, 4)"},
                 ranks=2)
    formula = run({**wall, **PLATE_FLAW, **HANDBOOK, "Geometry/Surface crack/Depth": 3,
                   "Geometry/Surface crack/Wall": 6, "Geometry/Surface crack/Width": 60})
    assert result.summary["failure_mode"] == "leak"
    assert result.summary["final_crack_length"] == approx(6, rel=0.03)
    assert 1 < np.interp(4.8, result["crack_length"], result["cycles"]) / life(formula) < 1.1**3


def test_a_crack_through_a_pipe_outlives_its_formula(run):
    """Expected: Folias' factor is an upper bound."""
    case = {**PARIS, **X52_PIPE, **FINITE, "Geometry/Pipe/Flaw": "through axial",
            "Loading/Pressure": "inside: 12", "Material/Toughness": 70}
    assert 1 < life(run(case, ranks=2)) / life(run({**case, **HANDBOOK})) < 1.3


@pytest.mark.parametrize("case", [
    {**DESIGN_CURVE, **X52_PIPE, "Material/Residual stress": WELD, "Time/Stop at growth": 3},
    {**PARIS, **PLATE_FLAW, CELLS: 2, "Time/Stop at growth": 1}], ids=["plane", "solid"])
def test_ranks_and_a_restart_change_no_life(run, case):
    case = {**case, "Time/Longest step": 1e9}  # else an early End time shortens the steps
    whole = run(case)
    first = run({**case, "Time/End time": whole["time"][len(whole["time"]) // 2]}, ranks=2)
    resumed = run(case, "--resume", output=first.directory)
    for other in (run(case, ranks=2), resumed):
        depth = min(each.summary["final_crack_length"] for each in (whole, other))
        assert depth == approx(whole.summary["final_crack_length"], rel=0.02)
        assert np.interp(depth, other["crack_length"], other["cycles"]) == approx(
            np.interp(depth, whole["crack_length"], whole["cycles"]), rel=0.005)
    assert resumed.summary["reserve_factor"] == approx(whole.summary["reserve_factor"], rel=1e-3)
    assert set(table(resumed, "fronts")["step"]) >= {0, 1, 2}


@pytest.mark.parametrize("flaw", ["inside axial", "outside axial", "inside circumferential",
                                  "outside circumferential", "through axial",
                                  "through circumferential"])
def test_the_formulas_of_a_pipe_have_the_k_of_its_front(run, flaw):
    """Expected: the handbook errs on the safe side where it has no table."""
    case = {**X52_PIPE, **FINITE, "Geometry/Pipe/Outer diameter": 170, "Geometry/Pipe/Flaw": flaw,
            "Geometry/Pipe/Flaw depth": 6, "Geometry/Pipe/Flaw length": 24}
    k = table(run({**FRONTS, **case, CELLS: 2}, ranks=2), "front_intensities")
    formula = run({**PARIS, **case, **HANDBOOK, "Time/End time": 1})
    if flaw.startswith("through"):
        # A shell's formula has the J of plane stress, and the front's K is that of plane strain.
        assert 0.98 < formula["stress_intensity"][0] / k["k_1"].mean() / np.sqrt(1 - NU**2) < 1.3
        return
    assert k["k_1"][np.argmin(k["z"])] == approx(formula["stress_intensity"][0], rel=0.05)
    assert 0.9 < formula["stress_intensity_surface"][0] / k["k_1"][np.argmax(k["z"])] < 1.15


def test_a_front_has_the_k_of_a_weld_in_a_large_pipe(run):
    """Expected: the weight functions. The stress is far finer than the cells away from the flaw."""
    case = {**X52_PIPE, **FINITE, "Geometry/Pipe/Flaw depth": 6, "Geometry/Pipe/Flaw length": 24,
            "Loading/Pressure": "inside: 1e-6", "Material/Residual stress": WELD,
            "Fracture/Slit contact": "false"}
    k = table(run({**FRONTS, **case}, ranks=2), "front_intensities")
    formula = run({**PARIS, **case, **HANDBOOK, "Time/End time": 1})
    uniform = 200 * np.sqrt(np.pi * 0.006)
    for ours, name in ((np.argmin, "stress_intensity"), (np.argmax, "stress_intensity_surface")):
        assert k["k_1"][ours(k["z"])] == approx(formula[name][0], abs=0.06 * uniform)


def test_a_crack_feels_a_thin_layer_of_stress_at_its_mouth(run):
    """Expected: Tada's pair of forces at the mouth of an edge crack."""
    result = run({**FRONTS, **SHEET, "Loading/Traction": "top y: 1e-9",
                  "Material/Residual stress": "yy: 1000 * exp(-x / 0.01)",
                  "Fracture/Cracks": "(0, 50.3), (2, 50.3)"}, ranks=2)
    assert result["largest_stress_intensity"][-1] == approx(
        2 * 1.3 * 10 / np.sqrt(np.pi * 2000), rel=0.03)


@pytest.mark.parametrize("more, words", [
    ({"Fracture/Cracks": ""}, "has no crack"),
    ({"Fracture/Cracks": "(200, 0), (300, 0)"}, "no end inside"),
    ({"Fracture/Initial damage": "x < 1"}, "Draw them"),
    ({"Material/Model": "plastic", "Material/Yield strength": 400, "Material/Hardening": "none"},
     "elastic body"),
    ({"Material/Strains": "finite"}, "needs small strains"),
    ({"Material/Toughness": ""}, "nothing tells when"),
    ({"Fatigue/Flaw shape": "fixed aspect"}, "its own shape"),
    ({"Fatigue/Cycles": "resolved"}, "resolves none")])
def test_what_a_growth_law_cannot_do_is_refused(run, more, words):
    assert words in run.refuses({**PARIS, **SHEET, "Fracture/Cracks": "(0, 50), (5, 50)", **more})


@pytest.mark.long
@pytest.mark.parametrize("aspect", [0.2, 0.5, 1])
def test_a_surface_crack_grows_as_newman_and_raju_have_it(run, aspect):
    """Their K is 2 to 6% too high, so that their lives are short."""
    case = {**PARIS, **PLATE_FLAW, "Geometry/Surface crack/Length": 4 / aspect,
            "Geometry/Surface crack/Width": 300, "Time/Stop at growth": 6}
    ours, formula = run(case, ranks=2), run({**case, **HANDBOOK})
    assert 1 < ours.summary["cycles"] / formula.summary["cycles"] < 1.15
    lengths = [np.interp([4, 6, 8], each["crack_length"], each["surface_length"])
               for each in (ours, formula)]
    assert lengths[0] == approx(lengths[1], rel=0.06)
