"""An output directory moves and replaces its own results, and nothing else."""

import resource
import shutil
import subprocess

import pytest
from pytest import approx

from harness import ELASTIC, ROOT, read_rows

BAR = {**ELASTIC, "Dimension": "plane stress", "Constants": "u = 1", "Time/Step": 0.5,
       "Output/Fields": "true",
       "Loading/Displacement": "left x: 0; bottom y: 0; top y: u * t / 210000"}
SWEEP = {**BAR, "Study/Type": "sweep", "Study/Parameter": "u", "Study/Values": "1; 2; 3"}
SAMPLING = {**SWEEP, "Study/Type": "sampling", "Study/Values": "uniform(1, 2)", "Study/Samples": 4}


def visible(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*")
            if file.is_file() and not file.name.startswith(".")}


def put(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("mine")


@pytest.mark.parametrize("first, second", [(BAR, SAMPLING), (SAMPLING, SWEEP), (SAMPLING, BAR)])
def test_all_results_move_together_and_nothing_else(run, first, second):
    output = run(first, ranks=2).directory
    results = visible(output)
    mine = ["data.csv", "fit.csv", "report.html", "pictures/a.png", "solution/step-00001.png",
            "checkpoints/keep.checkpoint", "runs/notes.txt", "summary.json.part"]
    put(output, mine)
    run(second, output=output, ranks=2)
    assert visible(output / "earlier-1") == results
    run(second, "--resume", output=output)
    assert all((output / name).read_text() == "mine" for name in mine)
    assert not (output / "earlier-2").exists()


@pytest.mark.parametrize("options", [[], ["--resume"]])
@pytest.mark.parametrize("case, name", [(BAR, "log.txt"), (BAR, "statistics.csv"),
                                        (BAR, "solution/step-00000.pvtu"), (SWEEP, "summary.json"),
                                        (SAMPLING, "ranking.csv")])
def test_a_file_in_the_way_is_left_alone(run, tmp_path, case, name, options):
    put(tmp_path / "work", [name])
    assert name in run(case, *options, output=tmp_path / "work", status=2, ranks=2).output
    assert visible(tmp_path / "work") == {name: b"mine"}


def test_files_that_the_case_reads_stay(run, tmp_path):
    """Expected: Hooke's law, under the displacements of the first run."""
    text = "specimen,u,peak_force\nA1,1,1.1\n"
    (tmp_path / "data.csv").write_text(text)
    assert "data.csv" in run({**SWEEP, "Study/Data": "data.csv"}, "--resume", output=tmp_path,
                             status=2).output
    assert (tmp_path / "data.csv").read_text() == text
    first = run(BAR)
    again = {**BAR, "Tables": first.directory / "statistics.csv",
             "Loading/Displacement": "left x: 0; bottom y: 0; top y: displacement"}
    assert "which the case reads" in run(again, output=first.directory, status=2).output
    assert run(again).peak == approx(1)


def test_the_written_case_may_be_repeated_but_an_edited_one_is_kept(run):
    output = run(BAR).directory
    run(output / "parameters.prm", output=output)
    with open(output / "parameters.prm", "a") as file:
        file.write("# my remark\n")
    run(output / "parameters.prm", "--resume", output=output, status=2)
    assert "my remark" in (output / "parameters.prm").read_text()


def test_a_resumed_study_of_another_kind_keeps_the_earlier_tables(run):
    output = run(SAMPLING).directory
    ranking = (output / "ranking.csv").read_text()
    run(SWEEP, "--resume", output=output)
    assert (output / "earlier-1/ranking.csv").read_text() == ranking
    assert not (output / "ranking.csv").exists()


@pytest.mark.parametrize("case", [BAR, SAMPLING])
def test_results_without_their_list_are_still_known(run, case):
    """So the first release left them."""
    output = run(case).directory
    for name in (".results", "units.json"):
        for file in list(output.rglob(name)):
            file.unlink()
    results = visible(output)
    put(output, ["data.csv"])
    run(case, output=output)
    assert visible(output / "earlier-1") == results


def test_a_run_of_the_first_release_is_set_aside(run, tmp_path):
    output = shutil.copytree(ROOT / "tests/data/checkpoint_format_2", tmp_path / "old")
    results = visible(output)
    case = results.pop("case.prm")
    run(BAR, output=output)
    assert visible(output / "earlier-1") == results
    assert (output / "case.prm").read_bytes() == case


@pytest.mark.parametrize("kept_bytes", [0, 200])
@pytest.mark.parametrize("name", ["summary.json", "units.json", "statistics.csv"])
def test_a_study_resumes_with_files_cut_short(run, name, kept_bytes):
    """Expected: Hooke's law."""
    output = run(SWEEP).directory
    file = output / "runs/u=2" / name
    file.write_bytes(file.read_bytes()[:kept_bytes])
    assert "2 of 3 runs are done" in run(SWEEP, "--resume", output=output, ranks=2).output
    assert [float(row["force"]) for row in read_rows(output / "study.csv")] == approx([1, 2, 3])


@pytest.mark.parametrize("most_bytes", [100, 1500, 4000, 9000])
def test_a_study_resumes_after_a_full_disk(run, most_bytes):
    """Expected: Hooke's law."""
    command, output = run.command({**SWEEP, "Study/Values": ";".join(map(str, range(1, 31)))})
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                               text=True, restore_signals=False)
    next(line for line in process.stdout if line.startswith("Run 1 of"))
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    process.communicate()
    assert process.returncode == 1
    assert subprocess.run([*command, "--resume"], capture_output=True).returncode == 0
    assert [float(row["force"]) for row in read_rows(output / "study.csv")] == approx(range(1, 31))
