"""Studies of a uniform bar, whose strength is known in closed form."""

import signal
import subprocess
from math import exp, sqrt

import pytest
from pytest import approx

from harness import ABAQUS_PEAK, BRITTLE, CELLS, E, ELASTIC, GC, PLATE, RT, read_rows

BAR = {**BRITTLE, "Dimension": "plane stress", "Constants": f"C0 = 0.5, Gc = {GC}, load = 100",
       "Material/Length scale": 1, "Material/Fracture energy": "Gc", "Time/Stop at": "peak",
       "Geometry/Box/Height": 0.5, "Hydrogen/Diffusivity": 1,
       "Hydrogen/Initial concentration": "C0",
       "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0.004 * t"}
SWEEP = {**BAR, "Study/Type": "sweep", "Study/Parameter": "C0", "Study/Values": "0; 0.1; 1 ppm; 3"}
HELD = {**BAR, "Loading/Displacement": "left x: 0; bottom y: 0", "Loading/Traction": "top y: load",
        "Time/Stop at": "failure", "Time/Step": 1, "Study/Type": "threshold",
        "Study/Parameter": "load"}


def strength(hydrogen, energy=GC, chi=0.89):
    fraction = hydrogen * 1e-6 * 55.845 / 1.008
    return sqrt(27 * E * energy * (1 - chi * fraction / (fraction + exp(-30e6 / RT))) / 256)


def column(result, name):
    return [float(row[name]) for row in read_rows(result.directory / "study.csv")]


@pytest.mark.parametrize("ranks, per_run", [(1, 1), (3, 1), (4, 2)])
def test_sweep(run, ranks, per_run):
    """Expected: AT2's strength, sqrt(27 E Gc (1 - chi theta) / 256 l)."""
    result = run({**SWEEP, "Study/Ranks per run": per_run}, ranks=ranks)
    assert (result.directory / "study.csv").read_text().startswith("value,status,peak_force,")
    assert column(result, "value") == [0, 0.1, 1, 3]
    assert column(result, "peak_force") == approx([strength(c) for c in (0, 0.1, 1, 3)], rel=0.005)
    assert "s left" in result.output


@pytest.mark.parametrize("values", ["0; 1 | 2; 8", "(0, 2); (0, 8); (1, 2); (1, 8)"])
def test_sweep_of_two_parameters(run, values):
    """Expected: AT2's strength at each pair of values."""
    result = run({**SWEEP, "Study/Parameter": "C0; material/fracture energy",
                  "Study/Values": values})
    assert column(result, "peak_force") == approx(
        [strength(c, energy) for c in (0, 1) for energy in (2, 8)], rel=0.005)


def test_a_failed_run_is_marked_and_ends_no_other(run):
    result = run({**SWEEP, "Study/Values": "-1; 1; 2"}, ranks=2, status=1)
    rows = read_rows(result.directory / "study.csv")
    assert [row["status"] for row in rows] == ["error", "finished", "finished"]
    assert "out of range" in rows[0]["message"]


def test_an_interrupted_study_repeats_no_finished_run(run):
    """Expected: the published peak of the Abaqus user element, and its scaling with sqrt(Gc)."""
    case = {**PLATE, "Study/Type": "sweep", "Study/Parameter": "Material/Length scale",
            "Study/Values": "0.1; 0.05; 0.04; 0.03"}
    command, output = run.command(case)
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    next(line for line in process.stdout if line.startswith("Run 2 of 4"))
    process.send_signal(signal.SIGTERM)
    process.communicate()
    assert process.returncode == 3
    first = output / "runs/Lengthscale=0.1/summary.json"
    written = first.stat().st_mtime_ns
    result = run(case, "--resume", output=output, ranks=2)
    assert first.stat().st_mtime_ns == written
    peak = column(result, "peak_force")[1]
    assert peak == approx(ABAQUS_PEAK, rel=0.015)
    tougher = run({**case, "Material/Fracture energy": 4 * GC, "Time/End time": 2e7,
                   "Study/Values": "0.05"}, "--resume", output=output)
    assert column(tougher, "peak_force") == approx([2 * peak], rel=0.003)


def test_convergence_in_time_is_of_second_order(run):
    """Expected: the decay of a Fourier mode, exp(-pi^2 D t), and the order of BDF2."""
    result = run({**ELASTIC, "Hydrogen/Diffusivity": 0.1, "Study/Type": "convergence",
                  "Hydrogen/Initial concentration": "sin(pi * x)", "Study/Parameter": "Time/Step",
                  "Hydrogen/Boundary concentration": "left: 0; right: 0",
                  "Study/Values": "0.02; 0.05; 0.1", "Study/Result": "concentration_max"})
    exact = exp(-0.98696044)
    assert result.summary["order"] == approx(2, abs=0.2)
    assert result.summary["result"] == approx(exact, rel=1e-4)


def test_convergence_of_the_plate_beside_uniform_meshes(run):
    """Expected: a little under the published peak of the Abaqus user element, since any finite
    mesh is too stiff at the tip, and that element's single pass in each step delays the crack."""
    result = run({**PLATE, "Time/Stop at": "peak", "Study/Type": "convergence",
                  "Study/Values": "0.5; 1; 2", "Study/Compare with uniform": "true"}, ranks=2)
    assert 0.98 * ABAQUS_PEAK < result.summary["result"] < ABAQUS_PEAK
    unknowns = column(result, "max_dofs")
    assert unknowns[2] < unknowns[5] / 3


def test_values_that_do_not_converge_are_called_so(run):
    """Expected: no limit, as AT2's strength grows as sqrt(Gc)."""
    result = run({**SWEEP, "Study/Type": "convergence", "Study/Parameter": "Gc",
                  "Study/Values": "1; 2; 4"})
    assert "not converging" in result.output
    assert result.summary["result"] is None


@pytest.mark.parametrize("ranks", [1, 2])
def test_threshold(run, ranks):
    """Expected: AT2's strength at 0.5 wt ppm."""
    result = run({**HELD, "Study/Values": "50; 400"}, ranks=ranks)
    assert result.summary["result"] == approx(strength(0.5), rel=0.005)
    assert "peak force" not in result.output  # it would be only the given load


def test_threshold_that_falls_to_a_tolerance(run):
    """Expected: the Gc at which AT2's strength equals the load of 100 MPa."""
    result = run({**HELD, "Study/Parameter": "Gc", "Study/Values": "0.5; 8",
                  "Study/Tolerance": 0.2})
    assert result.summary["result"] == approx((100 / strength(0.5, 1)) ** 2, abs=0.1)
    assert 0.05 < result.summary["holds_at"] - result.summary["fails_at"] <= 0.2


def test_ends_that_do_not_bracket(run):
    assert "holds at both" in run({**HELD, "Study/Values": "10; 20"}, status=2).output


def calibration(tmp_path, names, bounds):
    rows = [f"{c};{strength(c, 4, 0.7):.3f}".replace(".", ",") for c in (0.01, 0.05, 0.2, 0.6, 3.0)]
    (tmp_path / "tests.csv").write_text(
        "Bars, tested in March;\r\n;\r\nHydrogen;PEAK_FORCE\r\n" + "\r\n;\r\n".join(rows),
        "utf-8-sig")
    return {**BAR, "Study/Type": "calibration", "Study/Parameter": names, "Study/Bounds": bounds,
            "Study/Data": "tests.csv", "Study/Data columns": "hydrogen: C0", CELLS: 1}


def test_calibration_recovers_known_values(run, tmp_path):
    """Expected: Gc = 4 and chi = 0.7, from which the closed form of the strength made the data."""
    case = calibration(tmp_path, "Gc; Hydrogen/Damage coefficient", "(1, 10); (0.3, 0.99)")
    result = run({**case, "Study/Fit rows": "odd"}, ranks=2)
    assert result.summary["fitted Gc"] == approx(4, rel=0.01)
    assert result.summary["fitted Hydrogen/Damage coefficient"] == approx(0.7, rel=0.01)
    assert result.summary["standard_error Gc"] < 0.05
    assert result.summary["rms_error_held_out"] < 0.005
    assert result.summary["warnings"] == ""


def test_calibration_says_what_the_data_cannot_tell(run, tmp_path):
    # The strength depends on Gc / l alone.
    case = calibration(tmp_path, "Gc; Material/Length scale", "(1, 10); (0.9, 3)")
    result = run({**case, "Hydrogen/Damage coefficient": 0.7, "Study/Fit rows": "odd"}, ranks=2)
    assert "cannot tell Gc and Material/Length scale apart" in result.output


def stiffness_fit(tmp_path, forces, bounds):
    rows = "".join(f"{0.001 * n},{force}\n" for n, force in enumerate(forces, 1))
    (tmp_path / "tests.csv").write_text("u,peak_force\n" + rows)
    return {**ELASTIC, "Dimension": "plane stress", "Constants": "u = 0.001", "Time/Step": 1,
            "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: u", "Study/Data": "tests.csv",
            "Study/Type": "calibration", "Study/Parameter": "Material/Young modulus",
            "Study/Values": 1e3, "Study/Bounds": bounds}


def test_calibration_crosses_a_plateau(run, tmp_path):
    """Expected: Hooke's law. At the start, doubling E takes only 0.5% off the error."""
    result = run(stiffness_fit(tmp_path, [210, 420, 630], "(1e3, 3e5)"))
    assert result.summary["result"] == approx(210000, rel=1e-3)


def test_calibration_ends_at_the_most_that_the_model_gives(run, tmp_path):
    """Expected: the top of the parabola E = 2e5 (1 - (a - 1)^2), which is 3% short of the data."""
    result = run({**stiffness_fit(tmp_path, [206, 412, 618], "(0, 1.9)"), "Study/Parameter": "a",
                  "Constants": "u = 0.001, a = 0.7", "Study/Values": 0.7,
                  "Material/Young modulus": "2e5 * (1.0001 - (a - 1)^2)"})
    assert result.summary["result"] == approx(1, abs=0.03)


@pytest.mark.parametrize("forces, bounds", [([210, 420, 630], "(1e3, 2e4)"),
                                            ([500, 400, 300], "(1e3, 3e5)")])
def test_fit_that_explains_nothing_is_a_failure(run, tmp_path, forces, bounds):
    result = run(stiffness_fit(tmp_path, forces, bounds), status=1)
    assert result.summary["status"] == "error" and result.summary["result"] is None
    assert "explains nothing" in result.output


@pytest.mark.parametrize("change, cause", [
    ({"Study/Parameter": "C1"}, "Did you mean 'C0'"),
    ({"Study/Result": "peak_forse"}, "Did you mean 'peak_force'"),
    ({"Study/Values": ""}, "needs a value"),
    ({"Material/Poisson ratio": 2}, "out of range")])
def test_bad_studies_are_refused_before_any_run(run, change, cause):
    assert cause in run.refuses({**SWEEP, **change}, ranks=2)
