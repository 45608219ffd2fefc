"""Loads in time: no result may hang on the clock or the End time, and no pulse is missed."""

from math import erf, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, CELLS, E, ELASTIC, PLATE, SENT, SHEET

# Plane stress with free sides: the force on the unit square is E times the displacement.
BAR = {**ELASTIC, "Dimension": "plane stress"}
HELD = "left x: 0; bottom y: 0"
CHARGED_LATE = {**PLATE, CELLS: 2, "Hydrogen/Diffusivity": 0.0127, "Time/Stop at": "crack start",
                "Loading/Displacement": "bottom x: 0; bottom y: 0; top y: 0.003"}


@pytest.mark.parametrize("onset, start, end", [("t > {} ? 1 : 0", 1e5, 100), ("t >= {}", 3e7, 100),
                                               ("t > {} ? 1 : 0", 0, 1e5),
                                               ("(1 + tanh((t - {}) / 1e-4)) / 2", 1e3, 100)])
def test_crack_starts_as_long_after_the_charging_whenever_that_is(run, onset, start, end):
    """Expected: the same case from t = 0, as the equations know no clock."""
    prompt = run({**CHARGED_LATE, "Hydrogen/Boundary concentration": "all: 1",
                  "Time/End time": 100})
    late = run({**CHARGED_LATE, "Hydrogen/Boundary concentration": "all: " + onset.format(start),
                "Time/End time": start + end})
    assert late.summary["crack_start_time"] - start == approx(prompt.summary["crack_start_time"],
                                                              rel=0.005)
    assert late.summary["max_dofs"] < 20000
    assert np.diff(late["time"]).min() > 0


def test_time_of_the_crack_follows_the_precision(run):
    """Expected: the same case at a thirtieth of the default Precision."""
    case = {**CHARGED_LATE, "Hydrogen/Boundary concentration": "all: 1", "Time/End time": 100}
    usual, fine = (run({**case, "Time/Precision": share}).summary for share in (1e-3, 3e-5))
    assert usual["crack_start_time"] == approx(fine["crack_start_time"], rel=0.005)
    assert fine["steps"] > 2 * usual["steps"]


@pytest.mark.parametrize("model", ["AT1", "AT2"])
def test_peak_does_not_depend_on_the_end_time(run, model):
    """Expected: one value, as the run stops long before any of these times."""
    peaks = [run({**SENT, "Fracture/Model": model, "Time/End time": end}).peak
             for end in (500, 640, 5e5)]
    assert peaks == approx([peaks[0]] * 3, rel=0.003)


@pytest.mark.parametrize("step", ["automatic", "30 days"])
def test_ten_minutes_of_overload_in_a_year_break_the_plate(run, step):
    """800 MPa is four times what Griffith's criterion allows this plate."""
    result = run({**PLATE, "Constants": "start = 100 days", "Time/End time": "1 years", CELLS: 2,
                  "Loading/Displacement": "bottom x: 0; bottom y: 0", "Time/Step": step,
                  "Loading/Traction": "top y: (t > start && t < start + 600) ? 800 : 100"})
    assert result.summary["status"] == "broke"
    assert result.summary["failure_time"] == approx(8.64e6, abs=1e-3)


@pytest.mark.parametrize("pulse", [
    "abs(t - 617) < 1e-6", "exp(-((t - 617) / 1e-3)^2)", "1 / (1 + ((t - 617) / 1e-4)^2)",
    "floor(t / 617) - floor(t / 617.001)", "if(t > 617, 1, 0) * (1 - sign(t - 617.01)) / 2",
    "(tanh((t - 617) * 1e3) - tanh((t - 617.1) * 1e3)) / 2"])
def test_every_pulse_is_hit_at_its_top(run, pulse):
    """Each formula has a top of 1."""
    result = run({**BAR, "Time/End time": 1000,
                  "Loading/Displacement": f"{HELD}; top y: 1e-3 * (1 + ({pulse}))"})
    assert result.peak == approx(2e-3 * E, rel=0.002)
    assert result.summary["steps"] < 300


@pytest.mark.parametrize("patch, total", [
    ("abs(x - 0.313) < 0.002 && t > 400 && t < 400.01", 0.004),
    ("exp(-((x - 0.313) / 0.002)^2 - ((t - 400) / 0.01)^2)", 0.002 * sqrt(pi))])
def test_pulse_on_a_small_patch(run, patch, total):
    """Expected: the integral of the traction."""
    result = run({**BAR, "Time/End time": 1000, "Loading/Displacement": HELD,
                  "Loading/Traction": f"top y: 100 * ({patch})"}, ranks=2)
    assert result.peak == approx(100 * total, rel=0.02)


def test_an_edge_that_travels_is_followed_in_some_dozens_of_steps(run):
    """Expected: the integral of the inflow over the wetted part, x < t."""
    result = run({**SHEET, "Hydrogen/Boundary inflow": "top: x < t ? 1 : 0"})
    assert result["hydrogen_content"][-1] == approx(0.5, rel=0.01)
    assert result.summary["steps"] < 500


def test_smooth_pulse_of_inflow_takes_a_few_hundred_steps(run):
    """Expected: the Gaussian integral."""
    result = run({**SHEET, "Hydrogen/Boundary inflow": "left: exp(-((t - 500) / 20)^2)",
                  "Time/End time": 1000})
    entered = [0.1 * 10 * sqrt(pi) * (1 + erf((t - 500) / 20)) for t in result["time"]]
    assert result["hydrogen_content"] == approx(entered, abs=0.003 * entered[-1])
    assert result.summary["steps"] < 400
    assert "converge" not in result.output


@pytest.mark.parametrize("load", ["sin(1e15 * t)", "t > 0.5 && t < 0.5 + 1e-14"])
def test_formula_that_cannot_be_followed_says_so(run, load):
    result = run({**BAR, "Loading/Displacement": f"{HELD}; top y: 1e-3 * ({load})"}, status=1)
    assert "Loading/Displacement: the formula cannot be resolved" in result.output


@pytest.mark.parametrize("load", ["max(0, t - min(t, 0.5)) * 2", "min(t, t)", "max(0, 1 - Gas)",
                                  "max(1, 1 + exp(-100 * t)) - exp(-100 * t)",
                                  "(-1)^floor(3 * t) < 0", "min(2 * t, t + t) * t * t / 2"])
def test_a_formula_that_rests_on_its_kink_takes_few_steps(run, tmp_path, load):
    """Each formula has a top of 1."""
    (tmp_path / "log.csv").write_text("t,Gas,2nd gauge\n0,1,0\n0.5,1,0\n1,0,0\n")
    result = run({**BAR, "Tables": "log.csv",
                  "Loading/Displacement": f"{HELD}; top y: 1e-3 * ({load})"})
    assert result.peak == approx(1e-3 * E)
    assert result.summary["steps"] < 60


def test_a_pop_in_does_not_collapse_the_steps(run):
    """A bolt-loaded specimen whose crack runs at t = 0. Its K is that of the row of the peak."""
    result = run({**BRITTLE, "Geometry/Model": "compact tension", "Material/Length scale": 0.8,
                  "Material/Fracture energy": 28, CELLS: 1, "Hydrogen/Diffusivity": 1e-4,
                  "Hydrogen/Boundary potential": "crack: 1", "Hydrogen/Crack faces": "wet",
                  "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0; "
                                          "upper pin y: 0.45", "Time/End time": 2000})
    assert result.summary["crack_start_time"] == 0
    assert result["crack_length"][0] > 20
    assert np.median(np.diff(result["time"])) > 1
    assert result.summary["peak_stress_intensity"] == approx(result["stress_intensity"][0])


TABLE = """Test 7, from the logger
Time (min),Load (kN),note,Oven (degC),Gas
0,0,start,20,0
1,0.05,,20,0
1.001,0.2,knock,25,0
1.002,0.05,,20,1
3,0.1,,80,1
3,0.02,slip,80,2
10,0.02,end,20,2
"""
LOGGED = {**BAR, "Tables": "log.csv", "Time/End time": 600, "Loading/Displacement": HELD,
          "Loading/Force": "top y: Load", "Temperature": "Oven", "Hydrogen/Diffusivity": 0.01,
          "Hydrogen/Boundary inflow": "left: 1e-3 * Gas"}


@pytest.mark.parametrize("step", ["automatic", 50])
def test_table_drives_loads_surfaces_and_temperature(run, tmp_path, step):
    """Expected: the rows themselves, in N, K and s, and the trapezoidal sum of Gas."""
    (tmp_path / "log.csv").write_text(TABLE)
    first = run({**LOGGED, "Time/Step": step, "Time/End time": 60.1}, ranks=2)
    result = run({**LOGGED, "Time/Step": step}, "--resume", output=first.directory)
    rows = [np.argmin(abs(result["time"] - t)) for t in (60, 60.06, 60.12, 180, 600)]
    assert result["time"][rows] == approx([60, 60.06, 60.12, 180, 600], abs=1e-9)
    assert result["force"][rows] == approx([50, 200, 50, 100, 20])
    assert result["temperature"][rows] == approx([293.15, 298.15, 293.15, 353.15, 293.15])
    share = 0.002 if step == "automatic" else 0.02
    assert result["hydrogen_content"][-1] == approx(1e-3 * (0.03 + 119.88 + 840), rel=share)


@pytest.mark.parametrize("table, cause", [
    ("when,Load\n0,0\n1,1\n", "named 'time' or 't'"),
    ("t,Load\n0,0\n2,1\n1,1\n", "Sort the rows"),
    ("t,Load\n0,0\n1,#N/A\n", "line 3"),
    ("t (mm),Load\n0,0\n1,1\n", "a time is needed"),
    ("t,Load (furlong)\n0,0\n1,1\n", "no known unit"),
    ("t,Lode\n0,0\n1,1\n", "Did you mean 'Lode'")])
def test_bad_tables_are_refused(run, tmp_path, table, cause):
    (tmp_path / "log.csv").write_text(table)
    assert cause in run.refuses({**BAR, "Tables": "log.csv", "Loading/Displacement": HELD,
                                 "Loading/Force": "top y: Load"}, ranks=2)


def test_table_that_ends_early_is_warned_of(run, tmp_path):
    (tmp_path / "log.csv").write_text(TABLE)
    result = run({**LOGGED, "Time/End time": 700})
    assert "ends at t = 600" in result.summary["warnings"]
    assert result["force"][-1] == approx(20)
