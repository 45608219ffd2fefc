"""Plastic flow without cracks."""

from math import log, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import E, NU
from steels import DUCTILE, PERFECT, SMALL, TUBE, YIELD, bar

LAWS = {
    "none": ({}, lambda p: YIELD + 0 * p),
    "linear": ({"Material/Hardening modulus": "2 GPa"}, lambda p: YIELD + 2000 * p),
    "power law": ({"Material/Hardening exponent": 0.15},
                  lambda p: YIELD * (1 + E * p / YIELD) ** 0.15),
    "Voce": ({"Material/Saturation stress": 700, "Material/Saturation rate": 40},
             lambda p: 700 - 200 * np.exp(-40 * p)),
}


@pytest.mark.parametrize("law, dimension", [
    ("none", "plane stress"), ("linear", "3d"), ("power law", "axisymmetric"),
    ("Voce", "plane stress")])
def test_a_bar_follows_its_law_and_unloads_elastically(run, law, dimension):
    """Expected: the law's formula and its integral, and Hooke's law on the way back."""
    values, flow_stress = LAWS[law]
    result = run({**bar("t < 1 ? 0.03 * t : 0.03 - 0.004 * (t - 1)", dimension), **values,
                  "Material/Hardening": law, "Time/End time": 2, "Material/Check tangent": "true",
                  "Output/Probe points": "(0.5, 0.5, 0.5)" if dimension == "3d" else "(0.5, 0.5)"})
    size = pi if dimension == "axisymmetric" else 1
    stress, plastic = result["force"] / size, result["probe1_plastic_strain"]
    assert stress / E + plastic == approx(result["displacement"], abs=1e-8)
    flows = (plastic > 0) & (result["time"] <= 1)
    assert stress[flows] == approx(flow_stress(plastic[flows]), rel=1e-6)
    assert plastic[-1] == approx(plastic[flows][-1]) and stress[-1] < 0
    middles = (np.arange(10000) + 0.5) / 10000 * plastic[-1]
    assert result["plastic_work"][-1] == approx(size * flow_stress(middles).mean() * plastic[-1])
    assert result["tangent_error"].max() < 1e-4
    assert result.summary["status"] == "finished" and not result.summary["warnings"]


def test_kinematic_hardening_yields_early_in_reverse(run):
    """Expected: the elastic range stays twice the yield strength, about the back stress H p."""
    result = run({**bar("t < 1 ? 0.01 * t : 0.01 - 0.02 * (t - 1)"), "Time/End time": 2,
                  "Material/Kinematic hardening modulus": 20000})
    stress = result["force"]
    back = 20000 * (result["displacement"] - stress / E)
    assert np.abs(stress - back).max() == approx(YIELD)
    assert stress[-1] == approx(-stress.max())
    assert stress.max() == approx((YIELD + 20000 * 0.01) / (1 + 20000 / E))


def test_laws_and_tables_differ_by_region(run, tmp_path):
    """Expected: four strips side by side add their forces, each from its own curve."""
    (tmp_path / "total.csv").write_text(
        "Strain (%);Stress (GPa)\n0;0\n0,1;0,21\n0,2;0,42\n1;0,5\n3;0,6\n4;0,55\n")
    (tmp_path / "plastic.csv").write_text("stress,plastic strain\n300,0\n400,0.1\n")
    result = run({**bar("0.02 * t"), "Material/Poisson ratio": 0.499,
                  "Geometry/Named regions": "a: x > 0.25; b: x > 0.5; c: x > 0.75",
                  "Material/Model": "plastic; c: elastic",
                  "Material/Hardening": "none; a: table; b: table 2",
                  "Material/Table values are": "true",
                  "Material/Stress strain table": "total.csv; plastic.csv"})
    third = (300 + 1000 * 0.02) / (1 + 1000 / E)
    assert result["force"][-1] == approx((YIELD + 550 + third + 0.02 * E) / 4, rel=1e-4)
    assert run(result.directory / "parameters.prm").peak == approx(result.peak)


@pytest.mark.parametrize("modulus, expected, error", [
    (0, [5, 5, 5, 5, 5, 5, 3.917, 5], 0.005),
    (62500, [5, 5.862, 5.482, 6.362, 6.640, 7.322, 4.230, 5.673], 0.015)])
def test_nafems_nl1(run, modulus, expected, error):
    """Expected: the Mises stresses of the NAFEMS benchmark NL1, in automatic steps."""
    def path(start):
        return f"2.5e-5 * max(0, min(2, min(t - {start}, {start} + 6 - t)))"

    result = run({**PERFECT, "Material/Young modulus": 250000, "Material/Poisson ratio": 0.25,
                  "Material/Yield strength": 5, "Material/Hardening": "linear",
                  "Material/Hardening modulus": modulus, "Time/End time": 8,
                  "Loading/Displacement":
                      f"left x: 0; bottom y: 0; right x: {path(0)}; top y: {path(2)}",
                  "Loading/Measure": "top y", "Output/Probe points": "(0.5, 0.5)",
                  "Output/Fields": "true", "Output/Field times": "1; 2; 3; 4; 5; 6; 7"})
    # The energy is that of the pressure and of the deviator.
    bulk, shear = 250000 / 1.5, 100000
    deviatoric = result["elastic_energy"] - result["probe1_hydrostatic_stress"] ** 2 / (2 * bulk)
    mises = np.sqrt(6 * shear * np.maximum(deviatoric, 0))
    assert np.interp(np.arange(1, 9), result["time"], mises) == approx(expected, rel=error)


@pytest.mark.parametrize("degree, ranks", [(1, 1), (2, 2)])
def test_a_thick_cylinder_collapses(run, tmp_path, degree, ranks):
    """Expected: the limit pressure 2 / sqrt(3) sy ln(b / a), at which the hydrostatic stress is
    2 k (1/2 + ln(r / b)). Locked elements would never collapse, and their pressure would swing."""
    (tmp_path / "tube.geo").write_text(TUBE)
    case = {**PERFECT, "Geometry/Model": "file", "Geometry/File/Name": "tube.geo",
            "Loading/Displacement": "bottom y: 0; left x: 0", "Loading/Pressure": "bore: t",
            "Time/End time": 1000, "Solver/Polynomial degree": degree, "Output/Fields": "true",
            "Output/Field interval": 0, "Material/Poisson ratio": 0.45}
    twice_k = 2 / sqrt(3) * YIELD
    first = run({**case, "Time/End time": 0.99 * twice_k * log(2)}, ranks=ranks)
    assert first.summary["status"] == "finished" and first.summary["krylov_per_decade"] < 8
    result = run(case, "--resume", output=first.directory, ranks=ranks)
    assert result.summary["failure_time"] == approx(twice_k * log(2), rel=0.002)
    assert (result.summary["status"], result.summary["failure_mode"]) == ("broke", "collapse")
    assert result.summary["crack_start_time"] is None and "collapsed" in result.output
    fields = result.last_fields()
    radius = np.hypot(fields.points[..., 0], fields.points[..., 1])
    inner = (radius > 110) & (radius < 170)
    assert fields.field("hydrostatic_stress")[inner] == approx(
        twice_k * (0.5 + np.log(radius[inner] / 200)), abs=0.04 * twice_k)
    assert run(case, "--resume", output=result.directory).summary["failure_mode"] == "collapse"


@pytest.mark.parametrize("excess", [1e-2, 2e-6])
def test_too_large_a_force_collapses_at_once(run, excess):
    """Expected: a bar without hardening bears no more than its yield strength. Just above it, only
    a line search that expands takes Newton's method as far as the collapse."""
    result = run({**bar(0, "3d"), "Loading/Displacement": "left x: 0; back z: 0; bottom y: 0",
                  "Loading/Traction": f"top y: {(1 + excess) * YIELD}"})
    assert (result.summary["failure_time"], result.summary["failure_mode"]) == (0, "collapse")


def forces(result):
    return np.interp([0.02, 0.04, 0.06, 0.1], result["time"], result["force"])


def test_the_ductile_plate_has_the_forces_of_calculix(run):
    """Expected: CalculiX 2.20 with small strains, on 64 x 32 CPE8R elements of the upper half,
    graded to the tip, in 20 increments. benchmarks/README.md#calculix has the deck."""
    assert forces(run({**DUCTILE, **SMALL})) == approx([1320.6, 2567.5, 3388.3, 3793.8], rel=0.002)


@pytest.mark.long
def test_the_ductile_plate(run):
    """Expected: the same forces whatever the ranks, a restart or the End time, and on a uniformly
    fine mesh."""
    one, small = run(DUCTILE), run({**DUCTILE, **SMALL})
    assert "plastic strain has passed 15% at (4.99" in small.summary["warnings"]
    assert small.summary["krylov_per_decade"] < 10
    assert one.summary["krylov_per_decade"] < 15  # the cells at the tip are drawn out
    first = run({**DUCTILE, "Time/End time": 0.06, "Time/Longest step": 0.005}, ranks=2)
    resumed = run(DUCTILE, "--resume", output=first.directory, ranks=2)
    assert forces(resumed) == approx(forces(one), rel=0.003)
    assert resumed["plastic_work"][-1] == approx(one["plastic_work"][-1], rel=0.002)
    longer = run({**DUCTILE, "Loading/Displacement": "bottom y: 0; (10, 0) x: 0; "
                  "top y: min(t, 0.1)", "Time/End time": 100})
    assert forces(longer) == approx(forces(one), rel=0.005)
    uniform = run({**DUCTILE, "Mesh refinement/Criteria": "size",
                   "Mesh refinement/Largest cell": 0.16}, ranks=2)
    assert uniform["dofs"][-1] > 10 * one["dofs"][-1]
    assert forces(uniform) == approx(forces(one), rel=0.01)


@pytest.mark.long
def test_a_slip_band_keeps_its_load_while_the_mesh_follows_it(run):
    """Expected: a band at 45 degrees bears 2 / sqrt(3) sy on the ligament, and a body without
    hardening never softens. The work of the force is stored or spent."""
    result = run({**DUCTILE, **SMALL, "Material/Hardening": "none", "Time/End time": 0.2})
    force, moved = result["force"], result["displacement"]
    assert force[-1] == approx(2 / sqrt(3) * 570 * 5, rel=0.02)
    assert np.diff(force).min() > -1e-3 * force[-1]
    assert np.sum((force[1:] + force[:-1]) / 2 * np.diff(moved)) == approx(
        result["elastic_energy"][-1] + result["plastic_work"][-1], rel=0.005)


def test_a_held_bar_yields_when_heated_and_is_left_in_tension(run):
    """Expected: it yields at the hot yield strength. Cooling adds E alpha dT, up to the cold
    one."""
    result = run({**bar(0), "Temperature": "300 + 400 * min(t, 2 - t)", "Time/End time": 2,
                  "Material/Thermal expansion": 1.2e-5,
                  "Material/Yield strength": "500 - 0.5 * (T - 300)"})
    assert np.interp([1, 1.5, 2], result["time"], result["force"]) == approx(
        [-300, -300 + E * 1.2e-5 * 200, 500], rel=1e-4)


def test_flow_wipes_out_a_residual_stress(run):
    """Expected: each fibre has the residual stress plus E times the strain, up to the yield
    strength."""
    result = run({**bar("0.005 * t"), "Material/Poisson ratio": 0.499, "Time/Step": 0.1,
                  "Material/Residual stress": "yy: 300 * cos(2 * pi * x)"})
    residual = 300 * np.cos(2 * pi * (np.arange(1000) + 0.5) / 1000)
    assert result["force"] == approx([np.minimum(residual + E * strain, YIELD).mean()
                                      for strain in result["displacement"]], abs=0.5)


def test_plane_strain_flow_takes_no_volume(run):
    """Expected: the stress tends to 2 / sqrt(3) sy, with half of it along z, from the elastic
    slope E / (1 - nu^2)."""
    result = run({**bar("0.1 * t", "plane strain"), "Output/Probe points": "(0.5, 0.5)"})
    assert result["force"][1] == approx(E / (1 - NU ** 2) * result["displacement"][1])
    assert result["force"][-1] == approx(2 / sqrt(3) * YIELD, rel=1e-4)
    assert result["probe1_hydrostatic_stress"][-1] == approx(YIELD / sqrt(3), rel=2e-3)


@pytest.mark.parametrize("values, words", [
    ({"Material/Hardening": "power law"}, ["Material/Hardening exponent"]),
    ({"Material/Hardening": "Voice"}, ["Material/Hardening", "Voce"]),
    ({"Material/Hardening": "table 2", "Material/Stress strain table": "a.csv"}, ["'table 2'"]),
    ({"Material/Hardening": "table", "Material/Stress strain table": "a.csv"},
     ["a.csv", "Material/Strain column"]),
    ({"Geometry/Named regions": "a: x > 0.5", "Material/Yield strength": "a: 500"},
     ["Material/Yield strength", "no value"]),
    ({"Fracture/Model": "AT2", "Fracture/Split": "spectral", "Material/Fracture energy": 10,
      "Material/Length scale": 0.1}, ["'spectral'", "hybrid"]),
    ({"Loading/Stress intensity": "t"}, ["boundary layer"]),
    ({"Material/Model": "elastic", "Hydrogen/Initial concentration": 1, "Hydrogen/Diffusivity": 1,
      "Hydrogen/Traps": "a: dislocations, 30"}, ["Hydrogen/Traps", "plastic_strain"])])
def test_bad_input(run, tmp_path, values, words):
    (tmp_path / "a.csv").write_text("force,stress\n1,2\n")
    message = run.refuses({**bar("0.01 * t"), **values})
    assert all(word in message for word in words), message


@pytest.mark.long
def test_a_quench_takes_the_steps_of_its_heat(run):
    """Expected: flow under a front that has no width at first must not chase it to t = 0. The skin
    yields in tension, and is left in compression."""
    case = {**bar(0), "Loading/Displacement": "left x: 0; bottom y: 0", "Geometry/Box/Height": 4,
            "Temperature": 700, "Heat/Conductivity": 35, "Heat/Capacity": 4,
            "Heat/Boundary temperature": "right: 300", "Material/Thermal expansion": 1.2e-5,
            "Output/Probe points": "(0.99, 1)", "Mesh refinement/Cells per length scale": 1,
            "Solver/Polynomial degree": 1}
    plastic, elastic = run(case), run({**case, "Material/Model": "elastic"})
    assert plastic["time"][1] > elastic["time"][1] / 5
    stress = plastic["probe1_hydrostatic_stress"]
    assert stress.max() == approx(YIELD / 3, rel=0.1) and stress[-1] < -YIELD / 10
