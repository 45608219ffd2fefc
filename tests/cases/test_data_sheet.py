"""Input as a data sheet gives it: toughness, strength, thickness and symmetry; and likely slips."""

from math import exp, pi, sqrt

import pytest
from pytest import approx

from harness import BRITTLE, E, ELASTIC, GC, NU, PLATE, RT, SHEET, STEEL

PULL = "bottom y: 0; (0, 0) x: 0; top y: 0.02 * t"
BAR = {**STEEL, "Loading/Displacement": PULL, "Time/Stop at": "peak"}
KSI_ROOT_INCH = 6.894757 * sqrt(0.0254)


@pytest.mark.parametrize("more, energy", [
    ({"Material/Toughness": 50}, 1000 * 50**2 * (1 - NU**2) / E),
    ({"Material/Toughness": "40 ksi sqrt(in)", "Dimension": "plane stress"},
     1000 * (40 * KSI_ROOT_INCH)**2 / E),
    ({"Material/Toughness": "K", "Constants": "K = 50 MPa sqrt(m)"},
     1000 * 50**2 * (1 - NU**2) / E),
    ({"Material/Toughness": "12 kJ/m^2"}, 12)])
def test_toughness_gives_the_fracture_energy(run, more, energy):
    """Expected: Irwin's relation."""
    result = run({**BAR, "Material/Length scale": 0.2, "Time/End time": 1e-3, **more})
    assert result.summary["gc"] == approx(energy, rel=1e-6)
    assert not result.summary["warnings"] and "no effect" not in result.output
    assert run(result.directory / "parameters.prm").summary["gc"] == approx(energy, rel=1e-6)


@pytest.mark.parametrize("model", ["AT1", "AT2"])
def test_a_bar_breaks_at_the_given_strength(run, model):
    """Expected: the strength of its weaker half, and the lengths of doc/model.md."""
    result = run({**BAR, "Dimension": "plane stress", "Material/Poisson ratio": 0,
                  "Geometry/Box/Width": 0.1, "Geometry/Box/Height": 4,
                  "Geometry/Named regions": "weak: y > 2", "Fracture/Model": model,
                  "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: 0.05 * t",
                  "Material/Toughness": "30; weak: 20", "Fracture/Strength": "1500; weak: 1 GPa"})
    assert result.peak == approx(100, rel=0.01)
    assert result.summary["strength"] == approx(1000)
    factor = {"AT1": 3 / 8, "AT2": 27 / 256}[model]
    assert result.summary["length_scale"] == approx(factor * 1000 * 20**2 / 1000**2)


@pytest.mark.parametrize("more, words", [
    ({"Material/Toughness": 50, "Material/Fracture energy": 3}, "Give only one"),
    ({"Material/Toughness": "50; a: 30", "Material/Young modulus": "2e5; b: 1e5",
      "Geometry/Named regions": "a: x > 0.5; b: y > 0.5"}, "List the same regions"),
    ({"Material/Toughness": "50 + x", "Fracture/Strength": 900}, "Give Material/Length scale"),
    ({"Fracture/Model": "none", "Geometry/Symmetry planes": "left; right"}, "second plane"),
    ({"Fracture/Model": "none", "Geometry/Symmetry planes": "all"}, "no plane that is normal"),
    ({"Fracture/Model": "none", "Loading/Measure": "top y; left x"}, "one direction")])
def test_contradictions_are_refused(run, more, words):
    assert words in run.refuses({**BAR, **more})


def test_a_run_says_what_its_values_imply(run):
    """Expected: the closed forms of doc/model.md, and Irwin's plastic zone."""
    result = run({**BAR, **BRITTLE, "Material/Model": "plastic", "Material/Yield strength": 800,
                  "Material/Hardening": "none", "Hydrogen/Diffusivity": 1e-4,
                  "Hydrogen/Boundary concentration": "left: min(t, 2)", "Time/End time": 100,
                  "Loading/Displacement": "bottom y: 0; (0, 0) x: 0"}, ranks=2)
    fraction = 2e-6 * 55.845 / 1.008
    left = 1 - 0.89 * fraction / (fraction + exp(-30e6 / RT))
    toughness = sqrt(GC * E / (1 - NU**2) / 1000)
    expected = {"toughness": toughness, "strength": sqrt(27 * E * GC / 256 / 0.05),
                "toughness_in_hydrogen": toughness * sqrt(left), "diffusion_length": 0.1,
                "plastic_zone": 1000 * (toughness / 800)**2 / (3 * pi)}
    assert {key: result.summary[key] for key in expected} == approx(expected, rel=0.01)
    assert result.output.index(f"K_Ic {toughness:.4g} MPa sqrt(m)") < result.output.index("step ")


def test_the_yield_strength_is_that_of_any_law(run, tmp_path):
    (tmp_path / "curve.csv").write_text("plastic strain, stress\n0, 400\n0.1, 600\n")
    result = run({**STEEL, "Fracture/Model": "none", "Material/Model": "plastic",
                  "Material/Hardening": "table", "Material/Stress strain table": "curve.csv",
                  "Material/Flow stress factor": 0.9,
                  "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: 1e-4"})
    assert result.summary["yield_strength"] == approx(0.9 * 404)  # at a plastic strain of 0.2%


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_level_of_a_gas_is_that_of_the_most_soluble_region(run, ranks):
    result = run({**BRITTLE, "Geometry/Named regions": "weld: abs(x - 0.6) < 0.1",
                  "Hydrogen/Solubility": "1; weld: 3", "Hydrogen/Gas pressure": "top: 0.01",
                  "Hydrogen/Diffusivity": 1, "Time/Step": 1}, ranks=ranks)
    assert "with 0.3 wt ppm" in result.summary["implications"]


def test_thickness_scales_forces_and_nothing_else(run):
    case = {**PLATE, "Loading/Displacement": "bottom x: 0; bottom y: 0",
            "Hydrogen/Diffusivity": 0.0127, "Hydrogen/Initial concentration": 0.5}
    thin = run({**case, "Loading/Force": "top y: 1e-4 * t"})
    thick = run({**case, "Loading/Force": "top y: 100 * 1e-4 * t", "Geometry/Thickness": "10 cm"})
    assert thick.summary["failure_force"] == approx(100 * thin.summary["failure_force"], rel=2e-3)
    assert thick.summary["net_strength"] == approx(thin.summary["net_strength"], rel=2e-3)
    assert thick["hydrogen_content"] == approx(50)
    assert " N/mm" in thin.summary["answer"] and " kN" in thick.summary["answer"]


@pytest.mark.parametrize("dimension", ["plane stress", "3d"])
def test_symmetry_gives_the_whole_part(run, dimension):
    """Expected: Hooke's law for a block of 2 x 2 x 3, and the hydrogen that its surface lets in."""
    is_solid = dimension == "3d"
    result = run({**ELASTIC, "Dimension": dimension, "Geometry/Thickness": 1.5 if is_solid else 3,
                  "Geometry/Symmetry planes": "left; bottom" + ("; back" if is_solid else ""),
                  "Loading/Force": "top y: 600", "Hydrogen/Diffusivity": 10,
                  "Hydrogen/Partial molar volume": 0, "Hydrogen/Boundary inflow": "all: 1"},
                 ranks=2)
    assert result["force"] == approx(600)
    assert result["displacement"] == approx(100 / E)
    assert result["elastic_energy"] == approx(12 * 100**2 / (2 * E))
    assert result["hydrogen_content"][-1] == approx(32 if is_solid else 24)


def test_symmetry_planes_hold_a_body_that_swells(run):
    result = run({**ELASTIC, "Geometry/Symmetry planes": "left; bottom",
                  "Material/Eigenstrain": 1e-3, "Output/Probe points": "(0.5, 0.5)"})
    assert result["probe1_hydrostatic_stress"] == approx(-E * 1e-3 / 3)


def test_a_quarter_of_a_centre_cracked_plate(run, tmp_path):
    """Expected: K by the secant formula, and a sharp crack that starts at K_Ic."""
    (tmp_path / "quarter.geo").write_text(
        "Point(1) = {0, 0, 0, 5}; Point(2) = {20, 0, 0, 5}; Point(3) = {50, 0, 0, 10};\n"
        "Point(4) = {50, 150, 0, 25}; Point(5) = {0, 150, 0, 25};\n"
        "For i In {1:5}\n Line(i) = {i, i % 5 + 1};\nEndFor\n"
        "Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Physical Surface(1) = {1};\n"
        'Physical Curve("ligament") = {2}; Physical Curve("top") = {4};\n'
        'Physical Curve("middle") = {5};\n')
    case = {**STEEL, "Geometry/Model": "file", "Geometry/File/Name": "quarter.geo",
            "Geometry/Symmetry planes": "ligament; middle", "Geometry/Thickness": 10,
            "Loading/Force": "top y: 4e5 * t"}
    per_newton = sqrt(pi * 0.02 / 0.809017) / 1000
    elastic = run({**case, "Fracture/Model": "none", "Output/Postprocessors": "J integral",
                   "Output/J integral/Tip": "(20, 0)", "Output/J integral/Radius": 15})
    assert elastic["stress_intensity_from_j"][-1] == approx(4e5 * per_newton, rel=0.01)
    cracked = run({**case, "Material/Toughness": 60, "Material/Length scale": 0.3,
                   "Geometry/Crack tip": "sharp", "Time/Stop at": "crack start"})
    assert cracked.summary["crack_start_force"] * per_newton == approx(60, rel=0.05)


def test_forces_add_up_over_several_places(run):
    """Expected: equilibrium. The corner that two of the places share counts once."""
    result = run({**ELASTIC, "Loading/Body force": "y: -7",
                  "Loading/Displacement": "left y: 0; bottom y: 0; (1, 1) y: 0; left x: 0",
                  "Loading/Measure": "left y; bottom y; (1, 1) y"}, ranks=2)
    assert result["force"] == approx(7)


WET = {**SHEET, "Hydrogen/Boundary concentration": "left: 1"}


@pytest.mark.parametrize("slip, cure, words", [
    ({**WET, "Hydrogen/Diffusivity": 4e-12}, {"Hydrogen/Diffusivity": "4e-12 mm^2/s"},
     "sqrt(D t) = 0.002 um"),
    ({**WET, "Hydrogen/Traps": "lath: 4.7e24, 30"}, {"Hydrogen/Traps": "lath: 1, 30"}, "write 1."),
    ({**WET, "Output/Field times": "2 h"}, {"Output/Field times": 1}, "past the End time"),
    ({**PLATE, "Material/Length scale": 0.5}, {"Material/Length scale": 0.1},
     "beside the ligament")])
def test_likely_slips_draw_a_warning(run, slip, cure, words):
    assert words in run(slip, "--check").output
    assert "Warning" not in run({**slip, **cure}, "--check").output


def test_a_crack_at_a_point_support_gives_no_number(run):
    case = {**PLATE, "Time/Stop at": "peak",
            "Loading/Displacement": "bottom x: 0; bottom y: 0; (0, 1) y: 1e-8 * t"}
    result = run(case, ranks=2, status=2)
    assert "a crack starts at the point (0, 1)" in result.summary["message"]
    assert result.summary["crack_start_time"] is None and "answer" not in result.summary
    assert not run({**case, "Fracture/Unbreakable": "y > 0.7"}).summary["warnings"]


@pytest.mark.parametrize("sites", ["1e24 m^-3", "1e24 /m^3", "1e18 1/cm3", "1.66 mol/m^3"])
def test_sites_by_volume_are_given_their_value_in_iron(run, sites):
    """Expected: 7.87 g/cm^3 of iron has 4.70e24 atoms of hydrogen for each wt ppm."""
    assert "is 0.213." in run.refuses({**PLATE, "Hydrogen/Diffusivity": 1,
                                       "Hydrogen/Initial concentration": 1,
                                       "Hydrogen/Traps": f"deep: {sites}, 35"})


def test_only_near_names_are_suggested(run):
    assert "mean 'Material/Poisson ratio'" in run.refuses({**PLATE, "Material/Poisson": 0.3})
    assert "Did you mean" not in run.refuses({**PLATE, "Material/Grain size": 0.01})
    assert "Did you mean" not in run.refuses({**PLATE, "Loading/Measure": "grip y"})
