"""Necking, blunting and ductile fracture, with finite strains."""

from math import exp, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, ROOT, read_rows
from steels import DUCTILE, FINITE, TEARING, bar

NECKING = ROOT / "benchmarks/necking"
BLUNTING = ROOT / "benchmarks/blunting"
X80_BAR = {"Dimension": "axisymmetric", "Geometry/Model": "round bar", "Material/Model": "plastic",
           "Material/Young modulus": 190480, "Material/Poisson ratio": 0.3,
           "Material/Yield strength": 570, "Material/Hardening exponent": 0.1,
           "Material/Fracture energy": 55, "Material/Length scale": 0.35, CELLS: 2,
           "Loading/Displacement": "bottom y: 0; top y: t", "Time/End time": 15,
           "Output/Fields": "false"}


def expect_simos_bar(result):
    """Expected: CalculiX, as benchmarks/necking has it."""
    moved, forces, radii = np.array([list(map(float, row.values()))
                                     for row in read_rows(NECKING / "published.csv")]).T
    radius = 0.982 * 6.413 * np.sqrt(1 - result["area_reduction"])
    assert result.peak == approx(1000 * forces.max(), rel=0.003)
    assert np.interp(moved, result["time"], result["force"]) == approx(1000 * forces, rel=0.015)
    assert np.interp(moved, result["time"], radius) == approx(radii, rel=0.015)


def test_simos_bar(run):
    """On any ranks, and across a restart."""
    case = NECKING / "necking.prm"
    one = run(case)
    expect_simos_bar(one)
    assert one.summary["elongation"] == approx(12 / 53.334) and not one.summary["warnings"]
    assert one.summary["tensile_strength"] == approx(one.peak / (np.pi * (0.982 * 6.413)**2))
    first = run(case, "--set", "Time/End time=4.5", "--set", "Time/Longest step=0.3", ranks=2)
    expect_simos_bar(run(case, "--resume", output=first.directory, ranks=2))
    assert one.summary["krylov_per_decade"] < 6


@pytest.mark.long
def test_the_iterations_of_a_neck_are_bounded(run):
    """From the mesh that has its own levels of multigrid, to four times its cells."""
    fine, finer = (run(NECKING / "necking.prm", "--set", f"Mesh refinement/Initial refinement={n}",
                       ranks=2) for n in (3, 4))
    expect_simos_bar(finer)
    assert finer.summary["krylov_per_decade"] < 1.5 * fine.summary["krylov_per_decade"]


def test_a_run_can_stop_at_the_peak_of_a_neck(run):
    result = run(NECKING / "necking.prm", "--set", "Time/Stop at=peak")
    assert (result.summary["ended_by"], result.summary["peak_kind"]) == ("peak", "largest force")
    assert 0.96 < result["force"][-1] / result.peak < 0.98


def test_a_neck_that_cannot_break_ends_the_run(run):
    """It is drawn out to a thread, which no mesh follows."""
    result = run(NECKING / "necking.prm", "--set", "Time/End time=12", "--set", f"{CELLS}=0.25")
    assert result.summary["ended_by"] == "limit of distortion"
    assert result.summary["verdict"] == "open"
    assert "cannot go on" in result.summary["warnings"] and "held" not in result.summary["answer"]
    assert result["area_reduction"][-1] > 0.9 and result.summary["area_reduction"] is None


def kroms_values():
    for row in read_rows(BLUNTING / "published.csv"):
        is_quick = (row["surface"], row["duration"]) == ("sealed", "13")
        yield pytest.param(row, marks=() if is_quick else pytest.mark.long,
                           id=f"{row['surface']} {row['duration']}")


@pytest.mark.parametrize("published", kroms_values())
def test_the_blunting_tip(run, published):
    """Expected: the values of Krom, Koers and Bakker (1999)."""
    held = ["--set", "Hydrogen/Boundary concentration=all: C0"] * (published["surface"] == "held")
    result = run(BLUNTING / "case.prm", "--define", f"duration={published['duration']}", *held,
                 ranks=2)
    assert result.summary["final_tip_opening"] == approx(0.047, rel=0.05)
    assert result["probe3_hydrostatic_stress"][-1] == approx(4.77 * 250, rel=0.05)
    assert [result[f"probe{k}_concentration"][-1] / 4.426e-4 for k in range(1, 9)] == approx(
        list(map(float, list(published.values())[2:])), abs=0.1)


@pytest.mark.parametrize("dimension, triaxiality", [("plane stress", 1 / 3),
                                                    ("plane strain", 1 / sqrt(3))])
def test_voids_weigh_the_plastic_work(run, dimension, triaxiality):
    """Expected: the phase field's own equation in a uniform block, with Rice and Tracey's factor.
    The block is soft, so its elastic energy hardly counts."""
    result = run({**bar("0.3 * t", dimension), **FINITE, "Material/Yield strength": 5,
                  "Material/Hardening": "linear", "Material/Hardening modulus": 50,
                  "Fracture/Model": "AT2", "Material/Fracture energy": 2000,
                  "Material/Length scale": 100, "Fracture/Void nucleation strain": 0,
                  "Mesh refinement/Criteria": "size"})
    plastic, phi = result["plastic_strain_max"][-1], result["phase_field_max"][-1]
    drive = 0.1 * (5 * plastic + 25 * plastic**2) * exp(1.5 * (triaxiality - 1 / 3))
    assert 2 * (1 - phi) * drive == approx(20 * phi, rel=0.005)


def test_a_smooth_bar_breaks_from_its_middle_and_a_notched_one_sooner(run):
    case = {**X80_BAR, "Output/Probe points": "(0, 15); (3, 15)"}
    smooth = run({**case, "Output/Area reduction in air": 0.8})
    start = smooth["time"] == smooth.summary["crack_start_time"]
    before = np.flatnonzero(start)[0] - 1
    assert smooth["probe1_phase_field"][before] == approx(smooth["phase_field_max"][before])
    assert smooth["probe2_phase_field"][before] < 0.7 * smooth["probe1_phase_field"][before]
    reduction = smooth.summary["area_reduction"]
    assert smooth.summary["failure_mode"] == "fracture" and 0.3 < reduction < 0.7
    assert smooth.summary["area_reduction_ratio"] == approx(reduction / 0.8)

    first = run({**case, "Time/End time": 0.95 * smooth.summary["crack_start_time"],
                 "Time/Longest step": 0.75}, ranks=2)
    resumed = run(case, "--resume", output=first.directory, ranks=2)
    for key in ("area_reduction", "elongation"):
        assert resumed.summary[key] == approx(smooth.summary[key], rel=0.02)

    notched = {**X80_BAR, "Geometry/Model": "notched bar", "Geometry/Notched bar/Root radius": 2,
               "Geometry/Notched bar/Notch angle": 0, "Time/End time": 3}
    with_voids, without = (run({**notched, "Fracture/Triaxiality sensitivity": sensitivity,
                                "Fracture/Void nucleation strain": 0.1}).summary["area_reduction"]
                           for sensitivity in ("automatic", 0))
    assert with_voids < 0.95 * without and without < reduction


def test_a_sweep_gives_the_ratio_to_air(run):
    study = run({**X80_BAR, "Material/Fracture energy": 15, "Constants": "C0 = 0",
                 "Hydrogen/Initial concentration": "C0", "Hydrogen/Diffusivity": 1e-9,
                 "Study/Type": "sweep", "Study/Parameter": "C0", "Study/Values": "0.05; 0",
                 "Study/Result": "area_reduction"}, ranks=2)
    charged, air = read_rows(study.directory / "study.csv")
    ratio = float(charged["area_reduction"]) / float(air["area_reduction"])
    assert float(charged["area_reduction_ratio"]) == approx(ratio) and ratio < 0.9
    assert air["area_reduction_ratio"] == "" and "of that in air" in study.output


def test_a_resistance_curve_starts_with_blunting(run):
    """Expected: until it tears, the tip advances by half its opening, and that is J / (m sy) with m
    from 1.5 to 3 (Shih 1981)."""
    result = run(ROOT / "prm/resistance_curve.prm", "--define", "p=0", "--set",
                 "Fracture/Model=none", "--set", "Time/End time=1.5e4")
    is_resolved = np.isfinite(result["tip_opening"])
    assert 3 < is_resolved.sum() < len(is_resolved) - 1 and not is_resolved[1]
    assert result["crack_extension"][is_resolved] == approx(result["tip_opening"][is_resolved] / 2)
    assert 1.5 < result["j_e1820"][-1] / (570 * result["tip_opening"][-1]) < 3


def test_a_crack_stays_open_or_shut_in_a_body_that_turns(run):
    """Expected: a quarter turn of a cracked plate does no damage, and takes next to no work. The
    axes of a crack follow those of its flanks by one step."""
    c, s = "cos(pi * t)", "sin(pi * t)"
    result = run({**TEARING, "Fracture/Split": "tension", CELLS: 2, "Time/End time": 0.5,
                  "Time/Step": 0.01, "Loading/Displacement":
                      f"bottom x: ({c} - 1) * x; bottom y: {s} * x"})
    assert result["crack_area"][-1] == approx(result["crack_area"][0], rel=1e-4)
    assert result["elastic_energy"].max() + result["plastic_work"][-1] < 1e-3 * 20 * 5


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_shut_slit_that_turns_far_gives_no_number(run, ranks):
    """The plate is squeezed by 0.1% and then turned. Expected: the same energy while it may."""
    c, s, y = "cos(max(t - 0.1, 0))", "sin(max(t - 0.1, 0))", "y * (1 - 0.01 * min(t, 0.1))"
    ends = "; ".join(f"{end} x: {c} * x - {s} * {y} - x; {end} y: {s} * x + {c} * {y} - y"
                     for end in ("bottom", "top"))
    result = run({**DUCTILE, "Fracture/Slit contact": "true", "Loading/Displacement": ends,
                  "Time/End time": 1, "Time/Step": 0.025}, status=1, ranks=ranks)
    assert "after turning by more than" in result.output and 0.27 < result["time"][-1] < 0.31
    assert result["elastic_energy"][5:] == approx(result["elastic_energy"][4], rel=0.02)


@pytest.mark.parametrize("values, words", [
    ({"Geometry/Model": "boundary layer", "Dimension": "plane strain",
      "Geometry/Boundary layer/Tip opening": 500}, ["Tip opening", "Radius"]),
    ({"Dimension": "3d"}, ["round bar", "axisymmetric"]),
    ({"Material/Strains": "large"}, ["Material/Strains", "finite"])])
def test_bad_input(run, values, words):
    message = run.refuses({**X80_BAR, **values})
    assert all(word in message for word in words), message
