"""The pictures and the report, from output directories that are written here without a run."""

import json
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx

from harness import ROOT
from plot_inputs import (RAMP, Report, drawn, grid, write_fields, write_run, write_study,
                         write_table, write_units)

from embrittle_plot.command_line import main
from embrittle_plot.convergence import draw_convergence
from embrittle_plot.critical_flaw import draw_assessment, draw_critical_sizes
from embrittle_plot.curves import draw_force
from embrittle_plot.fatigue import draw_growth_rate, draw_lives
from embrittle_plot.fields import color_limits, field_raster
from embrittle_plot.flaw import find_flaw
from embrittle_plot.fluxes import flux_figure
from embrittle_plot.histories import history_figure
from embrittle_plot.lines import ligament_line, parse_line, sample, steepest_line
from embrittle_plot.rates import draw_desorption
from embrittle_plot.resistance import draw_resistance
from embrittle_plot.results import read_run
from embrittle_plot.run_pictures import run_pictures
from embrittle_plot.sampling import draw_distribution, draw_ranking
from embrittle_plot.study import read_study
from embrittle_plot.sweep import draw_sweep
from embrittle_plot.views import bounds, slit_faces
from embrittle_plot.vtu import Snapshot
from embrittle_plot.zoom import damage_windows

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

TESTS = {"C0": [0.1, 1], "measured": [9, 4]}
STUDIES = {
    "sweep": ({"value": [0, 1, -1], "peak_force": [8, 5, ""],
               "status": ["broke", "broke", "error"], "message": ["", "", "out of range"]},
              {}, "1 ended in an error"),
    "convergence": ({"value": [1, 2, 4], "peak_force": [12, 9, 8.25], "error": [4, 1, 0.25],
                     "max_dofs": [10, 40, 160], "wall_seconds": [1, 2, 9]},
                    {"result": 8, "order": 2, "verdict": "converging"}, "limit is 8 N/mm"),
    "threshold": ({"value": [0, 0.5, 1], "failure_time": ["", 9e4, 0], "peak_force": [8, 7, 6]},
                  {"result": 0.25, "holds_at": 0, "fails_at": 0.5}, "C0 = 0.25"),
    "calibration": ({"value": [0.1, 1], "value2": [2, 2], "peak_force": [9, 5], "measured": [9, 4],
                     "relative_error": [0, 0.25], "role": ["fitted", "held out"]},
                    {"parameter": "G", "rms_error": 0, "rms_error_held_out": 0.25},
                    "a fit, not a prediction"),
}


def test_report_of_a_run(tmp_path):
    write_fields(write_run(tmp_path / "run", answer="It broke.\nAt 8.", implications="K is 5."))
    report = Report(tmp_path / "run")
    assert set(report.pictures) == {"force", "history", "profiles", "crack", "hydrogen", "mesh"}
    assert b'<meta name="generator" content="embrittle">' in (
        tmp_path / "run/report.html").read_bytes()
    assert report.text.index("It broke.\nAt 8.") < report.text.index("Curves")
    for text in ("9.8.7", "set Constants = C0 = 0.1", "8 N/mm", "K is 5."):
        assert text in report.text


def test_temperature_and_further_fields(tmp_path, capsys):
    run = write_run(tmp_path / "run", {"time": [0, 3], "temperature_min": [300] * 2,
                                       "temperature_max": [400] * 2})
    write_fields(run, {1: grid([0, 1], [0, 1], temperature=lambda x, y: 300 + 100 * x)})
    assert main([str(run), "--field", "displacement"]) == 0
    assert {"temperature", "field_displacement"} < {png.stem for png in run.glob("pictures/*")}
    assert main([str(run), "--field", "oxygen"]) == 2
    assert "there is no field 'oxygen'" in capsys.readouterr().err


@pytest.mark.parametrize("kind", STUDIES)
def test_report_of_a_study(tmp_path, kind):
    columns, summary, finding = STUDIES[kind]
    report = Report(write_study(tmp_path, kind, columns, TESTS, **summary))
    assert {kind, "force"} <= set(report.pictures)
    assert finding in report.text and "9.8.7" in report.text


@pytest.mark.parametrize("kind", STUDIES)
def test_study_whose_runs_all_failed(tmp_path, kind):
    columns = {"value": [1, 2], "status": ["error"] * 2, "message": ["gave up"] * 2}
    assert "gave up" in Report(write_study(tmp_path, kind, columns, status="error")).text


def test_study_that_stopped_before_its_table(tmp_path):
    (tmp_path / "summary.json").write_text('{"study": "calibration", "status": "stopped"}')
    assert "Stopped early" in Report(tmp_path).text


def test_names_stay_text(tmp_path):
    name = '<b>"$^$'
    columns = {"value": [name, "x"], "peak_force": [1, ""], "status": ["finished", "error"],
               "message": ["", name]}
    folder = write_study(tmp_path / name, "sweep", columns, parameter=name, version=name)
    (folder / "parameters.prm").write_text(f"set Output directory = </pre>{name}\n")
    for report in (Report(folder), Report(write_run(tmp_path / "runs" / name, message=name))):
        assert "b" not in report.tags and name in report.text


def test_names_stay_text_in_attributes_and_are_no_template(tmp_path):
    name = "'><b>{{ 6 * 7 }}"
    report = Report(write_study(tmp_path, "sweep", {"value": [name, "x"], "peak_force": [1, 2]}))
    assert "b" not in report.tags and name in report.text
    assert report.readings[0][0]["curves"][0]["points"][0][2] == name


def test_sweep_has_a_curve_for_each_other_value(tmp_path):
    """Expected: the rows written here, in hours."""
    columns = {"value": [1, 0.01, 0.01, 1], "value2": ["AT1", "AT1", "AT2", "AT2"],
               "failure_time": [3600, 360000, "", 7200]}
    write_study(tmp_path, "sweep", columns, {"C0": [0.1], "measured": [36000]},
                parameter="C0; Fracture/Model", result_name="failure_time")
    axes, lines = drawn(draw_sweep, read_study(tmp_path))
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert axes.get_ylabel() == "Failure time (h)"
    assert lines["Model = AT1"].tolist() == [[0.01, 100], [1, 1]]
    assert lines["Tests"].tolist() == [[0.1, 10]]
    assert lines["Held to the end"][0, 0] == 0.01


def test_no_limit_is_drawn_without_convergence(tmp_path):
    columns = {"value": [1, 2, 4], "peak_force": [8, 9, 7], "max_dofs": [1, 2, 3]}
    write_study(tmp_path, "convergence", columns, result=None, verdict="not converging", spread=2)
    assert "do not converge" in Report(tmp_path).text
    assert "Extrapolated limit" not in drawn(draw_convergence, read_study(tmp_path))[1]


def test_desorption_rate(tmp_path):
    """Expected: the difference quotients of the content, at the mean temperature of each step."""
    run = write_run(tmp_path / "run", {"time": [0, 10, 30], "temperature": [300, 310, 330],
                                       "hydrogen_content": [9, 8, 2]})
    assert "desorption" in Report(run).pictures
    curve, = drawn(draw_desorption, read_run(run))[1].values()
    assert curve == approx(np.array([[305, 0.1], [320, 0.3]]))


@pytest.mark.parametrize("loads, is_drawn", [
    ({"force": [5] * 4}, True), ({"force": [0, 3, 6, 9]}, False), ({"displacement": [1] * 4}, True),
    ({"force": [0] * 4, "displacement": [0] * 4, "pressure": [0, 3, 6, 9]}, False)])
def test_growth_rate_needs_a_constant_load(tmp_path, loads, is_drawn):
    columns = {**RAMP, **loads, "crack_growth_rate": [0, 1e-4, 1e-3, 1e-1],
               "stress_intensity": [20, 21, 25, 40]}
    pictures = run_pictures(read_run(write_run(tmp_path / "run", columns)), None)
    assert ("crack_growth" in [picture.name for picture in pictures]) == is_drawn


def squares(*corners_and_sides):
    unit = np.array([[[0, 0], [1, 0]], [[0, 1], [1, 1]]], dtype=float)
    return np.array([unit * side + (x, y) for x, y, side in corners_and_sides])


def test_hot_spot_does_not_set_the_colours():
    """Expected: the range of 1 + x / 20, the field without its spot."""
    points = squares(*((x, y, 1) for x in range(20) for y in range(20)))
    concentration = np.where((points == 10).all(axis=-1), 50, 1 + points[..., 0] / 20)
    assert color_limits("concentration", Snapshot(points, {"concentration": concentration})) == (
        approx((1, 2)))


def test_slit_has_no_gaps_where_its_faces_differ():
    """Expected: the edges on y = 0 with x < 4, where the given displacement jumps."""
    points = squares((0, -2, 2), (0, 0, 1), (1, 0, 1), (2, -2, 2), (2, 0, 2), (4, -2, 2), (4, 0, 2))
    displacement = np.ones_like(points)
    is_above = points[..., 1].mean(axis=(1, 2)) > 0
    displacement[is_above, ..., 1] += 1e-4 * np.maximum(4 - points[is_above, ..., 0], 0)
    faces = slit_faces(Snapshot(points, {"displacement": displacement}))
    assert not faces[..., 1].any()
    assert {tuple(ends) for ends in faces[..., 0]} == {(0, 2), (2, 4)}


def test_damaged_summary_is_refused(tmp_path):
    (write_run(tmp_path / "run") / "summary.json").write_text("{")
    process = subprocess.run([sys.executable, ROOT / "scripts/plot", tmp_path / "run"],
                             capture_output=True, text=True)
    assert process.returncode == 2 and "summary.json is damaged" in process.stderr


def test_a_resistance_curve_has_its_offset_line_and_a_collapse_its_name(tmp_path):
    """Expected: a line of the slope 2 * 500 from 0.2 mm, up to J_Q."""
    folder = write_run(tmp_path / "run", {**RAMP, "crack_length": [5, 5, 5.2, 5.6],
                                          "crack_extension": [0, 0, 0.2, 0.6],
                                          "j_e1820": [0, 50, 90, 130]},
                       j_q=100, effective_yield_strength=500, failure_time=3,
                       failure_mode="collapse")
    axes = Figure().subplots()
    draw_resistance(axes, read_run(folder))
    assert axes.lines[0].get_xdata() == approx([0, 0, 0.2, 0.6])
    assert axes.lines[1].get_xydata() == approx(np.array([[0.2, 0], [0.3, 100]]))
    main([str(folder)])
    assert (folder / "pictures/resistance.png").exists()
    assert "collapsed by plastic flow" in (folder / "report.html").read_text()


def test_fatigue_rates_lie_beside_tests_and_the_design_curve(tmp_path):
    folder = write_run(tmp_path / "run", {
        "time": [0, 1, 2], "cycles": [0, 10, 20], "crack_length": [1, 2, 4],
        "stress_intensity_range": [10, 14, 20], "design_growth_per_cycle": [1, 2, 4],
        "design_cycles": [0, 1, 2]}, paris_coefficient=1e-3, paris_exponent=2)
    write_table(folder / "crack_growth.csv", {"stress_intensity_range": [10, 20],
                                              "growth_per_cycle": [0.1, 0.4]})
    axes = Figure().subplots()
    draw_growth_rate(axes, read_run(folder), np.array([[12.5, 0.2]]))
    assert [list(line.get_ydata()) for line in axes.lines] == [
        [0.1, 0.4], approx([0.1, 0.4]), [1, 2, 4], [0.2]]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("ΔK (MPa √m)", "da/dN (mm/cycle)")
    assert {"crack_length", "growth_rate"} <= set(Report(folder).pictures)


def test_an_s_n_curve_marks_its_run_outs(tmp_path):
    write_table(tmp_path / "study.csv", {"value": [200, 100], "cycles_to_failure": [5e3, ""],
                                         "cycles": [5e3, 1e7], "status": ["broke", "finished"]})
    (tmp_path / "summary.json").write_text(json.dumps(
        {"study": "sweep", "parameter": "S", "result_name": "cycles_to_failure"}))
    write_units(tmp_path, {"value": "MPa"})
    axes = Figure().subplots()
    draw_lives(axes, read_study(tmp_path))
    lives, run_outs = (line.get_xydata() for line in axes.lines)
    assert (list(lives[1]), run_outs.tolist()) == ([5e3, 200], [[1e7, 100]])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Cycles to failure", "S (MPa)")


def curves_of(figure):
    return {axes.get_ylabel().replace("\n", " "): axes.lines[0].get_xydata().tolist()
            for axes in figure.axes}


def test_a_pipe_gets_its_pressure_and_no_force(tmp_path):
    """Expected: the rows written here, in days."""
    folder = write_run(tmp_path / "run", {
        "time": [0, 864000, 1728000], "force": [0] * 3, "displacement": [0] * 3,
        "pressure": [0, 9, 18], "stress_intensity": [0, 20, 50], "crack_length": [3, 3, 4]},
        peak_force=0, failure_pressure=18, failure_traction=None)
    figure = history_figure([read_run(folder)])
    assert figure.axes[0].get_xlabel() == "Time (days)"
    assert curves_of(figure) == {"Pressure (MPa)": [[0, 0], [10, 9], [20, 18]],
                                 "Stress intensity (MPa √m)": [[0, 0], [10, 20], [20, 50]],
                                 "Crack length (mm)": [[0, 3], [10, 3], [20, 4]]}
    report = Report(folder)
    assert set(report.pictures) == {"history", "force"}
    assert report.pictures["force"] == report.pictures["history"]
    assert "Failure pressure18 MPa" in report.text
    assert "Peak force" not in report.text and "traction" not in report.text


def test_a_sweep_without_a_force_draws_the_pressure(tmp_path):
    write_study(tmp_path, "sweep", {"value": [1, 2], "peak_force": [0, 0],
                                    "failure_pressure": [18, 12]})
    axes, lines = drawn(draw_sweep, read_study(tmp_path))
    assert axes.get_ylabel() == "Failure pressure (MPa)"
    assert lines["Computed"].tolist() == [[1, 18], [2, 12]]


def test_a_force_that_still_rises_has_no_peak(tmp_path):
    folder = write_run(tmp_path / "run", {**RAMP, "force": [0, 2, 4, 6]}, peak_kind="still rising")
    write_units(folder, {"force": "N"})
    axes, lines = drawn(draw_force, read_run(folder))
    assert list(lines) == ["still rising, 6 N at 3 mm"] and axes.lines[0].get_markevery() == []


def test_a_membrane_gets_its_outflow_and_a_film_but_no_crack(tmp_path):
    """Expected: the rows written here, with what leaves counted as positive."""
    folder = write_run(tmp_path / "run", {
        "time": [0, 1, 2], "hydrogen_content": [0, 1, 2], "inflow_right": [0, -1, -3],
        "absorbed_right": [0, -1, -4], "inflow_top": [0] * 3, "absorbed_top": [0] * 3},
        peak_force=0)
    write_fields(folder, {step: grid([0, 1], [0, 1], concentration=lambda x, y: step * (1 - x))
                          for step in range(3)})
    assert curves_of(flux_figure(read_run(folder))) == {
        "Outflow (wt ppm mm³/(mm s))": [[1, 1], [2, 3]],
        "Outflow so far (wt ppm mm³/mm)": [[0, 0], [1, 1], [2, 4]]}
    report = Report(folder)
    assert set(report.pictures) == {"flux", "history", "force", "profiles", "hydrogen", "mesh"}
    assert Image.open(folder / "pictures/animation.gif").n_frames == 3 and "Play" in report.text


def test_a_run_in_which_nothing_happens_gets_only_its_mesh(tmp_path):
    folder = write_run(tmp_path / "run", {"time": [0, 1, 2], "force": [0] * 3}, peak_force=0)
    write_fields(folder, {step: grid([0, 1], [0, 1], concentration=lambda x, y: 1 + 0 * x)
                          for step in range(3)})
    Report(folder)
    assert [file.name for file in folder.glob("pictures/*")] == ["mesh.png"]


@pytest.mark.parametrize("text", ["(0.1, 0.2), (1.9, 0.7)", "(0, 1), (2, 1)", "(2, 0), (0, 0)",
                                  "(0, 0, 0), (2, 1, 1)", "(0, 1, 0), (2, 1, 0)"])
def test_a_profile_has_the_values_of_the_field(text):
    """Expected: the linear field, from end to end, also on the surface and along edges."""
    line = parse_line(text)
    slopes = np.array([1, 2, 3])[:len(line.start)]
    snapshot = grid([0, 0.5, 2], *[[0, 0.3, 1]] * (len(slopes) - 1),
                    field=lambda *point: np.tensordot(slopes, point, 1))
    distances, values = sample(snapshot, line, ["field"]).T
    assert distances[[0, -1]] == approx([0, line.length], abs=1e-5)
    assert values == approx((line.start + np.outer(distances, line.direction)) @ slopes, abs=1e-5)


def test_a_profile_goes_through_one_wall_of_a_pipe():
    """Expected: the radii of the ring, and a gap at its bore."""
    flat = grid(np.linspace(100, 110, 5), np.linspace(0, 2 * np.pi, 201),
                concentration=lambda radius, angle: 110 - radius)
    radii, angles = np.moveaxis(flat.points, -1, 0)
    ring = Snapshot(np.stack([radii * np.cos(angles), radii * np.sin(angles)], -1), flat.fields)
    assert sorted(np.linalg.norm(steepest_line(ring, "concentration"), axis=1)) == approx(
        [100, 110], abs=0.1)
    distances = sample(ring, parse_line("(-120, 0.1), (120, 0.1)"), ["concentration"])[:, 0]
    gap, = np.flatnonzero(np.isnan(distances))
    assert distances[[0, gap - 1, gap + 1, -1]] == approx([10, 20, 220, 230], abs=0.01)


@pytest.mark.parametrize("line, words", [("(0, 0)", "two points"), ("(0, a), (1, 1)", "two points"),
                                         ("(1, 1), (1, 1)", "the same"),
                                         ("(0, 0, 0), (1, 1, 1)", "need 2 coordinates"),
                                         ("(0, 5), (1, 5)", "misses the body")])
def test_a_bad_line_is_refused(tmp_path, capsys, line, words):
    write_fields(write_run(tmp_path / "run", {"time": [0]}))
    assert main([str(tmp_path / "run"), "--line", line]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("start", [80, 99.9])
def test_a_thin_crack_is_found_in_a_large_strip(start):
    """Expected: a crack of l = 0.01 along y = 151, from the right edge to a tip at `start`."""
    near = np.geomspace(0.002, 149, 40)
    x, y = (np.unique(np.clip([*(middle - near), middle, *(middle + near)], 0, end))
            for middle, end in ((start, 100), (151, 300)))
    snapshot = grid(x, y, phase_field=lambda x, y: np.exp(
        -np.hypot(np.minimum(x - start, 0), y - 151) / 0.01), hydrostatic_stress=lambda x, y: (
        (x < start) / np.sqrt(np.hypot(x - start, y - 151) + 0.01)))
    closest = damage_windows(snapshot)[-1]
    assert 0.1 < closest.side < 0.5 and closest.left < start < closest.right
    assert closest.centre[1] == approx(151, abs=0.01)
    assert np.nanmax(field_raster(snapshot, "phase_field", bounds(snapshot), 100, 300)) > 0.9
    line = ligament_line(snapshot, find_flaw(snapshot))
    assert np.array(line) == approx(np.array([[100, 151], [0, 151]]), abs=1e-3)


@pytest.mark.parametrize("centre, is_drawn", [(0, False), (2, True)])
def test_sections_go_through_an_ellipse(tmp_path, centre, is_drawn):
    """Expected: the area within the contour at 0.8; half of it for a crack at the surface."""
    def phase_field(x, y, z):
        beyond = np.maximum(np.hypot((y - centre) / 1, (z - 2) / 1.5) - 1, 0)
        return np.exp(-np.hypot(beyond, x - 1) / 0.3)

    snapshot = grid([0, 0.8, 1, 1.2, 3], np.linspace(0, 4, 21), np.linspace(0, 6, 25),
                    phase_field=phase_field)
    flaw = find_flaw(snapshot)
    assert (flaw.normal.tolist(), flaw.ahead.tolist()) == ([1, 0, 0], [0, 1, 0])
    plane, across = flaw.plane(snapshot), flaw.across(snapshot)
    assert (plane.level, across.level) == approx((1, 2))
    broken = field_raster(plane, "phase_field", bounds(plane), 80, 120) > 0.8
    area = np.pi * 1.5 * (1 - 0.3 * np.log(0.8))**2
    assert broken.mean() * 4 * 6 == approx(area if centre else area / 2, rel=0.03)
    if is_drawn:
        write_fields(write_run(tmp_path / "run", {"time": [0]}), {0: snapshot})
        assert "sections" in Report(tmp_path / "run").pictures


def test_a_front_on_planes_of_symmetry_is_cut_at_its_deepest_point():
    """Expected: a quarter of a surface crack in y = 0, which is 2 deep at z = 0, and 8 long."""
    def phase_field(x, y, z):
        return 0.6 * np.exp(-np.hypot(np.hypot(x / 2, z / 4) - 1, y) / 0.3 - z / 10)

    flaw = find_flaw(grid(np.linspace(0, 5, 21), [0, 0.3, 5], np.linspace(0, 10, 41),
                          phase_field=phase_field))
    assert flaw.ahead.tolist() == [1, 0, 0] and flaw.point == approx([2, 0, 0], abs=0.1)


def test_sampling_draws_its_distribution_and_ranking(tmp_path):
    """Expected: the rows written here. The sample that held has no time to failure."""
    write_table(tmp_path / "study.csv", {"value": [1, 2, 3, 4], "value2": [5, 8, 6, 7],
                                         "failure_time": ["", 30, 20, 10], "fails": [0, 1, 1, 1]})
    write_table(tmp_path / "ranking.csv", {"parameter": ["C0", "Gc"], "low": [-1, -0.8],
                                           "rank_correlation": [-0.9, 0.1], "high": [-0.5, 0.9]})
    (tmp_path / "summary.json").write_text(json.dumps(
        {"study": "sampling", "parameter": "C0; Gc", "result_name": "failure_time",
         "result": 0.75, "probability_low": 0.3, "probability_high": 0.95}))
    write_units(tmp_path)
    study = read_study(tmp_path)
    assert drawn(draw_distribution, study)[1]["Failed"].tolist() == [[10, 25], [20, 50], [30, 75]]
    axes = Figure().subplots()
    draw_ranking(axes, study.table("ranking"), "failure")
    assert [bar.get_width() for bar in axes.patches] == [-0.9, 0.1]
    report = Report(tmp_path)
    assert set(report.pictures) == {"sampling", "ranking", "scatter"}
    assert "is 75% (95% interval: 30 to 95%)" in report.text


def test_critical_flaw_lies_beside_its_assessment(tmp_path):
    """Expected: the rows written here, by rising size."""
    write_table(tmp_path / "critical_flaw.csv", {
        "flaw_size": [4, 1], "failure_load": [10, 20], "start_load": [9, 18],
        "assessment_load": ["", ""], "lr": [0.4, ""], "kr": [1.1, ""]})
    write_table(tmp_path / "assessment_curve.csv", {"lr": [0, 1, 1], "kr": [1, 0.6, 0]})
    (tmp_path / "summary.json").write_text(json.dumps(
        {"study": "critical flaw", "load_name": "pressure", "load_unit": "MPa",
         "service_load": 14, "result": 2}))
    write_units(tmp_path, {"flaw_size": "mm", "failure_load": "MPa"})
    axes, lines = drawn(draw_critical_sizes, read_study(tmp_path))
    assert axes.get_xlabel() == "Pressure (MPa)"
    assert lines["Fails, by the simulation"].tolist() == [[20, 1], [10, 4]]
    assert lines["Critical: 2 mm"].tolist() == [[14, 2]]
    assert "Fails, by the assessment diagram" not in lines
    points = drawn(draw_assessment, read_study(tmp_path))[1]["Failures in the simulation"]
    assert points.tolist() == [[0.4, 1.1]]
    report = Report(tmp_path)
    assert set(report.pictures) == {"critical_flaw"} and "a flaw of 2 mm fails" in report.text


@pytest.mark.parametrize("unit, label, size, required", [
    ("cycles", "Life (cycles)", 1, "36000 cycles"), ("s", "Life (h)", 3600, "10 h")])
def test_critical_flaw_for_a_life(tmp_path, unit, label, size, required):
    """Expected: the rows written here."""
    write_table(tmp_path / "critical_flaw.csv", {
        "flaw_size": [1, 4], "failure_load": [360000, 7200], "start_load": ["", ""]})
    (tmp_path / "summary.json").write_text(json.dumps(
        {"study": "critical flaw", "load_unit": unit, "service_load": 36000, "result": 2}))
    write_units(tmp_path, {"flaw_size": "mm", "failure_load": unit, "service_load": unit})
    axes, lines = drawn(draw_critical_sizes, read_study(tmp_path))
    assert (axes.get_xlabel(), axes.get_xscale()) == (label, "log")
    assert lines["Life to failure"].tolist() == [[360000 / size, 1], [7200 / size, 4]]
    assert lines["Critical: 2 mm"].tolist() == [[36000 / size, 2]]
    text = Report(tmp_path).text
    assert f"After {required}, a flaw of 2 mm fails." in text and "Required life" in text
    assert label.replace("Life", "Life to failure") in text and "Service load" not in text
