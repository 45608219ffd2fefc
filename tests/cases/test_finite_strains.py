"""Finite strains: their kinematics, limit loads, and what flows in the deformed body."""

import shutil
from math import exp, log, pi, sqrt

import numpy as np
import pytest
from pytest import approx

import steels
from harness import E, ELASTIC, NU, ROOT, RT
from steels import DUCTILE, FINITE, SUPPORTS, TUBE, YIELD

PERFECT = {**steels.PERFECT, **FINITE}
DIMENSIONS = list(SUPPORTS)
HARDENING = {"Material/Hardening": "power law", "Material/Hardening exponent": 0.1}
X80 = {**PERFECT, **HARDENING, "Material/Young modulus": 190480, "Material/Yield strength": 570}
FINE = {"Mesh refinement/Largest cell": 0.25}


def bar(strain, dimension):
    return {**steels.bar(strain, dimension), **FINITE}


def flow_stress(plastic, young=E, first=YIELD):
    return first * (1 + young * plastic / first) ** 0.1


def in_two_parts(run, case, end):
    """Stops on two ranks, and goes on with one."""
    first = run({**case, "Time/End time": end}, ranks=2)
    return run(case, "--resume", output=first.directory)


def moved_by(matrix):
    """All of the surface, by the rows of a deformation gradient."""
    return "; ".join(
        f"all {axis}: " + " + ".join(f"({entry}) * {by}" for entry, by in zip(row, "xyz"))
        + f" - {axis}" for axis, row in zip("xyz", matrix))


@pytest.mark.parametrize("dimension, model", [
    ("plane strain", "plastic"), ("plane stress", "elastic"), ("3d", "plastic")])
def test_a_rigid_turn_makes_no_stress(run, dimension, model):
    """One edge is turned through 150 degrees, and the rest is free."""
    c, s = "cos(2.6 * t)", "sin(2.6 * t)"
    turn = moved_by([[c, f"-{s}"], [s, c]]).replace("all", "left")
    case = {**(PERFECT if model == "plastic" else ELASTIC), "Material/Strains": "finite",
            "Dimension": dimension, "Output/Fields": "true", "Output/Field interval": 0,
            "Loading/Displacement": turn + ("; left z: 0" if dimension == "3d" else "")}
    fields = in_two_parts(run, case, 0.5).last_fields().undeformed()
    x, y = fields.points[..., 0], fields.points[..., 1]
    assert fields.field("displacement")[..., 1] == approx(
        np.sin(2.6) * x + (np.cos(2.6) - 1) * y, abs=1e-5)
    for name in ("xx", "yy", "xy"):
        assert np.abs(fields.field(f"stress_{name}")).max() < 1e-7 * E


def test_a_stress_turns_with_the_body(run):
    """Expected: the stresses along x and y change places in a quarter turn."""
    c, s, stretch = "cos(pi / 2 * max(t - 1, 0))", "sin(pi / 2 * max(t - 1, 0))", "1.3^min(t, 1)"
    result = run({**PERFECT, "Time/End time": 2, "Output/Fields": "true",
                  "Loading/Displacement": moved_by([[f"{c} * {stretch}", f"-{s} / {stretch}"],
                                                    [f"{s} * {stretch}", f"{c} / {stretch}"]])})
    fields = result.last_fields()
    assert fields.field("stress_yy") == approx(YIELD / sqrt(3), rel=1e-5)
    assert fields.field("stress_xx") == approx(-YIELD / sqrt(3), rel=1e-5)


def test_shear_does_not_soften(run):
    """Expected: the shear stress stays sy / sqrt(3), and the plastic strain is the shear over
    sqrt(3). A strain from the first shape would have lost a quarter by a shear of 3."""
    result = run({**PERFECT, "Loading/Displacement": moved_by([[1, "3 * t"], [0, 1]]),
                  "Output/Fields": "true", "Output/Field interval": 0})
    assert result.last_fields().field("stress_xy") == approx(YIELD / sqrt(3), rel=0.005)
    assert result["plastic_strain_max"][-1] == approx(sqrt(3), rel=0.005)


def test_an_elastic_body_has_henckys_law_on_any_path(run):
    """Expected: the force E ln(s) / s at a stretch s, and no stress after a closed cycle."""
    stretched = run({**ELASTIC, "Material/Strains": "finite", "Dimension": "axisymmetric",
                     "Loading/Displacement": "bottom y: 0; top y: t"})
    stretch = 1 + stretched["displacement"]
    assert stretched["force"] == approx(pi * E * np.log(stretch) / stretch, rel=1e-6)
    cycle = run({**ELASTIC, "Material/Strains": "finite", "Loading/Displacement": moved_by(
        [["1 + 0.1 * (1 - cos(2 * pi * t))", "0.2 * sin(2 * pi * t)"], [0, 1]])})
    assert cycle["elastic_energy"][-1] < 1e-12 * cycle["elastic_energy"].max()


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_a_bar_bears_consideres_load(run, dimension):
    """Expected: the largest force of a bar that thins. In plane strain, the stress and the strain
    are each 2 / sqrt(3) times as large, and Mises' surface has that point only nearly."""
    plastic = np.linspace(0, 0.3, 3001)
    ratio, lateral = (2 / sqrt(3), 1 - NU**2) if dimension == "plane strain" else (1, 1)
    stress = ratio * flow_stress(plastic)
    strength = (stress * np.exp(-plastic / ratio - lateral * stress / E)).max()
    case = {**bar(0, dimension), **HARDENING, "Loading/Traction": "top y: t", "Time/End time": 1000,
            "Loading/Displacement": f"{SUPPORTS[dimension]}bottom y: 0"}
    summary = in_two_parts(run, case, 0.97 * strength).summary
    assert (summary["failure_mode"], summary["warnings"]) == ("collapse", "")
    assert summary["failure_time"] == approx(strength, rel=0.002)


def test_a_yield_plateau_is_no_limit_load(run, tmp_path):
    """Expected: the force falls along the plateau, but the bar hardens again, to 600 / e^0.15."""
    (tmp_path / "steel.csv").write_text("plastic strain,stress\n0,400\n0.03,400\n0.15,600\n")
    summary = run({**bar(0, "axisymmetric"), "Loading/Displacement": "bottom y: 0",
                   "Material/Hardening": "table", "Material/Stress strain table": "steel.csv",
                   "Material/Table values are": "true", "Loading/Traction": "top y: t",
                   "Time/End time": 1000}).summary
    assert summary["failure_time"] == approx(600 * exp(-0.15 - 600 / E), rel=0.002)


def burst_pressure(inner, outer):
    """Of a closed tube of X80 that keeps its volume and its length, and shears elastically."""
    first = np.linspace(inner, outer, 401)
    plastic = np.linspace(0, 2, 20001)
    stress = flow_stress(plastic, 190480, 570)
    total = plastic + stress * 2.6 / (3 * 190480)
    pressures = []
    for bore in inner * np.linspace(1.02, 1.6, 200):
        square = first**2 + bore**2 - inner**2
        mises = np.interp(np.log(square / first**2) / sqrt(3), total, stress)
        pressures.append(np.mean(2 / sqrt(3) * mises * first / square) * (outer - inner))
    return max(pressures)


def tube(tmp_path, inner, outer):
    (tmp_path / "tube.geo").write_text(TUBE.replace("200", "B").replace("100", "A").replace(
        "Point(1)", f"A = {inner}; B = {outer}; Point(1)"))
    return {"Geometry/Model": "file", "Geometry/File/Name": "tube.geo",
            "Loading/Displacement": "bottom y: 0; left x: 0", "Loading/Pressure": "bore: t"}


@pytest.mark.parametrize("inner, outer", [(228, 240), (50, 100)])
def test_a_tube_bursts(run, tmp_path, inner, outer):
    expected = burst_pressure(inner, outer)
    case = {**X80, **tube(tmp_path, inner, outer), "Time/End time": 1.5 * expected}
    for result in (run(case), in_two_parts(run, case, 0.98 * expected)):
        assert result.summary["failure_mode"] == "collapse"
        assert result.summary["failure_time"] == approx(expected, rel=0.005)


def test_a_ring_thins_along_its_axis_too(run, tmp_path):
    """Expected: in plane stress the hoop stress is uniaxial, the wall thins by half the hoop
    strain, and the pressure acts on an edge that has thinned as much."""
    plastic = np.linspace(0, 0.3, 3001)
    strain = plastic + flow_stress(plastic) / E
    expected = (flow_stress(plastic) * np.exp(-2 * strain + plastic / 2 + NU * (strain - plastic)))
    summary = run({**PERFECT, **HARDENING, **tube(tmp_path, 500, 510), "Dimension": "plane stress",
                   "Time/End time": 20}).summary
    assert summary["failure_time"] == approx(expected.max() * 10 / 505, rel=0.01)


def test_the_ends_of_a_closed_pipe_grow_with_its_bore(run):
    """Expected: the axial force is the pressure on the present bore, and the pipe bursts as one
    in plane strain does."""
    result = run({**X80, "Dimension": "axisymmetric", "Geometry/Model": "pipe",
                  "Geometry/Pipe/Inner radius": 50, "Geometry/Pipe/Wall": 10,
                  "Geometry/Pipe/Flaw": "outside circumferential", "Geometry/Pipe/Flaw depth": 0.2,
                  "Loading/Pressure": "inside: t", "Time/End time": 200,
                  "Output/Fields": "true", "Output/Field interval": 0})
    fields = result.last_fields().undeformed()
    at_end = fields.points[..., 1] == fields.points[..., 1].max()
    bore = 50 + fields.field("displacement")[..., 0][at_end].max()
    assert bore > 52
    assert result["force"][-1] == approx(pi * bore**2 * result["time"][-1], rel=0.003)
    assert result.summary["failure_time"] == approx(burst_pressure(50, 60), rel=0.01)


def test_a_local_mechanism_is_a_collapse(run):
    """Expected: a ligament a fiftieth as wide as its plate bears 2 / sqrt(3) sy, and at most three
    times that where the plate around it holds it."""
    summary = run({**PERFECT, "Geometry/Box/Width": 1, "Geometry/Box/Height": 50,
                   "Material/Yield strength": "abs(y - 25) < 2 ? 500 : 5000",
                   "Loading/Displacement": "bottom y: 0; left x: 0", "Loading/Traction": "top y: t",
                   "Time/End time": 1000}).summary
    assert summary["failure_mode"] == "collapse"
    assert summary["failure_time"] == approx(2 / sqrt(3) * YIELD, rel=0.02)


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_small_strains_are_the_limit(run, dimension):
    """A soft metal yields at a strain of 2e-5, under a pressure, a traction and a shear."""
    case = {**bar(0, dimension), **HARDENING, "Material/Yield strength": 4, "Time/Step": 0.1,
            "Loading/Displacement": f"{SUPPORTS[dimension]}bottom x: 0; bottom y: 0",
            "Loading/Pressure": "right: t * y", "Loading/Traction": "top y: 4 * t * (0.5 + x / 2)",
            "Material/Thermal expansion": "1e-5 * x", "Temperature": "300 + t",
            "Mesh refinement/Criteria": "size", **FINE}
    finite, small = in_two_parts(run, case, 0.5), run({**case, "Material/Strains": "small"})
    assert small["plastic_work"][-1] > 0.05 * small["elastic_energy"][-1]
    for column in ("displacement", "plastic_work", "elastic_energy"):
        assert finite[column] == approx(small[column], rel=0.003, abs=1e-3 * small[column][-1])


def test_a_plastic_run_of_the_last_release_keeps_its_small_strains(run, tmp_path):
    """Expected: the flow stress on the first section, which finite strains would thin by 17%."""
    stored = ROOT / "tests/data/checkpoint_format_2_plastic"
    result = run(stored / "case.prm", "--resume", ranks=2,
                 output=shutil.copytree(stored, tmp_path / "old"))
    force = result["force"][-1]
    assert result["time"][0] == 0 and result["time"][-1] == 1 and "earlier release" in result.output
    assert force == approx(flow_stress(0.2 - force / 2e5, 2e5, 400), rel=1e-5)


def test_j_is_the_same_on_any_ring(run):
    """Expected: nearly K^2 / E' of the rim, and as much on a ring where the strain is a tenth."""
    case = {**ELASTIC, "Material/Strains": "finite", "Geometry/Model": "boundary layer",
            "Geometry/Boundary layer/Tip opening": 1, "Loading/Stress intensity": "2000 * t",
            "Output/Postprocessors": "J integral", "Mesh refinement/Criteria": "size",
            "Time/Step": 0.25}
    far, near = (run({**case, "Output/J integral/Radius": radius}) for radius in (500, 3))
    assert far["j_integral"][-1] == approx(4e9 * (1 - NU**2) / E, rel=0.02)
    assert near["j_integral"][1:] == approx(far["j_integral"][1:], rel=0.002)
    assert near["tip_opening"][0] == approx(1, rel=1e-3) and near["tip_opening"][-1] > 1.5


def stretched(values, dimension="plane strain"):
    """A soft block is drawn out along y to twice its length in a millisecond, and then held."""
    return {**bar("min(t * 1000, 1)", dimension), "Material/Hardening": "linear",
            "Material/Yield strength": 20, "Material/Hardening modulus": 300,
            "Mesh refinement/Criteria": "size", **values}


@pytest.mark.parametrize("dimension, thinning", [("plane strain", 2), ("plane stress", sqrt(2)),
                                                 ("3d", sqrt(2))])
def test_hydrogen_and_heat_cross_a_wall_that_has_thinned(run, dimension, thinning):
    """Expected: the steady drop across the wall is the flux times its present thickness."""
    result = in_two_parts(run, stretched({
        "Hydrogen/Diffusivity": 1, "Hydrogen/Partial molar volume": 0, "Time/End time": 20,
        "Hydrogen/Boundary inflow": "right: 1", "Hydrogen/Boundary concentration": "left: 0",
        "Heat/Conductivity": 1, "Heat/Capacity": 1, "Heat/Boundary flux": "right: 10",
        "Heat/Boundary temperature": "left: 300"}, dimension), 0.05)
    assert result["concentration_max"][-1] == approx(1 / thinning, rel=0.002)
    assert result["temperature_max"][-1] - 300 == approx(10 / thinning, rel=0.002)


def test_hydrogen_takes_four_times_as_long_along_twice_the_length(run):
    """Expected: the first term of the series for a sheet that is emptied from one face."""
    result = run(stretched({
        "Hydrogen/Diffusivity": 1, "Hydrogen/Partial molar volume": 0, "Time/End time": 2,
        "Hydrogen/Initial concentration": 1, "Hydrogen/Boundary concentration": "top: 0",
        "Mesh refinement/Largest cell": 0.13}))
    assert result["hydrogen_content"][-1] == approx(8 / pi**2 * exp(-pi**2 * 2 / 16), rel=0.01)


def test_a_necking_bar_keeps_its_hydrogen(run):
    """Expected: a sealed bar keeps it, and its lattice is in equilibrium with the true stress."""
    case = {**X80, "Dimension": "axisymmetric", "Geometry/Model": "round bar",
            "Loading/Displacement": "bottom y: 0; top y: 5 * t", "Hydrogen/Diffusivity": 1e7,
            "Hydrogen/Initial concentration": 0.1, "Output/Probe points": "(1, 15); (1, 1)",
            "Hydrogen/Traps": "cells: dislocations, 35"}
    result = in_two_parts(run, case, 0.7)
    assert result["hydrogen_content"] == approx(result["hydrogen_content"][0], rel=1e-6)
    assert result["area_reduction"][-1] > 0.4 and len(set(result["cells"])) > 5
    stress = result["probe1_hydrostatic_stress"][-1] - result["probe2_hydrostatic_stress"][-1]
    assert log(result["probe1_concentration"][-1] / result["probe2_concentration"][-1]) == approx(
        2000 * stress / RT, rel=0.02)


def test_a_free_expansion_makes_no_stress(run):
    """Expected: an eigenstrain is a logarithmic strain."""
    result = run({**bar(0, "3d"), "Loading/Displacement": "left x: 0; back z: 0; bottom y: 0",
                  "Material/Thermal expansion": 1e-4, "Temperature": "300 + 1000 * t"})
    assert result["displacement"][-1] == approx(exp(0.1) - 1, rel=1e-6)
    assert result["plastic_work"][-1] == 0


def test_a_sharp_tip_is_reported_and_does_not_end_the_run(run):
    """Expected: the force of small strains, but for what the ligament has lost."""
    case = {**DUCTILE, "Time/End time": 0.35, "Output/Probe points": "(5, 10); (6, 10)"}
    finite, small = run(case), run({**case, "Material/Strains": "small"})
    assert finite.summary["verdict"] == "held"
    assert "have distorted" in finite.summary["warnings"] and "(4.99" in finite.summary["warnings"]
    assert np.isnan(finite["probe1_hydrostatic_stress"][-1])
    assert finite["probe2_hydrostatic_stress"][-1] > 0
    assert 0.93 < finite.peak / small.peak < 1


def test_one_step_cannot_double_a_length(run):
    """Expected: the fixed step is cut, so the strain is still the logarithm."""
    result = run({"Mesh refinement/Criteria": "size", **bar("1.2 * t", "3d"), "Time/Step": 1,
                  "Material/Hardening": "linear", "Material/Hardening modulus": 5000})
    stress = (YIELD + 5000 * log(2.2)) / (1 + 5000 / E)
    assert result["force"][-1] == approx(stress / 2.2, rel=1e-4)
