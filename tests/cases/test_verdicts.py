"""What a study may conclude from its runs, and how soon it says that it cannot."""

from math import erf, sqrt

import pytest
from pytest import approx

from harness import BRITTLE, CELLS, ELASTIC, read_rows

CRACKED = {**BRITTLE, "Geometry/Model": "compact tension", "Constants": "F = 1200", CELLS: 1,
           "Material/Fracture energy": 100, "Material/Length scale": 1.5, "Time/End time": 1e9,
           "Loading/Displacement": "lower pin x: 0; lower pin y: 0; upper pin x: 0",
           "Loading/Force": "upper pin y: F", "Fatigue/Model": "Carrara", "Study/Parameter": "F"}
SAMPLING = {"Study/Type": "sampling", "Study/Values": "uniform(1100, 1200)", "Study/Samples": 4}
SPRING = {**ELASTIC, "Dimension": "plane stress", "Constants": "a = 5", "Time/Step": 1,
          "Loading/Displacement": "left x: 0; bottom y: 0; top y: a / 210000",
          "Study/Type": "sampling", "Study/Parameter": "a"}


@pytest.mark.parametrize("stop", [{"Time/Stop at growth": 0.5}, {"Time/Stop at": "steady growth"}])
@pytest.mark.parametrize("study", [SAMPLING, {"Study/Type": "threshold", "Study/Values": "1; 2e3"}])
def test_a_study_of_holding_refuses_early_stops(run, study, stop):
    assert "before it is known whether they hold" in run.refuses({**CRACKED, **study, **stop})


def test_a_run_that_stopped_early_settles_nothing(run):
    case = {**CRACKED, "Time/Stop at growth": 0.5, "Study/Result": "cycles_to_failure"}
    result = run({**case, **SAMPLING, "Study/Service load": "1e6 cycles"}, status=1, ranks=2)
    assert "It is not known whether" in result.output and result.summary["result"] is None
    sweep = run({**case, "Study/Type": "sweep", "Study/Values": 1200})
    assert "stopped at its growth" in sweep.summary["answer"]
    row, = read_rows(sweep.directory / "study.csv")
    # The rate of the summary needs three length scales of growth. The row has another.
    assert (row["ended_by"], row["growth_per_cycle"]) == ("growth", "")


def test_a_varied_stop_settles_nothing_either(run):
    result = run({**CRACKED, "Study/Type": "threshold", "Study/Parameter": "Time/Stop at growth",
                  "Study/Values": "0.3; 0.6"}, status=1)
    assert "Remove that line" in result.output


def test_a_study_keeps_its_own_stop_beside_that_at_a_growth(run):
    result = run({**CRACKED, **SAMPLING, "Study/Criterion": "crack start",
                  "Time/Stop at growth": 5}, ranks=2)
    assert {row["ended_by"] for row in read_rows(result.directory / "study.csv")} == {"crack start"}


def test_a_load_that_was_only_borne_is_no_strength(run):
    result = run({**SPRING, "Loading/Displacement": "left x: 0; bottom y: 0", "Study/Samples": 4,
                  "Loading/Force": "top y: a", "Study/Values": "uniform(1, 2)",
                  "Study/Service load": 3}, status=1)
    assert "Let the runs go on for longer" in result.output


def test_no_reserve_is_applied_to_a_life(run):
    result = run({**CRACKED, "Study/Type": "critical flaw", "Study/Parameter": "",
                  "Study/Values": "20; 22", "Study/Result": "cycles_to_failure"}, ranks=2)
    rows = read_rows(result.directory / "critical_flaw.csv")
    assert [row["assessment_load"] for row in rows] == ["", ""]
    assert "A flaw of 20 mm fails after" in result.output and "by K alone" not in result.output


def test_a_flaw_that_fails_under_the_first_load(run):
    result = run({**CRACKED, "Geometry/Compact tension/Crack length": 30, "Study/Parameter": ""})
    assert (result.summary["status"], result.summary["cycles_to_failure"]) == ("broke", 0)


def normal(x):
    return (1 + erf(x / sqrt(2))) / 2


@pytest.mark.parametrize("law, probability", [
    ("truncated normal(5, 2, 1, 9)", (normal(-1) - normal(-2)) / (normal(2) - normal(-2))),
    ("truncated normal(4, 25 %, 2.5, none)", (normal(-1) - normal(-1.5)) / normal(1.5)),
    ("truncated triangular(0, 4, 4, 2, 4)", (9 - 4) / (16 - 4))])
def test_truncated_distributions(run, law, probability):
    """Expected: the share of the distribution that is below 3; a sample in 32 is the step."""
    result = run({**SPRING, "Study/Values": law, "Study/Service load": 3, "Study/Samples": 32})
    assert result.summary["result"] == approx(probability, abs=1 / 32)


def test_a_mistake_in_all_samples_is_found_at_once(run):
    """To try each of these samples would take minutes, or hours."""
    case = {**SPRING, "Study/Values": "uniform(1, 2)", "Study/Samples": 100000}
    assert "no boundary 'lft'" in run.refuses({**case, "Loading/Displacement": "lft x: a"})
    assert "truncated normal" in run.refuses(
        {**case, "Study/Parameter": "Material/Young modulus", "Study/Values": "normal(2e5, 6e4)"})
    late = run({**case, "Material/Young modulus": "1e5 * (400 - T)",
                "Temperature": "300 + 200 * t"}, status=1)
    assert len(list((late.directory / "runs").iterdir())) == 4
