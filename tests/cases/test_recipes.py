"""The answers that doc/recipes.md quotes.

Each test first checks the answer against theory or a published value. Where that leaves room, it
then compares with the quoted figure. That is the program's own result, so it verifies nothing: it
only says when the page needs to be rewritten.
"""

from math import exp, inf, log, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import ROOT, read_rows, toughness_share


def recipe(run, name):
    return run(ROOT / f"prm/{name}.prm", "--set", "Output/Fields=false")


def test_permeation(run):
    """Expected: the flux D C / L, and McNabb and Foster's time lag for traps that partly fill."""
    summary = recipe(run, "permeation").summary
    gain = exp(30e6 / (8314.46 * 296.15)) / 108300
    alpha, beta = 20 * gain, 0.05 * gain
    lag = (1 / 6 + alpha * (1 / (2 * beta) + 1 / beta**2 - (1 + beta) * log(1 + beta) / beta**3))
    assert summary["steady_flux"] == approx(7e-3 * 0.05, rel=1e-3)
    assert summary["time_lag"] == approx(lag / 7e-3, rel=0.005)
    assert summary["effective_diffusivity"] == approx(7e-3 / (6 * lag), rel=0.005)


@pytest.mark.long
def test_slow_strain_rate(run):
    """Expected: in air, the strength and the reduction of area that Kim and others (2021) measured.
    In hydrogen their bar kept its strength to 3%, and lost ductility."""
    air, charged = read_rows(recipe(run, "slow_strain_rate").directory / "study.csv")
    assert float(air["net_strength"]) == approx(1251, rel=0.02)
    assert float(air["area_reduction"]) == approx(0.454, abs=0.03)
    assert float(charged["net_strength"]) == approx(float(air["net_strength"]), rel=0.03)
    assert float(charged["area_reduction_ratio"]) < 0.95


@pytest.mark.long
def test_step_load(run):
    """Expected: Tada's K for pure bending, at a toughness between those of full coverage and of the
    unstressed crack faces."""
    summary = recipe(run, "step_load").summary
    force, intensity = -summary["crack_start_force"], summary["crack_start_stress_intensity"]
    stress = 6 * force * (50 - 20) / 4 / 10**3
    shape = np.polyval([14.0, -13.08, 7.33, -1.40, 1.122], 0.5)
    assert intensity == approx(stress * sqrt(pi * 0.005) * shape, rel=0.01)
    assert toughness_share(inf) < intensity / 60 < toughness_share(0.5)
    assert (force, -summary["last_held_force"]) == approx((3500, 3150))


@pytest.mark.long
def test_arrest(run):
    """Expected: a toughness between those of full coverage and of the unstressed crack faces."""
    summary = recipe(run, "arrest").summary
    assert toughness_share(inf) < summary["arrest_stress_intensity"] / 80 < toughness_share(1)
    # The manual quotes these from a run.
    assert summary["arrest_stress_intensity"] == approx(33.51, rel=0.01)
    assert summary["final_crack_length"] == approx(30.08, rel=0.01)


@pytest.mark.long
def test_fatigue_crack_growth(run):
    """Expected: the exponent of about 4 that Cui et al. (2024) find with this model and steel."""
    summary = recipe(run, "fatigue_growth").summary
    exponent = summary["paris_exponent"]
    assert exponent == approx(4, rel=0.1)
    assert exponent == approx(4.118, rel=0.01)
    # The coefficient is the rate at 1 MPa sqrt(m), far from the data, so it magnifies any change.
    assert summary["paris_coefficient"] * 24**exponent == approx(1.268e-10 * 24**4.118, rel=0.01)


@pytest.mark.long
def test_flawed_pipe(run):
    """Expected: the handbook's K is near the least toughness of the law, which this much hydrogen
    nearly reaches. A flaw of only 15 l starts early."""
    summary = recipe(run, "flawed_pipe").summary
    assert summary["failure_stress_intensity"] == approx(150 * sqrt(0.12), rel=0.1)
    assert summary["failure_pressure"] == approx(14.2, rel=0.01)


@pytest.mark.long
def test_critical_flaw(run):
    """Expected: the handbook's K of the critical flaw is near the toughness."""
    result = recipe(run, "critical_flaw")
    nearest = min(read_rows(result.directory / "critical_flaw.csv"),
                  key=lambda row: abs(float(row["failure_load"]) - 10))
    assert float(nearest["kr"]) == approx(1, rel=0.07)
    assert result.summary["result"] == approx(4.33, rel=0.015)
    assert result.summary["assessed_size"] == approx(3.72, rel=0.01)


def test_seam_weld(run):
    """Expected: a life that the hydrogen and the weld's stress each shorten."""
    case = ROOT / "prm/seam_weld.prm"
    summary = run(case).summary
    for milder in (("--set", "Hydrogen/Gas fraction=0.01"), ("--define", "weld_stress=0")):
        assert run(case, *milder).summary["failure_time"] > summary["failure_time"]
    assert summary["cycles_to_failure"] == approx(9856, rel=0.005)
    assert summary["failure_mode"] == "fracture"
