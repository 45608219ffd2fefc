"""Tables of toughnesses and of tests, as spreadsheets save them."""

import pytest
from pytest import approx

from harness import BRITTLE, E, GC, read_rows

BAR = {**BRITTLE, "Dimension": "plane stress", "Constants": "C0 = 0.5", "Time/Step": 1,
       "Material/Length scale": 0.5, "Hydrogen/Diffusivity": 1,
       "Hydrogen/Initial concentration": "C0",
       "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: 2e-3"}
LAW = {**BAR, "Hydrogen/Embrittlement": "table", "Hydrogen/Toughness table/File": "t.csv"}
SWEEP = {**BAR, "Study/Type": "sweep", "Study/Parameter": "C0", "Study/Values": 1,
         "Study/Data": "t.csv"}


def force(factor):
    """Of a uniform AT2 bar at a strain of 2e-3."""
    return E * 2e-3 / (1 + E * 4e-6 * 0.5 / (GC * factor)) ** 2


@pytest.mark.parametrize("text", [
    "test,concentration,toughness\n1,0,80\n2,1,40\n",
    "Toughness std;Gc [kJ/m²];No.;C (wt ppm)\n3;80;1;0\n2;40;2;1,0\n",
    "toughness,note,H content\n-,-,ppb\n80,1/2\" bar,0\n40,,1000\n60,Mean,500.0\n",
    "x,y,source\n0,79,a\n0,81,b\n1,40,c\n", "ratio,hydrogen / ppb\n80,0\n40,1000\n",
    "bar,C,ratio\n1,0,80\n2,1,40\n", "Specimen,x,y\n107,0,80\n112,1,40\n",
    "C (ppb),toughness\n-,N/mm\n0,80\n1000,40\n"])
def test_columns_of_toughnesses(run, tmp_path, text):
    """Expected: a uniform bar with three quarters of its toughness."""
    (tmp_path / "t.csv").write_text(text)
    result = run(LAW, ranks=2)
    assert result.peak == approx(force(0.75), rel=1e-5)
    assert "rows of" in result.summary["notes"] and result.summary["warnings"] == ""


def test_columns_that_names_do_not_tell(run, tmp_path):
    """Expected: a uniform bar with three quarters of its toughness, or of its stress intensity."""
    (tmp_path / "t.csv").write_text("a,b,d\n0,5,80\n1,4,40\n")
    assert "each of 'b', 'd' may be the toughness. Set Hydrogen/Toughness" in run.refuses(LAW)
    named = run({**LAW, "Hydrogen/Toughness table/Concentration column": "a",
                 "Hydrogen/Toughness table/Toughness column": "D"})
    assert (named.peak, named.summary["warnings"]) == (approx(force(0.75), rel=1e-5), "")
    (tmp_path / "t.csv").write_text("test,concentration\n1,0\n2,1\n")
    assert "no name tells which column is the toughness" in run.refuses(LAW)
    for text, cause in (("hydrogen_MPa,Gc", "which column is the concentration"),
                        ("content_appm,Gc", "ends in 'appm'"), ("C,K_ISCC", "like a stress inten"),
                        ("C,Toughness loss (%)", "which column is the toughness")):
        (tmp_path / "t.csv").write_text(text + "\n0,80\n1,40\n")
        assert cause in run.refuses(LAW)
        (tmp_path / "t.csv").write_text("C,Gc\n0,80\n1,60\n1,20\n")
    assert "line 4: it is too far from other rows" in run.refuses(LAW)
    (tmp_path / "t.csv").write_text("C,K_IH (MPa√m)\n0,80\n0.5,60\n")
    assert "Set this to stress intensity" in run.refuses(LAW)
    assert run({**LAW, "Hydrogen/Toughness table/Quantity": "stress intensity"}).peak == approx(
        force(0.75 ** 2), rel=1e-5)


@pytest.mark.parametrize("text", [
    "C0,peak_force\n[ppb],[kN]\n100,0.4\n250,1.3\n", "peak_force,C0\nkN,ppb\n0.4,100\n1.3,250\n",
    "Bar;Peak force (kN);C0 [ppb]\nA;0,4;100\nB;1,3;250\nTotal;1,7;350\n",
    "C0 in ppb\tpeak_force / kN\n100\t0.4\n250\t1.3\n"])
def test_units_of_test_data(run, tmp_path, text):
    """Expected: the prefixes of the SI."""
    (tmp_path / "t.csv").write_text(text)
    result = run(SWEEP)
    assert read_rows(result.directory / "data.csv") == [{"C0": "0.1", "measured": "400"},
                                                        {"C0": "0.25", "measured": "1300"}]
    assert result.output.count("read 2 rows of") == 1
    assert ("line 4 sums up" in result.output) == ("Total" in text)


def test_units_that_are_in_doubt(run, tmp_path):
    """Expected: the definitions of the units."""
    (tmp_path / "t.csv").write_text("C0,load_kN,Temperature (C)\n[wt%],,\n1e-4,0.4,20\n")
    result = run({**SWEEP, "Study/Data columns": "load_kN: peak_force"})
    assert read_rows(result.directory / "data.csv") == [
        {"C0": "1", "Temperature": "293.15", "measured": "400"}]
    (tmp_path / "t.csv").write_text("C0 (at%),peak_force\n1,400\n")
    assert "'at%', which is no known unit" in run.refuses(SWEEP)
    (tmp_path / "t.csv").write_text("C0 (ppm),C0 (ppb),peak_force\n1,1000,400\n")
    assert "each of 'C0 (ppm)', 'C0 (ppb)' may be C0" in run.refuses(SWEEP)
    (tmp_path / "t.csv").write_text("C0,peak_force (MPa)\n1,400\n")
    assert "measures a stress" in run.refuses(SWEEP)
    (tmp_path / "t.csv").write_text("Material/Length scale (s),peak_force\n1,400\n")
    assert "measures a time" in run.refuses(SWEEP)


def test_inputs_at_their_limits(run, tmp_path):
    """Expected: a uniform bar with three quarters of its toughness. Reading any of these in a time
    that grows with the square of its size would take hours."""
    (tmp_path / "t.csv").write_text("concentration,toughness\n" + "".join(
        f"{i * 1e-5:.5f},{50 + 50 * max(0, 1 - i * 1e-5):.4f}\n" for i in range(600000)))
    constants = "c0 = 0" + "".join(f",c{i + 1}=c{i}+1" for i in range(60000))
    result = run({**LAW, "Constants": constants + ", C0 = c60000 / 120000"})
    assert result.peak == approx(force(0.75), rel=1e-5)
    sweep = {**BAR, "Study/Type": "sweep", "Study/Parameter": "C0",
             "Study/Values": ";".join(map(str, range(100000)))}
    assert "100000 runs" in run(sweep, "--check").output


def test_the_width_in_a_name_is_no_watt(run, tmp_path):
    """Expected: the table's own numbers."""
    (tmp_path / "t.csv").write_text("time,a_W\n0,0.5\n1,0.7\n")
    result = run({**BAR, "Tables": "t.csv", "Temperature": "1000 * a_W"})
    assert result["temperature"] == approx([500, 700])
    assert result.summary["warnings"] == ""
