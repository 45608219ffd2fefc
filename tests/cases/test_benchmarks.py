"""The benchmarks. benchmarks/README.md#sources says where each kind of expected value comes from.

A `reference` is a value of the reference solver, which is not distributed. That page says what it
solved: the case that the test runs, on a fixed mesh of l / 4. The README claims 1.1% for the 16
peak loads. A published value or a bound from theory stands beside each of them.
"""

from math import inf, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import ABAQUS_PEAK, AS_IN_PAPER, CELLS, ROOT, defines, toughness_share

PRM = ROOT / "prm"
STRIP = ROOT / "benchmarks/strip/case.prm"
LEAN = ["--set", "Output/Field interval=0"]
TO_PEAK = [*LEAN, "--set", "Time/Stop at=peak"]
CLAIMED = 0.012  # 1.1%, and the 0.1% to which the steps find a peak


def assert_weakened_by_coverage(peaks):
    """An elastic peak load goes with sqrt(Gc). Hydrogen gathers where the stress is high, so the
    coverage there lies between that of the initial concentration and 1."""
    for hydrogen, peak in peaks.items():
        if hydrogen > 0:
            assert toughness_share(inf) < peak / peaks[0] < toughness_share(hydrogen)


def plate_peaks(run, length, concentrations):
    peaks = {}
    for hydrogen in concentrations:
        result = run(PRM / "plate.prm", *defines(l=length, C0=hydrogen), *TO_PEAK)
        assert result.summary["dofs_at_peak"] < 520000 / 20  # the paper's mesh has 520,000
        peaks[hydrogen] = result.peak
    return peaks


def test_plate_beside_abaqus(run):
    """Expected: published runs of the Abaqus user element, and the reference."""
    reference = {0: 566, 0.1: 418, 0.5: 287, 1: 248}
    peaks = plate_peaks(run, 0.05, reference)
    assert peaks == approx({0: ABAQUS_PEAK, 0.1: 410.6, 0.5: 286.8, 1: 249.6}, rel=0.02)
    assert peaks == approx(reference, rel=CLAIMED)


def test_plate_beside_phasefieldx(run):
    """Expected: the published peak of PhaseFieldX, and the reference."""
    peak = plate_peaks(run, 0.015, [0])[0]
    assert peak == approx(691.5, rel=0.01)
    assert peak == approx(689, rel=CLAIMED)


def test_plate_of_the_paper(run):
    """Expected: the paper's peak without hydrogen, the bounds of coverage, and the reference."""
    reference = {0: 721, 0.1: 475, 0.5: 338, 1: 299}
    peaks = plate_peaks(run, 0.0075, reference)
    assert peaks[0] == approx(739, rel=0.03)
    assert_weakened_by_coverage(peaks)
    assert peaks == approx(reference, rel=CLAIMED)


def test_shear(run):
    """Expected: the forces of Tao Jin's L-BFGS solver; see benchmarks/shear/README.md."""
    result = run(ROOT / "benchmarks/shear/shear.prm", *LEAN)
    reference = np.loadtxt(ROOT / "benchmarks/shear/reference.csv", delimiter=",", skiprows=1)
    assert result["force"][1:] == approx(reference[:, 1], rel=0.04)
    assert result["force"][1:11] == approx(reference[:10, 1], rel=0.02)  # up to the peak
    fields = result.last_fields()
    crack = fields.points[fields.fields["phase_field"] > 0.95]
    assert crack[crack[:, 1] < 0.05][:, 0].min() > 0.75


@pytest.mark.parametrize("model", [AS_IN_PAPER, []], ids=["paper", "default"])
def test_notched_bar(run, model):
    """Expected: the bounds of coverage, and the reference's net strengths. Those are for the
    paper's model, but the defaults must change little before a crack starts."""
    reference = {0: 3778, 0.08: 2673, 0.5: 1799, 2.2: 1417}
    strengths = {hydrogen: run(PRM / "notched_bar.prm", *defines(C0=hydrogen), *model, *LEAN)
                 .summary["net_strength"] for hydrogen in reference}
    assert_weakened_by_coverage(strengths)
    assert strengths == approx(reference, rel=CLAIMED)


@pytest.mark.parametrize("root, radius, angle", [
    (6, 0.1, 60), (6, 1, 0), (9.5, 2, 60), (2, 0.02, 90), (7, 0.5, 140), (6, 2, 30),
    (9.8, 0.01, 45)])
def test_notched_bars_have_their_volume(run, root, radius, angle):
    """Expected: the notch's volume of revolution, by cylindrical shells."""
    result = run(PRM / "notched_bar.prm", *LEAN, "--set", "Time/End time=1", "--set", "Time/Step=1",
                 *(word for name, value in [("Root diameter", root), ("Root radius", radius),
                                            ("Notch angle", angle)]
                   for word in ("--set", f"Geometry/Notched bar/{name}={value}")))
    r = np.linspace(root / 2, 5, 200001)
    depth, half = r - root / 2, np.radians(angle / 2)
    tangent = radius * (1 - np.sin(half))
    opening = np.where(depth < tangent, np.sqrt(np.maximum(depth * (2 * radius - depth), 0)),
                       radius * np.cos(half) + (depth - tangent) * np.tan(half))
    notch = np.mean(4 * np.pi * r * opening) * depth[-1]
    assert 1000 * np.pi - result["hydrogen_content"][0] / 0.5 == approx(notch, rel=2e-3)


def test_compact_tension(run):
    """Expected: more than Griffith's K, as the slit is bare; the bounds of coverage; and the
    reference's K at the first peak of the force."""
    reference = {0: 89.0, 0.5: 42.4, 2: 34.0}
    case = ROOT / "benchmarks/compact_tension/case.prm"
    peaks = {hydrogen: run(case, *defines(C0=hydrogen), *LEAN).summary["peak_stress_intensity"]
             for hydrogen in reference}
    assert peaks[0] > sqrt(194.4 * 30 / 0.91)
    assert_weakened_by_coverage(peaks)
    assert peaks == approx(reference, rel=CLAIMED)


def test_strip_fails_under_constant_load(run):
    """Expected: the reference's 73 h at a net stress of 600 MPa, here on cells twice as large. As
    diffusion is the only clock, four times the diffusivity takes a quarter of the time."""
    case = [STRIP, "--set", f"{CELLS}=2", *LEAN]
    summary = run(*case).summary
    assert summary["status"] == "broke"
    assert summary["crack_start_time"] / 3600 == approx(73, rel=0.1)
    faster = run(*case, "--set", "Hydrogen/Diffusivity=1.48e-5").summary
    assert 4 * faster["crack_start_time"] == approx(summary["crack_start_time"], rel=0.01)


@pytest.mark.parametrize("stress, hours, error", [
    (600, 73, 0.02), pytest.param(660, 54.5, 0.03, marks=pytest.mark.long),
    pytest.param(520, 134, 0.04, marks=pytest.mark.long)])
def test_strip_cracks_on_time(run, stress, hours, error):
    """Expected: the time at which the reference's crack first runs."""
    result = run(STRIP, *defines(net_stress=stress), *LEAN, "--set", "Time/Stop at=crack start")
    assert result.summary["crack_start_time"] / 3600 == approx(hours, rel=error)


def test_strip_holds_a_low_load_with_growing_steps(run):
    """Expected: Tada's K is 21.5 MPa sqrt(m), below the 25.7 that full coverage leaves of K0."""
    result = run(STRIP, "--set", f"{CELLS}=2", "--define", "net_stress=250",
                 *LEAN)
    assert result.summary["status"] == "finished"
    assert result.summary["crack_start_time"] is None
    assert np.diff(result["time"]).max() > 7 * 24 * 3600


def test_pits_join(run):
    """Expected: the order of the cracks in the paper and in Mandal, Nguyen and Wu (2021)."""
    result = run(PRM / "defects.prm", "--set", f"{CELLS}=1", *LEAN,
                 "--set",
                 "Output/Probe points=" + "; ".join(f"({x / 4}, 23)" for x in range(108, 124)))
    assert result.summary["status"] == "broke"
    between = np.max([result[f"probe{n}_phase_field"] for n in range(1, 17)], axis=0)
    joined = np.argmax(between > 0.85)
    assert between[0] < 0.01 < 0.85 < between[joined]
    # The plate still carries load then: the second crack comes later.
    assert result["force"][joined] > 0.4 * result.peak


def test_hydrogen_gathers_at_mid_thickness(run):
    """Expected: more where the state is nearer to plane strain. The 3% is a margin, not a value."""
    result = run(PRM / "plate_3d.prm", "--define", "l=0.1", "--set", f"{CELLS}=1", *TO_PEAK,
                 "--set", "Output/Probe points=(0.55, 0.5, 0.2); (0.55, 0.5, 0.03)", ranks=2)
    assert result["probe1_concentration"][-1] > 1.03 * result["probe2_concentration"][-1]
    assert result["probe1_phase_field"][-1] > result["probe2_phase_field"][-1]
