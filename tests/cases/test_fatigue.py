"""Fatigue: closed forms on a bar, cracked plates, the design curve, and what jumps must keep."""

from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, BUILD, CELLS, E, GC, NU, ROOT, read_rows
from lives import X52_PIPE
from steels import SUPPORTS

BAR = {**BRITTLE, "Dimension": "plane stress", "Material/Length scale": 2,
       "Loading/Displacement": "left x: 0; bottom y: 0", "Fatigue/Model": "Carrara"}
ALPHA_N = 3 * GC / (32 * 2)
# With AT1 and this toughness, nothing softens, and the history is a plain sum.
SOUND = {**BAR, "Fracture/Model": "AT1", "Material/Fracture energy": 1000,
         "Loading/Traction": "top y: 100"}
ENERGY = 100**2 / (2 * E)
GENERALISED = {"Fatigue/Model": "generalised", "Fatigue/Generalised/Exponent": 1.5,
               "Fatigue/Generalised/Walker exponent": 0.6,
               "Fatigue/Generalised/Reference history": 8,
               "Fatigue/Generalised/Endurance energy": 0}
PLATE = {**BRITTLE, "Geometry/Model": "cracked plate", "Material/Length scale": 0.04,
         "Fracture/Boundary phase field": "crack: 1", "Fatigue/Model": "Carrara",
         "Loading/Displacement": "bottom y: 0; top y: 0.001; (1, 0) x: 0", "Time/End time": 335}
# So little hydrogen, and so large a volume, that the toughness follows the stress.
WET_PLATE = {**PLATE, "Material/Length scale": 0.08, CELLS: 2, "Hydrogen/Diffusivity": 0.0127,
             "Loading/Displacement": "bottom y: 0; top y: 0.0012; (1, 0) x: 0",
             "Hydrogen/Initial concentration": 0.003, "Hydrogen/Boundary potential": "all: 0.003",
             "Hydrogen/Partial molar volume": 50000, "Time/End time": 70}
TENSION = {**BRITTLE, "Geometry/Model": "compact tension", "Geometry/Crack tip": "sharp",
           "Geometry/Compact tension/Width": 50, "Geometry/Compact tension/Crack length": 16.5,
           "Material/Fracture energy": 100, "Material/Length scale": 0.5, CELLS: 2,
           "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0",
           "Loading/Force": "upper pin y: 600", "Fatigue/Model": "generalised",
           "Fatigue/Generalised/Reference history": 8, "Fatigue/Load ratio": 0.1,
           "Time/End time": 1e9}
CARRARA = ROOT / "benchmarks/fatigue_plate"
BOTH = pytest.mark.parametrize("cycles", ["jumped", "resolved"])


def bar_life(stress, history_at, gain):
    """The cycles until sqrt(f) times the strength is the stress, by quadrature over phi: with AT2,
    f Gc phi (1 - phi)^3 = l stress^2 / E, and alpha = stress^2 / (2 E (1 - phi)^2)."""
    phi = np.linspace(1e-4, 0.25, 100000)
    share = 2 * stress**2 / (E * GC * phi * (1 - phi)**3)
    history = np.r_[0, history_at(share[share < 1])]
    rate = gain(stress**2 / (2 * E * (1 - phi[share < 1])**2))
    return np.sum(np.diff(history) / rate)


def cycles_to_fall(result, shares):
    cycles, force = result["cycles"], result["force"]
    if "resolved" in (result.directory / "parameters.prm").read_text():
        cycles, force = (values[np.isclose(cycles % 1, 0.5)] for values in (cycles, force))
    assert force[-1] < min(shares) * force[0]
    return np.interp(-np.array(shares) * force[0], -force, cycles)


def test_lives_of_a_bar_make_an_s_n_curve(run):
    """Expected: the bar's ordinary differential equation, for lives from 1e2 to 1e8 cycles."""
    stresses = [40, 4, 0.4]
    result = run({**BAR, "Constants": "S = 1", "Loading/Traction": "top y: S",
                  "Fatigue/Load ratio": 0.3, "Fatigue/Frequency": "20 Hz", "Time/End time": 1e10,
                  "Study/Type": "sweep", "Study/Parameter": "S", "Study/Values": "40; 4; 0.4",
                  "Study/Result": "cycles_to_failure"})
    lives = [float(row["cycles_to_failure"]) for row in read_rows(result.directory / "study.csv")]
    assert lives == approx([bar_life(stress, lambda f: GC / 24 * (2 / np.sqrt(f) - 1),
                                     lambda alpha: 0.91 * alpha) for stress in stresses], rel=0.005)


@BOTH
def test_life_of_a_bar_by_the_generalised_model(run, cycles):
    """Expected: its ordinary differential equation, with alpha_n and Gc halved by hydrogen."""
    result = run({**BAR, **GENERALISED, "Material/Fracture energy": 2 * GC,
                  "Hydrogen/Diffusivity": 1e-9, "Hydrogen/Initial concentration": 1,
                  "Hydrogen/Embrittlement": "expression", "Hydrogen/Toughness factor": 0.5,
                  "Loading/Traction": "top y: 90", "Fatigue/Load ratio": -0.5,
                  "Fatigue/Cycles": cycles, "Fatigue/Generalised/Reference history": 20,
                  "Time/End time": 1e4})
    life = bar_life(90, lambda f: 20 * (1 / np.sqrt(f) - 1),
                    lambda alpha: (alpha * 0.75**1.2 / ALPHA_N)**1.5)
    assert result.summary["cycles_to_failure"] == approx(life, rel=0.005,
                                                         abs=cycles == "resolved")


@BOTH
def test_no_damage_below_the_endurance_limit(run, cycles):
    """Expected: nothing from the first blocks; and, once it has been passed, all cycles count."""
    result = run({**SOUND, **GENERALISED, "Fatigue/Cycles": cycles,
                  "Fatigue/Generalised/Endurance energy": 0.5**1.2 * ENERGY, "Time/Step": 1,
                  "Fatigue/Blocks": "4, 0.99; 1, 1.5; 3, 0.5", "Time/End time": 8})
    history = result["fatigue_history_max"]
    assert not history[result["time"] <= 4].any()
    assert history[-1] == approx(
        (0.5**1.2 * ENERGY / (3 * 1000 / 32))**1.5 * (1.5**3 + 3 * 0.5**3), rel=1e-4)


@BOTH
def test_a_history_is_counted_by_rainflow(run, tmp_path, cycles):
    """Expected: ASTM E1049's example, which as a repeating history has four cycles."""
    levels = [-2, 1, -3, 1, 5, -1, 3, 3, -4, 4, -2]  # with a row on a slope, and one on a plateau
    (tmp_path / "log.csv").write_text("load,time \uff08min\uff09,T\n" + "".join(
        f"{level},{minute},20\n" for minute, level in enumerate(levels)), encoding="utf-8")
    result = run({**SOUND, **GENERALISED, "Fatigue/Cycles": cycles, "Fatigue/History": "log.csv",
                  "Fatigue/History column": "load", "Fatigue/Start time": 100,
                  "Time/End time": 1900})
    loops = [(1, -2), (3, -1), (4, -3), (5, -4)]
    gain = sum((peak**2 * ENERGY * ((1 - valley / peak) / 2)**1.2 / (3 * 1000 / 32))**1.5
               for peak, valley in loops)
    assert result["fatigue_history_max"][-1] == approx(3 * gain, rel=1e-4)
    assert result.summary["cycles"] == approx(12)
    assert not result["force"][result["time"] < 100 - 1e-6].any()


@pytest.mark.parametrize("split, dimension, sides", [
    ("none", "axisymmetric", 2), ("volumetric deviatoric", "3d", 1 + 2 * (1 + NU) / 3),
    ("spectral", "3d", (1 + 2 * NU**2 + NU * (1 - 2 * NU)) / (1 + NU))])
def test_reversed_cycles_add_both_sides(run, split, dimension, sides):
    """Expected: the driving parts of the energy in uniaxial tension and compression."""
    case = {**SOUND, "Dimension": dimension, "Fracture/Split": split, "Fatigue/Load ratio": -1,
            "Loading/Displacement": SUPPORTS[dimension] + "bottom y: 0", "Time/End time": 3,
            "Fracture/Form": "hybrid"}
    for cycles in ("jumped", "resolved"):
        history = run({**case, "Fatigue/Cycles": cycles})["fatigue_history_max"]
        assert history[-1] - history[0] == approx(3 * sides * ENERGY, rel=1e-3)


def test_resolved_cycles_with_plasticity_and_loads_of_their_own(run):
    """Expected: the elastic energy rises to that of the yield strength twice in each cycle."""
    strain = "0.01 * (abs(4 * (t + 0.75 - floor(t + 0.75)) - 2) - 1)"
    case = {**SOUND, "Material/Model": "plastic", "Material/Yield strength": 100,
            "Material/Strains": "small",
            "Material/Hardening": "none", "Fatigue/Cycles": "resolved", "Fatigue/Load ratio": 1,
            "Loading/Traction": "", "Time/End time": 2.25, "Fracture/Split": "none",
            "Loading/Displacement": f"left x: 0; bottom y: 0; top y: {strain}"}
    assert run(case)["fatigue_history_max"][-1] == approx(5 * ENERGY, rel=1e-3)


def test_fatigue_plate(run):
    """Expected: the first peak and the cycles of benchmarks/README.md#the-reference-solver for
    reference.prm, on cells of l / 8. The default split and irreversibility, finer cells and shorter
    jumps must change them little. The next test has published curves."""
    shares, cycles = [0.9, 0.8, 0.7, 0.6], [158, 219, 272, 320]
    plate = {**PLATE, "Fatigue/Pre-crack history": "none"}
    for case in (CARRARA / "reference.prm", plate):
        result = run(case)
        found = cycles_to_fall(result, shares)
        assert result.peak == approx(126.5, rel=0.003)
        assert found == approx(cycles, rel=0.015)
    for finer, change in (({CELLS: 8}, 0.025),
                          ({"Time/Precision": 2.5e-4, "Time/Longest step": 2.5}, 0.005)):
        assert cycles_to_fall(run({**plate, **finer}), shares) == approx(found, rel=change)


@pytest.mark.long
def test_carraras_plate(run):
    """Expected: the curve without a split of Carrara, Ambati, Alessi and De Lorenzis (2020), as
    model-read from figure 9 of Theor. Appl. Fract. Mech. 107 (2020) 102446."""
    result = run(CARRARA / "carrara.prm", "--set", "Output/Fields=false")
    assert np.interp([0.05, 0.1, 0.2, 0.3], result["crack_length"] - 0.5,
                     result["cycles"]) == approx([42, 70, 115, 149], rel=0.04)
    assert result.summary["cycles_to_failure"] == approx(195, rel=0.03)


@pytest.mark.parametrize("pressure, ratio, cycles", [
    (20, 0.5, [293, 476, 595, 674, 729, 767, 794, 814, 828, 838, 846]),
    (20, 0.7, [2871, 4116, 4695, 4981, 5158, 5282, 5370, 5433, 5478, 5512, 5537]),
    # Pure hydrogen at this pressure has the fugacity of a blend of 20% at 20 MPa.
    (4.426, 0.5, [414, 603, 722, 802, 857, 895, 922, 941, 955, 966, 973])])
def test_the_design_curve_gives_sandias_lives(run, pressure, ratio, cycles):
    """Expected: the cycles in which a flaw grows from 0.25 of a wall of 12.7 mm to 0.3, 0.35, ...
    0.8, at 293 K. They and the largest K at each depth are San Marchi's, from verification data
    sets 1 to 3 of github.com/sandialabs/helpr, and span both branches in hydrogen. That table
    advances by 0.001 of the wall at the rate of the start of each step, and so does this sum."""
    intensity = [33.00, 37.75, 42.63, 47.72, 53.04, 58.64, 64.54, 70.77, 77.34, 84.28, 91.61, 99.34]
    # The specimen is too tough to crack, and only takes K through that range.
    result = run({**TENSION, "Material/Fracture energy": 1e9, "Temperature": 293,
                  "Loading/Force": "upper pin y: 1000 * 4^t", "Time/End time": 1,
                  "Time/Step": 0.01, "Fatigue/Frequency": 100, "Fatigue/Load ratio": ratio,
                  "Fatigue/Design curve pressure": pressure})
    spans = (1 - ratio) * np.interp(np.arange(550), 50 * np.arange(12), intensity)
    rates = np.exp(np.interp(np.log(spans), np.log(result["stress_intensity_range"]),
                             np.log(result["design_growth_per_cycle"]), left=np.nan, right=np.nan))
    assert np.cumsum(0.0127 / rates)[49::50] == approx(cycles, rel=0.005)


def test_jumped_cycles_agree_with_resolved_ones(run):
    """Expected: resolved cycles: dry; too fast for the hydrogen; and so slow that it follows."""
    def lives(changes):
        jumped, resolved = (
            cycles_to_fall(run({**WET_PLATE, "Fatigue/Pre-crack history": "none", **changes,
                                "Fatigue/Cycles": cycles}), [0.8])[0]
            for cycles in ("jumped", "resolved"))
        assert jumped == approx(resolved, rel=0.03, abs=1)
        return resolved
    lives({"Hydrogen/Initial concentration": 0, "Hydrogen/Boundary potential": "",
           "Time/End time": 30, "Fatigue/Pre-crack history": "grown"})
    fast, slow = (lives({"Fatigue/Frequency": f, "Time/End time": 80 / f, CELLS: 4})
                  for f in (100, 0.01))
    assert slow < 0.94 * fast  # so that 3% tells the two apart


def test_ranks_and_restarts_agree(run):
    """Expected: the same case on one rank, without a break. With 2 cells per length scale, one
    refinement alone moves the last force by 1%."""
    case = {**WET_PLATE, CELLS: 3, "Fracture/Split": "spectral", "Fatigue/Load ratio": -0.5,
            "Fatigue/Design curve pressure": 10, "Time/End time": 120, "Time/Longest step": 5,
            "Output/Probe points": "(0.8, 0.6)", "Fatigue/Pre-crack history": "none"}
    for changes in ({}, {"Fatigue/Cycles": "resolved", "Time/End time": 4}):
        whole = run({**case, **changes})
        end = whole["time"][-1]
        first = run({**case, **changes, "Time/End time": 0.67 * end}, ranks=2)
        resumed = run({**case, **changes}, "--resume", output=first.directory, ranks=2)
        for column in ("force", "crack_length", "probe1_fatigue_history"):
            assert resumed[column][-1] == approx(whole[column][-1], rel=0.01), column
        # In four cycles the crack grows by under l / 100, which is measured to l / 1000.
        blur = 0.08e-3 / whole["design_growth_per_cycle"][-1]
        assert resumed["design_cycles"][-1] == approx(whole["design_cycles"][-1], 0.01, blur)


@pytest.mark.long
def test_growth_under_a_force_follows_paris_law(run):
    """Expected: the exponent of Cui et al.'s curve; ASTM E647's K; a = the integral of its rate."""
    result = run({**TENSION, "Time/Stop at growth": 10, "Fatigue/Design curve pressure": 20})
    curve = np.genfromtxt(result.directory / "crack_growth.csv", delimiter=",", names=True)
    assert result.summary["paris_exponent"] == approx(4, rel=0.1)
    a = curve["crack_length"] / 50
    shape = (2 + a) / (1 - a)**1.5 * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], a)
    spans = curve["stress_intensity_range"]
    assert spans == approx(0.9 * 600 / sqrt(50e3) * shape, rel=0.005)
    late = 50 * a > result["crack_length"][0] + 5 * 0.5
    assert np.polyfit(np.log(spans[late]), np.log(curve["growth_per_cycle"][late]), 1) == approx(
        [result.summary["paris_exponent"], np.log(result.summary["paris_coefficient"])])
    assert np.trapz(1 / curve["growth_per_cycle"], 50 * a) == approx(np.ptp(curve["cycles"]),
                                                                     rel=0.02)
    design = np.interp(curve["cycles"], result["cycles"], result["design_cycles"])
    rates = np.interp(spans, result["stress_intensity_range"], result["design_growth_per_cycle"])
    assert np.trapz(1 / rates, 50 * a) == approx(np.ptp(design), rel=0.02)

    held = run({**TENSION, "Fatigue/Stress intensity range": 20, "Time/Stop at": "steady growth"})
    assert held["stress_intensity_range"] == approx(20, rel=0.005)
    assert held.summary["crack_start_stress_intensity"] == approx(20 / 0.9, rel=0.01)
    assert held.summary["growth_per_cycle"] == approx(
        np.interp(20, spans, curve["growth_per_cycle"]), rel=0.1)


def test_a_pipe_has_the_stress_intensity_of_an_edge_crack(run):
    """Expected: 1.12 sqrt(pi a) times the hoop stress and the pressure, for a shallow flaw."""
    result = run(ROOT / "prm/pipe_fatigue.prm", "--define", "flaw=0.9", *(
        word for setting in ("Material/Length scale=0.02", "Hydrogen/Boundary concentration=",
                             "Time/End time=1", "Time/Step=1", "Output/Fields=false")
        for word in ("--set", setting)))
    hoop = (130**2 + 100**2) / (130**2 - 100**2)
    assert result["stress_intensity_range"][0] == approx(
        1.12 * (55 - 35) * (hoop + 1) * sqrt(pi * 0.9e-3), rel=0.03)


def test_a_plugin_adds_a_fatigue_model(run):
    """Expected: f = 1 - history / (1 MPa) reaches the square of the stress over the strength."""
    case = {**SOUND, "Fatigue/Model": "linear", "Time/End time": 1e4,
            "Additional shared libraries": BUILD / "tests/libdoors.so"}
    assert run(case).summary["cycles_to_failure"] == approx(
        (1 - 100**2 / (3 * E * 1000 / 16)) / ENERGY, rel=0.005)


@pytest.mark.parametrize("change, cure", [
    ({"Material/Model": "plastic", "Material/Yield strength": 500, "Material/Hardening": "none"},
     "Cycles = resolved"),
    ({"Material/Thermal expansion": 1e-5}, "Cycles = resolved"),
    ({"Fatigue/Load ratio": 1}, "Cycles = resolved"),
    ({"Fatigue/Blocks": "10; 20"}, "cycles, peak, ratio"),
    ({"Fatigue/Stress intensity range": 10}, "compact tension"),
    ({"Fracture/Model": "cohesive", "Fracture/Strength": 500}, "AT1 or AT2"),
    ({"Fracture/Model": "none"}, "Choose a Fracture/Model")])
def test_what_cannot_be_done_is_refused(run, change, cure):
    assert cure in run.refuses({**SOUND, **change})


def test_jumps_refuse_valleys_that_drive_a_crack(run):
    result = run({**PLATE, "Fracture/Split": "spectral", "Fatigue/Load ratio": -1,
                  "Loading/Displacement": "bottom x: 0; bottom y: 0; top y: -0.001"}, status=2)
    assert "Cycles = resolved" in result.output


@pytest.mark.parametrize("more", [{}, {"Fatigue/Model": "Carrara", "Fatigue/Cycles": "resolved",
                                       "Loading/Force": "upper pin y: 1500"}])
def test_a_precrack_has_no_incubation(run, more):
    """Expected: the first two length scales take about as long as the next two."""
    case = {**TENSION, **more, "Time/Stop at growth": 2}

    def halves(result):
        first, both = np.interp([1, 2], result["crack_length"] - result["crack_length"][0],
                                result["cycles"])
        return first / (both - first)

    assert 0.9 < halves(run(case, ranks=2)) < 1.3
    assert halves(run({**case, "Fatigue/Pre-crack history": "none"}, ranks=2)) > 1.4


def test_ranks_and_a_restart_change_no_precrack(run):
    """The first run ends while the history is being built up."""
    case = {**TENSION, "Time/Stop at growth": 2, "Time/Longest step": 1e9}
    whole = run(case)
    first = run({**case, "Time/End time": whole["time"][3]}, ranks=2)
    assert first.summary["crack_start_time"] is None
    resumed = run(case, "--resume", output=first.directory, ranks=2)
    cycles = [np.interp(18.4, each["crack_length"], each["cycles"]) for each in (whole, resumed)]
    assert cycles[1] == approx(cycles[0], rel=0.02)


def test_a_precrack_waits_for_its_load(run):
    """A crack grown under the first, tiny load would have a history that breaks it at once."""
    case = {**TENSION, "Time/Stop at growth": 2}
    ramped = run({**case, "Loading/Force": "upper pin y: 600 * min(1, 0.01 + t / 10)"}, ranks=2)
    assert ramped.summary["cycles"] == approx(run(case, ranks=2).summary["cycles"], rel=0.05)


def test_a_precrack_has_no_incubation_under_loads_that_drift(run):
    """The load drifts by 2% in the whole life, which hardly changes the rate."""
    case = {**TENSION, "Time/Stop at growth": 2}
    steady = run(case, ranks=2).summary["cycles"]
    rising = run({**case, "Loading/Force": f"upper pin y: 600 * (0.99 + 0.02 * t / {steady})"},
                 ranks=2)
    assert rising.summary["cycles"] == approx(steady, rel=0.05)


def test_a_precrack_does_not_upset_a_given_range_of_k(run):
    result = run({**TENSION, "Fatigue/Stress intensity range": 20, "Time/Stop at growth": 1})
    assert result["stress_intensity_range"] == approx(20, rel=0.005)


def test_a_run_that_outlasts_the_design_curve_says_so(run):
    """Expected: the 330 cycles of the design curve with the handbook's K of an endless flaw."""
    result = run({**X52_PIPE, **BRITTLE, "Material/Fracture energy": "", "Material/Toughness": 110,
                  "Material/Length scale": 0.27, CELLS: 2, "Fatigue/Model": "generalised",
                  "Fatigue/Generalised/Reference history": 8, "Fatigue/Design curve pressure": 20,
                  "Time/End time": 400}, ranks=2)
    assert result.summary["design_life"] == approx(330, rel=0.02)
    assert "design curve" in result.summary["answer"]
