"""Jobs that are shorter than a step, and runs on many ranks."""

import shutil
import signal

import pytest
from pytest import approx

from harness import AS_IN_PAPER, BRITTLE, BUILD, CELLS, CHARGED_PLATE, E, ELASTIC, NU, ROOT, execute
from steels import TEARING

ONE_STEP = {**CHARGED_PLATE, "Time/End time": 4e6, "Time/Step": 4e6}
OVERLOAD = {**BRITTLE, "Geometry/Model": "cracked plate", "Material/Length scale": 0.005,
            "Loading/Displacement": "bottom x: 0; bottom y: 0", "Loading/Traction": "top y: 320"}


def with_signal(case, number, after):
    return {**case, "Additional shared libraries": BUILD / "tests/libsignals.so",
            "Mesh refinement/Criteria": "crack; stress; hydrogen; features; signals",
            "Signal/Number": int(number), "Signal/After iterations": after}


def finish_in_short_jobs(run, case, iterations):
    """Returns the result of the last job, and the number of those before it."""
    output = None
    for job in range(15):
        command, output = run.command(with_signal(case, signal.SIGTERM, iterations), "--resume",
                                      output=output, ranks=1 + job % 2)
        process = execute(command, 1 + job % 2, capture_output=True, text=True)
        assert process.returncode in (0, 3), process.stdout + process.stderr
        if process.returncode == 0:
            return run(case, "--resume", output=output), job
    raise AssertionError("The step never ended.")


@pytest.mark.parametrize("split", ["none", "spectral"])
def test_a_crack_runs_on_through_short_jobs(run, split):
    """Expected: the same case without a break."""
    case = {**ONE_STEP, "Fracture/Split": split}
    unbroken = run(case)
    result, n_stops = finish_in_short_jobs(run, case, int(unbroken["iterations"][1] / 6))
    assert n_stops >= 3
    assert result["crack_length"] == approx([0.5, 1])
    assert result["crack_area"] == approx(unbroken["crack_area"], rel=0.05)
    assert result["hydrogen_content"] == approx(unbroken["hydrogen_content"], rel=1e-3)


def test_an_overload_at_the_start_runs_on_through_short_jobs(run):
    """Expected: failure at t = 0, as Tada's K is 1.4 times the toughness."""
    iterations = run(OVERLOAD).summary["iterations"]
    result, n_stops = finish_in_short_jobs(run, OVERLOAD, int(iterations / 6))
    assert n_stops >= 3
    assert result.summary["status"] == "broke" and result.summary["failure_time"] == 0


def test_a_killed_job_goes_on_within_its_step(run):
    """Expected: the same case without a break."""
    unbroken = run(ONE_STEP)
    killed = run(with_signal({**ONE_STEP, "Checkpoint/Wall time interval": 0}, signal.SIGKILL, 40),
                 status=-signal.SIGKILL)
    result = run(ONE_STEP, "--resume", output=killed.directory, ranks=2)
    assert "within the next one" in result.output
    assert result["crack_area"] == approx(unbroken["crack_area"], rel=0.05)


def test_an_unfinished_step_is_dropped_if_the_steps_change(run):
    """Expected: the new case without a break, in which no crack starts."""
    stopped = run(with_signal(ONE_STEP, signal.SIGTERM, 30), status=3)
    shorter = {**ONE_STEP, "Time/End time": 1e6}
    result = run(shorter, "--resume", output=stopped.directory)
    assert result["force"] == approx(run(shorter)["force"], rel=0.005)


def test_a_signal_ends_a_linear_solve(run):
    """Expected: a bar in plane strain, E / (1 - nu^2) times its strain."""
    case = {**ELASTIC, "Time/Step": 1,
            "Loading/Displacement": "bottom y: 0; left x: 0; top y: 1e-3"}
    stopped = run(with_signal(case, signal.SIGUSR1, 0), status=3, ranks=2)
    assert stopped.summary["krylov_iterations"] == 0
    result = run(case, "--resume", output=stopped.directory)
    assert result["force"] == approx([1e-3 * E / (1 - NU**2)] * 2, rel=1e-6)


def test_format_2_still_opens(run, tmp_path):
    """Expected: the same case run from the start."""
    stored = ROOT / "tests/data/checkpoint_format_2"
    shutil.copytree(stored, tmp_path / "old")
    result = run(stored / "case.prm", "--resume", output=tmp_path / "old", ranks=2)
    assert "within the next one" in result.output
    whole = run(stored / "case.prm", *AS_IN_PAPER)
    assert result["crack_area"] == approx(whole["crack_area"], rel=0.05)


@pytest.mark.parametrize("refinement, ranks", [(0, 7), (1, 12)])
def test_more_ranks_than_the_mesh_has_work_for(run, refinement, ranks):
    """Expected: one rank. Some ranks have no cells, and some own no vertex."""
    case = {**ELASTIC, "Dimension": "3d", "Time/Step": 1, "Solver/Polynomial degree": 1,
            "Mesh refinement/Criteria": "features",
            "Mesh refinement/Initial refinement": refinement,
            "Loading/Displacement": "bottom y: 0; left x: 0; back z: 0; top y: 1e-3 * t"}
    assert run(case, ranks=ranks).peak == approx(run(case).peak, rel=1e-6)


def test_a_crack_grows_while_some_ranks_have_no_cells(run):
    """Expected: the same case on one rank."""
    case = {**BRITTLE, "Material/Length scale": 0.5, CELLS: 0.5, "Time/Step": 0.1,
            "Loading/Displacement": "bottom y: 0; left x: 0; top y: 0.002 * t * (1 + x)"}
    assert run(case, ranks=7)["force"] == approx(run(case)["force"], rel=1e-3)


def test_coarse_levels_move_to_fewer_ranks(run):
    """Expected: the same case on one rank."""
    case = [ROOT / "benchmarks/speed/cracked.prm", "--define", "n=16", "--set", "Dimension=3d",
            "--set", "Solver/Polynomial degree=1", "--set", "Hydrogen/Initial concentration=0",
            "--set", "Fracture/Model=none", "--set", "Fracture/Initial damage=", "--set",
            "Mesh refinement/Initial refinement=2", "--set", "Mesh refinement/Criteria=size",
            "--set", "Loading/Displacement=bottom x: 0; bottom y: 0; bottom z: 0; top y: 1e-4 * t"]
    one, many = run(*case), run(*case, ranks=10)
    assert many.peak == approx(one.peak, rel=1e-6)
    assert many.summary["krylov_iterations"] <= 1.3 * one.summary["krylov_iterations"]
    assert 0 < many.summary["coarsest_unknowns"] <= 500


def test_a_winding_crack_is_wet_through_all_ranks(run):
    """Expected: the surface's C = 1 at the far end, and 0 in a crack that is cut off."""
    case = {**BRITTLE, CELLS: 1, "Hydrogen/Boundary concentration": "left: 1", "Time/Step": 1,
            "Hydrogen/Diffusivity": 1e-4, "Hydrogen/Crack faces": "wet",
            "Fracture/Initial damage": "(abs(y - 0.9) < 0.02 && x < 0.9) || "
            "(abs(x - 0.9) < 0.02 && abs(y - 0.5) < 0.42) || "
            "(abs(y - 0.1) < 0.02 && abs(x - 0.6) < 0.3) || "
            "(abs(y - 0.5) < 0.02 && abs(x - 0.5) < 0.15)",
            "Output/Probe points": "(0.35, 0.1); (0.5, 0.5)"}
    result = run(case, ranks=6)
    assert result["probe1_concentration"][-1] == approx(1, abs=0.01)
    assert abs(result["probe2_concentration"][-1]) < 1e-3


def test_a_ductile_crack_grows_on_through_short_jobs(run):
    """Expected: the same case without a break."""
    case = {**TEARING, "Material/Length scale": 1, "Material/Fracture energy": 40,
            "Time/End time": 0.12}
    unbroken = run(case)
    result, jobs = finish_in_short_jobs(run, case, int(unbroken.summary["iterations"] / 4))
    assert jobs >= 2
    for column in ("force", "plastic_work"):
        assert result[column][-1] == approx(unbroken[column][-1], rel=0.005)
