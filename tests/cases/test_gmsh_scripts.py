"""A .geo file gives the mesh that Gmsh would save, and does nothing else unasked."""

import re
import subprocess

import pytest
from pytest import approx

from harness import BRITTLE, E, ROOT, read_rows
from mesh_files import FROM_FILE, SQUARE, STRETCHED, mesh_with_gmsh, sizes, write

HOLED = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.3};
BooleanFragments{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Physical Surface("plate") = {3}; Mesh.MeshSizeMax = 0.2;
"""
CRACKED = """Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Line(1) = {1, 2};
a[] = Extrude {0, 1, 0} { Curve{1}; };
Point(20) = {0.3, 0.5, 0, 0.1}; Point(21) = {0.7, 0.5, 0, 0.1}; Line(20) = {20, 21};
Curve{20} In Surface{a[1]};
Physical Curve("bottom", 1) = {1}; Physical Curve("top", 2) = {a[0]};
Physical Curve("flaw", 3) = {20}; Physical Surface("body", 4) = {a[1]};
"""


def described(run, case):
    result = run({**FROM_FILE, **case}, "--check")
    return sizes(result), re.findall(r"Specimen.*|\d+ cells", result.output)


@pytest.mark.parametrize("script", [HOLED, HOLED + "Mesh.SaveAll = 1;",
                                    SQUARE + "Mesh.ScalingFactor = 25.4; Mesh.ElementOrder = 2;"],
                         ids=["hole", "all", "scale"])
def test_a_script_gives_what_gmsh_saves(run, tmp_path, script):
    """Expected: the mesh that the program gmsh saves."""
    write(tmp_path, "source.geo.opt", "Mesh.MeshSizeFactor = 0.7;\n")
    saved = described(run, mesh_with_gmsh(tmp_path, script))
    assert described(run, {"Geometry/File/Name": "source.geo"}) == saved


def test_files_that_a_script_reads(run, tmp_path):
    """Expected: three unit squares from as many files."""
    folder = tmp_path / "in here"
    (folder / "parts").mkdir(parents=True)
    for i in range(3):
        write(folder, "b.geo",
              f'SetFactory("OpenCASCADE"); Rectangle(1) = {{{2 * i}, 0, 0, 1, 1}};')
        subprocess.run(["gmsh", "-0", "b.geo", "-o", f"parts/{i}.brep"], cwd=folder, check=True,
                       capture_output=True)
    write(folder, "parts/macros.geo", 'Macro Last\ns() = ShapeFromFile("2.brep");\nReturn\n')
    write(folder, "a.geo", """SetFactory("OpenCASCADE");
        Include StrCat(CurrentDirectory, "parts/macros.geo");
        For i In {0:1}
          Merge Sprintf("parts/%g.brep", i);
        EndFor
        Call Last;
        Printf("Mesh.MeshSizeMin = 1;") > "made.geo";
        Include "made.geo";""")
    case = {**FROM_FILE, "Geometry/File/Name": "in here/a.geo"}
    assert sizes(run(case, "--check", ranks=2))["all"] == 3
    write(folder, "parts/macros.geo", "x = 1;\n\ny = ;\n")
    assert re.search(r"parts/macros.geo, line 3", run.refuses(case))
    (folder / "parts/macros.geo").unlink()
    assert re.search(r"a.geo, line 2: there is no file", run.refuses(case))


def test_mesh_save_and_exit_do_no_harm(run, tmp_path):
    """Expected: Hooke's law, in more runs than Gmsh can leave an If open."""
    write(tmp_path, "a.msh", "mine")
    write(tmp_path, "end.geo", 'If (1)\nMesh 2; Save "a.msh"; Exit;\nEndIf\n')
    case = {**STRETCHED, **write(tmp_path, "a.geo", SQUARE + 'Include "end.geo";\nnot reached'),
            "Mesh refinement/Criteria": "", "Study/Type": "sweep",
            "Study/Parameter": "Time/End time",
            "Study/Values": ";".join(str(1 - k / 1000) for k in range(105))}
    rows = read_rows(run(case).directory / "study.csv")
    assert [float(row["peak_force"]) for row in rows] == approx([E / 1000] * 105)
    assert (tmp_path / "a.msh").read_text() == "mine"


def test_no_run_of_a_study_inherits_from_another(run, tmp_path):
    """Expected: the same script in the study's first run."""
    size = 'DefineConstant[h = {%g, Name "h"}]; Mesh.MeshSizeMax = h;\n'
    crack = "Mesh 2;\nPlugin(Crack).PhysicalGroup = 3;\nPlugin(Crack).Run;\n"
    for name in ("a.geo", "d.geo"):
        write(tmp_path, name, CRACKED + size % 0.3 + crack)
    write(tmp_path, "b.geo",
          CRACKED + size % 0.05 + "Mesh.RecombineAll = 1; Plugin(Crack).Dimension = 2;")
    write(tmp_path, "c.geo", CRACKED + "Line(99) = {1, 1000};\nx = ;")
    result = run({**STRETCHED, "Study/Type": "sweep", "Study/Parameter": "Geometry/File/Name",
                  "Mesh refinement/Criteria": "", "Study/Values": "a.geo; b.geo; c.geo; d.geo"},
                 status=1)
    rows = read_rows(result.directory / "study.csv")
    assert [row["status"] for row in rows] == ["finished", "finished", "error", "finished"]
    assert (rows[3]["cells"], rows[3]["force"]) == (rows[0]["cells"], rows[0]["force"])
    assert float(rows[0]["force"]) < 0.9 * float(rows[1]["force"])


@pytest.mark.parametrize("line", [
    'SystemCall "touch marker";', 'System StrCat("touch ", "marker");', 'Include "b.geo";',
    'NonBlockingSystemCall "touch marker";', 'Merge "b.geo";', 'Include StrCat("b", ".geo");',
    'Merge "b.msh";', 'S2N["SystemCall"] "touch marker";', 'OnelabRun("a", "touch marker");',
    'Field[1] = ExternalProcess; Field[1].CommandLine = "touch marker"; Background Field = 1;'])
def test_the_shell_is_refused(run, tmp_path, line):
    mesh_with_gmsh(tmp_path, SQUARE, name="b.msh")
    for name in ("b.geo", "b.msh.opt"):
        write(tmp_path, name, '// comment\nSystem "touch marker";\n')
    message = run.refuses({**STRETCHED, **write(tmp_path, "a.geo", SQUARE + line)})
    assert re.search(r"line [24]: .*--allow-shell", message)
    assert not (tmp_path / "marker").exists()


@pytest.mark.parametrize("start, status", [(" $Comments", 2), ("$Comments", 0)])
def test_a_mesh_file_is_never_run(run, tmp_path, start, status):
    case = {**STRETCHED, **mesh_with_gmsh(tmp_path, SQUARE)}
    mesh = (tmp_path / "a.msh").read_text()
    write(tmp_path, "a.msh", start + '\n; System "touch marker";\n$EndComments\n' + mesh)
    run(case, status=status)
    assert not (tmp_path / "marker").exists()


def test_the_shell_runs_only_if_allowed_and_called(run, tmp_path):
    """Expected: Hooke's law."""
    case = {**STRETCHED, **mesh_with_gmsh(tmp_path, SQUARE)}
    write(tmp_path, "a.msh.opt", 'System "touch marker";\n')
    assert run(case, "--allow-shell").peak == approx(E / 1000)
    harmless = '// System "touch marker";\nSystem = 2; x = System * 3; name = "SystemCall";\n'
    assert run({**case, **write(tmp_path, "a.geo", harmless + SQUARE)}).peak == approx(E / 1000)
    assert not (tmp_path / "marker").exists()
    write(tmp_path, "a.geo", 'System "cp source.geo made.geo";\nInclude "made.geo";\n')
    assert run({**case, "Geometry/File/Name": "a.geo"}, "--allow-shell").peak == approx(E / 1000)


def test_a_curve_inside_holds_a_phase_field(run, tmp_path):
    """Expected: the same crack, drawn by its ends; and the same without a break."""
    case = {**STRETCHED, **BRITTLE, "Fracture/Model": "AT2", **write(tmp_path, "a.geo", CRACKED),
            "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: 1e-3 * t", "Time/End time": 3}
    drawn = run({**case, "Fracture/Cracks": "(0.3, 0.5), (0.7, 0.5)"})
    case["Fracture/Boundary phase field"] = "flaw: 1"
    first = run({**case, "Time/End time": 1}, ranks=2)
    held = run(case, "--resume", output=first.directory, ranks=3)
    for column in ("force", "crack_area"):
        assert held[column][-1] == approx(drawn[column][-1], rel=0.02)


def test_a_curve_inside_holds_a_concentration(run, tmp_path):
    """Expected: Fick's first law, from the middle of the square to its top and its bottom."""
    script = """Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Line(1) = {1, 2};
        a[] = Extrude {0, 0.5, 0} { Curve{1}; }; b[] = Extrude {0, 0.5, 0} { Curve{a[0]}; };
        Physical Surface("body") = {a[1], b[1]}; Physical Curve("seam") = {a[0]};
        Physical Curve("ends") = {1, b[0]};"""
    result = run({**FROM_FILE, **write(tmp_path, "a.geo", script), "Hydrogen/Diffusivity": 1,
                  "Hydrogen/Boundary concentration": "seam: 1; ends: 0", "Time/End time": 10,
                  "Mesh refinement/Largest cell": "x < 0.3 ? 0.03 : 1",
                  "Output/Flux boundaries": "seam; ends"}, ranks=2)
    assert (result["inflow_seam"][-1], result["inflow_ends"][-1]) == approx((4, -4), rel=1e-5)


def test_groups_mean_their_own_dimension(run, tmp_path):
    """Expected: the sizes of the unit square."""
    script = SQUARE + """Transfinite Curve{1} = 2;
        Physical Point("corners") = {1, 2}; Physical Curve(7) = {a[0]}; Physical Point(7) = {1};"""
    output = run({**FROM_FILE, **write(tmp_path, "a.geo", script)}, "--check").output
    for line in ("corners: 2 points\n", "  7: 1 mm\n", "point 7: 1 point\n"):
        assert line in output


def test_any_boundary_name_has_its_own_columns(run, tmp_path):
    """Expected: Fick's first law across the unit square, and the inflow of 0 that its side has."""
    script = SQUARE.replace('"bottom"', '"hydrogen"').replace('"top"', '"top, outer"') + (
        'Physical Curve("(a): b; $c–d") = {a[2]};')
    case = {**FROM_FILE, **write(tmp_path, "a.geo", script), "Hydrogen/Diffusivity": 1,
            "Hydrogen/Boundary concentration": "hydrogen: 1; top, outer: 0", "Time/End time": 10,
            "Hydrogen/Boundary inflow": '"(a): b; $c–d": 0', "Output/Fields": "true",
            "Output/Flux boundaries": 'hydrogen; top, outer; "(a): b; $c–d"'}
    result = run(case)
    names = ["hydrogen", "boundary_hydrogen", "top, outer", "(a): b; $c–d"]
    assert [result[f"inflow_{name}"][-1] for name in names] == approx([0, 1, -1, 0], abs=1e-5)
    study = run({**case, "Study/Type": "sweep", "Study/Parameter": "Hydrogen/Diffusivity",
                 "Study/Values": "1; 2", "Study/Result": "inflow_top, outer"})
    rows = read_rows(study.directory / "study.csv")
    assert [float(row["inflow_top, outer"]) for row in rows] == approx([-1, -2], rel=1e-5)
    subprocess.run([ROOT / "scripts/plot", result.directory, study.directory], check=True)
