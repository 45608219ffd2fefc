"""What must hold whatever the mesh, the ranks and the path of the solver."""

import numpy as np
import pytest
from pytest import approx

from harness import CELLS, CHARGED_PLATE, E, ELASTIC, GC, PLATE

TO_PEAK = {"Time/Stop at": "peak"}


def test_ranks_agree(run):
    """Expected: the same case on one rank."""
    results = [run({**CHARGED_PLATE, "Output/Fields": "true"}, ranks=n) for n in (1, 2, 3)]
    for result in results:
        assert result.summary["status"] == "broke"
        assert result.peak == approx(results[0].peak, rel=1e-3)
        assert result["crack_area"][-1] == approx(results[0]["crack_area"][-1], rel=0.01)


def test_eight_ranks_are_balanced_and_agree(run):
    """Expected: the peak of the same case on one rank."""
    case = {**CHARGED_PLATE, **TO_PEAK}
    many = run(case, ranks=8)
    assert many.peak == approx(run(case).peak, rel=1e-3)
    assert many.summary["cell_imbalance"] < 1.15


@pytest.mark.long
def test_adaptive_agrees_with_uniform(run):
    """Expected: the peak of the same case on a uniform mesh."""
    case = {**CHARGED_PLATE, **TO_PEAK}
    adaptive, uniform = run(case), run({**case, "Mesh refinement/Criteria": "uniform"})
    assert adaptive.peak == approx(uniform.peak, rel=0.01)
    assert adaptive.summary["max_dofs"] < uniform.summary["max_dofs"] / 5


def test_automatic_steps_find_the_peak(run):
    """Expected: the same plate in fixed steps of a thousandth of the opening at the peak."""
    case = {**PLATE, **TO_PEAK, "Time/End time": 6.5e6}
    fine = run({**case, "Loading/Displacement":
                "bottom x: 0; bottom y: 0; top y: 5e-3 + 1e-3 * t / 6.5e6", "Time/Step": 3.25e4})
    assert run({**case, "Time/End time": 1e10}).peak == approx(fine.peak, rel=0.005)


@pytest.mark.parametrize("split", ["none", "spectral"])
def test_acceleration_changes_neither_peak_nor_path(run, split):
    """Expected: the peak and the path of the same case with the plain scheme."""
    case = {**PLATE, CELLS: 2, "Fracture/Split": split, "Output/Fields": "true",
            "Output/Field interval": 0, "Time/Step": 0.001, "Time/End time": 0.018,
            "Loading/Displacement": "bottom x: 0; bottom y: 0; top y: 0.3 * t; top x: t",
            "Loading/Measure": "top x",
            "Output/Probe points": "; ".join(f"(0.7, {y / 20})" for y in range(1, 20))}
    fast = run(case)
    plain = run({**case, "Solver/Scheme": "plain", "Solver/Reuse": "false"})
    assert fast.peak == approx(plain.peak, rel=0.005)
    profiles = np.array([[result[f"probe{n}_phase_field"][-1] for n in range(1, 20)]
                         for result in (fast, plain)])
    assert profiles.max(axis=1).min() > 0.7
    heights = profiles ** 4 @ np.arange(1, 20) / 20 / (profiles ** 4).sum(axis=1)
    assert heights[0] == approx(heights[1], abs=0.0125)  # half a cell
    assert fast.summary["iterations"] < plain.summary["iterations"] / 1.5


def test_single_pass_overshoots_less_as_steps_shrink(run):
    """Expected: the same case iterated to convergence, as the limit of short steps."""
    case = {**PLATE, **TO_PEAK, CELLS: 2}
    converged = run(case).peak
    coarse, fine = (run({**case, "Solver/Scheme": "single pass", "Time/Step": step}).peak
                    for step in (2e5, 2e4))
    assert converged < fine < coarse
    assert fine == approx(converged, rel=0.03)


@pytest.mark.parametrize("ranks, diffusivity", [(1, 0.0127), (2, 1e-10)])
def test_sealed_body_keeps_its_hydrogen(run, ranks, diffusivity):
    """Expected: conservation of hydrogen, 0.5 wt ppm in a unit square."""
    result = run({**CHARGED_PLATE, "Hydrogen/Boundary concentration": "",
                  "Hydrogen/Diffusivity": diffusivity}, ranks=ranks)
    assert result.summary["status"] == "broke"
    assert result["cells"][-1] > 2 * result["cells"][0]
    assert result["hydrogen_content"] == approx(0.5, rel=1e-6)
    assert result["concentration_min"].min() > 0


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("step", ["automatic", 0.1])
def test_sudden_front_stays_within_bounds(run, degree, step):
    """Expected: the maximum principle: C stays between its initial and its boundary value."""
    result = run({**ELASTIC, "Hydrogen/Diffusivity": 1e-4, "Solver/Polynomial degree": degree,
                  "Hydrogen/Boundary concentration": "left: 1; top: 1", "Time/Step": step})
    assert result["concentration_min"].min() > -1e-3
    assert result["concentration_max"].max() < 1 + 1e-3


def test_phase_field_stays_within_bounds_and_the_crack_is_straight(run):
    """Expected: 0 <= phi <= 1, and a mode I crack across the whole width, which leaves no force."""
    result = run({**CHARGED_PLATE, "Output/Fields": "true", "Output/Field interval": 0})
    assert abs(result["force"][-1]) < 0.01 * result.peak
    assert result["crack_length"][-1] == approx(1, abs=0.02)
    fields = result.last_fields()
    phi = fields.fields["phase_field"]
    assert -1e-3 < phi.min() and phi.max() < 1.01
    assert np.abs(fields.points[phi > 0.95][:, 1] - 0.5).max() < 0.03


def test_unloading_heals_nothing_and_is_no_failure(run):
    """Expected: irreversibility, no force at no opening, and the top of the given displacement."""
    # The hydrogen leaves with the load, which raises the fracture energy again.
    result = run({**CHARGED_PLATE, "Time/End time": 6e6,
                  "Hydrogen/Boundary concentration": "all: t < 3e6 ? 0.5 : 0",
                  "Loading/Displacement":
                  "bottom x: 0; bottom y: 0; top y: 0.9e-9 * min(t, 6e6 - t)"})
    assert result.summary["status"] == "finished"
    assert result["phase_field_max"].max() > 0.35
    assert np.diff(result["phase_field_max"]).min() > -1e-9
    assert result["crack_area"][-1] == approx(result["crack_area"].max(), rel=2e-3)
    assert result["force"][-1] == approx(0, abs=1e-6)
    assert result["displacement"].max() == approx(2.7e-3, rel=0.005)


def test_slab_held_in_z_gives_plane_strain(run):
    """Expected: the same case in plane strain, times the thickness."""
    case = {**CHARGED_PLATE, **TO_PEAK, "Material/Length scale": 0.1, CELLS: 2,
            "Hydrogen/Boundary concentration": "left: 0.5; right: 0.5; crack: 0.5"}
    slab = run({**case, "Dimension": "3d", "Geometry/Cracked plate/Thickness": 0.2,
                "Loading/Displacement": case["Loading/Displacement"] + "; back z: 0; front z: 0"},
               ranks=2)
    assert slab.peak / 0.2 == approx(run(case).peak, rel=0.005)


def test_unbreakable_material_keeps_a_crack_from_starting(run):
    """Expected: the stiffness of 137.78 kN/mm per mm that CalculiX 2.20 gives for this plate, on
    128 x 128 CPE8 elements graded to the tip. benchmarks/README.md#calculix has the deck."""
    result = run({**PLATE, "Fracture/Unbreakable": "x > -1"})
    assert result["phase_field_max"].max() == 0
    assert result["force"][-1] == approx(137780 * 0.01, rel=0.003)


def test_pressure_on_a_flaw_is_no_failure(run):
    """Expected: by the balance of forces, at most the pressure on the 0.96 mm beside the flaw."""
    result = run({**PLATE, "Geometry/Model": "box", "Time/Step": 1e7,
                  "Loading/Pressure": "left: 20",
                  "Loading/Displacement": "right x: 0; right y: 0", "Loading/Measure": "right x",
                  "Fracture/Initial damage": "abs(y - 0.5) < 0.02 && x < 0.2"})
    assert result.summary["status"] == "finished"
    assert 0.9 * 20 < -result["force"][-1] < 0.96 * 20


def test_failure_under_a_force_shows_the_crack_beside_the_last_equilibrium(run):
    """Expected: C and the displacement of the same run's last row."""
    result = run({**CHARGED_PLATE, CELLS: 2, "Loading/Displacement": "bottom x: 0; bottom y: 0",
                  "Loading/Force": "top y: 1e-4 * t", "Output/Fields": "true",
                  "Output/Field interval": 0})
    fields = result.last_fields().fields
    assert result.summary["status"] == "broke"
    assert fields["phase_field"].max() > 0.95 > result["phase_field_max"][-1]
    assert fields["concentration"].max() == approx(result["concentration_max"][-1], rel=0.05)
    assert fields["displacement"].max() < 3 * result["displacement"][-1]


def test_precision_sets_how_closely_a_peak_is_found(run):
    """Expected: the strength of AT2's uniform bar, sqrt(27 E Gc / 256 l)."""
    bar = {**PLATE, **TO_PEAK, "Geometry/Model": "box", "Dimension": "plane stress",
           "Material/Length scale": 1, "Loading/Displacement": "left x: 0; bottom y: 0; top y: t",
           "Time/End time": 0.01, "Time/Precision": 1e-5}
    assert run(bar).peak == approx(np.sqrt(27 * E * GC / 256), rel=3e-5)


def test_fixed_steps_land_on_their_multiples(run):
    """Expected: the multiples of the Step, then the End time."""
    result = run({**ELASTIC, "Time/Step": 0.3})
    assert result["time"] == approx([0, 0.3, 0.6, 0.9, 1], abs=1e-12)


def test_automatic_steps_catch_a_short_pulse(run):
    """Expected: the top of the given displacement."""
    result = run({**ELASTIC, "Time/End time": 1000, "Loading/Displacement":
                  "bottom x: 0; bottom y: 0; top y: 1e-3 * max(0, 1 - abs(t - 617))"})
    assert result["displacement"].max() == approx(1e-3, rel=0.005)
