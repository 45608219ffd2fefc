"""The critical flaw with its assessment diagram, and sampling."""

from math import erf, exp, log, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, PLATE, STEEL, read_rows
from lives import HANDBOOK

PIPE = {**STEEL, "Dimension": "axisymmetric", "Geometry/Model": "pipe", CELLS: 2,
        "Geometry/Pipe/Flaw": "outside circumferential", "Geometry/Crack tip": "sharp",
        "Fracture/Model": "AT1", "Material/Toughness": 50, "Material/Length scale": 0.1,
        "Loading/Pressure": "inside: 200 * t", "Time/Stop at": "crack start",
        "Study/Type": "critical flaw", "Study/Values": "3; 6", "Study/Service load": "500 bar",
        "Study/Result": "crack_start_pressure"}
FORMULAS = {**HANDBOOK, "Material/Young modulus": 207e3, "Material/Poisson ratio": 0.3,
            "Time/End time": 1, "Constants": "a = 1", "Study/Type": "critical flaw",
            "Study/Parameter": "a"}
LINE = {"Geometry/Model": "pipe", "Geometry/Pipe/Outer diameter": "24 in",
        "Geometry/Pipe/Wall": "0.5 in", "Geometry/Pipe/Flaw depth": "a",
        "Loading/Pressure": "inside: 1000 * t"}
WALL = {"Dimension": "3d", "Geometry/Model": "surface crack", "Geometry/Surface crack/Depth": "a",
        "Geometry/Surface crack/Length": "4 * a"}
ROD = {**STEEL, "Dimension": "plane stress", "Material/Poisson ratio": 0, "Fracture/Model": "AT1",
       "Constants": "strength = 1000, idle = 1", "Material/Fracture energy": "idle",
       "Fracture/Strength": "strength", "Geometry/Box/Width": 0.1, "Geometry/Box/Height": 0.1,
       "Loading/Displacement": "bottom y: 0; (0, 0) x: 0", "Loading/Traction": "top y: 900",
       "Mesh refinement/Criteria": "size", "Time/Step": 1, "Study/Type": "sampling",
       "Study/Parameter": "idle; strength", "Study/Samples": 32,
       "Study/Values": "uniform(1, 2); normal(1 GPa, 100)"}


def test_the_critical_flaw_is_that_of_k_ic(run):
    """Expected: where the handbook's K reaches K_Ic, and a point on R6's curve."""
    result = run({**PIPE, "Study/Assessment/Yield strength": 1000,
                  "Study/Assessment/Tensile strength": 1400}, ranks=2)
    rows = [{key: float(value) for key, value in row.items()}
            for row in read_rows(result.directory / "critical_flaw.csv")]
    assert [row["kr"] for row in rows] == approx([1] * len(rows), rel=0.07)
    nearest = min(rows, key=lambda row: abs(row["flaw_size"] - result.summary["result"]))
    assert nearest["failure_load"] == approx(50, rel=0.015)
    for row in rows:
        # Tresca's stress: the hoop stress, or the axial one above the mean radial one.
        axial = 100**2 / ((110 - row["flaw_size"])**2 - 100**2) + 1 / 2
        assert row["lr"] == approx(row["failure_load"] * max(axial, 1 / log(1.1)) / 1e3, rel=1e-3)
        lr, kr = (row[key] * row["assessment_load"] / row["failure_load"] for key in ("lr", "kr"))
        assert kr == approx((0.3 + 0.7 * exp(-0.6 * lr**6)) / sqrt(1 + lr**2 / 2), rel=1e-6)
    assert 3 < result.summary["assessed_size"] < result.summary["result"]
    assert "At a pressure of 50 MPa, the critical flaw is" in result.summary["answer"]


def assessed_load(run, case, size):
    result = run({**FORMULAS, **case, "Study/Values": f"{0.9 * size}; {size}"})
    return float(read_rows(result.directory / "critical_flaw.csv")[-1]["assessment_load"])


@pytest.mark.parametrize("case, size, load", [
    ({**LINE, "Geometry/Pipe/Flaw": "inside circumferential", "Dimension": "axisymmetric",
      "Study/Assessment/Tensile strength": 535}, 1, 492.5 * log(304.8 / 292.1)),
    ({**LINE, "Geometry/Pipe/Outer diameter": 40, "Geometry/Pipe/Wall": 10,
      "Geometry/Pipe/Flaw": "outside axial"}, 0.5, 450 * log(1.95)),
    ({**WALL, "Loading/Traction": "top y: 1000 * t * x / 10"}, 2, 600),
    ({**WALL, "Loading/Traction": "top y: 1000 * t * (1 - x / 10)"}, 2, 600)],
    ids=["hoop stress", "thick wall", "closing moment", "opening moment"])
def test_a_tough_part_is_allowed_its_limit_load(run, case, size, load):
    """Expected: Tresca's tubes, and Willoughby and Davey's plate."""
    assert assessed_load(run, {"Material/Toughness": 1e4, "Study/Assessment/Yield strength": 450,
                               **case}, size) == approx(load, rel=0.01)


@pytest.mark.parametrize("depth, load", [(6, 344), (8, 305)])
def test_the_surface_point_governs_in_bending(run, depth, load):
    """Expected: Newman and Raju's K there."""
    assert assessed_load(run, {**WALL, "Geometry/Surface crack/Length": "2 * a",
                               "Loading/Traction": "top y: 1000 * t * (1 - x / 5)",
                               "Material/Toughness": 30}, depth) == approx(load, rel=0.01)


def test_a_residual_stress_adds_to_kr(run):
    """Expected: R6's curve by hand, with a residual K of 30 MPa sqrt(m)."""
    assert assessed_load(run, {
        **LINE, "Material/Toughness": 58.6, "Study/Assessment/Yield strength": 450,
        "Study/Assessment/Tensile strength": 535, "Material/Residual stress":
        "yy: (x > 0) * 360 * cos(2 * pi * (x - 292.1) / 12.7) * exp(-(y / 30)^2)"},
        2.5) == approx(8.2, rel=0.03)


@pytest.mark.parametrize("depth, stress, least", [(2.5, 360, 0.99), (1.2, 400, 0.96)])
def test_the_diagram_bounds_the_plastic_j_of_a_weld(run, depth, stress, least):
    case = {"Material/Young modulus": 207000, "Material/Poisson ratio": 0.3,
            "Geometry/Model": "pipe", "Geometry/Pipe/Outer diameter": 609.6,
            "Geometry/Pipe/Wall": 12.7, "Geometry/Pipe/Flaw depth": depth,
            "Material/Model": "plastic", "Material/Yield strength": 450,
            "Material/Hardening exponent": 0.08, "Fracture/Model": "none", "Output/Fields": "false",
            "Loading/Pressure": "inside: 14 * t; crack: 14 * t", "Time/End time": 1,
            "Time/Step": 0.1, "Material/Residual stress":
            f"yy: (x > 0) * {stress} * cos(2 * pi * (x - 292.1) / 12.7) * exp(-(y / 30)^2)"}
    plastic = run({**case, "Output/Postprocessors": "J integral"}, ranks=2)
    formula = run({**case, "Solver/Method": "handbook", "Material/Toughness": 1000})
    k, lr = (np.interp(plastic["time"], formula["time"], formula[name])
             for name in ("stress_intensity", "lr"))
    by_diagram = k * np.sqrt(1 + lr**2 / 2) / (0.3 + 0.7 * np.exp(-0.6 * lr**6))
    assert min(by_diagram / plastic["stress_intensity_from_j"]) > least


def test_no_flaw_is_tolerable_where_the_sound_pipe_bursts(run):
    result = run({**FORMULAS, **LINE, "Dimension": "axisymmetric", "Material/Toughness": 80,
                  "Geometry/Pipe/Flaw": "inside circumferential", "Study/Values": "2; 8",
                  "Study/Service load": 22, "Study/Assessment/Yield strength": 360,
                  "Study/Assessment/Tensile strength": 460})
    assert "no flaw is tolerable" in result.summary["answer"]


def test_a_flaw_that_does_not_fail_gives_no_answer(run):
    result = run({**PIPE, "Time/End time": 0.01}, status=1)
    assert "Let the load rise further" in result.output


def test_a_shape_without_a_formula_asks_for_no_strength(run):
    """A yield strength would not bring a diagram."""
    result = run({**PLATE, CELLS: 1, "Time/Stop at": "crack start", "Study/Type": "critical flaw",
                  "Study/Values": "0.3; 0.5", "Study/Result": "crack_start_force"}, ranks=2)
    assert "no handbook formula" in result.summary["answer"]
    assert "Yield strength" not in result.summary["answer"]


@pytest.mark.parametrize("name, more, is_bound", [
    ("peak_force", {}, True), ("crack_start_force", {}, False),
    ("cycles_to_crack_start", {"Fatigue/Model": "Carrara", "Loading/Displacement":
                               "bottom x: 0; bottom y: 0; top y: 0.002"}, False)])
def test_a_sweep_calls_no_start_a_lower_bound(run, name, more, is_bound):
    result = run({**PLATE, CELLS: 1, "Time/Stop at": "crack start", "Study/Type": "sweep",
                  "Study/Parameter": "Material/Fracture energy", "Study/Values": 2,
                  "Study/Result": name, **more})
    assert f"{name} = " in result.summary["answer"]
    assert ("lower bound" in result.summary["answer"]) == is_bound


def test_sampling_gives_the_probability_and_ranks_the_inputs(run):
    """Expected: the normal distribution at one deviation, which Sobol's points get to 1 / n."""
    first = run({**ROD, "Study/Samples": 16})
    result = run(ROD, "--resume", output=first.directory, ranks=2)
    assert "16 of 32 runs are done already" in result.output
    summary, expected = result.summary, (1 + erf(-1 / sqrt(2))) / 2
    assert summary["result"] == approx(expected, abs=1 / 32)
    # Clopper and Pearson's table, for 5 or 6 of 32.
    assert (summary["probability_low"], summary["probability_high"]) == approx(
        {5: (0.0528, 0.3279), 6: (0.0721, 0.3644)}[round(32 * summary["result"])], abs=2e-4)
    for row in read_rows(result.directory / "study.csv"):
        assert float(row["fails"]) == (float(row["value2"]) < 900)
    strong, idle = read_rows(result.directory / "ranking.csv")
    assert strong["parameter"] == "strength" and float(strong["high"]) < 0
    assert float(idle["low"]) < 0 < float(idle["high"])


def test_a_load_that_points_down_counts_by_its_size(run):
    """Expected: the strengths themselves."""
    result = run({**ROD, "Loading/Displacement": "top y: 0; (0, 0.1) x: 0", "Study/Samples": 8,
                  "Loading/Traction": "bottom y: -2000 * t", "Time/Step": "automatic",
                  "Study/Service load": 1000}, ranks=2)
    assert result.summary["median"] == approx(1000, rel=0.05)
    assert result.summary["load_unit"] == "MPa"
    assert float(read_rows(result.directory / "ranking.csv")[0]["rank_correlation"]) == approx(1)


def test_a_life_may_be_what_is_required(run):
    """Expected: half of the samples are weaker than the 1000 MPa of that time."""
    result = run({**ROD, "Loading/Traction": "top y: 1000 * t", "Time/Step": "automatic",
                  "Time/End time": 1.05, "Study/Samples": 8, "Study/Result": "failure_time",
                  "Study/Service load": 1}, ranks=2)
    assert "failure within 1 s is 50%" in result.summary["answer"]


@pytest.mark.parametrize("law, median", [("lognormal(1000, 200)", 1000 / sqrt(1.04)),
                                         ("weibull(1000, 5)", 1000 * 0.693147**0.2),
                                         ("triangular(800, 800, 1400)", 1400 - 600 / sqrt(2))])
def test_each_distribution_has_its_median(run, law, median):
    """One point is in each sixteenth of the probability."""
    result = run({**ROD, "Study/Parameter": "strength", "Study/Values": law, "Study/Samples": 16,
                  "Loading/Traction": "top y: 1", "Study/Result": "strength",
                  "Study/Service load": median})
    assert result.summary["result"] == 0.5
    assert result.summary["median"] == approx(median, rel=0.03)


@pytest.mark.parametrize("more, words", [({"Study/Values": "uniform(1, 2)"}, "to each of"),
                                         ({"Study/Values": "gauss(1, 2); 3"}, "Write normal("),
                                         ({"Time/Stop at": "peak"}, "whether they hold")])
def test_bad_samplings_are_refused(run, more, words):
    assert words in run.refuses({**ROD, **more})
