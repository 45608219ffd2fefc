"""The units in pictures and reports: those of units.json, or those of the first release."""

import json
import shutil

import pytest

from harness import ROOT, SHEET
from plot_inputs import (RAMP, Report, drawn, grid, write_fields, write_run, write_study,
                         write_table, write_units)

from embrittle_plot.curves import draw_force
from embrittle_plot.fields import field_label
from embrittle_plot.histories import histories
from embrittle_plot.results import read_run
from embrittle_plot.study import read_study
from embrittle_plot.sweep import draw_sweep
from embrittle_plot.units import pretty


@pytest.mark.parametrize("unit, shown", [("MPa sqrt(m)", "MPa √m"), ("mm^2/s", "mm²/s"),
                                         ("wt ppm mm^3/(mm s)", "wt ppm mm³/(mm s)"),
                                         ("mm^2.5", "mm^2.5")])
def test_units_are_typeset(unit, shown):
    assert pretty(unit) == shown


def test_a_run_has_the_units_that_it_states_and_no_others(tmp_path):
    folder = write_run(tmp_path / "run", my_stress=3, my_yield=4, ended_by="end time")
    write_fields(folder, {0: grid([0, 1], [0, 1])})
    (folder / "units.json").write_text(json.dumps({
        "statistics.csv": {"force": "kN"}, "summary.json": {"my_yield": "mm^2"},
        "solution.pvd": {"oxygen": "mol/mm^3"}}))
    axes = drawn(draw_force, read_run(folder))[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Displacement", "Force (kN)")
    snapshot = read_run(folder).find_step().read()
    assert [field_label(name, snapshot) for name in ("oxygen", "my_stress")] == [
        "Oxygen (mol/mm³)", "My stress"]
    rows = Report(folder).text.splitlines()
    assert {"My stress3", "My yield4 mm²", "Ended byend time"} < set(rows)


def test_a_study_has_the_units_of_its_constants_and_its_fit(tmp_path):
    write_study(tmp_path, "calibration",
                {"value": [1, 2], "value2": [3, 3], "peak_force": [9, 5], "measured": [9, 4]},
                {"C0": [1, 2], "measured": [9, 4]}, parameter="D")
    write_table(tmp_path / "fit.csv", {"parameter": ["D"], "value": [3], "unit": ["mm^2/s"]})
    write_units(tmp_path, {"value": "wt ppm", "measured": "N/mm"})
    text = Report(tmp_path).text
    assert "ParameterValue\n" in text and "D (mm²/s)3\n" in text
    assert "C0 (wt ppm)StatusPeak force (N/mm)Measured (N/mm)" in text


def test_the_program_states_the_units(run):
    case = {**SHEET, "Constants": "C0 = 1 wt ppm", "Hydrogen/Boundary concentration": "left: C0",
            "Output/Fields": "true", "Study/Type": "sweep", "Study/Parameter": "C0",
            "Study/Values": "1; 2", "Study/Result": "hydrogen_content"}
    study = read_study(run(case).directory)
    axes = drawn(draw_sweep, study)[0]
    assert axes.get_xlabel() == "C0 (wt ppm)"
    assert axes.get_ylabel() == "Hydrogen content (wt ppm mm³/mm)"
    first = study.run_of(study.rows[0])
    assert (first.directory / "units.json").is_file()
    assert all(quantity.unit for quantity in histories(first))
    assert first.find_step().read().units["concentration"] == "wt ppm"


@pytest.fixture
def earlier(tmp_path):
    """A run and a study that the program wrote before it had units.json."""
    return shutil.copytree(ROOT / "tests/data/results_without_units", tmp_path / "earlier")


def test_a_run_of_the_first_release_keeps_its_units(earlier):
    report = Report(earlier / "run")
    assert "Peak force709.406 N/mm" in report.text and "Time at peak30 s" in report.text
    assert {"Force (N/mm)", "Displacement (mm)", "Outflow (wt ppm mm³/(mm s))",
            "Outflow so far (wt ppm mm³/mm)", "Concentration (wt ppm)", "Hydrogen (wt ppm)",
            "Hydrostatic stress (MPa)"} <= {
        label for charts in report.readings for chart in charts for label in chart["labels"]}


def test_a_study_of_the_first_release_keeps_its_units(earlier):
    text = Report(earlier / "study").text
    assert "Step (s)StatusHydrogen content (wt ppm mm³/mm)RefinementError (wt ppm mm³/mm)" in text
    assert "Result0.48554 wt ppm mm³/mm" in text


def test_a_thickness_gave_whole_forces_in_the_first_release(tmp_path):
    folder = write_run(tmp_path / "run", {**RAMP, "hydrogen_content": [1, 2, 3, 4]})
    (folder / "units.json").unlink()
    (folder / "parameters.prm").write_text("set Geometry/Thickness = 10\n")
    assert [quantity.label for quantity in histories(read_run(folder))] == [
        "Force (N)", "Displacement (mm)", "Hydrogen (wt ppm mm³)"]


@pytest.mark.parametrize("kind, summary, expected", [
    ("threshold", {"parameter": "Material/Length scale"}, {"result": "mm", "holds_at": "mm"}),
    ("threshold", {"parameter": "force"}, {"result": ""}),
    ("sampling", {"load_unit": "MPa sqrt(m)"}, {"result": "", "median": "MPa √m"}),
    ("critical flaw", {"load_unit": "MPa"}, {"result": "mm", "service_load": "MPa"}),
    ("calibration", {"fitted Hydrogen/Diffusivity": 1}, {"fitted Hydrogen/Diffusivity": "mm²/s"})])
def test_the_answers_of_the_first_release_keep_their_units(tmp_path, kind, summary, expected):
    (write_study(tmp_path, kind, {"value": [1]}, **summary) / "units.json").unlink()
    units = read_study(tmp_path).units
    assert {key: units.of("summary.json", key) for key in expected} == expected
