"""Checkpoints, signals, and directories that are taken or full."""

import ctypes
import os
import re
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from pytest import approx

from harness import AS_IN_PAPER, BUILD, CELLS, CHARGED_PLATE, ELASTIC, PLATE, ROOT

CASE = {**CHARGED_PLATE, "Material/Length scale": 0.02, "Output/Fields": "true",
        "Checkpoint/Step interval": 1}


def start(run, case, *options, **how):
    command, output = run.command(case, *options, **how)
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True), output


def wait_for_step(process, step):
    for line in process.stdout:
        if re.match(rf"\s*{step}\s", line):
            return
    raise AssertionError(f"The run ended before step {step}.")


def assert_continues(result, unbroken):
    assert result.peak == approx(unbroken.peak, rel=1e-3)
    assert result.summary["failure_time"] == approx(unbroken.summary["failure_time"], rel=1e-3)
    assert list(result["step"]) == list(range(result.summary["steps"] + 1))
    written = re.findall(r'timestep="([^"]+)"', (result.directory / "solution.pvd").read_text())
    assert [float(text) for text in written] == approx(result["time"])


def checkpoints(directory):
    return sorted((directory / "checkpoints").glob("*.checkpoint"))


def test_resume_after_kills_and_on_other_ranks(run):
    """Expected: the same case on one rank, without a break."""
    unbroken = run(CASE)
    random, output = np.random.default_rng(5), None
    for step in (2, 6, 10, 14):
        process, output = start(run, CASE, "--resume", output=output)
        wait_for_step(process, step)
        time.sleep(random.uniform(0, 0.02))
        process.kill()
        process.wait()
    kept = (output / "statistics.csv").read_text().splitlines()[:14]
    result = run(CASE, "--resume", output=output, ranks=3)
    assert "Resuming after step" in result.output
    assert_continues(result, unbroken)
    assert (output / "statistics.csv").read_text().splitlines()[:14] == kept
    assert len(checkpoints(output)) == 2


def test_what_a_killed_job_leaves_in_shared_memory_holds_up_no_other(run):
    """Open MPI's file layer would wait for this semaphore, which nobody is left to release."""
    system, name = ctypes.CDLL(None), b"/OMPIO_step-000000001.checkpoint.part"
    system.sem_open(name, os.O_CREAT, 0o644, 0)
    try:
        process, output = start(run, {**ELASTIC, "Time/Step": 1})
        process.communicate(timeout=120)
    finally:
        process.kill()
        system.sem_unlink(name)
    assert [file.name for file in checkpoints(output)] == ["step-000000001.checkpoint"]


@pytest.mark.parametrize("number, ranks", [(signal.SIGTERM, 1), (signal.SIGUSR1, 2)])
def test_signals_stop_with_a_checkpoint(run, number, ranks):
    """Expected: the same case without a break."""
    case = {**CASE, "Checkpoint/Step interval": 0}
    process, output = start(run, case, ranks=ranks)
    wait_for_step(process, 8)
    process.send_signal(number)
    assert "--resume" in process.communicate()[0]
    assert process.returncode == 3
    assert_continues(run(case, "--resume", output=output), run(case))


def test_wall_time_limit_stops_with_a_checkpoint(run):
    result = run({**CASE, "Checkpoint/Wall time limit": 1e-3}, status=3, ranks=2)
    assert result.summary["status"] == "stopped"
    assert run(CASE, "--resume", output=result.directory).summary["status"] == "broke"


@pytest.mark.parametrize("damage", [lambda data: data[:len(data) // 2], lambda data: b"",
                                    lambda data: data[:-99] + b"?" + data[-98:],
                                    lambda data: data[:200] + b"?" + data[201:]])
def test_damaged_checkpoint_falls_back(run, damage):
    """Expected: the same case without a break."""
    case = {**CASE, "Time/Step": 2e5}
    first = run({**case, "Time/End time": 1e6})
    newest = checkpoints(first.directory)[-1]
    newest.write_bytes(damage(newest.read_bytes()))
    result = run({**case, "Time/End time": 1.4e6}, "--resume", output=first.directory, ranks=2)
    assert result.output.count("is damaged") == 1
    assert "Resuming after step 4" in result.output
    assert result["force"] == approx(run({**case, "Time/End time": 1.4e6})["force"], rel=1e-4)


@pytest.mark.parametrize("change, cause", [
    ({"Geometry/Cracked plate/Crack length": 0.49}, "geometry"),
    ({"Dimension": "plane stress"}, "Dimension"),
    ({"Hydrogen/Traps": "a: 1, 30"}, "trap a"),
    ({"Output/Probe points": "(0.1, 0.1)"}, "columns"),
    ({"Time/End time": 10}, "later time")])
def test_checkpoint_of_another_case_is_refused(run, change, cause):
    case = {**CASE, "Time/End time": 1e5, "Time/Step": 1e5}
    output = run(case).directory
    before = {file: file.read_bytes() for file in output.rglob("*") if file.is_file()}
    assert cause in run({**case, **change}, "--resume", output=output, status=2).output
    assert before == {file: file.read_bytes() for file in output.rglob("*") if file.is_file()}


def test_a_run_that_stopped_at_its_peak_goes_on(run):
    """Expected: the same case without a break."""
    first = run({**CASE, "Time/Stop at": "peak"})
    assert first.summary["status"] == "finished"
    assert_continues(run(CASE, "--resume", output=first.directory), run(CASE))


def test_resume_in_3d_and_on_a_curved_mesh(run):
    """Expected: the same cases without a break."""
    for case in ({**PLATE, "Dimension": "3d", CELLS: 0.5, "Time/Step": 1e6, "Loading/Displacement":
                  "bottom x: 0; bottom y: 0; bottom z: 0; top y: 1e-9 * t"},
                 {**PLATE, "Dimension": "axisymmetric", "Geometry/Model": "notched bar",
                  "Time/Step": 1e6, "Loading/Displacement": "bottom y: 0; top y: 5e-9 * t"}):
        first = run({**case, "Time/End time": 2e6}, ranks=2)
        result = run({**case, "Time/End time": 3e6}, "--resume", output=first.directory)
        assert result["force"] == approx(run({**case, "Time/End time": 3e6})["force"], rel=1e-4)


def test_format_1_still_opens(run, tmp_path):
    """Expected: the same case run from the start."""
    stored = ROOT / "tests/data/checkpoint_format_1"
    shutil.copytree(stored, tmp_path / "old")
    options = ["--set", "Time/End time=1e7"]
    result = run(stored / "case.prm", "--resume", *options, output=tmp_path / "old", ranks=2)
    assert "Resuming after step" in result.output
    assert result.peak == approx(run(stored / "case.prm", *options, *AS_IN_PAPER).peak, rel=0.005)


def test_an_earlier_run_keeps_its_model_however_often_it_is_resumed(run, tmp_path):
    """Expected: the same case from the start with the earlier defaults, not with today's."""
    stored = ROOT / "tests/data/checkpoint_format_1"
    shutil.copytree(stored, tmp_path / "old")
    for end in (4e6, 1e7):
        options = ["--set", f"Time/End time={end}"]
        result = run(stored / "case.prm", "--resume", *options, output=tmp_path / "old")
        assert "the defaults of that release" in result.output
    assert result.peak == approx(run(stored / "case.prm", *options, *AS_IN_PAPER).peak, rel=0.005)
    assert result.peak != approx(run(stored / "case.prm", *options).peak, rel=0.03)


def test_format_1_with_a_schedule_keeps_its_columns(run, tmp_path):
    """Expected: the schedule, in a column that was there, and not in those that a new run has."""
    stored = ROOT / "tests/data/checkpoint_format_1_schedule"
    shutil.copytree(stored, tmp_path / "old")
    for end in (2, 3):
        result = run(stored / "case.prm", "--resume", "--set", f"Time/End time={end}",
                     output=tmp_path / "old")
        assert "Resuming after step" in result.output
    assert result["temperature"] == approx([300, 310, 320, 330])
    assert run(stored / "case.prm")["probe1_temperature"] == approx([300, 310])


def test_earlier_results_are_moved_aside(run):
    first = run({**ELASTIC, "Time/Step": 0.5})
    rows = (first.directory / "statistics.csv").read_text()
    second = run({**ELASTIC, "Time/Step": 1}, output=first.directory)
    assert "earlier-1" in second.output
    assert (first.directory / "earlier-1/statistics.csv").read_text() == rows


def test_two_runs_cannot_share_a_directory(run):
    process, output = start(run, CASE)
    wait_for_step(process, 1)
    process.send_signal(signal.SIGSTOP)
    try:
        assert "another run is using" in run(CASE, output=output, status=2).output
    finally:
        process.send_signal(signal.SIGCONT)
    process.communicate()
    assert process.returncode == 0


def test_unwritable_directory(run, tmp_path):
    (tmp_path / "file").write_text("")
    assert "cannot write" in run(ELASTIC, output=tmp_path / "file/output", status=2, ranks=2).output


def test_full_disk_leaves_the_last_checkpoint_whole(run):
    """Expected: the same case without a break."""
    case = {**CASE, "Output/Fields": "false"}
    process, output = start(run, case)
    wait_for_step(process, 3)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (50000, 50000))
    printed = process.communicate()[0]
    assert process.returncode == 1
    assert printed.count("Error: Cannot write") == 1
    result = run(case, "--resume", output=output)
    assert "Resuming" in result.output and "damaged" not in result.output
    assert result.peak == approx(run(case).peak, rel=1e-3)


@pytest.mark.parametrize("fault, cause", [("throws", "a fault in a plugin"),
                                          ("refuses", "a fault in a plugin"),
                                          ("not a number", "root is not finite")])
def test_a_fault_ends_all_ranks_with_one_message(run, fault, cause):
    result = run({**ELASTIC, "Additional shared libraries": BUILD / "tests/libfaults.so",
                  "Output/Postprocessors": fault, "Time/Step": 0.25}, ranks=3, status=1)
    assert result.output.count(cause) == 1
    assert list(result["step"]) == [0, 1]


def test_fields_at_given_times_in_few_files(run):
    """Expected: the given Field times and the End time, with two files for each."""
    result = run({**ELASTIC, "Hydrogen/Diffusivity": 1e-7, "Time/End time": "5000 h",
                  "Hydrogen/Boundary concentration": "left: 1", "Output/Fields": "true",
                  "Output/Field interval": 0, "Output/Field times": "90; 1234 h",
                  "Output/Files per step": 2}, ranks=3)
    written = re.findall(r'timestep="([^"]+)"', (result.directory / "solution.pvd").read_text())
    assert [float(text) for text in written] == [90, 1234 * 3600, 5000 * 3600]
    assert len(list((result.directory / "solution").glob("*.vtu"))) == 6
    assert len(result.last_fields().points) == result["cells"][-1]
