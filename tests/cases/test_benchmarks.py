"""The paper's cases. References come from an independent program; see benchmarks/README.md."""

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, ROOT

PRM = ROOT / "prm"
STRIP = ROOT / "benchmarks/strip/case.prm"
LEAN = ["--set", "Output/Field interval=0"]
TO_PEAK = [*LEAN, "--set", "Time/Stop at=peak"]


@pytest.mark.parametrize("length, hydrogen, peak", [
    (0.05, 0, 566), (0.05, 0.1, 418), (0.05, 0.5, 287), (0.05, 1, 248), (0.015, 0, 689),
    (0.0075, 0, 721), (0.0075, 0.1, 475), (0.0075, 0.5, 338), (0.0075, 1, 299)])
def test_plate(run, length, hydrogen, peak):
    """Expected: the reference solver's peaks, with under 1/20 of the paper's 520,000 unknowns."""
    result = run(PRM / "plate.prm", "--define", f"l={length}", "--define", f"C0={hydrogen}",
                 *TO_PEAK)
    assert result.peak == approx(peak, rel=0.02)
    assert result.summary["dofs_at_peak"] < 520000 / 20


def test_shear(run):
    """Expected: the forces of Tao Jin's L-BFGS solver; see benchmarks/shear/README.md."""
    result = run(ROOT / "benchmarks/shear/shear.prm", *LEAN)
    reference = np.loadtxt(ROOT / "benchmarks/shear/reference.csv", delimiter=",", skiprows=1)
    assert result["force"][1:] == approx(reference[:, 1], rel=0.04)
    fields = result.last_fields()
    crack = fields.points[fields.fields["phase_field"] > 0.95]
    assert crack[crack[:, 1] < 0.05][:, 0].min() > 0.75


@pytest.mark.parametrize("hydrogen, strength", [(0, 3778), (0.5, 1799)])
def test_notched_bar(run, hydrogen, strength):
    """Expected: the reference solver's net strengths."""
    result = run(PRM / "notched_bar.prm", "--define", f"C0={hydrogen}", *LEAN)
    assert result.summary["net_strength"] == approx(strength, rel=0.03)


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


@pytest.mark.parametrize("hydrogen, intensity", [(0, 89.0), (2, 34.0)])
def test_compact_tension(run, hydrogen, intensity):
    """Expected: the reference solver's K at the first peak of the force."""
    result = run(ROOT / "benchmarks/compact_tension/case.prm", "--define", f"C0={hydrogen}", *LEAN)
    assert result.summary["peak_stress_intensity"] == approx(intensity, rel=0.03)


def test_strip_fails_under_constant_load(run):
    """Expected: the reference solver's 73 h at a net stress of 600 MPa."""
    result = run(STRIP, "--set", f"{CELLS}=2", *LEAN)
    assert result.summary["status"] == "broke"
    assert result.summary["crack_start_time"] / 3600 == approx(73, rel=0.15)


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
