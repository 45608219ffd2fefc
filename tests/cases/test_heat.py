"""Heat conduction, and hydrogen at a temperature that varies in space."""

from math import erf, erfc, exp, log, pi, sin, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, CELLS, E, ELASTIC, GC, ROOT

R = 8314.46e-6  # kJ / (mol K)
BAR = {**ELASTIC, "Geometry/Box/Width": 100, "Geometry/Box/Height": 10}
CONDUCTOR = {**BAR, "Heat/Conductivity": "35 W/(m K)", "Heat/Capacity": "3171600 J/(m^3 K)"}
KAPPA = 35 / 3.1716
NAFEMS = {
    **CONDUCTOR,
    "Temperature": "0 degC",
    "Heat/Boundary temperature": "left: 0 degC; right: 273.15 + 100 * sin(pi * t / 40)",
    "Time/End time": 32,
    "Output/Probe points": "(80, 5)",
}
GRADIENT = {
    **BAR,
    "Temperature": "300 + 3 * x",
    "Hydrogen/Diffusivity": 10,
    "Hydrogen/Initial concentration": 1,
    "Time/End time": 2e4,
    "Output/Probe points": "(10, 5); (90, 5)",
}


@pytest.mark.parametrize("ranks, more", [(1, {}), (2, {"Solver/Polynomial degree": 1}),
                                         (2, {"Dimension": "3d", "Geometry/Box/Thickness": 10,
                                              "Output/Probe points": "(80, 5, 5)"})])
def test_nafems_t3(run, ranks, more):
    """Expected: NAFEMS T3, 36.60 degC."""
    result = run({**NAFEMS, **more}, ranks=ranks)
    assert result["probe1_temperature"][-1] - 273.15 == approx(36.60, rel=0.005)


def test_nafems_t3_across_a_restart(run):
    """Expected: NAFEMS T3, and the Fourier series of its profile at 16 s, before the restart."""
    first = run({**NAFEMS, "Time/End time": 16, "Output/Fields": "true"}, ranks=2)
    assert first["cells"][-1] > first["cells"][0]
    omega, n = pi / 40, np.arange(1, 400)
    rates = KAPPA * (n * pi / 100) ** 2
    lag = (rates * (np.cos(16 * omega) - np.exp(-16 * rates)) + omega * sin(16 * omega))
    series = 200 * omega * (-1.0) ** n / (n * pi) * lag / (rates ** 2 + omega ** 2)
    fields = first.last_fields()
    x = fields.points[..., 0].reshape(-1, 1)
    exact = x[:, 0] * sin(16 * omega) + np.sin(x * n * pi / 100) @ series
    assert fields.field("temperature").ravel() - 273.15 == approx(exact, abs=0.25)
    result = run(NAFEMS, "--resume", output=first.directory)
    assert result["probe1_temperature"][-1] - 273.15 == approx(36.60, abs=0.1)


@pytest.mark.parametrize("end_time", [4, 4e5])
def test_quench_is_found_whatever_the_end_time(run, end_time):
    """Expected: the half-space with convection (Carslaw and Jaeger, section 2.7)."""
    result = run({**CONDUCTOR, "Temperature": 1100, "Time/End time": end_time,
                  "Heat/Boundary convection": "left: 5000 W/(m^2 K), 300",
                  "Output/Probe points": "(0, 5); (4, 5)"}, ranks=2)
    times, h = result["time"], 5 / 35
    early = (times > 0.1) & (times <= 4)
    assert early.sum() > 10
    for number, x in ((1, 0), (2, 4)):
        exact = [300 + 800 * (erf(x / 2 / w) + exp(h * x + (h * w) ** 2) * erfc(x / 2 / w + h * w))
                 for w in np.sqrt(KAPPA * times[early])]
        assert result[f"probe{number}_temperature"][early] == approx(exact, abs=2)


def test_flux_and_source_add_up(run):
    """Expected: the balance of heat in an insulated body, with a short pulse in a small spot."""
    pulse = "5e4 * exp(-((t - 50) / 0.5)^2 - ((x - 30)^2 + (y - 5)^2))"
    result = run({**CONDUCTOR, "Heat/Boundary flux": "left: 0.2 MW/m^2", "Heat/Source": pulse,
                  "Time/End time": 100})
    assert result["temperature"][-1] - 300 == approx(
        (200 * 10 * 100 + 5e4 * pi * 0.5 * sqrt(pi)) / 3171.6, rel=0.005)
    assert result.summary["steps"] < 400


def test_conductivity_and_flux_may_use_the_temperature(run):
    """Expected: Kirchhoff's transform, by which T^2 is linear in x if k goes with T; and the
    balance of conduction and radiation at the end."""
    result = run({**CONDUCTOR, "Heat/Conductivity": "0.05 * T", "Time/End time": 1e5,
                  "Heat/Boundary temperature": "left: 1500",
                  "Heat/Boundary flux": "right: -5.67e-11 * T^4",
                  "Output/Probe points": "(100, 5); (50, 5)"}, ranks=2)
    end = sqrt(max(np.roots([5.67e-11, 0.025 / 100, -0.025 / 100 * 1500 ** 2])))
    assert result["probe1_temperature"][-1] == approx(end, rel=1e-4)
    assert result["probe2_temperature"][-1] == approx(sqrt((1500 ** 2 + end ** 2) / 2), rel=1e-4)


def test_an_iterate_may_leave_the_range_of_a_formula(run):
    """Expected: a thin sheet settles where it radiates what it takes in."""
    result = run({**CONDUCTOR, "Geometry/Box/Height": 0.1, "Geometry/Box/Width": 1,
                  "Heat/Conductivity": "54 - T / 30", "Time/End time": 1e4,
                  "Heat/Boundary flux": "top: 200 - 5.67e-11 * T^4"})
    assert result["temperature"][-1] == approx((200 / 5.67e-11) ** 0.25, rel=1e-5)


def test_hot_region_of_a_cylinder_spreads_its_heat(run):
    """Expected: the mean of the first temperatures, by heat capacity."""
    result = run({**CONDUCTOR, "Dimension": "axisymmetric", "Time/End time": 2e4,
                  "Geometry/Named regions": "core: x < 31", "Temperature": "300; core: 1300",
                  "Heat/Capacity": "3; core: 5"}, ranks=2)
    mean = 300 + 1000 * 5 * 31 ** 2 / (5 * 31 ** 2 + 3 * (100 ** 2 - 31 ** 2))
    assert (result["temperature_min"][-1], result["temperature_max"][-1]) == approx(
        (mean, mean), abs=0.5)
    assert result["temperature_min"].min() > 295 and result["temperature_max"].max() < 1305


@pytest.mark.parametrize("ranks, heat", [(1, -20), (2, 0), (2, 15)])
def test_soret_effect_in_a_sealed_bar(run, ranks, heat):
    """Expected: C in proportion to exp(Q* / RT), whatever the solubility; no hydrogen lost."""
    case = {**GRADIENT, "Hydrogen/Heat of transport": heat, "Hydrogen/Solution enthalpy": 28,
            "Mesh refinement/Largest cell": "1 + x / 10"}
    first = run({**case, "Time/End time": 50}, ranks=ranks)
    result = run(case, "--resume", output=first.directory, ranks=3 - ranks)
    ratio = result["probe1_concentration"][-1] / result["probe2_concentration"][-1]
    assert ratio == approx(exp(heat / R * (1 / 330 - 1 / 570)), rel=0.005)
    assert result["hydrogen_content"] == approx(1000, rel=1e-8)


def test_soret_effect_under_conduction_in_two_materials(run):
    """Expected: exp(Q* / RT) within each, and a jump by the solubilities at the local T."""
    result = run({**GRADIENT, **CONDUCTOR, "Temperature": 450,
                  "Heat/Boundary temperature": "left: 300; right: 600",
                  "Geometry/Named regions": "clad: x > 40", "Time/End time": 1e5,
                  "Hydrogen/Heat of transport": "-10; clad: 8",
                  "Hydrogen/Solubility": "50; clad: 1",
                  "Hydrogen/Solution enthalpy": "28; clad: 7"}, ranks=2)
    exponent = -10 * (1 / 330 - 1 / 420) - 21 / 420 + 8 * (1 / 420 - 1 / 570)
    ratio = result["probe1_concentration"][-1] / result["probe2_concentration"][-1]
    assert ratio == approx(50 * exp(exponent / R), rel=0.01)
    assert result["hydrogen_content"] == approx(1000, rel=1e-8)


def test_even_stress_draws_no_hydrogen_along_a_gradient(run):
    """Expected: the flux has no term in grad T without Q*, and its term in grad sigma_H has the
    local T. In bending along the gradient, d ln C = V_H d sigma_H / RT."""
    loaded = {**GRADIENT, "Dimension": "plane stress"}
    even = run({**loaded, "Loading/Displacement": "left x: 0; (0, 0) y: 0",
                "Loading/Traction": "right x: 1500"})
    assert (even["concentration_min"][-1], even["concentration_max"][-1]) == approx((1, 1),
                                                                                    abs=2e-3)
    bent = run({**loaded, "Loading/Displacement": "bottom y: 0; (0, 0) x: 0",
                "Loading/Traction": "top y: 30 * x"}, ranks=2)
    ratio = bent["probe2_concentration"][-1] / bent["probe1_concentration"][-1]
    assert ratio == approx((570 / 330) ** (2000 * 10 / 8314.46 / 3), rel=0.003)


def test_diffusivity_and_gas_take_the_local_temperature(run):
    """Expected: Sieverts' law at the hot face, and a flux of C over the integral of 1 / D."""
    result = run({**GRADIENT, "Hydrogen/Initial concentration": 0, "Time/End time": 1e6,
                  "Hydrogen/Diffusion activation energy": 10, "Hydrogen/Solubility": 30,
                  "Hydrogen/Solution enthalpy": 25, "Hydrogen/Gas pressure": "right: 1",
                  "Hydrogen/Boundary concentration": "left: 0", "Output/Flux boundaries": "right"},
                 ranks=2)
    dissolved = 30 * exp(-25 / R / 600) * sqrt(exp(15840 / 8314.46 / 600))
    x = (np.arange(10000) + 0.5) / 100
    resistance = 100 * np.mean(np.exp(10 / R / (300 + 3 * x)) / 10)
    assert result["inflow_right"][-1] == approx(10 * dissolved / resistance, rel=0.005)


def test_boundary_values_may_use_the_temperature(run):
    """Expected: the formulas' values at the two ends; and a constant named T wins."""
    case = {**GRADIENT, "Dimension": "3d", "Geometry/Box/Thickness": 10, "Time/Step": 1e4,
            "Hydrogen/Boundary concentration": "left: T / 100",
            "Hydrogen/Boundary uptake": "right: 1e3 * (T + x + 0 * (y + z + t)), 1e5, 0",
            "Output/Probe points": "(0, 5, 5); (100, 5, 5)"}
    for constants, ends in (("", (3, 7)), ("T = 100", (1, 2))):
        result = run({**case, "Constants": constants})
        assert (result["probe1_concentration"][-1], result["probe2_concentration"][-1]) == approx(
            ends, rel=1e-4)


def test_traps_and_coverage_take_the_local_temperature(run):
    """Expected: Oriani's and Langmuir and McLean's laws, at each point's temperature."""
    result = run({**GRADIENT, "Hydrogen/Traps": "voids: 2, 45", "Output/Fields": "true",
                  "Output/Field interval": 0}, ranks=2)
    fields = result.last_fields()
    temperature, lattice = 300 + 3 * fields.points[..., 0], fields.field("concentration")
    gain = lattice / 108300 * np.exp(45 / R / temperature)
    assert fields.field("trapped_in_voids") == approx(2 * gain / (1 + gain), rel=1e-4)
    fraction = lattice * 1e-6 * 55.845 / 1.008
    assert fields.field("coverage") == approx(
        fraction / (fraction + np.exp(-30 / R / temperature)), rel=1e-4)
    assert lattice == approx(1, rel=1e-3)


def test_toughness_goes_by_the_local_coverage(run):
    """Expected: a bar breaks in its cold half, at AT1's strength with the coverage there."""
    result = run({**BRITTLE, "Dimension": "plane stress", "Fracture/Model": "AT1",
                  "Geometry/Box/Width": 0.1, "Temperature": "y < 0.5 ? 400 : 600",
                  "Hydrogen/Diffusivity": 1e-9, "Hydrogen/Initial concentration": 1,
                  "Loading/Displacement": "(0, 0) x: 0; bottom y: 0; top y: 0.012 * t",
                  "Time/Stop at": "peak"})
    fraction = 1e-6 * 55.845 / 1.008
    left = 1 - 0.89 * fraction / (fraction + exp(-30 / R / 400))
    assert result.peak == approx(0.1 * sqrt(3 * E * GC * left / 8 / 0.05), rel=0.005)


def test_elastic_and_strength_values_may_use_the_temperature(run):
    """Expected: Hooke's law with E(T); the series of a bar's compliances; and the strengths of AT1
    and of the cohesive model at the temperature that they have fallen to."""
    bar = {**BRITTLE, "Dimension": "plane stress", "Temperature": "300 + 500 * t",
           "Material/Young modulus": f"{E} * (1.3 - T / 1000)", "Material/Length scale": 1,
           "Loading/Displacement": "left x: 0; bottom y: 0", "Loading/Traction": "top y: 200"}
    result = run({**bar, "Fracture/Model": "AT1", "Material/Fracture energy": "3 - T / 300"})
    assert result["displacement"] == approx(200 / (E * (1 - result["time"] / 2)), rel=1e-6)
    assert result.summary["failure_time"] == approx(
        min(np.roots(np.polymul([-0.5, 1], [-5 / 3, 2]) - [0, 0, 8 * 200 ** 2 / 3 / E])), rel=0.003)
    result = run({**bar, "Fracture/Model": "cohesive", "Fracture/Strength": "400 - T / 3"})
    assert result.summary["failure_time"] == approx(0.6, rel=0.003)
    result = run({**bar, "Fracture/Model": "none", "Temperature": "300 + 500 * y", "Time/Step": 1,
                  "Material/Poisson ratio": 0, "Loading/Traction": "top y: T / 4"}, ranks=2)
    assert result["displacement"][-1] == approx(200 / E * 2 * log(2), rel=1e-4)


def test_source_of_hydrogen(run):
    """Expected: the integral of the source, which is a short pulse in a region; and the parabola
    of a steady source between two empty faces."""
    pulse = {**BAR, "Hydrogen/Diffusivity": 1, "Geometry/Named regions": "spot: x < 7",
             "Hydrogen/Source": "spot: x * exp(-(t - 500)^2)", "Time/End time": 1000}
    first = run({**pulse, "Time/End time": 500})
    result = run(pulse, "--resume", output=first.directory, ranks=2)
    assert result["hydrogen_content"][-1] == approx(245 * sqrt(pi), rel=0.005)
    assert result["absorbed_hydrogen"] == approx(result["hydrogen_content"], rel=1e-6, abs=1e-9)
    assert result.summary["steps"] < 400
    result = run({**BAR, "Hydrogen/Diffusivity": 1, "Hydrogen/Source": "3.6 wt ppm/h",
                  "Hydrogen/Boundary concentration": "left: 0; right: 0", "Time/End time": 2e4})
    assert result["concentration_max"][-1] == approx(1e-3 * 100 ** 2 / 8, rel=1e-3)


@pytest.mark.long
def test_cooling_weld(run):
    """Expected: the hydrogen's balance; the air's temperature at the end; and the same stress and
    hydrogen with a restart on other ranks."""
    case = [ROOT / "prm/cooling_weld.prm", "--set", f"{CELLS}=1", "--set", "Output/Fields=false",
            "--set", "Mesh refinement/Stress tolerance=1e-3"]
    whole = run(*case, ranks=2)
    content = whole["hydrogen_content"]
    assert content - content[0] == approx(whole["absorbed_hydrogen"], abs=1e-6 * content[0])
    assert whole["temperature_max"][-1] == approx(293.15, abs=0.01)
    # An overshoot at the fusion line is not chased along it, cell by cell.
    assert whole["concentration_max"].max() < 5.1
    assert whole["iterations"].max() < 12
    first = run(*case, "--set", "Time/End time=20", ranks=3)
    resumed = run(*case, "--resume", output=first.directory)
    for column in ("force", "hydrogen_content", "probe1_concentration"):
        assert resumed[column][-1] == approx(whole[column][-1], rel=0.003)


@pytest.mark.parametrize("more, message", [
    ({"Heat/Conductivity": ""}, "Heat/Conductivity: this case needs a value"),
    ({"Heat/Capacity": ""}, "Heat/Capacity: this case needs a value"),
    ({"Temperature": "300 + t"}, "cannot change with t"),
    ({"Heat/Boundary convection": "top: 25"}, "Write 'place: h, ambient'"),
    ({"Heat/Boundary flux": "(0, 0): 1"}, "has no surface area"),
    ({"Heat/Boundary temperature": "left: T + 1"}, "'T' in 'T + 1' is neither"),
    ({"Heat/Conductivity": "100 - T"}, "gives -173.15 at T = 273.15"),
    ({"Material/Thermal expansion": 1e-5}, "the body is free to"),
])
def test_bad_input(run, more, message):
    assert message in run.refuses({**NAFEMS, **more}, ranks=2)


def test_values_in_the_units_of_a_data_sheet_draw_warnings(run):
    output = run({**NAFEMS, "Heat/Capacity": 3.2e6, "Heat/Boundary convection": "top: 25, 20",
                  "Material/Thermal expansion": 12,
                  "Loading/Displacement": "left x: 0; left y: 0"}, "--check").output
    assert output.count("Warning:") == 4
    output = run({**NAFEMS, "Constants": "T0 = 293 K, rise = 9 degC", "Temperature": "T0 + rise",
                  "Heat/Boundary flux": "top: 0.8 * 5.67e-8 * (293^4 - T^4)"}, "--check").output
    for warning in ("If it is a difference, write it in K", "more than a black body"):
        assert warning in output
