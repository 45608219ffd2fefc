"""The pictures and the report, from output directories that are written here without a run."""

import base64
import csv
import json
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from harness import ROOT

from embrittle_plot.command_line import main
from embrittle_plot.convergence import draw_convergence
from embrittle_plot.fatigue import draw_growth_rate, draw_lives, read_rates
from embrittle_plot.fields import color_limits
from embrittle_plot.rates import draw_desorption
from embrittle_plot.resistance import draw_resistance
from embrittle_plot.results import read_run
from embrittle_plot.study import read_study
from embrittle_plot.sweep import draw_sweep
from embrittle_plot.views import slit_faces
from embrittle_plot.vtu import Snapshot

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

RAMP = {"time": [0, 1, 2, 3], "displacement": [0, 1, 2, 3], "force": [0, 5, 8, 1]}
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


def write_table(file, columns):
    with open(file, "w", newline="") as stream:
        csv.writer(stream).writerows([columns, *zip(*columns.values())])


def write_run(folder, columns=RAMP, **summary):
    folder.mkdir(parents=True)
    write_table(folder / "statistics.csv", {"step": range(len(columns["time"])), **columns})
    (folder / "summary.json").write_text(json.dumps(
        {"status": "finished", "peak_force": 8, "version": "9.8.7", **summary}))
    (folder / "parameters.prm").write_text("set Constants = C0 = 0.1\n")
    return folder


def write_fields(run):
    def array(name, values, components=1):
        return (f'<DataArray type="Float32" Name="{name}" NumberOfComponents="{components}" '
                f'format="ascii">{values}</DataArray>')

    (run / "solution-3.vtu").write_text(
        '<VTKFile><Piece NumberOfCells="1">'
        f'<Points>{array("points", "0 0 0 1 0 0 0 1 0 1 1 0", 3)}</Points>'
        f'<Cells>{array("connectivity", "0 1 3 2")}{array("types", "9")}</Cells>'
        f'<PointData>{array("displacement", "0 " * 12, 3)}{array("phase_field", "0 0 1 1")}'
        f'{array("concentration", "1 2 1 2")}</PointData></Piece></VTKFile>')
    (run / "solution.pvd").write_text(
        '<VTKFile><DataSet timestep="3" file="solution-3.vtu"/></VTKFile>')


def write_study(folder, kind, columns, tests=None, **summary):
    runs = [f"runs/{index}" for index in range(len(columns["value"]))]
    write_fields(write_run(folder / runs[0]))
    write_table(folder / "study.csv", {"status": ["finished"] * len(runs), "run": runs, **columns})
    if tests:
        write_table(folder / "data.csv", tests)
    (folder / "summary.json").write_text(json.dumps(
        {"study": kind, "parameter": "C0", "result_name": "peak_force", "version": "9.8.7",
         **summary}))
    return folder


class Report(HTMLParser):
    """Plots a directory, and checks that its report holds every picture and needs no file."""

    def __init__(self, folder):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        assert main([str(folder)]) == 0
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.pictures = {file.stem: file.read_bytes() for file in folder.glob("pictures/*")}
        assert not self.tags & {"script", "link", "iframe", "object"}
        assert "url(" not in self.text and "@import" not in self.text
        assert all(address.startswith("data:") for address in self.addresses)
        embedded = [base64.b64decode(address.partition(",")[2]) for address in self.addresses]
        assert all(png.startswith(b"\x89PNG") and png in embedded for png in self.pictures.values())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def drawn(draw, source):
    axes = Figure().subplots()
    draw(axes, source)
    return axes, {line.get_label(): line.get_xydata() for line in axes.lines}


def test_report_of_a_run(tmp_path):
    write_fields(write_run(tmp_path / "run"))
    report = Report(tmp_path / "run")
    assert set(report.pictures) == {"force", "crack", "hydrogen", "mesh"}
    for text in ("9.8.7", "set Constants = C0 = 0.1", "8 N/mm"):
        assert text in report.text


def test_temperature_and_further_fields(tmp_path, capsys):
    run = write_run(tmp_path / "run")
    write_table(run / "statistics.csv", {"step": range(4), **RAMP, "temperature_min": [300] * 4,
                                         "temperature_max": [400] * 4})
    write_fields(run)
    fields = run / "solution-3.vtu"
    fields.write_text(fields.read_text().replace(
        "<PointData>", '<PointData><DataArray type="Float32" Name="temperature" format="ascii">'
        "300 400 300 400</DataArray>"))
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


@pytest.mark.parametrize("force, is_drawn", [([5, 5, 5, 5], True), ([0, 3, 6, 9], False)])
def test_growth_rate_needs_a_constant_force(tmp_path, force, is_drawn):
    columns = {**RAMP, "force": force, "crack_growth_rate": [0, 1e-4, 1e-3, 1e-1],
               "stress_intensity": [20, 21, 25, 40]}
    assert ("crack_growth" in Report(write_run(tmp_path / "run", columns)).pictures) == is_drawn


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
    (tmp_path / "tests.csv").write_text("dK;da/dN (m/cycle)\n12,5;2e-4\nrun-out;\n")
    axes = Figure().subplots()
    draw_growth_rate(axes, read_run(folder), read_rates(tmp_path / "tests.csv"))
    assert [list(line.get_ydata()) for line in axes.lines] == [
        [0.1, 0.4], approx([0.1, 0.4]), [1, 2, 4], [0.2]]
    assert main([str(folder), "--rates", str(tmp_path / "tests.csv")]) == 0
    assert {"crack_length.png", "growth_rate.png"} <= {
        file.name for file in (folder / "pictures").iterdir()}


def test_an_s_n_curve_marks_its_run_outs(tmp_path):
    write_table(tmp_path / "study.csv", {"value": [200, 100], "cycles_to_failure": [5e3, ""],
                                         "cycles": [5e3, 1e7], "status": ["broke", "finished"]})
    (tmp_path / "summary.json").write_text(json.dumps(
        {"study": "sweep", "parameter": "S", "result_name": "cycles_to_failure"}))
    axes = Figure().subplots()
    draw_lives(axes, read_study(tmp_path))
    lives, run_outs = (line.get_xydata() for line in axes.lines)
    assert (list(lives[1]), run_outs.tolist()) == ([5e3, 200], [[1e7, 100]])
