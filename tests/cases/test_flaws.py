"""A crack is sharp, its surface's fluid and hydrogen reach it, and it does not grow at no load.

The expected values are Griffith's load, handbook values of K, and cases that name each condition.
"""

import numpy as np
import pytest
from pytest import approx

from harness import BRITTLE, CELLS, ELASTIC, SENT, STEEL, edge_crack_factor

PINS = "lower pin x: 0; lower pin y: 0; upper pin x: 0"
COMPACT = {**STEEL, "Geometry/Model": "compact tension", "Material/Toughness": 60,
           "Material/Length scale": 0.2, "Loading/Displacement": PINS}
PIPE = {**STEEL, "Geometry/Model": "pipe", "Geometry/Pipe/Inner radius": 60,
        "Geometry/Pipe/Wall": 30, "Geometry/Pipe/Flaw depth": 8, "Material/Toughness": 50,
        "Material/Length scale": 0.1, "Loading/Pressure": "inside: 300 * t", "Time/Stop at": "peak"}
SLIT = {**ELASTIC, "Geometry/Model": "cracked plate", "Hydrogen/Diffusivity": 1e-4,
        "Output/Probe points": "(0.3, 0.51)"}


@pytest.mark.parametrize("model", ["AT1", "AT2"])
def test_a_compact_specimen_starts_at_its_toughness(run, model):
    result = run({**COMPACT, "Fracture/Model": model, "Time/Stop at": "peak",
                  "Loading/Displacement": f"{PINS}; upper pin y: t"})
    assert result.summary["peak_stress_intensity"] == approx(60, rel=0.03)
    assert result.summary["notes"] == ""


def test_the_fluid_of_a_pipe_is_in_its_flaw(run):
    summary = run(PIPE, ranks=2).summary
    assert summary["crack_start_stress_intensity"] == approx(50, rel=0.02)
    named = run({**PIPE, "Loading/Pressure": "inside: 300 * t; crack: 300 * t"}).summary
    assert summary["crack_start_pressure"] == approx(named["crack_start_pressure"], rel=0.003)
    sealed = run({**PIPE, "Loading/Pressure": "inside: 300 * t; crack: 0"}).summary
    # Lame's hoop stress at the bore is 2.6 p, and the fluid adds p to it.
    ratio = sealed["crack_start_pressure"] / summary["crack_start_pressure"]
    assert ratio == approx(3.6 / 2.6, 0.03)


@pytest.mark.parametrize("side, share", [("left", 1), ("right", 0)])
def test_a_pressure_enters_the_slit_that_opens_to_it(run, side, share):
    result = run({**SENT, "Fracture/Model": "none", "Loading/Traction": "", "Time/End time": 1,
                  "Loading/Pressure": f"{side}: 100", "Time/Step": 1, "Time/Stop at": "failure",
                  "Loading/Displacement": f"(100, 150) y: 0; {'right' if share else 'left'} x: 0",
                  "Geometry/Cracked plate/Crack length": 2, "Output/Postprocessors": "J integral"})
    expected = 100 * np.sqrt(np.pi * 0.002) * edge_crack_factor(0.02)
    assert result["stress_intensity_from_j"][-1] == approx(share * expected, abs=0.02 * expected)


@pytest.mark.parametrize("name, value",
                         [("Boundary concentration", "1"), ("Boundary inflow", "0.01"),
                          ("Boundary uptake", "0.1, 0.1, 0")])
def test_hydrogen_enters_the_slit_that_opens_to_it(run, name, value):
    def at_probe(entries, **values):
        result = run({**SLIT, f"Hydrogen/{name}": entries, **values}, ranks=2)
        return result["probe1_concentration"][-1]
    named = at_probe(f"left: {value}; crack: {value}")
    assert named > 0.2
    assert at_probe(f"left: {value}") == approx(named, rel=1e-6)
    assert at_probe(f"right: {value}") < 1e-6
    assert at_probe(f"left: {value}", **{"Hydrogen/Crack faces": "dry"}) < 1e-6


def test_an_entry_for_the_crack_wins(run):
    result = run({**SLIT, "Hydrogen/Boundary concentration": "left: 1",
                  "Hydrogen/Boundary inflow": "crack: 0"})
    assert result["probe1_concentration"][-1] < 1e-6


def test_a_crack_leads_the_surroundings_into_an_enclosed_slit(run):
    # The slit opens to a sealed side, and a drawn crack joins it to the top.
    case = {**BRITTLE, **SLIT, "Fracture/Model": "AT1", "Material/Length scale": 0.02, CELLS: 2,
            "Hydrogen/Boundary concentration": "top: 1", "Output/Probe points": "(0.4, 0.49)"}
    joined = run({**case, "Fracture/Cracks": "(0.1, 0.5), (0.1, 1)"}, ranks=2)
    assert joined["probe1_concentration"][-1] == approx(0.4795, rel=0.03)  # erfc(1/2)
    apart = run({**case, "Fracture/Cracks": "(0.1, 0.7), (0.1, 1)"})
    assert apart["probe1_concentration"][-1] < 1e-6


def test_nothing_grows_at_no_load(run):
    result = run({**COMPACT, "Material/Length scale": 1, CELLS: 1, "Time/End time": 1e5,
                  "Loading/Force": "upper pin y: 900 * max(0, 1 - abs(t - 1))",
                  "Hydrogen/Diffusivity": 1e-2,
                  "Hydrogen/Boundary concentration": "all: t > 10 ? 3 : 0"})
    unloaded = result["time"] >= 2
    assert result["concentration_min"][-1] > 2.9
    assert result.summary["crack_start_time"] is None
    assert result["crack_length"][-1] == approx(result["crack_length"][unloaded][0], abs=0.02)


@pytest.mark.parametrize("values", [
    {}, {"Loading/Pressure": "inside: 300 * t; crack: 0"},
    {"Dimension": "axisymmetric", "Geometry/Pipe/Flaw": "outside circumferential",
     "Geometry/Pipe/Inner radius": 100, "Geometry/Pipe/Wall": 10}])
def test_stress_along_a_crack_does_not_shut_it(run, values):
    """Expected: the handbook's K, as without a split. That of a shut crack is found by J."""
    case = {**PIPE, "Geometry/Pipe/Flaw depth": 2, "Material/Toughness": 150,
            "Material/Length scale": 0.27, "Time/End time": 0.2, "Time/Step": 0.2, **values}
    split, whole = (run({**case, "Fracture/Split": name}) for name in ("tension", "none"))
    assert split["stress_intensity"][-1] == approx(whole["stress_intensity"][-1], rel=1e-3)
