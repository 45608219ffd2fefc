"""The examples, each built against the installed package."""

import shutil
import subprocess
from math import erfc, pi, sqrt

import numpy as np
from pytest import approx

from harness import BRITTLE, E, ELASTIC, GC, NU, PLATE, SHEET, execute, read_rows


def build_example(prefix, name, tmp_path):
    source = shutil.copytree(prefix / "share/embrittle/examples" / name, tmp_path / name)
    subprocess.run(["cmake", "-S", source, "-B", source / "build", f"-DCMAKE_PREFIX_PATH={prefix}"],
                   check=True)
    execute(["cmake", "--build", source / "build"], check=True)
    return source


def test_plugin(run, prefix, tmp_path):
    """Expected: a uniform bar with the tube's section of 5 pi, and Gc / 2^C = Gc / 4."""
    source = build_example(prefix, "plugin", tmp_path)
    result = run(source / "tube.prm", program=prefix / "bin/embrittle", ranks=2)
    # With g = (1 - phi)^3, the stress is sqrt(2 E Gc phi / 3 l) (1 - phi)^2, largest at phi = 1/5.
    assert result.peak == approx(5 * pi * sqrt(2 * E * GC / 4 / 15) * 0.64, rel=0.005)
    assert result["mean_toughness"] == approx(0.25)
    assert result["cells"][0] == 12 * 4 + 4  # of 4 x 4 cells, the outer ones are split
    assert "nowhere.so" in run.refuses({**PLATE, "Additional shared libraries": "nowhere.so"})


def test_own_main_keeps_adaptivity_restart_and_studies(run, prefix, tmp_path):
    """Expected: a sealed body holds all the hydrogen that is made. Diffusion is fast, so the plate
    fails at one content whatever the rate."""
    source = build_example(prefix, "own_main", tmp_path)
    case, how = source / "irradiated.prm", {"program": source / "build/irradiated"}
    first = run(case, "--set", "Time/End time=1000", **how)
    result = run(case, "--resume", output=first.directory, ranks=2, **how)
    assert result.summary["status"] == "broke"
    assert result["cells"][-1] > 2 * result["cells"][0]
    assert result["hydrogen_content"] == approx(1e-4 * result["time"], rel=1e-6)
    sweep = run(case, "--set", "Study/Type=sweep", "--set", "Study/Parameter=rate",
                "--set", "Study/Values=1e-4; 2e-4", **how)
    slow, fast = (float(row["failure_time"]) for row in read_rows(sweep.directory / "study.csv"))
    assert slow == approx(2 * fast, rel=0.02)


def test_rules_of_a_plugin_keep_adaptivity_ranks_restart_and_studies(run, prefix, tmp_path):
    """Expected: a uniform bar of AT2 has the stiffness (1 - phi)^2 E at the strain
    sqrt(Gc phi / (1 - phi) E l). The plate must agree with itself in one run."""
    source = build_example(prefix, "test_control", tmp_path)
    how = {"program": prefix / "bin/embrittle"}
    bar = {**BRITTLE, "Additional shared libraries": source / "build/libtest_control.so",
           "Dimension": "plane stress", "Time/Force increment": 10,
           "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0.01 * t"}
    result = run(bar, **how)
    phi = 1 - sqrt(0.95)
    assert result.summary["secant_force"] == approx(
        0.95 * sqrt(E * GC * phi / (1 - phi) / 0.05), rel=0.002)
    assert np.diff(result["force"])[1:].max() < 10.01
    assert (result.summary["ended_by"], result.summary["verdict"]) == ("secant load", "open")

    case = source / "secant.prm"
    whole, first = run(case, **how), run(case, "--set", "Time/End time=20", **how)
    assert first.summary["verdict"] == "held" and whole.summary["mesh_changes"] > 0
    resumed = run(case, "--resume", output=first.directory, ranks=2, **how)
    assert resumed.summary["secant_force"] == approx(whole.summary["secant_force"], rel=0.005)
    hasty = run(case, "--set", "Solver/Iteration budget=4", ranks=2, **how)
    is_long = np.diff(hasty["time"]) > 1.02e-3 * hasty["time"][1:]
    assert hasty["iterations"][1:][is_long].max() <= 4 < whole["iterations"][1:].max()

    study = run({**bar, "Constants": "rate = 1", "Study/Type": "threshold",
                 "Study/Parameter": "rate", "Study/Values": "0.1; 2",
                 "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0.01 * rate * t"},
                status=1, **how)
    assert "It is not known whether" in study.output and "secant load" in study.output


def test_cubic_crystal(run, prefix, tmp_path):
    """Expected: 1 / E = S11 - 2 (S11 - S12 - S44 / 2) sin^2 cos^2 along a direction in the plane of
    the cube; and with C44 = E / 2 (1 + nu), the isotropic solid."""
    source = build_example(prefix, "cubic_crystal", tmp_path)
    how = {"program": prefix / "bin/embrittle", "ranks": 2}
    crystal = {"Additional shared libraries": source / "build/libcubic_crystal.so",
               "Material/Model": "cubic crystal", "Material/Check tangent": "true"}
    bar = {**ELASTIC, **crystal, "Material/Shear modulus": 150000, "Time/Step": 1,
           "Geometry/Box/Height": 20, "Geometry/Named regions": "upper: y > 5",
           "Material/Orientation": "0; upper: 45", "Loading/Traction": "top y: 100"}
    compliance = 20 / E - 15 * ((1 + NU) / E - 1 / 300000) / 2
    for dimension, held in (("plane stress", ""), ("3d", "; back z: 0")):
        result = run({**bar, "Dimension": dimension, "Mesh refinement/Stress tolerance": 1e-3,
                      "Loading/Displacement": "left x: 0; bottom y: 0" + held}, **how)
        assert result["displacement"][-1] == approx(100 * compliance, rel=0.002)
        assert result["tangent_error"].max() < 1e-6
    assert "some cells of the model 'cubic crystal' have no value" in run.refuses(
        {**bar, "Material/Shear modulus": "upper: 1e5",
         "Loading/Displacement": "all x: 0; all y: 0"})
    # A given stress is there whatever the law, and 30 degrees couple it to the shear.
    given = run({**bar, "Loading/Traction": "", "Material/Orientation": 30,
                 "Loading/Displacement": "all x: 0; all y: 0", "Loading/Measure": "top y",
                 "Material/Residual stress": "yy: 90", "Output/Probe points": "(0.5, 1)"}, **how)
    assert given["probe1_hydrostatic_stress"] == approx(30)
    plate = {**PLATE, "Time/Stop at": "peak"}
    isotropic = run({**plate, **crystal, "Material/Shear modulus": E / 2 / (1 + NU),
                     "Material/Orientation": 20}, **how)
    assert isotropic.peak == approx(run(plate).peak, rel=0.003)
    assert run(source / "bicrystal.prm", **how).summary["status"] == "broke"


def test_viscoelastic(run, prefix, tmp_path):
    """Expected: the standard linear solid. Under a held shear its stress relaxes at 1 / tau, and
    under a held stress its deviator creeps at (1 - share) / tau, whatever the end time."""
    source = build_example(prefix, "viscoelastic", tmp_path)
    how = {"program": prefix / "bin/embrittle"}
    solid = {**ELASTIC, "Additional shared libraries": source / "build/libviscoelastic.so",
             "Material/Model": "viscoelastic", "Material/Relaxation time": "T / 30"}
    mu = E / 2 / (1 + NU)
    sheared = run({**solid, "Time/End time": 1e6, "Loading/Measure": "top x",
                   "Loading/Displacement": "all x: t > 1e3 ? 1e-3 * y : 0; all y: 0",
                   "Material/Check tangent": "true", "Output/Probe points": "(0.5, 0.5)"}, **how)
    age = sheared["time"][sheared["time"] > 1e3] - 1e3
    assert (age < 30).sum() > 20 and sheared["tangent_error"].max() < 1e-6
    assert sheared["elastic_energy"][-len(age):] == approx(
        mu * 1e-6 / 4 * (1 + np.exp(-age / 5)), rel=0.01)
    drawn = run({**solid, "Time/End time": 30, "Material/Strains": "finite",
                 "Loading/Displacement": "all x: 0.3 * x; all y: y / 1.3 - y"}, **how)
    assert drawn["elastic_energy"] == approx(
        mu * np.log(1.3) ** 2 * (1 + np.exp(-drawn["time"] / 5)), rel=0.01)
    creep = {**solid, "Dimension": "plane stress", "Time/End time": 100,
             "Loading/Displacement": "left x: 0; bottom y: 0", "Loading/Traction": "top y: 100"}
    first = run({**creep, "Time/End time": 10}, **how)
    result = run(creep, "--resume", output=first.directory, ranks=2, **how)
    assert result["displacement"] == approx(
        100 / E + 100 / 3 / mu * (1 - np.exp(-result["time"] / 20)), rel=0.005)

    coarse, fine = (run(source / "creep.prm", "--set", f"Time/End time={end}", ranks=ranks, **how)
                    .summary["failure_time"] for end, ranks in (("1000 h", 1), ("10 h", 2)))
    assert coarse == approx(fine, rel=0.02) and fine > 600


def test_oxygen(run, prefix, tmp_path):
    """Expected: the half-space's erfc; and AT2's strength with Gc / (1 + 300 / 100)."""
    source = build_example(prefix, "oxygen", tmp_path)
    how = {"program": prefix / "bin/embrittle"}
    oxygen = {"Additional shared libraries": source / "build/liboxygen.so",
              "Oxygen/Diffusivity": 0.01}
    front = {**SHEET, **oxygen, "Oxygen/Boundary value": "left: 2", "Time/End time": 0.25,
             "Output/Probe points": "(0.02, 0.05); (0.1, 0.05)"}
    first = run({**front, "Time/End time": 0.1}, ranks=2, **how)
    result = run(front, "--resume", output=first.directory, **how)
    assert [result[f"probe{n}_oxygen"][-1] for n in (1, 2)] == approx(
        [2 * erfc(0.2), 2 * erfc(1)], rel=0.01)
    bar = run({**BRITTLE, **oxygen, "Dimension": "plane stress", "Material/Length scale": 1,
               "Loading/Displacement": "left x: 0; bottom y: 0", "Oxygen/Source": 400,
               "Loading/Traction": f"top y: {sqrt(27 * E * GC / 256) / 2}"}, ranks=2, **how)
    assert bar.summary["failure_time"] == approx(0.75, rel=0.005)
    summary = run(source / "oxygen.prm", ranks=2, **how).summary
    assert summary["status"] == "broke" and summary["failure_time"] > 60
