"""Perfect shapes, whose equilibrium turns unstable."""

from math import pi

import pytest
from pytest import approx

from harness import E, ELASTIC, NU
from steels import FINITE, PERFECT, TUBE, YIELD

STEEL = {**PERFECT, **FINITE, "Material/Hardening": "power law", "Material/Hardening exponent": 0.1}
SPRING = {**ELASTIC, "Material/Strains": "finite"}
LENGTH = 30
COLUMN = {"Dimension": "plane stress", "Geometry/Box/Width": 1, "Geometry/Box/Height": LENGTH,
          "Loading/Displacement": "bottom x: 0; bottom y: 0", "Loading/Traction": "top y: -t"}
EULER = pi**2 * E / 12 / (2 * LENGTH)**2


def test_a_column_collapses_at_eulers_load(run):
    """On two ranks and across a restart. It yields before it has bowed far enough to bear more."""
    case = {**STEEL, **COLUMN, "Time/End time": 5 * EULER}
    first = run({**case, "Time/End time": 0.9 * EULER})
    summary = run(case, "--resume", output=first.directory, ranks=2).summary
    assert summary["failure_mode"] == "collapse"
    assert summary["failure_time"] == approx(EULER, rel=0.005)


def test_a_stocky_column_collapses_as_it_yields(run):
    """Expected: Shanley's load, since the tangent modulus is a tenth of the elastic one."""
    summary = run({**STEEL, **COLUMN, "Geometry/Box/Height": 8, "Time/End time": 1000}).summary
    assert summary["failure_time"] == approx(YIELD, rel=0.01)


def test_an_elastic_column_follows_the_elastica(run):
    """Expected: at 1.152 times Euler's load its end has turned by 60 degrees, and come down by
    0.259 of the length (Timoshenko and Gere, table 2-4)."""
    result = run({**SPRING, **COLUMN, "Time/End time": 1.152 * EULER})
    assert -result["displacement"][-1] == approx(0.259 * LENGTH, rel=0.01)


@pytest.mark.parametrize("dimension", ["plane stress", "3d"])
def test_a_column_that_is_shortened_bears_no_more(run, dimension):
    """Expected: four times that load, as the end may sway but not turn."""
    depth = {"Geometry/Thickness": 1.5} if dimension == "3d" else {}
    result = run({**SPRING, **COLUMN, **depth, "Dimension": dimension,
                  "Loading/Traction": "", "Mesh refinement/Criteria": "size",
                  "Loading/Displacement": "bottom x: 0; bottom y: 0; top y: -0.06 * t"
                  + ("; bottom z: 0" if depth else "")})
    assert result.peak == approx(4 * EULER * (1.5 if depth else 1), rel=0.02)


def test_a_tube_collapses_under_an_outer_pressure(run, tmp_path):
    """Expected: Bresse's pressure 3 E' I / R^3, at the middle of the wall."""
    (tmp_path / "tube.geo").write_text(
        TUBE.replace("200", "104.5").replace("= 4;", "= 2;").replace("= 9;", "= 33;")
        + 'Physical Curve("outside") = {2};\n')
    expected = E / (1 - NU**2) / 4 * (4.5 / 102.25)**3
    summary = run({**STEEL, "Geometry/Model": "file", "Geometry/File/Name": "tube.geo",
                   "Loading/Displacement": "bottom y: 0; left x: 0",
                   "Loading/Pressure": "outside: t", "Time/End time": 1.2 * expected}).summary
    assert summary["failure_time"] == approx(expected, rel=0.005)


def test_a_uniform_bar_necks_soon_after_its_peak(run):
    """Expected: at 1.3 times Considere's strain, a bar that stayed uniform would have lost 1%."""
    result = run({**STEEL, "Dimension": "axisymmetric", "Geometry/Box/Height": 16,
                  "Loading/Displacement": "bottom y: 0; top y: 2.2 * t"})
    assert result["force"][-1] < 0.9 * result.peak
