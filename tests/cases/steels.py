"""What the tests of plasticity share."""

from harness import PAPER, STEEL

YIELD = 500.0
# Closed forms for a body that does not harden are those of small strains, or it would neck at once.
SMALL = {"Material/Strains": "small"}
FINITE = {"Material/Strains": "automatic"}
PERFECT = {**STEEL, "Material/Model": "plastic", "Material/Yield strength": YIELD,
           "Material/Hardening": "none", "Fracture/Model": "none", **SMALL}
# A plate of pipe steel that yields across its ligament. benchmarks/README.md#calculix has its deck.
DUCTILE = {
    **STEEL, "Geometry/Model": "cracked plate", "Geometry/Cracked plate/Width": 10,
    "Geometry/Cracked plate/Height": 20, "Geometry/Cracked plate/Crack length": 5,
    "Material/Model": "plastic", "Material/Young modulus": 190000, "Material/Yield strength": 570,
    "Material/Hardening exponent": 0.1, "Fracture/Model": "none",
    "Loading/Displacement": "bottom y: 0; (10, 0) x: 0; top y: t", "Time/End time": 0.1,
}
TEARING = {**DUCTILE, **PAPER, "Fracture/Model": "AT2", "Material/Fracture energy": 20,
           "Material/Length scale": 0.25, "Fracture/Boundary phase field": "crack: 1"}
TUBE = """Point(1) = {0, 0, 0}; Point(2) = {100, 0, 0}; Point(3) = {200, 0, 0};
Point(4) = {0, 200, 0}; Point(5) = {0, 100, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 4; Transfinite Curve{2, 4} = 9; Transfinite Surface{1};
Recombine Surface{1}; Mesh.ElementOrder = 2;
Physical Curve("bottom") = {1}; Physical Curve("left") = {3}; Physical Curve("bore") = {4};
Physical Surface("wall") = {1};
"""
SUPPORTS = {"plane strain": "left x: 0; ", "plane stress": "left x: 0; ", "axisymmetric": "",
            "3d": "left x: 0; back z: 0; "}


def bar(strain, dimension="plane stress"):
    """A unit block in uniaxial stress, but for plane strain."""
    return {**PERFECT, "Dimension": dimension, "Loading/Measure": "top y",
            "Loading/Displacement": f"{SUPPORTS[dimension]}bottom y: 0; top y: {strain}"}
