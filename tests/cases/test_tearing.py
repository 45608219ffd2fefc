"""Plastic flow with cracks and with hydrogen."""

from math import exp, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, E, NU, ROOT, RT, STEEL
from steels import TEARING, YIELD, bar

GC = 90
K0 = sqrt(E * GC / (1 - NU ** 2) / 1000)
LAYER = {**STEEL, "Geometry/Model": "boundary layer", "Geometry/Crack tip": "sharp",
         "Material/Fracture energy": GC, "Loading/Stress intensity": f"{K0} * t",
         "Time/End time": 4, "Output/Postprocessors": "J integral"}
SEALED = {"Hydrogen/Diffusivity": 1, "Hydrogen/Partial molar volume": 0}


def resistance(run, ratio, growth=1.0, **values):
    """K / K0 after a growth of so many length scales, for a ratio of strength to yield strength."""
    length = 27 / 256 * E * GC / (ratio * YIELD) ** 2
    result = run({**LAYER, "Material/Model": "plastic", "Material/Yield strength": YIELD,
                  "Material/Hardening exponent": 0.1, "Material/Length scale": length,
                  "Time/Stop at growth": growth * length, **values})
    return np.interp(growth * length, result["crack_length"], result["time"]), result


def test_the_ductile_plate_tears(run):
    """Expected: the work of the force is stored or dissipated. The peak of 3492 N/mm near an
    opening of 0.089 mm is that of benchmarks/README.md#the-reference-solver for TEARING, on cells
    of l / 8. Two ranks and a restart in the middle of the growth agree."""
    one = run(TEARING)
    energy = one["elastic_energy"] + one["plastic_work"] + one["fracture_energy"]
    assert energy[-1] - energy[0] == approx(np.trapz(one["force"], one["displacement"]), rel=0.005)
    assert one.peak == approx(3492, rel=0.005)
    assert one.summary["displacement_at_peak"] == approx(0.089, rel=0.05)
    assert not one.summary["warnings"]
    first = run({**TEARING, "Time/End time": 0.085, "Time/Longest step": 0.005}, ranks=2)
    resumed = run(TEARING, "--resume", output=first.directory, ranks=2)
    for column in ("force", "plastic_work", "crack_area"):
        assert resumed[column][-1] == approx(one[column][-1], rel=0.003)


@pytest.mark.parametrize("model, split, form, share", [
    ("AT2", "none", "full", 0.1), ("AT1", "volumetric deviatoric", "full", 1),
    ("AT2", "spectral", "hybrid", 0)])
def test_damage_of_a_uniform_bar(run, model, split, form, share):
    """Expected: the yield condition with g_p, and the phase field's own equation, driven by the
    elastic energy and the share of the plastic work."""
    result = run({**bar("0.008 * t"), "Fracture/Model": model, "Fracture/Split": split,
                  "Fracture/Form": form, "Fracture/Plastic work share": share,
                  "Material/Poisson ratio": 0, "Material/Length scale": 20,
                  "Material/Fracture energy": 200 if model == "AT1" else 300})
    phi, plastic, stress = (result[name][-1]
                            for name in ("phase_field_max", "plastic_strain_max", "force"))
    g = (1 - phi) ** 2
    drive = stress ** 2 / (2 * E * g * g) + share * YIELD * plastic
    assert phi > 0.1
    assert stress == approx((share * g + 1 - share) * YIELD, rel=2e-3)
    assert 2 * (1 - phi) * drive == approx(3 / 8 * 10 if model == "AT1" else 15 * phi, rel=5e-3)


@pytest.mark.parametrize("dimension", ["plane strain", "plane stress"])
def test_the_boundary_layer_has_its_k_and_t(run, dimension):
    """Expected: J = K^2 / E', and Williams' hydrostatic stress ahead of the tip."""
    result = run({**LAYER, "Dimension": dimension, "Fracture/Model": "none", "Time/End time": 1,
                  "Time/Step": 1, "Geometry/Crack tip": "slit", "Loading/T stress": -30,
                  "Loading/Stress intensity": "50 * t", "Output/Probe points": "(200, 0)"})
    held = NU if dimension == "plane strain" else 0
    assert result["stress_intensity"][-1] == 50
    assert result["j_integral"][-1] == approx(2.5e6 * (1 - held ** 2) / E, rel=0.005)
    assert result["probe1_hydrostatic_stress"][-1] == approx(
        (1 + held) / 3 * (2 * 50 / sqrt(2 * np.pi * 0.2) - 30), rel=0.01)


@pytest.mark.long
def test_resistance_rises_with_the_strength_and_falls_with_hydrogen(run):
    """Expected: Griffith's K0 all along without plasticity; J = K^2 / E' far from the tip; and
    Tvergaard and Hutchinson's trend. Hydrogen that halves Gc acts as a lower strength does."""
    elastic = run({**LAYER, "Material/Length scale": 0.1, "Time/Stop at growth": 1})
    start = elastic.summary["crack_start_stress_intensity"]
    assert start == approx(K0, rel=0.05)
    assert elastic.summary["final_stress_intensity"] == approx(start, rel=0.03)
    low, _ = resistance(run, 2)
    high, result = resistance(run, 3)
    assert 1.02 < low < 0.85 * high
    assert result["j_integral"] == approx(GC * result["time"] ** 2, rel=0.02)
    charged, _ = resistance(run, 2 * sqrt(2), **{
        **SEALED, "Hydrogen/Initial concentration": 1, "Hydrogen/Embrittlement": "exponential",
        "Hydrogen/Exponential law/Least share": 0.25, "Hydrogen/Exponential law/Rate": np.log(3),
        "Hydrogen/Exponential law/Exponent": 0.8})
    assert charged == approx(low / sqrt(2), rel=0.02)
    finer, _ = resistance(run, 3, growth=0.3, **{CELLS: 8})
    length = 27 / 256 * E * GC / (3 * YIELD) ** 2
    assert finer == approx(np.interp(0.3 * length, result["crack_length"], result["time"]),
                           rel=0.03)


def test_a_flat_resistance_curve_keeps_its_wake(run):
    """Expected: while the curve rises, however slowly, the crack grows without a jump."""
    _, result = resistance(run, 2, growth=4)
    assert np.diff(result["crack_length"]).max() < 0.1 * result["crack_length"][-1]


def test_the_standards_j_is_the_domain_integral(run):
    """Expected: the two agree until the crack grows, and J_Q lies on the offset line. The flow
    stress is 570 (1 + E p / 570)^0.1, whose tensile strength is at p = 0.1 - 570 / E."""
    options = ["--define", "p=0", "--define", "Gc=30", "--set", "Output/Fields=false",
               "--set", "Output/Postprocessors=J integral", "--set", "Material/Length scale=0.3",
               "--set"]
    case = ROOT / "prm/resistance_curve.prm"
    first = run(case, *options, "Time/Stop at growth=0.1", ranks=2)
    result = run(case, *options, "Time/Stop at growth=0.4", "--resume", output=first.directory)
    before = (result["time"] < result.summary["crack_start_time"]) & (result["time"] > 0)
    j = result["j_e1820"]
    assert j[before] == approx(result["j_integral"][before], rel=0.03)
    assert j[before][-1] > 1.03 * result["stress_intensity"][before][-1] ** 2 * 910 / 190480
    ratio = 190480 / 570
    strength = 570 * ((1 + 0.002 * ratio) ** 0.1 + (0.1 * ratio) ** 0.1 * exp(1 / ratio - 0.1)) / 2
    assert result.summary["effective_yield_strength"] == approx(strength, rel=1e-4)
    j_q = result.summary["j_q"]
    assert np.interp(0.2 + j_q / (2 * strength), result["crack_extension"], j) == approx(j_q,
                                                                                         rel=1e-3)


@pytest.mark.parametrize("strains, error", [("small", 0.03), ("finite", 0.05)])
def test_the_standards_j_holds_in_general_yield(run, strains, error):
    """Expected: the domain integral, while most of J comes from the plastic area. The standard
    leaves out that the ligament thins, here by a hundredth."""
    result = run(ROOT / "prm/resistance_curve.prm", "--define", "p=0", "--set",
                 "Fracture/Model=none", "--set", "Output/Postprocessors=J integral", "--set",
                 "Time/End time=2e4", "--set", "Output/Fields=false", "--set",
                 f"Material/Strains={strains}")
    assert result["j_e1820"] == approx(result["j_integral"], rel=error)
    assert result["j_e1820"][-1] > 2 * result["stress_intensity"][-1] ** 2 * 910 / 190480


def test_unloading_a_cracked_part_is_no_failure(run):
    """Expected: the force passes through zero while the ligament holds."""
    result = run({**TEARING, "Fracture/Split": "volumetric deviatoric", CELLS: 2,
                  "Loading/Displacement": "bottom y: 0; (10, 0) x: 0",
                  "Loading/Traction": "top y: 100 * min(t, 2 - t)", "Time/End time": 2})
    assert result["displacement"][-1] > 1e-3 * result["displacement"].max()
    assert result.summary["status"] == "finished"
    result = run({**TEARING, CELLS: 2, "Time/End time": 0.14, "Time/Step": 0.0007,
                  "Loading/Displacement": "bottom y: 0; (10, 0) x: 0; top y: min(t, 0.14 - t)"})
    assert np.abs(result["force"][100:]).min() < 0.01 * result.peak
    assert result["force"][-1] < 0 and result.summary["status"] == "finished"


def test_a_ductile_part_breaks_in_two(run):
    """Expected: it separates, having spent at least Gc on its ligament."""
    result = run({**TEARING, "Material/Length scale": 1, "Material/Fracture energy": 40, CELLS: 2,
                  "Time/End time": 3})
    assert (result.summary["status"], result.summary["failure_mode"]) == ("broke", "fracture")
    assert result["fracture_energy"][-1] - result["fracture_energy"][0] > 0.9 * 40 * 5


def test_kroms_sealed_bar(run):
    """Expected: the lattice's shares in the bar of Krom, Koers and Bakker (1999)."""
    times = [YIELD / E + plastic for plastic in (0.02, 0.05, 0.1)]
    result = run({**bar("t"), **SEALED, "Hydrogen/Initial concentration": 2.08e21 / 4.70e24,
                  "Hydrogen/Traps": "cells: Kumnick and Johnson, 60", "Time/End time": times[-1],
                  "Output/Fields": "true", "Output/Field times": "; ".join(map(str, times))})
    share = result["concentration_max"] / result["hydrogen_content"]
    assert np.interp([0, *times], result["time"], share) == approx([0.711, 0.497, 0.0533, 0.0034],
                                                                   rel=0.02)


def test_traps_that_grow_keep_the_hydrogen(run):
    """Expected: a sealed body keeps it, through mesh changes and a restart on other ranks."""
    case = {**TEARING, "Fracture/Model": "none", "Fracture/Boundary phase field": "",
            "Hydrogen/Diffusivity": 100, "Hydrogen/Initial concentration": 0.1,
            "Hydrogen/Stress smoothing": 0.05, "Time/End time": 0.06,
            "Hydrogen/Traps": "cells: Kumnick and Johnson, 60; lines: dislocations, 35",
            "Hydrogen/Kinetic traps": "slow: 5 * plastic_strain, 40, 1e8, 10"}
    first = run({**case, "Time/End time": 0.04}, ranks=2)
    result = run(case, "--resume", output=first.directory)
    content = result["hydrogen_content"]
    assert content == approx(content[0], rel=1e-6)
    assert result["trapped_hydrogen"][-1] > 2 * result["trapped_hydrogen"][0]
    assert len(set(result["cells"])) > 3


def test_hydrogen_softens_and_dislocations_trap_it(run):
    """Expected: the formula's yield strength at the concentration that the traps leave, and
    Oriani's equilibrium with sqrt(2) rho / a sites."""
    result = run({**bar("0.05 * t"), **SEALED, "Hydrogen/Initial concentration": 1,
                  "Hydrogen/Traps": "lines: dislocations, 30",
                  "Material/Hardening": "linear", "Material/Hardening modulus": 3000,
                  "Material/Yield strength": "500 - 100 * sqrt(C)"})
    lattice, plastic = result["concentration_max"][-1], result["plastic_strain_max"][-1]
    assert result["force"][-1] == approx(500 - 100 * sqrt(lattice) + 3000 * plastic, rel=1e-3)
    sites = sqrt(2) * (1e10 + 2e16 * plastic) / 2.867e-10 / 4.70e24
    gain = exp(30e6 / RT) * lattice / 108300
    assert 1 - lattice == approx(sites * gain / (1 + gain), rel=1e-3)
