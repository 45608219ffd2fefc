"""Growth laws and lives by the handbook method, against integrals and published lives."""

import numpy as np
import pytest
from pytest import approx

from harness import read_rows, toughness_share
from lives import (COMPACT, DESIGN_CURVE, FINITE, HANDBOOK, PARIS, PLATE_FLAW, STEEL_LAW, X52_PIPE,
                   compact_k, compact_life, paris)

SPECIMEN = {**COMPACT, **HANDBOOK}
PIPE = {**PARIS, **X52_PIPE, **FINITE, **HANDBOOK}
FORMULA = {**STEEL_LAW, **SPECIMEN, "Fatigue/Growth law": "expression"}


def life(result):
    return result.summary["cycles_to_failure"]


@pytest.mark.parametrize("more, rate", [
    ({}, lambda k: paris(0.9 * k)),
    ({"Fatigue/Load ratio": -1}, paris),
    ({"Fatigue/Paris/Walker exponent": 0.5}, lambda k: paris(0.9**0.5 * k)),
    ({"Fatigue/Blocks": "10, 1; 20, 0.5, 0.2"},
     lambda k: (10 * paris(0.9 * k) + 20 * paris(0.4 * k)) / 30),
    ({"Fatigue/Blocks": "10, 1; 20, 0.25, 0.4", "Fatigue/Threshold range": 10},
     lambda k: paris(0.9 * k) / 3),
    ({"Fatigue/Frequency": 0.01, "Fatigue/Growth in time": "1e-9 * K^2"},
     lambda k: paris(0.9 * k) + 100 * 1e-9 * k**2 * (1 - 0.1**3) / 2.7)])
def test_a_life_is_the_integral_of_its_law(run, more, rate):
    result = run({**PARIS, **SPECIMEN, **more})
    assert life(result) == approx(compact_life(rate), rel=3e-3)
    assert result.summary["failure_mode"] == "fracture"
    assert compact_k(result.summary["final_crack_length"]) == approx(60, rel=5e-3)
    assert "Warning" not in result.output


@pytest.mark.parametrize("ratio, opening", [(0, 0.2745), (0.1, 0.2916), (0.5, 0.5212),
                                            (0.7, 0.7008)])
def test_nasgro_has_newmans_closure(run, ratio, opening):
    """Expected: the opening levels of the program easigrow, for alpha = 2.5 and S = 0.3."""
    result = run({**STEEL_LAW, **SPECIMEN, "Fatigue/Growth law": "NASGRO",
                  "Fatigue/NASGRO/Coefficient": 1e-8, "Fatigue/NASGRO/Exponent": 3,
                  "Fatigue/Threshold range": 3, "Fatigue/Load ratio": ratio})
    assert life(result) == approx(compact_life(
        lambda k: 1e-8 * (k * (1 - opening))**3 * np.sqrt((1 - 3 / (k * (1 - ratio)))
                                                          / (1 - k / 60.0001))), rel=3e-3)


def test_a_formula_takes_units_and_the_hydrogen(run):
    """A constant is in the MPa sqrt(m) of K, and hydrogen lowers the toughness too."""
    result = run({**FORMULA, "Constants": "floor_k = 5 MPa sqrt(m), R = 0.9",
                  "Hydrogen/Initial concentration": 0.1, "Hydrogen/Diffusivity": 1e-3,
                  "Fatigue/Growth per cycle": "1e-8 * (dK - floor_k)^3 * (1 + 20 * C) / (1 - R)"})
    assert life(result) == approx(compact_life(lambda k: 3e-8 * (0.9 * k - 5)**3 / 0.9,
                                               60 * toughness_share(0.1)), rel=3e-3)


def test_a_law_in_time_alone_gives_a_time_to_failure(run):
    result = run({**STEEL_LAW, **SPECIMEN, "Fatigue/Growth law": "none", "Fatigue/Load ratio": 1,
                  "Fatigue/Growth in time": "K > 15 ? 1e-7 * K : 0"})
    assert result.summary["failure_time"] == approx(compact_life(lambda k: 1e-7 * k), rel=3e-3)
    assert "cycles" not in result.summary["answer"]


@pytest.mark.parametrize("ratio", [0.1, 0.3, 0.7])
def test_a_table_is_read_by_its_load_ratios(run, tmp_path, ratio):
    """Expected: Walker's law, which the table samples in other units and in no order."""
    def rate(k_range, r):
        return paris(k_range / (1 - r)**0.4)

    lines = [f"{r};{k / 1.09884};{rate(k, r) / 25.4}" for k in (30, 3, 70, 10) for r in (0.5, 0.1)]
    (tmp_path / "rates.csv").write_text(
        "R;dK (ksi sqrt(in));da/dN (in/cycle)\r\n" + "\r\n".join(lines).replace(".", ","))
    result = run({**STEEL_LAW, **SPECIMEN, "Fatigue/Growth law": "table",
                  "Fatigue/Table/File": tmp_path / "rates.csv", "Fatigue/Load ratio": ratio,
                  "Fatigue/Table/Other cycles are": "extrapolated" if ratio > 0.5 else "refused"})
    assert life(result) == approx(compact_life(lambda k: rate(k * (1 - ratio), ratio)), rel=3e-3)


def with_rates(tmp_path, ranges):
    """A case with Paris' law as a table, measured at R = 0.1."""
    (tmp_path / "rates.csv").write_text(
        "R,dK,da/dN\n" + "".join(f"0.1,{k},{paris(k)}\n" for k in ranges))
    return {**STEEL_LAW, **SPECIMEN, "Fatigue/Growth law": "table",
            "Fatigue/Table/File": tmp_path / "rates.csv"}


@pytest.mark.parametrize("method", ["handbook", "finite elements"])
@pytest.mark.parametrize("ranges, ratio, words", [
    ((3, 70), 0.6, "a load ratio of 0.6, and the table ends at 0.1"),
    ((30, 70), 0.1, "the table has 30 to 70"), ((3, 25), 0.1, "the table has 3 to 25")])
def test_a_table_gives_no_life_by_cycles_that_it_lacks(run, tmp_path, method, ranges, ratio, words):
    result = run({**with_rates(tmp_path, ranges), "Fatigue/Load ratio": ratio,
                  "Solver/Method": method}, status=2)
    assert words in result.output and "The life was" not in result.output


def test_a_table_need_not_have_the_last_cycles(run, tmp_path):
    """The range passes 45 MPa sqrt(m) only in the last 2% of the life."""
    assert life(run(with_rates(tmp_path, (3, 45)))) == approx(
        compact_life(lambda k: paris(0.9 * k)), rel=3e-3)


def test_one_curve_bounds_a_higher_ratio_by_its_peak(run, tmp_path):
    result = run({**with_rates(tmp_path, (3, 70)), "Fatigue/Load ratio": 0.6,
                  "Fatigue/Table/Other cycles are": "extrapolated"})
    assert life(result) == approx(compact_life(lambda k: paris(0.9 * k)), rel=3e-3)


def test_a_plastic_body_has_the_proof_stress_of_its_table(run, tmp_path):
    (tmp_path / "test.csv").write_text(
        "plastic strain,true stress (MPa)\n0,300\n0.004,400\n0.1,500\n")
    tabulated = run({**PIPE, "Material/Model": "plastic", "Material/Hardening": "table",
                     "Material/Stress strain table": tmp_path / "test.csv",
                     "Material/Yield strength": "", "Material/Flow stress factor": 1.1})
    assert tabulated.summary["yield_strength"] == approx(385, rel=0.01)
    assert life(tabulated) == approx(life(run({**PIPE, "Material/Yield strength": 385})), rel=0.02)


def test_scatter_in_a_table_gives_a_rising_curve(run, tmp_path):
    ranges = np.repeat(np.geomspace(10, 60, 100), 2)
    rates = paris(ranges) * np.exp(np.random.default_rng(1).normal(0, 0.2, 200))
    np.savetxt(tmp_path / "rates.csv", np.c_[ranges, rates], delimiter=",", header="dK,da/dN",
               comments="")
    result = run({**STEEL_LAW, **SPECIMEN, "Fatigue/Growth law": "table",
                  "Fatigue/Table/File": tmp_path / "rates.csv"})
    assert min(np.diff(result["growth_per_cycle"])) >= 0
    assert life(result) == approx(compact_life(lambda k: paris(0.9 * k)), rel=0.08)


def test_a_log_counts_its_cycles_and_its_time(run, tmp_path):
    """Expected: rainflow by hand, and a dwell at the peak for 80 of the 100 seconds."""
    (tmp_path / "log.csv").write_text("time,level\n0,0\n5,1\n85,1\n90,0.5\n95,0.8\n100,0\n")
    result = run({**PARIS, **SPECIMEN, "Fatigue/Load ratio": 0,
                  "Fatigue/History": tmp_path / "log.csv", "Fatigue/Growth in time": "1e-10 * K^2"})
    squares = 80 + 5 * (1 + 1.75 + 1.29 + 0.64) / 3
    assert result.summary["failure_time"] == approx(100 * compact_life(
        lambda k: paris(k) + paris(0.3 * k) + 1e-10 * squares * k**2), rel=5e-3)


def test_a_flaw_waits_for_the_peak_that_breaks_it(run):
    """The overload comes after 1e5 cycles, long after the crack has got too long for it."""
    result = run({**PARIS, **SPECIMEN, "Fatigue/Blocks": "100000, 1; 1, 2.5"})
    assert life(result) == approx(1e5, abs=1)


def test_a_load_that_rises_in_time_is_followed(run):
    """Expected: with K in proportion to t, the cycles at the load of t = 1e5 add up as t^4."""
    result = run({**PARIS, **SPECIMEN, "Loading/Force": "upper pin y: 8000 * t / 1e5",
                  "Time/Stop at growth": 5})
    steady = compact_life(lambda k: paris(0.9 * k), last=25)
    assert result.summary["cycles"] == approx((4e15 * steady)**0.25, rel=3e-3)
    assert (result.summary["ended_by"], result.summary["verdict"]) == ("growth", "open")


@pytest.mark.parametrize("aspect, aspects, cycles", [(0.2, [0.382, 0.521, 0.602], 452500),
                                                     (0.5, [0.728, 0.777, 0.760], 944900),
                                                     (1, [0.878, 0.832, 0.784], 1480800)])
def test_a_surface_crack_takes_the_shape_of_newman_and_raju(run, aspect, aspects, cycles):
    """Expected: their K for an endless plate, integrated at both ends of the front."""
    result = run({**PARIS, **PLATE_FLAW, **HANDBOOK, "Geometry/Surface crack/Length": 4 / aspect,
                  "Geometry/Surface crack/Width": 5000})
    depths = result["crack_length"]
    assert np.interp([4, 6, 8], depths, 2 * depths / result["surface_length"]) == approx(
        aspects, abs=0.002)
    assert life(result) == approx(cycles, rel=3e-3)
    assert result.summary["failure_mode"] == "leak"


@pytest.mark.parametrize("fraction, cycles", [(1, 846), (0.2, 973)])
def test_helprs_k_gives_helprs_lives(run, fraction, cycles):
    """Expected: its verification data, which rest on Anderson's formula."""
    result = run({**DESIGN_CURVE, **X52_PIPE, **FINITE, **HANDBOOK,
                  "Constants": "w = 12.7, slender = (324.1 - w) / 2 / w",
                  "Hydrogen/Gas fraction": fraction, "Fatigue/Flaw shape": "fixed aspect",
                  "Solver/Handbook formula":
                  "20 * slender * sqrt(pi * a / 1000 / (1 + 1.464 * (a / c)^1.65))"
                  " * (1.12 + 0.106 * c / w + 0.022 * (c / w)^2"
                  " + (1 + 0.04 * c / w + 0.0764 * (c / w)^2) * (20 - slender)^2 / 1400)"})
    assert life(result) == approx(cycles, rel=0.01)
    assert result.summary["final_surface_length"] == approx(128, rel=1e-3)


def test_a_long_flaw_tends_to_the_endless_one(run):
    lives = [life(run({**PIPE, "Geometry/Pipe/Flaw length": length})) for length in (100, 400, 1e5)]
    assert lives == sorted(lives, reverse=True)
    assert lives[-1] == approx(life(run({**PARIS, **X52_PIPE, **HANDBOOK})), rel=0.01)


@pytest.mark.parametrize("more, mode", [
    ({}, "leak"), ({"Material/Toughness": 60}, "fracture"),
    ({"Geometry/Pipe/Flaw length": 120, "Material/Yield strength": 360}, "collapse")])
def test_a_pipe_leaks_only_if_the_crack_through_its_wall_is_stable(run, more, mode):
    """Expected: Folias' K of a crack that is a wall longer than the flaw."""
    summary = run({**PIPE, **more}).summary
    assert summary["failure_mode"] == mode
    half = (summary["final_surface_length"] + 12.7) / 2
    hoop = 20 * (162.05**2 + 149.35**2) / (162.05**2 - 149.35**2) + 20
    assert summary["through_wall_kr"] * summary["toughness"] == approx(
        hoop * np.sqrt(np.pi * half / 1000 * (1 + 1.6 * half**2 / 149.35 / 12.7)), rel=0.01)
    assert ("leaks before it breaks" in summary["answer"]) == (mode == "leak")


@pytest.mark.parametrize("more", [
    {"Geometry/Pipe/Wall": 50, "Time/End time": 1e12},
    {"Material/Toughness": "", "Time/Stop at growth": 20},
    {"Dimension": "plane strain", "Geometry/Pipe/Flaw length": "", "Material/Toughness": 1000}])
def test_no_leak_is_claimed_that_cannot_be_checked(run, more):
    summary = run({**PIPE, **more}).summary
    assert summary["failure_mode"] == "fracture"
    assert "taken for a break" in summary["answer"]


def test_a_residual_stress_changes_the_ratio_and_not_the_range(run):
    plain = run(PIPE)
    welded = run({**PIPE, "Material/Residual stress": "yy: 200; xx: 999"})
    assert welded["stress_intensity_range"][0] == approx(plain["stress_intensity_range"][0])
    # The hoop stress and the pressure on the faces are nearly uniform over the flaw.
    assert welded["stress_intensity"][0] / plain["stress_intensity"][0] == approx(
        1 + 200 / 262, rel=0.01)
    shut = run({**PIPE, "Material/Residual stress": "yy: -300"})
    assert shut.summary["verdict"] == "held" and "did not grow" in shut.summary["answer"]


def test_safety_factors_shorten_a_life_as_their_values_would(run):
    factored = run({**PARIS, **SPECIMEN, "Study/Assessment/Load factor": 1.2,
                    "Study/Assessment/Toughness factor": 1.25, "Study/Assessment/Size factor": 1.1,
                    "Geometry/Compact tension/Crack length": 20 / 1.1})
    assert life(factored) == approx(compact_life(lambda k: paris(0.9 * k), 40), rel=3e-3)
    assert factored.summary["reserve_factor"] == approx(40 / compact_k(20))


@pytest.mark.parametrize("more, words", [
    ({"Geometry/Pipe/Flaw depth": 11}, "0.8 of the Wall"),
    ({"Geometry/Pipe/Flaw length": 2}, "deeper than it is long"),
    ({"Geometry/Pipe/Wall": 100}, "wall of up to 1 of the inner radius"),
    ({"Geometry/Model": "box"}, "no formula"),
    ({"Loading/Force": "outside x: 5"}, "'outside x'"),
    ({"Loading/Displacement": "end z: 1"}, "finite elements"),
    ({"Material/Thermal expansion": 1e-5}, "finite elements"),
    ({"Material/Toughness": ""}, "nothing tells when"),
    ({"Fatigue/Model": "Carrara"}, "no phase field"),
    ({"Fatigue/Load ratio": 1}, "leaves no cycles"),
    ({"Fatigue/Leak depth": 0.9}, "up to 0.8"),
    ({"Solver/Handbook formula": "30"}, "no K at the surface"),
    ({"Fatigue/Growth law": "expression", "Fatigue/Growth per cycle": "-dK"}, "at least 0"),
    ({**DESIGN_CURVE, "Temperature": 400}, "230 to 330 K")])
def test_what_no_formula_covers_is_refused(run, more, words):
    assert words in run.refuses({**PIPE, **more})


def test_a_table_ranks_its_flaws_and_keeps_their_names(run, tmp_path):
    (tmp_path / "flaws.csv").write_text(
        "﻿ID;depth (in);length;Geometry/Pipe/Flaw;status\n007;0,1;40;inside axial;new\n"
        "=B2;0,2;80;outside axial;\nC, girth;0,05;20;inside circumferential;old\n"
        "deep;0,45;30;inside axial;\n")
    case = {**PIPE, "Constants": "depth = 2 mm, length = 30", "Time/End time": 1e6,
            "Geometry/Pipe/Flaw depth": "depth", "Geometry/Pipe/Flaw length": "length"}
    result = run({**case, "Study/Type": "table", "Study/Data": tmp_path / "flaws.csv"}, ranks=2,
                 status=1)
    rows = read_rows(result.directory / "study.csv")
    assert [row["ID"] for row in rows] == ["deep", "'=B2", "007", "C, girth"]
    assert [row["data status"] for row in rows] == ["", "", "new", "old"]
    assert [row["status"] for row in rows] == ["error", "broke", "broke", "finished"]
    alone = run(case, "--define", "depth=0.1 in", "--define", "length=40")
    assert float(rows[2]["cycles_to_failure"]) == approx(life(alone))


def test_a_large_sampling_needs_no_folders_and_finds_the_probability(run):
    """Expected: a life is inverse to the coefficient, so 30% of them are too short."""
    median = compact_life(lambda k: paris(0.9 * k)) * 6.89e-9
    case = {**PARIS, **SPECIMEN, "Study/Type": "sampling", "Study/Samples": 1024,
            "Study/Parameter": "Fatigue/Paris/Coefficient", "Study/Values": "uniform(1e-9, 11e-9)",
            "Study/Service load": median / 8e-9}
    one, two = run(case), run(case, ranks=2)
    assert one.summary["result"] == two.summary["result"] == approx(0.3, abs=0.004)
    assert not list(two.directory.glob("runs/*"))


def test_the_other_studies_take_the_handbook(run, tmp_path):
    case = {**PARIS, **SPECIMEN, "Constants": "force = 8000", "Loading/Force": "upper pin y: force"}
    threshold = run({**case, "Fatigue/Threshold range": 10, "Study/Type": "threshold",
                     "Study/Parameter": "force", "Study/Values": "1000; 8000"})
    assert threshold.summary["result"] == approx(8000 * 10 / 0.9 / compact_k(20), rel=0.005)
    required = compact_life(lambda k: paris(0.9 * k))
    critical = run({**case, "Study/Type": "critical flaw", "Study/Values": "16; 25",
                    "Study/Service load": required})
    assert critical.summary["result"] == approx(20, rel=0.01)
    (tmp_path / "tests.csv").write_text(f"force,cycles_to_failure\n8000,{required}\n")
    fit = run({**case, "Study/Type": "calibration", "Study/Data": tmp_path / "tests.csv",
               "Study/Parameter": "Fatigue/Paris/Coefficient", "Study/Values": 2e-8,
               "Study/Bounds": "(1e-9, 1e-7)", "Study/Result": "cycles_to_failure"})
    assert fit.summary["result"] == approx(6.89e-9, rel=0.01)
