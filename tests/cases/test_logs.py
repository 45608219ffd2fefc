"""Logs of loads, as historians and spreadsheets save them."""

import pytest
from pytest import approx

from harness import BRITTLE, E, ELASTIC

BAR = {**BRITTLE, "Dimension": "plane stress", "Material/Fracture energy": 1e4,
       "Loading/Displacement": "left x: 0; bottom y: 0", "Loading/Traction": "top y: 10",
       "Fatigue/Model": "Carrara", "Fatigue/History": "log.csv", "Time/End time": "2 days"}
ENERGY = 10 ** 2 / (2 * E)  # at the level 1


def history(result):
    return result["fatigue_history_max"][-1] / ENERGY


@pytest.mark.parametrize("heading, times", [
    ("time", ["2021-02-28 18:00:00", "2021-03-01 00:00:00", "2021-03-01 06:00:00"]),
    ("Stamp", ["2021-03-28T00:30+01:00", "2021-03-28T07:30+02:00", "2021-03-28T11:30:00.0Z"]),
    ("Datum", ["28.02.2021 18:00", "01.03.2021 00:00", "01.03.2021 06:00"]),
    ("when", ["2/28/21 6:00 PM", "3/1/21 12:00 AM", "3/1/21 6:00 AM"]),
    ("when", ["28-Feb-2021 18:00", "01-Mar-2021", "01-Mar-2021 06:00"]),
    ("Date,Time", ["28/02/2021,18:00", "01/03/2021,00:00", "01/03/2021,06:00"]),
    ("time", ["2021-03-01 12:00", "2021-03-01 06:00", "2021-03-01 00:00"]),
    ("clock", ["18:00", "00:00", "06:00"]), ("time (mm:ss)", ["0:00", "360:00", "720:00"]),
    ("duration", ["20:00:00", "26:00:00", "32:00:00"]),
    ("timestamp", ["1614556800", "1614578400", "1614600000"]),
    ("No,Elapsed time (h)", ["1,0", "2,6", "3,12"]),
    ("row,t_min", ["0,0", "1,360", "2,720"]), ("hours", ["0", "6", "12"])])
def test_forms_of_time(run, tmp_path, heading, times):
    """Expected: two days have four cycles of 12 hours, each of which adds 2^2 - 1^2."""
    (tmp_path / "log.csv").write_text(f"{heading},pressure (bar)\n" + "".join(
        f"{time},{level}\n" for time, level in zip(times, (10, 20, 10))))
    result = run(BAR)
    assert (result.summary["cycles"], history(result)) == approx((4, 12), rel=1e-4)


@pytest.mark.parametrize("text, cause, cure, cycles", [
    ("No,level\n1,0\n2,1\n3,0\n", "which column is the time",
     {"Fatigue/History time column": "No (h)"}, 24),
    ("No,level\n1,0\n2,1\n3,0\n", "or to 'none'",
     {"Fatigue/History time column": "none", "Fatigue/Frequency": "1 1/h"}, 48),
    ("date,p\n01/03/2021,0\n02/03/2021,1\n03/03/2021,0\n", "with the day or with the month",
     {"Date order": "day first"}, 1),
    ("time,p\n44256,0\n44256.5,1\n44257,0\n", "a spreadsheet's dates",
     {"Fatigue/History time column": "time (days)"}, 2),
    ("t (h),p1,p2\n0,0,5\n1,1,4\n2,0,5\n", "each of 'p1', 'p2' may be the level",
     {"Fatigue/History column": "p1"}, 24),
    ("time,p\n1614556800000,0\n1614560400000,1\n1614564000000,0\n", "in milliseconds",
     {"Fatigue/History time column": "time (ms)"}, 24),
    ("Date,min,max,Qty\n20210228,0,1,10\n20210301,0,2,30\n", "'Qty' has whole numbers",
     {"Fatigue/History count column": "Qty"}, 40),
    ("Cycle,Min,Max\n10,0,1\n30,0,2\n", "do not go up by 1",
     {"Fatigue/History count column": "Cycle"}, 172800)])
def test_logs_that_are_in_doubt(run, tmp_path, text, cause, cure, cycles):
    """Expected: two days over the time of a cycle."""
    (tmp_path / "log.csv").write_text(text)
    assert cause in run.refuses(BAR)
    assert run({**BAR, **cure}).summary["cycles"] == approx(cycles)


@pytest.mark.parametrize("choice", [{}, {"Fatigue/History column": "Max"}])
def test_a_list_of_minima_and_maxima(run, tmp_path, choice):
    """Expected: the rises of the squared level, 8 + 12 + 1.25 in each pass of three seconds."""
    (tmp_path / "log.csv").write_text("Pipeline A\nCycle,Min,Max\n0,1,3\n1,2,4\n2,1,1.5\n")
    case = {**BAR, **choice, "Time/End time": 30}
    first = run({**case, "Time/End time": 9}, ranks=2)
    result = run(case, "--resume", output=first.directory)
    assert (result.summary["cycles"], history(result)) == approx((30, 212.5), rel=1e-4)


@pytest.mark.parametrize("cycles", ["jumped", "resolved"])
def test_counts_by_the_day(run, tmp_path, cycles):
    """Expected: two rises from 0 to 1 on the first day, and five to 2 on the second."""
    (tmp_path / "log.csv").write_text("date,min,max,count\n2021-03-01,0,1,2\n2021-03-02,0,2,5\n")
    assert history(run({**BAR, "Fatigue/Cycles": cycles})) == approx(22, rel=1e-4)


def test_a_list_with_counts_is_a_set_of_blocks(run, tmp_path):
    """Expected: 100 rises from 1 to 2, and 20 from 0 to 3."""
    (tmp_path / "log.csv").write_text("count;max (MPa);min (MPa)\n100;2;1\n0;9;1\n20;3;0\n")
    listed = run({**BAR, "Time/End time": 120})
    assert history(listed) == approx(100 * 3 + 20 * 9, rel=1e-4)
    assert "line 3 counts no cycle" in listed.summary["notes"]


@pytest.mark.parametrize("split", ["spectral", "tension", "none"])
def test_a_valley_deeper_than_the_peak(run, tmp_path, split):
    """Expected: the same cycles, resolved."""
    (tmp_path / "log.csv").write_text("time,load\n0,0\n1,10\n2,-10.5\n3,0\n")
    case = {**BAR, "Dimension": "axisymmetric", "Loading/Displacement": "bottom y: 0",
            "Fracture/Split": split, "Time/End time": 12}
    assert history(run(case, ranks=2)) == approx(
        history(run({**case, "Fatigue/Cycles": "resolved"})), rel=1e-3)


def test_without_a_split_the_valley_drives_the_damage(run):
    """Expected: AT2's damage in a uniform bar, 2 psi l / Gc, with the energy of the valley."""
    case = {key: value for key, value in BAR.items() if key != "Fatigue/History"}
    result = run({**case, "Fracture/Split": "none", "Fatigue/Load ratio": -3, "Time/End time": 2})
    assert result["phase_field_max"][-1] == approx(2 * 9 * ENERGY * 0.05 / 1e4, rel=1e-3)


def test_gaps_in_a_long_log_are_reported(run, tmp_path):
    """Expected: 30 rises from 1 to 2; the two rows without a value lie on flanks."""
    rows = [f"{i},{(1, 1.5, 2, 1.5)[i % 4]}" for i in range(121)]
    rows[5], rows[7] = "5,NaN", "7,"
    (tmp_path / "log.csv").write_text("t,p\n" + "\n".join(rows))
    result = run({**BAR, "Time/End time": 120})
    assert history(result) == approx(90, rel=1e-4)
    assert "2 rows are left out, as each lacks a value (lines 7, 9)" in result.summary["warnings"]


def test_a_table_of_loads_with_dates_and_slow_channels(run, tmp_path):
    """Expected: the rows, and a straight line across the gap."""
    (tmp_path / "log.csv").write_text(
        "Date,LOAD (kN),Oven\n2021-03-01 23:00,0,300\n2021-03-02,0.2,\n2021-03-02 01:00,0.1,400\n")
    result = run({**ELASTIC, "Tables": "log.csv", "Time/End time": "2 h", "Time/Step": "1 h",
                  "Loading/Displacement": "left x: 0; bottom y: 0", "Temperature": "oven",
                  "Loading/Force": "top y: load"})
    assert result["force"] == approx([0, 200, 100])
    assert result["temperature"] == approx([300, 350, 400])


FORCED = {**ELASTIC, "Time/End time": "2 h", "Time/Step": "1 h",
          "Loading/Displacement": "left x: 0; bottom y: 0", "Loading/Force": "top y: load"}


@pytest.mark.parametrize("tables", ["load.csv; oven.csv", "oven.csv; load.csv"])
def test_logs_with_dates_share_a_clock(run, tmp_path, tables):
    """Expected: the rows at 6, 7 and 8 o'clock."""
    (tmp_path / "load.csv").write_text("date,load\n2021-03-01 06:00,0\n2021-03-01 08:00,200\n")
    (tmp_path / "oven.csv").write_text("date,oven\n2021-03-01 07:00,300\n2021-03-01 08:00,400\n")
    case = {**FORCED, "Tables": tables, "Temperature": "oven"}
    result = run(case, ranks=2)
    assert result["force"] == approx([0, 100, 200])
    assert result["temperature"] == approx([300, 300, 400])
    (tmp_path / "oven.csv").write_text("date,oven\n2020-03-01 07:00,300\n2020-03-01 08:00,400\n")
    assert "do not overlap" in run.refuses(case)


@pytest.mark.parametrize("name, unit, force", [
    ("load_kN", "kN", 1000), ("oven_degC", "degC", 274.15), ("oven_C", "degC", 274.15)])
def test_a_name_that_ends_in_a_unit_must_say_if_it_is_one(run, tmp_path, name, unit, force):
    """Expected: 1 of that unit, in N or K."""
    case = {**FORCED, "Tables": "log.csv", "Loading/Force": f"top y: {name}"}
    (tmp_path / "log.csv").write_text(f"t,{name}\n0,1\n7200,1\n")
    assert f"Name it '{name} ({unit})'" in run.refuses(case)
    for bracketed, expected in ((unit, force), ("-", 1)):
        (tmp_path / "log.csv").write_text(f"t,{name} ({bracketed})\n0,1\n7200,1\n")
        assert run(case)["force"][-1] == approx(expected)


@pytest.mark.parametrize("text, cycles, rises", [
    ("min,max,count,frequency (Hz)\n0,1,10,10\n0,2,3,0.5\n", 13, 22),
    ("min,max,f (1/min)\n0,1,60\n0,2,10\n", 2, 5)])
def test_rows_with_their_own_frequency(run, tmp_path, text, cycles, rises):
    """Expected: the first row lasts a second, and the second six."""
    (tmp_path / "log.csv").write_text(text)
    result = run({**BAR, "Time/End time": 7}, ranks=2)
    assert (result.summary["cycles"], history(result)) == approx((cycles, rises), rel=1e-4)
