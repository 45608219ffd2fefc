"""The errors against experiments that the README and doc/validation.md state.

Each series is run with the values that the page gives for a fit to one half of its tests, and is
scored on the other half. The fits themselves are left to `benchmarks/reproduce validation`.
"""

import numpy as np
import pytest
from pytest import approx

from harness import ROOT, defines

BENCHMARKS = ROOT / "benchmarks"
FITS = BENCHMARKS / "validation"
ONE_RUN = ["--set", "Study/Type=none", "--set", "Output/Fields=false"]


def read_tests(file):
    return np.loadtxt(file, delimiter=",", skiprows=1, usecols=(0, 1))


def held_out(file, odd_fit, even_fit):
    """Each test, with the fit to the half that it is not in. The first row is odd."""
    return [(*test, (even_fit, odd_fit)[row % 2]) for row, test in enumerate(read_tests(file))]


def root_mean_square(errors):
    return np.sqrt(np.mean(np.square(errors)))


def test_wangs_bars(run):
    """Expected: the strengths of Wang, Akiyama and Tsuzaki (2005), with an error of 10.6%."""
    errors = [run(FITS / "bars_power.prm", *defines(C0=hydrogen, **fit), *ONE_RUN)
              .summary["net_strength"] / strength - 1
              for hydrogen, strength, fit in held_out(BENCHMARKS / "notched_bar/tests.csv",
                                                      {"dg": 32.2, "m": 1.21},
                                                      {"dg": 33.0, "m": 1.09})]
    assert root_mean_square(errors) == approx(0.106, abs=0.005)


def test_the_papers_values_overestimate_the_bars(run):
    """Expected: 1.45 times the strength of the first of those bars, and 4.4 times the last's."""
    factors = [run(FITS / "bars_paper.prm", *defines(C0=hydrogen), *ONE_RUN)
               .summary["net_strength"] / strength
               for hydrogen, strength in read_tests(BENCHMARKS / "notched_bar/tests.csv")[[0, -1]]]
    assert factors == approx([1.45, 4.4], rel=0.02)


@pytest.mark.long
def test_thomass_thresholds(run):
    """Expected: the thresholds of Thomas et al. (2003), with an error of 39%, and at worst 84% too
    high."""
    law = "Hydrogen/Exponential law"
    errors = [run(FITS / "thresholds_exponential.prm", *defines(C0=hydrogen), *ONE_RUN,
                  "--set", f"{law}/Least share={least}", "--set", f"{law}/Rate={rate}")
              .summary["peak_stress_intensity"] / threshold - 1
              for hydrogen, threshold, (least, rate) in held_out(FITS / "thresholds.csv",
                                                                 (0.020, 1.9), (0.012, 4.2))]
    assert root_mean_square(errors) == approx(0.39, abs=0.02)
    assert max(errors) == approx(0.84, abs=0.05)


@pytest.mark.long
def test_oldens_strips(run):
    """Expected: the stresses of Olden et al. (2009) at their times, with an error of 2.7%. They are
    interpolated between those stresses of strips_sweep.prm that lie next to the tests' times."""
    tests = read_tests(BENCHMARKS / "strip/tests.csv")
    errors = []
    for fit, others, stresses in (
            ({"Gc": 75.0, "D": 1.5e-5}, tests[1::2], [646, 620, 580, 561, 550]),
            ({"Gc": 67.9, "D": 1.0e-5}, tests[::2], [700, 660, 601, 580, 540, 530])):
        hours = [run(FITS / "strips.prm", *defines(net_stress=stress, **fit), *ONE_RUN)["time"][-1]
                 / 3600 for stress in stresses]
        predicted = np.interp(np.log(others[:, 1]), np.log(hours), stresses, np.nan, np.nan)
        errors.extend(predicted / others[:, 0] - 1)
    assert root_mean_square(errors) == approx(0.027, abs=0.004)


@pytest.mark.long
def test_sa723_in_hydrogen(run):
    """Expected: at 10 MPa sqrt(m), R = 0.1, 1 Hz and 55 MPa, the model of Cui et al. (2024) gives
    22.7 nm a cycle, and Sandia's tests 17.5. The share of all 314 tests that are within a factor of
    two takes `benchmarks/reproduce fatigue_sa723`."""
    rate = run(BENCHMARKS / "fatigue_sa723/sa723.prm", *ONE_RUN).summary["growth_per_cycle"]
    assert rate == approx(22.7e-6, rel=0.1)
    assert 0.5 < rate / 17.5e-6 < 2
