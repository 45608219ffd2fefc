"""The limit loads of the assessment diagram, against the program's own plastic runs."""

import numpy as np
import pytest

from harness import E, NU
from lives import HANDBOOK, PARIS

YIELD = {"Material/Yield strength": 400}
PLASTIC = {**YIELD, "Material/Young modulus": E, "Material/Poisson ratio": NU,
           "Material/Model": "plastic", "Material/Hardening": "none", "Fracture/Model": "none",
           "Material/Strains": "small", "Output/Fields": "false"}
MOST_RESERVE = 1.3  # the diagram has Tresca's criterion, which is up to 15% below that of Mises


def pipe(random, flaw, dimension):
    thickest = 1 if "side axial" in flaw else 0.25
    wall = 100 * np.exp(random.uniform(np.log(0.04), np.log(thickest)))
    case = {"Dimension": dimension, "Geometry/Model": "pipe", "Geometry/Pipe/Inner radius": 100,
            "Geometry/Pipe/Wall": wall, "Geometry/Pipe/Flaw": flaw,
            "Geometry/Pipe/Flaw depth": wall * random.uniform(0.1, 0.75),
            "Loading/Pressure": "inside: load"}
    if dimension == "3d":
        case["Geometry/Pipe/Flaw length"] = wall * random.uniform(2, 6)
    if "circumferential" in flaw:
        case["Loading/Traction"] = f"top y: {random.uniform(0, 1.5) * 100 / wall} * load"
    return case


def plate(random):
    """Its end is strong, as the traction there may pass the yield strength."""
    depth = random.uniform(1, 7.5)
    return {"Dimension": "3d", "Geometry/Model": "surface crack",
            "Material/Yield strength": "y > 20 ? 4000 : 400",
            "Geometry/Surface crack/Depth": depth,
            "Geometry/Surface crack/Length": depth * random.uniform(2, 6),
            "Loading/Traction": f"top y: load * (1 + {random.uniform(-2, 2)} * (1 - x / 5))"}


def compact(random):
    return {"Dimension": "plane stress", "Geometry/Model": "compact tension",
            "Geometry/Compact tension/Width": 50,
            "Geometry/Compact tension/Crack length": random.uniform(20, 38),
            "Loading/Force": "upper pin y: load",
            "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0"}


def bar(random):
    return {"Dimension": "plane stress", "Geometry/Model": "bend bar",
            "Geometry/Bend bar/Width": 10, "Geometry/Bend bar/Crack length": random.uniform(3, 7),
            "Loading/Force": "punch y: -load"}


PLANE = {"long inside": lambda r: pipe(r, "inside axial", "plane strain"),
         "long outside": lambda r: pipe(r, "outside axial", "plane strain"),
         "inside girth": lambda r: pipe(r, "inside circumferential", "axisymmetric"),
         "outside girth": lambda r: pipe(r, "outside circumferential", "axisymmetric"),
         "compact": compact, "bar": bar}
SOLID = {"plate": plate, **{flaw: lambda r, flaw=flaw: pipe(r, flaw, "3d") for flaw in (
    "inside axial", "outside axial", "inside circumferential", "outside circumferential",
    "through axial", "through circumferential")}}


def plastic_run(run, case, end):
    """Its load is that of Lr = 1 at t = 1."""
    formula = run({**PARIS, **HANDBOOK, **YIELD, **case, "Constants": "load = 0.01",
                   "Material/Toughness": 1e4, "Time/End time": 1})
    rising = {key: value.replace("load", "(load * t)") for key, value in case.items()
              if key.startswith("Loading")}
    return run({**PLASTIC, **case, **rising, "Time/End time": end, "Time/Step": 0.25,
                "Constants": f"load = {0.01 / formula['lr'][0]}"}, ranks=2).summary


@pytest.mark.parametrize("shape, seed", [
    *((shape, seed) for shape in PLANE for seed in range(2)),
    *(pytest.param(shape, seed, marks=pytest.mark.long) for shape in SOLID for seed in range(3))])
def test_a_plastic_part_bears_the_limit_load_of_the_diagram(run, shape, seed):
    case = {**PLANE, **SOLID}[shape](np.random.default_rng([seed, *shape.encode()]))
    assert plastic_run(run, case, 1)["verdict"] == "held"


@pytest.mark.parametrize("case", [
    compact(np.random.default_rng(1)),
    {"Geometry/Model": "pipe", "Geometry/Pipe/Inner radius": 10, "Geometry/Pipe/Wall": 10,
     "Geometry/Pipe/Flaw": "outside axial", "Geometry/Pipe/Flaw depth": 0.5,
     "Loading/Pressure": "inside: load"}], ids=["compact", "thick tube"])
def test_it_collapses_not_far_above_it(run, case):
    assert plastic_run(run, case, MOST_RESERVE)["failure_mode"] == "collapse"
