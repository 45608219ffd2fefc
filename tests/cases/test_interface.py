"""The command line, the output files, and what bad input gets."""

import subprocess
import sys

import pytest
from pytest import approx

from harness import CHARGED_PLATE, ELASTIC, PLATE, PROGRAM, ROOT, case_text

SHORT = {**CHARGED_PLATE, "Time/End time": 1e6, "Time/Step": 5e5, "Output/Fields": "true"}


def printed(*options):
    return subprocess.run([PROGRAM, *options], capture_output=True, text=True, check=True).stdout


def test_help_and_version(run):
    assert "--define" in printed("--help")
    assert run(SHORT).summary["version"] in printed("--version")


def test_printed_parameters_are_a_valid_file(run, tmp_path):
    (tmp_path / "all.prm").write_text(printed("--print-parameters") + case_text(SHORT))
    assert "The case is valid" in run(tmp_path / "all.prm", "--check").output


@pytest.mark.parametrize("file", sorted(file for folder in ("prm", "benchmarks")
                                        for file in (ROOT / folder).rglob("*.prm")
                                        if file.name != "paper.prm"),  # only a part of cases
                         ids=lambda file: str(file.relative_to(ROOT)))
def test_shipped_cases_are_valid(run, file):
    assert "Warning" not in run(file, "--check").output


def test_parameter_reference_is_current():
    command = [sys.executable, ROOT / "scripts/write_parameter_reference", PROGRAM]
    page = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert page == (ROOT / "doc/parameters.md").read_text()


def test_output_files(run):
    """Expected: an elastic energy of half the force times the displacement (Clapeyron)."""
    result = run({**SHORT, "Output/Probe points": "(0.7, 0.5)"}, ranks=2)
    assert {"status", "peak_force", "displacement_at_peak", "failure_time", "steps", "max_dofs",
            "wall_seconds", "version"} <= set(result.summary)
    assert result.summary["failure_time"] is None
    assert (result.directory / "statistics.csv").read_text().startswith(
        "step,time,displacement,force,phase_field_max,crack_area,elastic_energy,fracture_energy,"
        "concentration_min,concentration_max,hydrogen_content,cells,dofs,iterations,"
        "probe1_concentration,probe1_phase_field,probe1_hydrostatic_stress")
    assert result["elastic_energy"] == approx(result["force"] * result["displacement"] / 2,
                                              rel=1e-6)
    assert (result.directory / "log.txt").read_text() == result.output
    assert {"displacement", "phase_field", "concentration", "coverage", "stress_xy",
            "hydrostatic_stress"} <= set(result.last_fields().fields)


def test_written_parameters_repeat_the_case(run):
    """Expected: the first run's forces. These go nearly as E, here 100 GPa against 210."""
    first = run({**SHORT, "Constants": "E = 1", "Material/Young modulus": "E"},
                "--define", "E=100 GPa", "--set", "Material/Poisson ratio=0.2")
    again = run(first.directory / "parameters.prm")
    assert "Warning" not in again.output
    assert list(again["force"]) == list(first["force"])
    assert first.peak < 0.6 * run(SHORT).peak


def test_plot_draws_runs(run):
    runs = [run(SHORT).directory, run(SHORT).directory]
    subprocess.run([sys.executable, ROOT / "scripts/plot", *runs], check=True)
    for name in ("force", "crack", "hydrogen", "mesh", "comparison"):
        assert (runs[0] / f"pictures/{name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("change, expected", [
    ({"Material/Youngs modulus": 1}, ["line 17", "Material/Young modulus"]),
    ({"Loading/Measure": "tpo y"}, ["Loading/Measure", "Did you mean 'top'"]),
    ({"Loading/Measure": "top z"}, ["direction"]),
    ({"Material/Poisson ratio": 0.5}, ["line 2", "below 0.5"]),
    ({"Material/Young modulus": "210 mm"}, ["a length", "MPa"]),
    ({"Material/Fracture energy": ""}, ["Material/Fracture energy", "needs a value"]),
    ({"Loading/Displacement": "bottom y: 0; top y: t"}, ["free to move along x"]),
    ({"Loading/Displacement": "(0, 0) x: 0; (0, 0) y: 0"}, ["free to turn"]),
    ({"Geometry/Model": "craked plate"}, ["Did you mean 'cracked plate'"]),
    ({"Geometry/Cracked plate/Crack length": 1}, ["cut the plate"]),
    ({"Output/Probe points": "(2, 0.5)"}, ["outside the specimen"]),
    ({"Fracture/Initial damage": "x > 5"}, ["Initial damage", "empty"]),
    ({"Hydrogen/Initial concentration": "x - 0.9"}, ["at least 0", "x = "]),
    ({"Mesh refinement/Initial refinement": 20}, ["Maximum cells"]),
    ({"Mesh refinement/Largest cell": 1e-6}, ["Maximum cells"]),
    ({"Material/Length scale": 1e-9}, ["Maximum cells"]),
])
def test_bad_input_is_refused_once(run, change, expected):
    message = run.refuses({**CHARGED_PLATE, **change}, ranks=2)
    for part in expected:
        assert part in message


def test_bad_command_lines(run, tmp_path):
    assert "missing.prm" in run.refuses(tmp_path / "missing.prm", ranks=2)
    assert "Did you mean '--check'" in run.refuses(PLATE, "--chek")
    assert "not one of the Constants" in run.refuses(PLATE, "--define", "C0=1")


def test_a_case_that_nothing_can_break_needs_no_fracture_values(run):
    """Expected: conservation of hydrogen in a sealed unit square."""
    result = run({**ELASTIC, "Fracture/Model": "AT2", "Hydrogen/Diffusivity": 1, "Time/Step": 1,
                  "Hydrogen/Initial concentration": 1,
                  "Loading/Displacement": "bottom x: 0; bottom y: 0"})
    assert result["hydrogen_content"] == approx(1)


def test_check_writes_no_results(run):
    result = run(PLATE, "--check")
    assert "crack" in result.output
    assert not (result.directory / "summary.json").exists()


def test_a_solve_that_does_not_converge_is_retried_and_then_an_error(run):
    """Expected: the summary and the last fields agree with the last row of the statistics."""
    result = run({**PLATE, "Solver/Maximum iterations": 12, "Output/Fields": "true",
                  "Output/Field interval": 0}, status=1, ranks=2)
    assert "the step is cut back" in result.output
    assert result.output.count("Error:") == 1
    assert result.summary["status"] == "error"
    assert result.summary["steps"] == result["step"][-1] > 3
    assert result["iterations"].max() <= 12
    phase_field = result.last_fields().fields["phase_field"]
    assert phase_field.max() == pytest.approx(result["phase_field_max"][-1], rel=1e-3)


def test_a_formula_that_fails_later_leaves_the_results_so_far(run):
    """Expected: the multiples of the Step, and then cut steps up to 0.6, where the root ends."""
    result = run({**ELASTIC, "Time/Step": 0.25, "Loading/Displacement":
                  "bottom x: 0; bottom y: 0; top y: 1e-3 * sqrt(0.6 - t)"}, status=2, ranks=3)
    assert result.output.count("Error:") == 1
    assert "t = 0.6" in result.output
    assert list(result["time"][:3]) == [0, 0.25, 0.5]
    assert 0.599 < result["time"][-1] <= 0.6
