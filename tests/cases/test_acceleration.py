"""What makes slow and closing cracks fast must leave their answers alone. Effort is counted, and
never timed."""

import pytest
from pytest import approx

from harness import BRITTLE, CELLS, E, ELASTIC, NU, PLATE, ROOT

SPEED = ROOT / "benchmarks/speed"
SPLITS = ["spectral", "volumetric deviatoric"]
NO_FIELDS = ["--set", "Output/Fields=false"]


@pytest.mark.long
def test_a_slow_wet_crack_agrees_with_the_plain_iteration(run):
    """Expected: the plain iteration, at a tolerance that makes up for its slow approach."""
    case = [SPEED / "long_crack.prm", *NO_FIELDS, "--set", f"{CELLS}=2"]
    first = run(*case, "--set", "Time/End time=500", ranks=2)
    fast = run(*case, "--set", "Time/End time=800", "--resume", output=first.directory)
    plain = run(*case, "--set", "Time/End time=800", "--set", "Solver/Scheme=plain", "--set",
                "Solver/Tolerance=2e-5", ranks=2)
    assert plain["crack_length"][-1] > 13
    assert fast["crack_length"][-1] - 12 == approx(plain["crack_length"][-1] - 12, rel=0.02)
    assert fast.summary["iterations"] < plain.summary["iterations"] / 3
    assert fast.summary["mesh_changes"] < fast.summary["steps"]


@pytest.mark.long
def test_a_wet_crack_starts_from_a_slit_at_a_converged_time(run):
    """Expected: the same case with half the cells' size."""
    case = [SPEED / "arrest.prm", *NO_FIELDS, "--set", "Time/Stop at=crack start"]
    usual, fine = run(*case, ranks=2), run(*case, "--set", f"{CELLS}=8", ranks=2)
    assert usual.summary["crack_start_time"] == approx(fine.summary["crack_start_time"], rel=0.01)


@pytest.mark.long
def test_a_thin_wake_keeps_the_area_of_its_crack(run):
    """Expected: AT2's profile exp(-|y| / l) has an area of 1 for each length of crack, and a layer
    of cells of size h with phi = 1 adds h / 2 l. A crack along the edges of cells needs at most the
    layer on each side, with h <= l / 4. The flanks of a crack at full resolution would take six
    layers of the finest cells."""
    result = run({**PLATE, "Material/Length scale": 0.005, "Output/Fields": "true",
                  "Output/Field interval": 0}, ranks=2)
    assert 0.5 < result["crack_area"][-1] < 0.5 * (1 + 1 / 4)
    points = result.last_fields().points
    sizes = points[:, 0, -1, 0] - points[:, 0, 0, 0]
    across = (points[:, 0, 0, 0] <= 0.7) & (points[:, 0, -1, 0] > 0.7)
    assert 2 <= sum(sizes[across] < 1.5 * sizes.min()) <= 4


@pytest.mark.parametrize("split", SPLITS)
def test_a_closed_crack_bears_compression(run, split):
    """Expected: the stiffness of a bar with no crack, whose sides are held: E (1 - nu) / ((1 + nu)
    (1 - 2 nu)). With no shear stiffness, the crack itself is a little softer."""
    def bar(sense):
        return run({**BRITTLE, "Material/Length scale": 0.02, "Fracture/Split": split,
                    "Fracture/Initial damage": "abs(y - 0.5) < 0.01", "Time/End time": 3,
                    "Time/Step": 0.5, "Time/Stop at": "end time",
                    "Loading/Displacement": "bottom y: 0; left x: 0; right x: 0; "
                    f"top y: 3e-4 * (t < 2 ? min(t, 2 - t) : {sense} * (t - 2))"}, ranks=2)

    shut, opened = bar(-1), bar(1)
    stiffness = E * (1 - NU) / ((1 + NU) * (1 - 2 * NU))
    assert shut["force"][-1] == approx(-3e-4 * stiffness, rel=1e-3 if split == "spectral" else 0.1)
    assert 0 < opened["force"][-1] < 1e-3 * 3e-4 * stiffness
    assert shut.summary["iterations"] <= 3 * opened.summary["iterations"]


def test_a_bend_with_the_full_split_comes_to_rest(run):
    """Expected: the hybrid form, since the cracks open. What they leave is the unbreakable back."""
    case = [SPEED / "bend.prm", *NO_FIELDS, "--set", f"{CELLS}=2", "--set", "Time/End time=7000",
            "--set", "Solver/Maximum iterations=2000"]
    full, hybrid = run(*case, ranks=2), run(*case, "--set", "Fracture/Form=hybrid", ranks=2)
    assert full.peak == approx(hybrid.peak, rel=0.02)
    assert full["force"][-1] == approx(hybrid["force"][-1], rel=0.15)
    assert "the step is cut back" not in full.output


def test_a_steady_load_on_pins_is_solved_once(run):
    """Expected: no work but one look in each later step, since nothing changes."""
    case = {**ELASTIC, "Geometry/Model": "compact tension", "Loading/Force": "upper pin y: 100",
            "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0"}
    one, many = (run({**case, "Time/Step": step}).summary for step in (1, 0.05))
    assert many["krylov_iterations"] <= one["krylov_iterations"] + 2 * 19
    assert many["multigrid_setups"] == one["multigrid_setups"]
