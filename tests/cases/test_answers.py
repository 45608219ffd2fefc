"""Each kind of job says its own answer, in its last lines and in summary.json."""

from math import log, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, E, ELASTIC, PLATE, RT, SHEET, STEEL

ROD = {**STEEL, "Dimension": "plane stress", "Material/Poisson ratio": 0, "Fracture/Model": "AT1",
       "Material/Toughness": 20, "Fracture/Strength": 1000, "Geometry/Box/Width": 0.2,
       "Geometry/Box/Height": 2, "Loading/Displacement": "bottom y: 0; (0, 0) x: 0"}
MEMBRANE = {**SHEET, "Output/Flux boundaries": "left; right", "Time/End time": 400}


def last_lines(result):
    lines = result.output.splitlines()
    answer = result.summary["answer"].splitlines()
    assert lines[-1 - len(answer):-1] == answer
    return " ".join(answer)


@pytest.mark.parametrize("load, name", [({"Loading/Pressure": "top: -1500 * t"}, "pressure"),
                                        ({"Loading/Traction": "top y: 1500 * t"}, "traction")])
def test_failure_has_its_load(run, load, name):
    """Expected: the strength."""
    result = run({**ROD, **load})
    assert abs(result.summary[f"failure_{name}"]) == approx(1000, rel=0.003)
    assert abs(result[name]) == approx(1500 * result["time"])
    assert f"a {name} of {result.summary[f'failure_{name}']:.4g} MPa" in last_lines(result)
    assert "peak" not in last_lines(result)


def test_a_step_load_names_the_step_that_broke_it_and_the_last_that_held(run):
    result = run({**ROD, "Geometry/Thickness": 5, "Time/End time": 10,
                  "Loading/Force": "top y: 300 * (floor(t) + 1)"}, ranks=2)
    assert (result.summary["failure_force"], result.peak) == approx((1200, 900))
    assert "a force of 1200 N" in last_lines(result)
    assert result.summary["last_held_force"] == approx(900)
    assert "The last step without a crack was at a force of 900 N" in last_lines(result)


def test_a_steady_gas_hides_no_step(run):
    result = run({**ROD, "Time/End time": 10, "Loading/Force": "top y: 60 * (floor(t) + 1)",
                  "Hydrogen/Gas pressure": "left: 1e-6", "Hydrogen/Solubility": 1e-6,
                  "Hydrogen/Diffusivity": 1})
    assert result.summary["last_held_force"] == approx(180)


def test_a_load_that_breaks_it_at_once_is_named(run):
    result = run({**ROD, "Loading/Force": "top y: 250"})
    assert (result.summary["failure_time"], result.summary["failure_force"]) == approx((0, 250))


def test_a_gross_overload_needs_no_fine_mesh(run):
    """Expected: failure at once. The notch multiplies a net stress of 2/3 of the strength."""
    result = run({**STEEL, "Dimension": "axisymmetric", "Geometry/Model": "notched bar",
                  "Fracture/Model": "AT1", "Material/Toughness": 20, "Fracture/Strength": 2400,
                  "Loading/Displacement": "bottom y: 0", "Loading/Force": "top y: 1600 * 9 * pi"})
    assert result.summary["failure_time"] == 0
    assert result.summary["peak_memory_mb"] < 1000


def test_a_rising_force_is_no_peak(run):
    result = run({**PLATE, "Time/End time": 2e6})
    assert result.summary["peak_kind"] == "still rising"
    assert "still rising" in last_lines(result) and "peak force" not in last_lines(result)


def test_what_cannot_fail_does_not_hold(run):
    case = {**ELASTIC, "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: 1e-3"}
    assert "held" not in last_lines(run(case))
    assert "held" in last_lines(run({**ROD, "Loading/Force": "top y: 100"}))


def test_permeation_gives_the_time_lag(run):
    """Expected: Daynes' L^2 / 6 D and the flux D C / L, whenever the charging starts and ends."""
    case = {**MEMBRANE,
            "Hydrogen/Boundary concentration": "left: t > 50 && t < 200 ? 2 : 0; right: 0"}
    first = run({**case, "Time/End time": 70})
    assert first.summary["time_lag"] is None and "not settled" in last_lines(first)
    result = run(case, "--resume", output=first.directory, ranks=2)
    expected = {"time_lag": 100 / 6, "effective_diffusivity": 0.01, "steady_flux": 0.02,
                "time_to_63_percent": 17.04}
    assert {key: result.summary[key] for key in expected} == approx(expected, rel=0.015)
    assert "time lag is" in last_lines(result) and "held" not in last_lines(result)


def test_traps_lengthen_the_time_lag(run):
    """Expected: McNabb and Foster's lag, for traps that stay nearly empty."""
    energy = RT * log(108300 * 3 / 1000) / 1e6
    result = run({**MEMBRANE, "Hydrogen/Traps": f"weak: 1000, {energy}", "Time/End time": 2000,
                  "Hydrogen/Boundary concentration": "left: 1e-3; right: 0"})
    assert result.summary["effective_diffusivity"] == approx(0.01 / 4, rel=0.015)


def test_a_bake_gives_its_times(run):
    """Expected: the first term of Fourier's series for a sheet, and Crank's half time."""
    result = run({**MEMBRANE, "Hydrogen/Initial concentration": 2, "Time/End time": 100,
                  "Hydrogen/Boundary concentration": "left: 0; right: 0"})
    assert result.summary["time_to_lose_half"] == approx(4.919, rel=0.02)
    assert result.summary["time_to_lose_90_percent"] == approx(
        100 * log(80 / pi**2) / pi**2, rel=0.02)
    assert "flux" not in last_lines(result) and "90% after" in last_lines(result)


def test_desorption_gives_its_peaks(run):
    """Expected: Kissinger's condition, as the sheet is too thin to catch its hydrogen again."""
    result = run({**SHEET, "Temperature": "250 + t", "Time/End time": 450,
                  "Hydrogen/Diffusivity": 1e3, "Hydrogen/Boundary concentration": "all: 0",
                  "Hydrogen/Kinetic traps": "a: 1, 60, 1e8, 0; b: 0.5, 100, 1e8, 0",
                  "Hydrogen/Initial trap occupancy": "a: 1; b: 1"})
    heat = np.linspace(250, 700, 45001)
    for number, energy in enumerate([60e3 / 8.31446, 100e3 / 8.31446], 1):
        peak = heat[np.argmin(abs(np.log(energy / heat**2 / 1e8) + energy / heat))]
        assert result.summary[f"desorption_peak_{number}"] == approx(peak, abs=1)
    assert result.summary["desorption_peak_3"] is None
    assert "Desorption peaks at" in last_lines(result)


def test_a_crack_under_a_bolt_arrests_at_the_toughness_in_hydrogen(run):
    """Expected: Griffith's K, for the toughness that the hydrogen leaves in the end."""
    result = run({**STEEL, "Geometry/Model": "compact tension", "Geometry/Crack tip": "sharp",
                  "Material/Toughness": 60, "Material/Length scale": 0.4, CELLS: 3,
                  "Hydrogen/Diffusivity": 1, "Hydrogen/Partial molar volume": 0,
                  "Hydrogen/Boundary concentration": "all: 1", "Time/End time": 1e4,
                  "Hydrogen/Embrittlement": "expression",
                  "Hydrogen/Toughness factor": "1 - 0.6 * C", "Fracture/Irreversibility": "bound",
                  "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0; "
                                          f"upper pin y: {36000 / E}"})
    arrest = result.summary["arrest_stress_intensity"]
    assert result["stress_intensity"][0] > 1.1 * arrest
    assert arrest == approx(60 * sqrt(0.4), rel=0.07)
    assert f"arrested at K = {arrest:.4g}" in last_lines(result)
    assert "peak" not in last_lines(result)
