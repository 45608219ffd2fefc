"""Output on clusters: odd paths, studies across nodes, and fields that would fill the disk."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

from harness import BUILD, CHARGED_PLATE, E, ELASTIC, SHEET, read_rows
from mesh_files import SQUARE, STRETCHED, write

SWINGING = {**ELASTIC, "Output/Fields": "true", "Time/Step": 1, "Time/End time": 60,
            "Loading/Displacement":
            "bottom y: 0; (0, 0) x: 0; top y: 1e-3 * exp(-(t - 17)^2 / 900)"}


def field_times(result):
    text = (result.directory / "solution.pvd").read_text()
    stems = {file.name.split(".")[0] for file in (result.directory / "solution").iterdir()}
    assert stems == set(re.findall(r"solution/(.*)\.pvtu", text))
    return [float(time) for time in re.findall(r'timestep="([^"]+)"', text)]


@pytest.mark.parametrize("layer", ["ompio", "^ompio"])
@pytest.mark.parametrize("name", ["run-12:30", "abcdefghi/" * 60 + "x"], ids=["colon", "long"])
def test_odd_paths(run, tmp_path, monkeypatch, layer, name):
    """Expected: as many cells in the shared files as the statistics count."""
    monkeypatch.setenv("OMPI_MCA_io", layer)
    case = {**CHARGED_PLATE, "Time/End time": 1e6, "Time/Step": 5e5, "Output/Fields": "true",
            "Output/Files per step": 2}
    run(case, output=name, ranks=3)
    result = run({**case, "Time/End time": 2e6}, "--resume", output=tmp_path / name, ranks=3)
    assert "Resuming after step 2" in result.output
    assert len(result.last_fields().points) == result["cells"][-1]


def test_a_limit_on_field_steps(run):
    case = {**SWINGING, "Output/Maximum field steps": 8, "Output/Field times": "3",
            "Checkpoint/Step interval": 25}
    first = run({**case, "Time/End time": 40}, ranks=2)
    max((first.directory / "checkpoints").iterdir()).unlink()  # as if it had been killed
    times = field_times(run(case, "--resume", output=first.directory))
    assert len(times) == 8 and {0, 3, 17, 60} <= set(times)
    assert np.diff(times).max() <= 60 / 3
    assert field_times(run({**SWINGING, "Output/Maximum field steps": 1})) == [60]


def test_large_fields_point_to_the_limit(run):
    result = run({**SWINGING, "Mesh refinement/Initial refinement": 4, "Time/End time": 40,
                  "Loading/Displacement": "bottom y: 0; bottom x: 0; top y: 1e-3"})
    size = sum(file.stat().st_size for file in (result.directory / "solution").iterdir())
    shutil.rmtree(result.directory / "solution")
    assert size > 1e8
    assert result.output.count("Output/Maximum field steps") == 1
    assert "Maximum field steps" not in run(SWINGING).output


def test_a_study_needs_no_sight_of_other_groups_files(run, tmp_path):
    """Expected: Hooke's law. Each rank has a working directory of its own, and sees no other's."""
    case = {**STRETCHED, "Geometry/Model": "box", "Study/Type": "sweep", "Time/End time": 50,
            "Study/Parameter": "Material/Young modulus", "Study/Values": "1e5; 2e5; 3e5; 4e5; 5e5"}
    command, _ = run.command(case, output="out")
    nodes = [tmp_path / f"node{rank}" for rank in range(3)]
    for node in nodes:
        node.mkdir()
    subprocess.run(["mpirun", "-np", "3", "sh", "-c", 'cd node$OMPI_COMM_WORLD_RANK && exec "$@"',
                    "sh", *command], check=True, timeout=600, stdin=subprocess.DEVNULL,
                   cwd=tmp_path)
    rows = read_rows(nodes[0] / "out/study.csv")
    assert [float(row["force"]) for row in rows] == approx([100, 200, 300, 400, 500])
    log = (nodes[0] / "out/log.txt").read_text()
    assert re.findall(r"^Run (\d) of 5", log, re.M) == list("12345")
    assert [file.name for file in (nodes[1] / "out").iterdir()] == ["runs"]


@pytest.mark.parametrize("main, text, changed", [
    ("a.geo", 'Include StrCat("size", ".geo");\n' + SQUARE, "size.geo"),
    ("a.geo", SQUARE, "a.geo.opt"),
    ("a.geo", SQUARE + 's() = ListFromFile("size.txt"); Mesh.ScalingFactor = s(0);', "size.txt"),
    ("a.inp", "*Include, input=nodes.inp\n*Element, type=CPS4\n1, 1, 2, 4, 3\n"
     "*Nset, nset=bottom\n1, 2\n*Nset, nset=top\n3, 4\n", "nodes.inp")],
    ids=["include", "options", "list", "deck"])
def test_a_resumed_study_notices_any_changed_file(run, tmp_path, main, text, changed):
    """Expected: a traction times the width of the square."""
    def resize(s):
        write(tmp_path, changed, {"size.txt": f"{s}\n", "nodes.inp":
                                  f"*Node\n1, 0, 0\n2, {s}, 0\n3, 0, {s}\n4, {s}, {s}\n"
                                  }.get(changed, f"Mesh.ScalingFactor = {s};\n"))

    case = {**STRETCHED, **write(tmp_path, main, text), "Loading/Traction": "top y: 10",
            "Loading/Displacement": "bottom y: 0; (0, 0) x: 0", "Study/Type": "sweep",
            "Study/Parameter": "Material/Young modulus", "Study/Values": E}
    if changed != "a.geo.opt":
        resize(1)
    output = run(case).directory
    assert "1 of 1 runs are done" in run(case, "--resume", output=output).output
    resize(2)
    run(case, "--resume", output=output, ranks=2)
    assert float(read_rows(output / "study.csv")[0]["force"]) == approx(20)


COUNTING = {**SHEET, "Hydrogen/Initial concentration": 1, "Time/Step": 1, "Time/End time": 3,
            "Additional shared libraries": BUILD / "tests/libfaults.so",
            "Output/Postprocessors": "count"}


def test_problems_are_set_up_on_the_restored_state(run):
    """Expected: the plugin's 100, and one for each of the four rows before the break."""
    output = run(COUNTING).directory
    resumed = run({**COUNTING, "Time/End time": 4}, "--resume", output=output, ranks=2)
    assert resumed["count"][-1] == 104
    # The checkpoint has no number of this name.
    assert run({**COUNTING, "Time/End time": 5, "Name of the count": "new"}, "--resume",
               output=output)["count"][-1] == 100


@pytest.mark.parametrize("name, owner", [("iterations", "staggered_scheme.cc, line"),
                                         ("time", "the step control"), ("cells", "its own header")])
def test_a_number_cannot_take_the_name_of_another(run, name, owner):
    message = run.refuses({**COUNTING, "Name of the count": name}, ranks=2)
    assert owner in message and "faults.cc, line" in message
