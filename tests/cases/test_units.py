"""Constants, the values of studies and results carry their units."""

import json
import random
from math import exp, sqrt

import pytest
from pytest import approx

from harness import BRITTLE, BUILD, E, ELASTIC, NU, case_text, read_rows

BAR = {**ELASTIC, "Dimension": "plane stress", "Time/Step": 1,
       "Loading/Displacement": "left x: 0; bottom y: 0"}
ARRHENIUS = exp(-5000 / (8.314 * 300))


@pytest.mark.parametrize("constants, formula, value", [
    ("a = 30 deg", "sin(a)", 0.5), ("a = 30 deg", "cos(2 * a)", 0.5),
    ("a = 30 deg", "sin(a * pi / 180)", 0.5), ("a = 30 deg, b = a * pi / 180", "sin(b)", 0.5),
    ("a = 0.5 rad", "sin(a + pi / 2)^2 + sin(a)^2", 1), ("w = 30 deg/s", "sin(w * t)", 0.5),
    ("Q = 5 kJ/mol, R = 8.314 J/(mol K), T0 = 300 K", "exp(-Q / (R * T0))", ARRHENIUS),
    ("Q = 5 kJ/mol, R = 8.314 J/(mol K), B = Q / R", "exp(-B / 300)", ARRHENIUS),
    ("Q = 5 kJ/mol, R = 8.314 J/(mol K)", "exp(-1e6 * Q / (R * 300))", ARRHENIUS),
    ("Q = 5 kJ/mol, R = 8.314e-3", "exp(-Q / (R * 300))", ARRHENIUS),
    ("Q = 5 kJ/mol, V = 2 cm^3/mol, s = 500 MPa", "(Q - V * s) / Q", 0.8),
    ("a = 300 deg", "sin(a / 10)", 0.5), ("a = 30 deg", "sin(a / 57.29578)", 0.5),
    ("a = 15 deg, b = atan(1)", "sin(b - a)", 0.5), ("a = 0.01 rad, s = 50 MPa", "a * s", 0.5),
    ("m = 100 kg, g = 9.81 m/s^2, W = m * g, A = 1 cm^2", "W / A", 9.81),
    ("p = 1 bar, rho = 1 g/cm^3, g = 9.81 m/s^2, h = 100 m", "p + rho * g * h", 1.081),
    ("rho = 8000 kg/m^3, w = 100 rad/s, r = 0.5 m", "rho * w^2 * r^2", 20)])
def test_formulas_convert_what_their_units_ask_for(run, constants, formula, value):
    """Expected: the formula in SI units and radians."""
    result = run({**BAR, "Constants": constants, "Loading/Traction": f"top y: {formula}"})
    assert result["force"][-1] == approx(value, rel=1e-6)


@pytest.mark.parametrize("constants, toughness", [
    ("K0 = 20 MPa sqrt(m), K = 2 * K0", "K"), ("K = 40 MPa sqrt(m)", "K * (1 + 1e-9 * x)"),
    ("G = 8 kJ/m^2, M = 200 GPa", "sqrt(G * M)"), ("G = 8 kJ/m^2, M = 200 GPa", "sqrt(G*M/1000)")])
def test_a_stress_intensity_keeps_its_size(run, constants, toughness):
    """Expected: 8 kJ/m^2 times 200 GPa is (40 MPa sqrt(m))^2."""
    case = {**BAR, "Fracture/Model": "AT2", "Material/Length scale": 0.2, "Constants": constants,
            "Material/Toughness": toughness, "Loading/Traction": "top y: 1"}
    assert run(case).summary["toughness"] == approx(40)


@pytest.mark.parametrize("formula, value", [
    ("A + (B - A) * t", 373.15), ("A * (1 - t) + B * t", 373.15), ("(A + B) / 2 + 0 * t", 333.15),
    ("300 + (B - 300) * t", 373.15), ("A + rise * t", 343.15), ("A + B", None), ("B - A", None),
    ("A + B * t", None), ("t < 0.5 ? B : B - A", None), ("300 + B * t / 2", None)])
def test_a_difference_is_no_temperature(run, formula, value):
    """Expected: 0 degC is 273.15 K."""
    case = {**BAR, "Constants": "A = 20 degC, B = 100 degC, rise = 50 K", "Temperature": formula}
    if value is None:
        assert "Write the difference in K" in run.refuses(case)
    else:
        assert run(case)["temperature"][-1] == approx(value)


@pytest.mark.parametrize("constants, formula, cause", [
    ("L = 5 mm", "L", "measures a length, but a stress"),
    ("m = 1 kg", "m * 9.81", "a mass is in g"),
    ("Q = 2e4 J/mol, T0 = 300 K", "exp(-Q / (8.314 * T0))", "Write 8.314e-3"),
    ("M = 200 GPa, a = 1e-5 1/K, dT = 50 degC", "M * a * dT", "Write the difference in K"),
    ("T0 = 20 degC", "T0 + 273.15", "in K already")])
def test_units_that_do_not_come_out_are_refused(run, constants, formula, cause):
    assert cause in run.refuses({**BAR, "Constants": constants,
                                 "Loading/Traction": f"top y: {formula}"})


def test_a_bare_value_for_a_constant_with_a_unit(run):
    """Expected: Hooke's law. 200 may be in GPa as well as in MPa."""
    case = {**BAR, "Constants": "M = 210 GPa", "Material/Young modulus": "M",
            "Loading/Displacement": "left x: 0; bottom y: 0; top y: 1e-3"}
    assert run(case, "--define", "M=1e5").peak == approx(100)
    assert "the case has M = 210 GPa" in run.refuses(case, "--define", "M=200")
    sweep = {**case, "Study/Type": "sweep", "Study/Parameter": "M"}
    assert "the case has M = 210 GPa" in run.refuses({**sweep, "Study/Values": "190; 200"})
    assert "a stress is needed" in run.refuses({**sweep, "Study/Values": "190 GPa; 2 h"})
    sweep["Study/Parameter"] = "Material/Young modulus"
    assert "bare number 190 would be" in run.refuses({**sweep, "Study/Values": "190; 200 GPa"})
    assert "bare number 10 would be" in run.refuses(
        {**sweep, "Study/Type": "sampling", "Study/Values": "normal(200 GPa, 10)"})


def test_constants_add_to_those_of_an_include(run, tmp_path):
    """Expected: b = 2 a follows the new a, which uses a constant that is new too."""
    (tmp_path / "base.prm").write_text(case_text(
        {**BAR, "Constants": "a = 1, b = 2 * a, c = 100", "Loading/Traction": "top y: b + c"}))
    (tmp_path / "case.prm").write_text("include base.prm\nset Constants = d = 5, a = d + 1\n")
    result = run(tmp_path / "case.prm")
    assert (result.peak, result.summary["warnings"]) == (approx(112), "")
    assert run(result.directory / "parameters.prm").peak == approx(112)
    assert run(tmp_path / "case.prm", "--define", "d=0").peak == approx(102)
    assert "the case has c = 1 GPa" in run.refuses(
        tmp_path / "case.prm", "--set", "Constants=c = 1 GPa", "--set", "Constants=c = 2")


def test_every_result_states_its_unit(run):
    """Only counts and shares have none."""
    result = run({**BRITTLE, "Geometry/Model": "compact tension", "Material/Length scale": 2,
                  "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0",
                  "Loading/Force": "upper pin y: 10", "Fatigue/Model": "Carrara",
                  "Fatigue/Design curve pressure": 10, "Hydrogen/Diffusivity": 1,
                  "Hydrogen/Gas pressure": "all: 1", "Hydrogen/Solubility": 1e-3,
                  "Hydrogen/Traps": "a: 1, 30", "Temperature": "300 + t", "Time/Step": 1,
                  "Output/Postprocessors": "J integral", "Output/Probe points": "(30, 5)",
                  "Mesh refinement/Cells per length scale": 1}, ranks=2)
    units = json.loads((result.directory / "units.json").read_text())
    pure = {"step", "phase_field_max", "cells", "dofs", "iterations", "probe1_phase_field",
            "growth_drift", "steps", "rejected_steps", "max_dofs", "dofs_at_peak", "can_fail",
            "paris_exponent", "krylov_iterations", "krylov_per_decade", "multigrid_setups",
            "coarsest_unknowns", "cell_imbalance", "mesh_changes", "failure_mode"}
    columns = set(read_rows(result.directory / "statistics.csv")[0])
    keys = {key for key, value in result.summary.items() if not isinstance(value, str)}
    assert columns - pure == set(units["statistics.csv"])
    assert keys - pure == set(units["summary.json"])
    assert units["statistics.csv"]["force"] == "N/mm"
    assert units["summary.json"]["crack_start_stress_intensity"] == "MPa sqrt(m)"


def test_results_do_not_come_from_the_file(run):
    """Expected: Hooke's law, though a plugin has emptied statistics.csv."""
    result = run({**BAR, "Loading/Displacement": "left x: 0; bottom y: 0; top y: 1e-3 * t",
                  "Additional shared libraries": BUILD / "tests/libfaults.so",
                  "Output/Postprocessors": "empties the rows"})
    assert result.summary["final_force"] == approx(E * 1e-3)


# For each kind, the size of some units in that of bare numbers, and the zero of their scale.
UNITS = {
    "stress": [("MPa", 1, 0), ("GPa", 1e3, 0), ("ksi", 6.894757293168, 0), ("bar", 0.1, 0)],
    "length": [("mm", 1, 0), ("m", 1e3, 0), ("in", 25.4, 0), ("um", 1e-3, 0)],
    "time": [("s", 1, 0), ("min", 60, 0), ("days", 86400, 0)],
    "force": [("N", 1, 0), ("kN", 1e3, 0), ("lbf", 4.4482216152605, 0)],
    "temperature": [("K", 1, 0), ("degC", 1, 273.15), ("degF", 1 / 1.8, 459.67 / 1.8)],
    "toughness": [("MPa sqrt(m)", 1, 0), ("MPa sqrt(mm)", 1000 ** -0.5, 0),
                  ("ksi sqrt(in)", 6.894757293168 * sqrt(0.0254), 0)]}


class Writer:
    """Without a seed, it writes bare numbers."""

    def __init__(self, seed):
        self.pick = seed and random.Random(seed)

    def __call__(self, kind, value, is_difference=False):
        if not self.pick:
            return f"{value}"
        name, size, zero = self.pick.choice(UNITS[kind])
        return f"{(value - (0 if is_difference else zero)) / size:.14g} {name}"

    def column(self, name, kind, values):
        unit, size, zero = self.pick.choice(UNITS[kind]) if self.pick else ("", 1, 0)
        return [f"{name} ({unit})" if unit else name, *(f"{(v - zero) / size}" for v in values)]


def study(kind, w, folder):
    """Of a uniform bar under a rising traction, whose toughness falls with the temperature."""
    case = {**BAR, "Fracture/Model": "AT2", "Material/Young modulus": w("stress", E),
            "Material/Poisson ratio": NU, "Geometry/Thickness": w("length", 2),
            "Constants": f"K = {w('toughness', 20)}, warm = {w('temperature', 400)}, "
                         f"s = {w('stress', 400)}, rise = {w('time', 100)}, a = {w('length', 1)}",
            "Temperature": "warm", "Material/Toughness": "K * 400 / T",
            "Material/Length scale": "a", "Loading/Traction": "top y: s * t / rise",
            "Time/End time": w("time", 100),
            "Time/Step": "automatic", "Mesh refinement/Cells per length scale": 1,
            "Study/Type": kind}
    columns = zip(w.column("warm", "temperature", (350, 450)),
                  w.column("failure_force", "force", (520, 400)))
    (folder / "tests.csv").write_text("".join(f"{a},{b}\n" for a, b in columns))
    return {**case, **{f"Study/{key}": value for key, value in {
        "none": {},
        "sweep": {"Parameter": "K", "Values": f"{w('toughness', 15)}; {w('toughness', 25)}"},
        "convergence": {"Parameter": "a", "Values": "; ".join(w("length", a) for a in (2, 1, 0.5))},
        "threshold": {"Parameter": "warm", "Tolerance": w("temperature", 20, True),
                      "Values": f"{w('temperature', 150)}; {w('temperature', 300)}"},
        "sampling": {"Parameter": "warm; K", "Samples": 4, "Result": "failure_time",
                     "Service load": w("time", 50),
                     "Values": f"normal({w('temperature', 420)}, {w('temperature', 30, True)}); "
                               f"truncated weibull({w('toughness', 21)}, 8, "
                               f"{w('toughness', 15)}, {w('toughness', 24)})"},
        "critical flaw": {"Parameter": "a", "Values": f"{w('length', 0.8)}; {w('length', 2)}",
                          "Service load": w("stress", 180)},
        "calibration": {"Parameter": "K", "Data": "tests.csv", "Result": "failure_force",
                        "Bounds": f"({w('toughness', 10)}, {w('toughness', 30)})"},
    }[kind].items()}}


@pytest.mark.parametrize("kind", ["none", "sweep", "convergence", "threshold", "sampling",
                                  "critical flaw", "calibration"])
def test_other_units_give_the_same_answer(run, tmp_path, kind):
    """Expected: the same case in bare numbers."""
    def numbers(seed):
        result = run(study(kind, Writer(seed), tmp_path), ranks=1 + (seed == 2 and kind == "sweep"))
        if kind == "none":
            return [result.summary["failure_time"], result.peak]
        rows = read_rows(result.directory / "study.csv")
        return [result.summary["result"] or 0,
                *(float(row[key] or 0) for row in rows for key in ("value", "failure_time"))]

    bare = numbers(None)
    assert max(bare) > 0
    for seed in (1, 2, 3):
        assert numbers(seed) == approx(bare, rel=1e-3), seed  # the Precision of the steps


def test_a_service_load_is_in_the_unit_of_the_result(run):
    """Expected: ASTM E399's K of a compact specimen, 9.66 F / sqrt(W) at half its width."""
    force = 35 * sqrt(1000 * 50) / 9.66
    case = {**ELASTIC, "Geometry/Model": "compact tension", "Geometry/Compact tension/Width": 50,
            "Geometry/Compact tension/Crack length": 25, "Loading/Force": "upper pin y: F",
            "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0",
            "Constants": "F = 1", "Time/Step": 1, "Study/Type": "sampling", "Study/Samples": 4,
            "Study/Parameter": "F", "Study/Values": f"uniform({0.9 * force}, {force})",
            "Study/Result": "final_stress_intensity"}
    for load, probability in ("20 MPa sqrt(m)", 0), ("40 ksi sqrt(in)", 1):
        assert run({**case, "Study/Service load": load}).summary["result"] == probability
    assert "a stress intensity is needed" in run.refuses({**case, "Study/Service load": "20 MPa"})
