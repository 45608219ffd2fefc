"""Draws small cases at random, and changes in each two of six things that must not matter.

The expected value is always that of the unchanged case, scaled by dimensional analysis where the
unit of length changes. EMBRITTLE_SEEDS=100:300 runs those seeds instead of the usual few.
"""

import os
import random
import re
from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, E, GC, NU

SEEDS = range(*map(int, os.environ.get("EMBRITTLE_SEEDS", "0:12").split(":")))
DURATION = 100

# Each is 0 until s = 0, and reaches 1 by s = 1.
HISTORIES = {
    "ramp": "max(0, s)",
    "step": "(s > 0 ? 1 : 0)",
    "ramp and hold": "max(0, min(1, 5 * s))",
    "pulse": "(s > 0 ? (s > 0.4 && s < 0.401 ? 1 : 0.3) : 0)",
    "bell": "exp(-((s - 0.5) / 0.08)^2)",
    "smooth onset": "(1 + tanh((s - 0.4) / 0.03)) / 2",
    "cycles": "(s > 0 && s < 1 ? s * sin(2.5 * pi * s)^2 : 0)",
}


@dataclass(frozen=True)
class Variant:
    delay: float = 0
    end_factor: float = 1
    unit: float = 1
    is_mirrored: bool = False
    has_idle_region: bool = False


def draw(seed, variant):
    """The case of a seed. All lengths are in the variant's unit."""
    pick = random.Random(seed)
    unit, flip = variant.unit, variant.is_mirrored
    near, far, sense = ("top", "bottom", -1) if flip else ("bottom", "top", 1)

    def history():
        return re.sub(r"\bs\b", f"((t - {variant.delay}) / {DURATION})",
                      HISTORIES[pick.choice(sorted(HISTORIES))])

    def height(y):
        return (1 - y if flip else y) * unit

    case = {"Material/Young modulus": E, "Material/Poisson ratio": NU, "Output/Fields": "false",
            "Time/End time": variant.delay + DURATION * variant.end_factor,
            "Time/Stop at": "peak"}
    shape = pick.choice(["slit", "sharp", "drawn", "bar", "membrane"])
    surface = pick.choice(["left", "right"]) if shape in ("drawn", "membrane") else "crack"
    supports = f"{near} x: 0; {near} y: 0"
    if shape == "bar":
        surface, supports = "surface", f"{near} y: 0"
        case["Dimension"], case["Geometry/Model"] = "axisymmetric", "notched bar"
        for name, value in [("Diameter", 1.6), ("Root diameter", 1), ("Root radius", 0.05),
                            ("Length", 2)]:
            case[f"Geometry/Notched bar/{name}"] = value * unit
    else:
        model = "Cracked plate" if shape in ("slit", "sharp") else "Box"
        case["Dimension"] = pick.choice(["plane strain", "plane stress"])
        case["Geometry/Model"] = model
        case[f"Geometry/{model}/Width"] = case[f"Geometry/{model}/Height"] = unit
    if shape in ("slit", "sharp"):
        case["Geometry/Cracked plate/Crack length"] = pick.choice([0.25, 0.4, 0.5]) * unit
        case["Geometry/Crack tip"] = shape
    if shape == "drawn":
        start, end = pick.uniform(0.4, 0.6), pick.uniform(0.4, 0.6)
        case["Fracture/Cracks"] = f"(0, {height(start)}), ({0.41 * unit}, {height(end)})"

    if shape == "membrane":
        case["Fracture/Model"] = "none"
    else:
        case["Material/Fracture energy"] = GC * unit
        case["Material/Length scale"] = 0.08 * unit
        case["Fracture/Model"] = pick.choice(["AT2", "AT1", "cohesive"])
        case["Fracture/Irreversibility"] = pick.choice(["history", "bound"])
        if case["Fracture/Model"] == "cohesive":
            case["Fracture/Strength"] = 1500
        level = pick.uniform(0.4, 1.3) * sense
        if pick.random() < 0.5:
            opening = f"{7e-3 * level * unit} * {history()}"
            case["Loading/Displacement"] = f"{supports}; {far} y: {opening}"
        else:
            case["Loading/Displacement"] = supports
            case["Loading/Traction"] = f"{far} y: {450 * level} * {history()}"

    if shape == "membrane" or pick.random() < 0.7:
        case["Hydrogen/Diffusivity"] = 10 ** pick.uniform(-4.5, -1.5) * unit ** 2
        condition = pick.choice(["concentration", "potential", "inflow", "uptake"])
        value = {"inflow": f"{0.003 * unit} * {history()}",
                 "uptake": f"{0.01 * unit} * {history()}, {0.01 * unit}, 0"}
        case[f"Hydrogen/Boundary {condition}"] = f"{surface}: {value.get(condition, history())}"
        traps = pick.choice([None, None, "Traps", "Kinetic traps"])
        if traps:
            sites = pick.choice(["1", f"x < {0.3 * unit} ? 2 : 0.1"])
            rates = ", 1e4, 0" if traps == "Kinetic traps" else ""
            case[f"Hydrogen/{traps}"] = f"a: {sites}, {pick.uniform(20, 35)}{rates}"
    if shape != "membrane":
        add_physics(case, random.Random(f"physics {seed}"), variant, history)
    if variant.has_idle_region:
        case["Geometry/Named regions"] = f"idle: abs(x + y - {0.9 * unit}) < {0.013 * unit}"
    return case


def add_physics(case, pick, variant, history):
    """Each rests until the loads set in."""
    unit = variant.unit
    physics = pick.choice([None, "plasticity", "heat", "residual stress", "fatigue"])
    if physics == "plasticity":
        case.update({"Material/Model": "plastic", "Material/Hardening exponent": 0.2,
                     "Material/Yield strength": pick.uniform(500, 1000)})
    elif physics == "heat":
        side = "surface" if case["Dimension"] == "axisymmetric" else "left"
        case.update({"Material/Thermal expansion": 1.2e-5,
                     "Heat/Conductivity": 10 ** pick.uniform(-2, 0) * unit ** 2,
                     "Heat/Capacity": pick.choice(["3.6", "3.6 + (abs(T - 280) < 1 ? 20 : 0)"]),
                     "Heat/Boundary temperature": f"{side}: 300 - 50 * {history()}"})
    elif physics == "residual stress":
        profile = pick.choice(["1", f"cos(2 * pi * x / {unit})"])
        case["Material/Residual stress"] = f"yy: {pick.uniform(-150, 100)} * {profile}"
    elif physics == "fatigue" and case["Fracture/Model"] != "cohesive":
        case.update({"Fatigue/Model": "Carrara", "Fatigue/Start time": variant.delay,
                     "Fatigue/Load ratio": pick.choice([0.5, 0, -0.5]), "Fatigue/Frequency": 0.3})


def answers(result, variant, is_round):
    """Within the time of the unchanged case, and in its units."""
    summary, time = result.summary, result["time"] - variant.delay
    start = summary["crack_start_time"]
    start = None if start is None or start - variant.delay > DURATION else start - variant.delay
    has_ended = time[-1] < DURATION * (1 - 1e-9)
    area = variant.unit ** (2 if is_round else 1)
    force = np.abs(result["force"]) / area
    peak = max(force[time <= DURATION].max(), np.interp(DURATION, time, force))
    content = result["hydrogen_content"] / (area * variant.unit)
    return peak, start, None if has_ended else np.interp(DURATION, time, content), content.max()


def compare(run, seed, cells):
    def solve(variant, ranks=1):
        case = {**draw(seed, variant), **cells}
        return answers(run(case, ranks=ranks), variant, case["Dimension"] == "axisymmetric")

    peak, start, content, most = solve(Variant())
    changes = {"delay": {"delay": 1.8e5}, "end time": {"end_factor": 1000},
               "unit": {"unit": 1e-2 if seed % 2 else 25.4}, "mirror": {"is_mirrored": True},
               "idle region": {"has_idle_region": True}, "ranks": {}}
    # Noise while nothing happens has misled criteria before, so every case has its idle time.
    for name in ["delay", random.Random(seed).choice(sorted(set(changes) - {"delay"}))]:
        other = solve(Variant(**changes[name]), ranks=2 if name == "ranks" else 1)
        if other[0] != approx(peak, rel=0.005):
            yield name, "peak", peak, other[0]
        if other[1] != approx(start, rel=0.005, abs=1e-6):
            yield name, "start", start, other[1]
        if None not in (content, other[2]) and other[2] != approx(content, 0.01, 0.003 * most):
            yield name, "content", content, other[2]


@pytest.mark.parametrize("seed", SEEDS)
def test_what_must_not_matter(run, seed):
    # Coarse cells are a cheap screen. Two such meshes may differ by 2%, so the default ones decide.
    differences = list(compare(run, seed, {CELLS: 1.25})) and list(compare(run, seed, {}))
    assert not differences, draw(seed, Variant())
