"""Inputs that vary in space, and hydrogen fronts, are resolved whatever the first mesh."""

from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, CELLS, E, ELASTIC, GC, NU, SHEET

SLIVER = {**SHEET, "Geometry/Box/Height": 0.01}
PULLED = {**BRITTLE, "Material/Length scale": 0.03, "Time/Stop at": "peak", CELLS: 2,
          "Loading/Displacement": "bottom x: 0; bottom y: 0; top y: 0.01 * t"}


@pytest.mark.parametrize("where, thickness", [("x < d", 0.01), ("x < d", 2e-3), ("x > 1 - d", 1e-4),
                                              ("abs(x - 0.37) < d / 2", 3e-4)])
def test_flux_through_a_coating(run, where, thickness):
    """Expected: resistances in series."""
    result = run({**SLIVER, "Constants": f"d = {thickness}", "Time/End time": 1e4,
                  "Geometry/Named regions": f"coat: {where}", "Output/Flux boundaries": "right",
                  "Hydrogen/Diffusivity": "0.01; coat: 1e-6",
                  "Hydrogen/Solubility": "1; coat: 0.5", "Hydrogen/Gas pressure": "left: 1e-4",
                  "Hydrogen/Boundary concentration": "right: 0"}, ranks=2)
    resistance = thickness / 0.5e-6 + (1 - thickness) / 0.01
    assert -result["inflow_right"][-1] == approx(0.01 * 0.01 / resistance, rel=0.002)
    assert result.summary["warnings"] == ""


@pytest.mark.parametrize("formula, integral", [
    ("x < 1e-4 ? 100 : 0", 1e-2), ("abs(x - 0.37) < 1e-3 ? 100 : 0", 0.2), ("x <= 0.5", 0.5),
    ("100 * exp(-x / 1e-3)", 0.1), ("100 * exp(-((x - 0.37) / 1e-3)^2)", 0.1 * sqrt(pi)),
    ("x > 0.37 ? 100 * exp(-(x - 0.37) / 1e-3) : 0", 0.1),
    ("(x - 0.37)^2 + (y - 0.004)^2 < 1e-6", pi * 1e-4)])
@pytest.mark.parametrize("kind", ["lattice", "trap"])
def test_row_0_has_the_integral(run, kind, formula, integral):
    """Expected: the integral of the formula, per unit height."""
    case = {"Hydrogen/Initial concentration": formula} if kind == "lattice" else {
        "Hydrogen/Kinetic traps": f"layer: {formula}, 80, 1e8, 5.7",
        "Hydrogen/Initial trap occupancy": f"layer: ({formula}) > 0"}
    result = run({**SLIVER, **case, "Time/Step": 0.5})
    assert result["hydrogen_content"] == approx(0.01 * integral, rel=0.003)


def test_trap_layer_keeps_its_hydrogen_until_it_is_hot_and_across_a_restart(run):
    """Expected: the integral of the sites. At 320 K the traps release 1e-6 of it a second."""
    case = {**SLIVER, "Hydrogen/Kinetic traps": "layer: x < 0.001 ? 100 : 0, 80, 1e8, 5.7",
            "Hydrogen/Initial trap occupancy": "layer: 1", "Temperature": "300 + t",
            "Hydrogen/Boundary concentration": "left: 0; right: 0"}
    first = run({**case, "Time/End time": 20})
    assert first["hydrogen_content"] == approx(1e-3, rel=1e-3)
    result = run({**case, "Time/End time": 500}, "--resume", output=first.directory, ranks=2)
    assert -result["absorbed_hydrogen"][-1] == approx(1e-3, rel=1e-3)
    # Cells that one step merges and the next splits again would make a new mesh in every step.
    assert result.summary["mesh_changes"] < result.summary["steps"] / 2


def test_coating_on_a_curved_surface_has_its_volume(run):
    """Expected: Pappus' rule, for a ring of depth 0.004 round the 120 degrees of the notch root."""
    result = run({**ELASTIC, "Dimension": "axisymmetric", "Geometry/Model": "notched bar",
                  "Geometry/Notched bar/Root radius": 1, "Hydrogen/Diffusivity": 1e-9,
                  "Hydrogen/Initial concentration":
                  "(x - 4)^2 + (y - 20)^2 < 1.004^2 && abs(y - 20) < 4 - x", "Time/Step": 1})
    area, arm = pi / 2 * 1.002 * 0.004, 1.002 * np.sinc(1 / 4)
    assert result["hydrogen_content"][0] == approx(2 * pi * (4 - arm) * area, rel=0.005)


def test_traps_by_region(run):
    """Expected: sites times volumes, as these traps are full."""
    case = {**SLIVER, "Geometry/Named regions": "weld: abs(x - 0.4) < 0.03", "Time/Step": 1,
            "Hydrogen/Initial concentration": 1}
    result = run({**case, "Hydrogen/Traps": "a: 2, 90; b: 0, 90; a in weld: 7; b in Weld: 50 * x"})
    assert result["trapped_in_a"] == approx(0.01 * (2 * 0.94 + 7 * 0.06), rel=1e-4)
    assert result["trapped_in_b"] == approx(0.01 * 20 * 0.06, rel=1e-4)
    assert "'weld'" in run.refuses({**case, "Hydrogen/Traps": "a: 2, 90; a in wled: 7"})
    assert "no trap so far" in run.refuses({**case, "Hydrogen/Traps": "a in weld: 7"})


def test_smooth_formula_with_wide_bounds_costs_no_cells(run):
    """Expected: the cells of the same rotation, written so that its terms do not cancel."""
    cells = [run({**ELASTIC, "Time/Step": 1, "Loading/Displacement":
                  f"all x: {shift} - y * sin(0.01 * t); all y: x * sin(0.01 * t)"})["cells"]
             for shift in ("x * cos(0.01 * t) - x", "x * (cos(0.01 * t) - 1)")]
    assert list(cells[0]) == list(cells[1])


@pytest.mark.parametrize("layer", [
    {"Hydrogen/Initial concentration": "x < 1e-6"},
    {"Hydrogen/Initial concentration": "exp(-x / 1e-4)", "Dimension": "3d",
     "Geometry/Box/Height": 0.1, "Geometry/Box/Thickness": 0.1}])
def test_layer_that_cannot_be_resolved_gives_no_number(run, layer):
    case = {**SLIVER, **layer, "Time/Step": 1}
    result = run(case, ranks=2, status=2)
    assert result.output.count("Initial concentration has details finer than") == 1
    blurred = run({**case, "Mesh refinement/Finer details are": "blurred"})
    assert blurred.summary["status"] == "finished"


def test_a_crack_is_a_crack_however_thinly_it_is_drawn(run):
    """Expected: the length of the line, and the peak of a band as wide as the nodes are apart."""
    band = "abs(y - 0.41 - 0.23 * x) < {} && x <= 0.5"
    wide = run({**PULLED, "Fracture/Initial damage": band.format(4e-3)})
    for crack in ({"Fracture/Initial damage": band.format(1e-4)},
                  {"Fracture/Initial damage": "y == 0.41 + 0.23 * x && x <= 0.5"},
                  {"Fracture/Cracks": "(0, 0.41), (0.2, 0.456), (0.5, 0.525)"}):
        result = run({**PULLED, **crack}, ranks=2)
        assert result["crack_area"][0] == approx(np.hypot(0.5, 0.115), rel=0.2)
        assert result.peak == approx(wide.peak, rel=0.01)


def test_drawn_crack_starts_at_the_toughness(run):
    """Expected: Tada, Paris and Irwin's edge crack with a / W = 0.2, whose factor is 1.367."""
    result = run({**BRITTLE, "Geometry/Box/Height": 3, "Material/Length scale": 0.004,
                  "Fracture/Cracks": "(0, 1.5123), (0.2, 1.5123)", "Time/Stop at": "peak",
                  "Loading/Displacement": "bottom y: 0; (1, 0) x: 0",
                  "Loading/Traction": "top y: 1000 * t"}, ranks=2)
    assert result.peak * 1.367 * sqrt(0.2 * pi) == approx(sqrt(E * GC / (1 - NU ** 2)), rel=0.05)


@pytest.mark.parametrize("crack, ranks", [
    ({"Fracture/Cracks": "(-0.2, 0), (0.2, 0)"}, 1),
    ({"Fracture/Cracks": "(-0.2, 0.0123), (0.2, 0.0123)", "Fracture/Model": "AT2"}, 2),
    ({"Fracture/Initial damage": "y == x && abs(x) < 0.2 / sqrt(2)"}, 3)])
def test_a_drawn_crack_opens_under_a_light_load(run, tmp_path, crack, ranks):
    """Expected: Griffith's energy, pi a^2 s^2 / E', of a crack under equal tension both ways."""
    (tmp_path / "plate.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {-2, -2, 0, 4, 4};\n'
        "Transfinite Curve{:} = 5; Transfinite Surface{1}; Recombine Surface{1};\n")
    case = {**BRITTLE, "Geometry/Model": "file", "Geometry/File/Name": "plate.geo", CELLS: 2,
            "Fracture/Model": "AT1", "Material/Length scale": 0.003, "Time/Step": 1, **crack,
            "Loading/Displacement": "(-2, -2) x: 0; (-2, -2) y: 0; (2, -2) y: 0",
            "Loading/Pressure": "all: -0.1 * t"}
    first = run(case)
    result = run({**case, "Time/End time": 2}, "--resume", output=first.directory, ranks=ranks)
    whole = 16 * (1 + NU) * (1 - 2 * NU) / E
    assert result["elastic_energy"][1:] / [0.1**2, 0.2**2] - whole == approx(
        pi * 0.2**2 * (1 - NU**2) / E, rel=0.06)
    assert result["crack_area"] == approx(result["crack_area"][0], rel=1e-3)


def test_elliptical_crack_has_a_smooth_front(run):
    """Expected: the ellipse itself. The broken nodes fill it to within one spacing."""
    result = run({**BRITTLE, "Dimension": "3d", "Material/Length scale": 0.08, CELLS: 1,
                  "Fracture/Cracks": "ellipse (0, 0.47, 0.5), (0.3, 0, 0), (0, 0, 0.4)",
                  "Time/Step": 1, "Output/Fields": "true"}, ranks=2)
    fields = result.last_fields()
    x, y, z = np.moveaxis(fields.points, -1, 0)
    spacing, radius = 0.04, np.hypot(x / 0.3, (z - 0.5) / 0.4)
    is_broken = fields.fields["phase_field"] > 0.999
    assert radius[is_broken].max() <= 1 + 1e-6
    assert abs(y[is_broken] - 0.47).max() < spacing / 2
    assert is_broken[(radius < 1) & (abs(y - 0.47) < 0.01)].all()
    assert is_broken.sum() > 100


@pytest.mark.parametrize("cracks, cause", [("(0, 0.5)", "two points"),
                                           ("(0, 0.5), (0.3, 0.5); (2, 2), (3, 2)", "outside"),
                                           ("ellipse (0, 0), (1, 0), (0, 1)", "3d")])
def test_bad_cracks_are_refused(run, cracks, cause):
    assert cause in run.refuses({**PULLED, "Fracture/Cracks": cracks}, ranks=2)


@pytest.mark.parametrize("trap, ranks", [("5, 60", 1), ("0.1, 90", 2), ("", 1)])
def test_flux_behind_a_deep_trap_neither_turns_nor_overshoots(run, trap, ranks):
    """Expected: the steady flux D C / L, and McNabb and Foster's lag L^2 / 6D (1 + 3 N / C)."""
    lag = 100 / 6 * (1 + 3 * float(trap.split(",")[0] or 0) / 0.01)
    result = run({**SHEET, "Hydrogen/Traps": trap and f"deep: {trap}", "Time/End time": 10 * lag,
                  "Hydrogen/Boundary concentration": "left: 0.01; right: 0",
                  "Output/Flux boundaries": "right"}, ranks=ranks)
    flux = -result["inflow_right"] / 1e-5
    assert -0.005 < flux.min() and flux.max() < 1.005
    assert flux[-1] == approx(1, rel=1e-3)
    assert 10 * lag + result["absorbed_right"][-1] / 1e-5 == approx(lag, rel=0.02)


def test_front_is_fine_only_where_the_bar_cracks(run):
    """Expected: the same case with the cells halved."""
    case = {**BRITTLE, "Dimension": "axisymmetric", "Geometry/Model": "notched bar",
            "Material/Fracture energy": 30, "Hydrogen/Diffusivity": 1e-6, "Time/End time": "2 h",
            "Hydrogen/Boundary concentration": "surface: 1", "Time/Stop at": "peak",
            "Loading/Displacement": "bottom y: 0; top y: 4e-5 * t"}
    result = run(case)
    assert result.summary["max_dofs"] < 30000
    assert result.peak == approx(run({**case, CELLS: 8}, ranks=2).peak, rel=0.01)
