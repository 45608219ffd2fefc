"""Decks mean what they mean to Abaqus, or the run says what it leaves out."""

import re
from itertools import product
from math import pi, sqrt

import pytest
from pytest import approx

from harness import E
from mesh_files import FROM_FILE, SQUARE, STRETCHED, mesh_with_gmsh, sizes, write

HOOKE = approx(E / 1000, rel=1e-7)


def grid(n, kind="CPS4"):
    """The unit square, with its nodes numbered row by row from 1."""
    lines = ["*Node", *(f"{1 + i + (n + 1) * j}, {i / n}, {j / n}"
                        for j in range(n + 1) for i in range(n + 1)), f"*Element, type={kind}"]
    firsts = [1 + i + (n + 1) * j for j in range(n) for i in range(n)]
    elements = [(a, a + 1, a + n + 2, a + n + 1) for a in firsts]
    if kind.endswith("3"):
        elements = [half for a, b, c, d in elements for half in ((a, b, d), (b, c, d))]
    lines += [", ".join(map(str, (k + 1, *e))) for k, e in enumerate(elements)]
    return "\n".join(lines) + "\n"


ENDS = "*Nset, nset=bottom, generate\n1, 5\n*Nset, nset=top, generate\n21, 25\n"


def test_the_assembly_hides_the_sets_of_its_parts(run, tmp_path):
    """Expected: Hooke's law, and the sizes of the sets."""
    deck = ("*Part, name=P\n" + grid(4) + "*Nset, nset=Set-1, generate\n1, 25\n"
            "*Elset, elset=Set-1, generate\n1, 16\n*Nset, nset=top, generate\n21, 25\n*End Part\n"
            "*Assembly\n*Instance, name=P-1, part=P\n*End Instance\n"
            "*Nset, nset=SET-1, instance=P-1, generate\n1, 5\n"
            "*Elset, elset=SET-1, instance=P-1, generate\n1, 4\n*End Assembly\n")
    case = {**STRETCHED, **write(tmp_path, "a.inp", deck),
            "Loading/Displacement": "Set-1 y: 0; (0, 0) x: 0; top y: 1e-3"}
    result = run(case, ranks=2)
    assert result.peak == HOOKE
    assert result.summary["warnings"] == ""
    assert sizes(run(case, "--check"))["P-1.Set-1"] == 1


def test_a_name_of_several_instances_draws_a_warning(run, tmp_path):
    deck = ("*Part, name=P\n" + grid(4) + ENDS + "*End Part\n*Assembly\n*Instance, name=A, part=P\n"
            "*End Instance\n*Instance, name=B, part=P\n2, 0\n*End Instance\n*End Assembly\n")
    result = run({**STRETCHED, **write(tmp_path, "a.inp", deck),
                  "Loading/Displacement":
                  "bottom y: 0; A.bottom x: 0; B.bottom x: 0; A.top y: 1e-3"})
    assert "'bottom' stands for A.bottom and B.bottom" in result.summary["warnings"]
    assert "top" not in result.summary["warnings"]


@pytest.mark.parametrize("old, new", [
    ("generate", "gen"), ("*Element, type", "*ELEM, TYP"), ("*Nset, nset", "*NSE, NS"),
    ("CPS4", "S4R"), ("CPS4", "M3D4R"), ("CPS4", "S4R5"), ("CPS4", "DS4"),
    ("top, generate\n21, 25", "up, generate\n21, 25\n*Nset, nset=top,\nup"),
    ("*Nset, nset=top, generate\n21, 25",
     "*Surf, nam=top, typ=ELEM\n13, S3\n14, S3\n15, S3\n16, S3")])
def test_other_spellings(run, tmp_path, old, new):
    """Expected: Hooke's law."""
    result = run({**STRETCHED, **write(tmp_path, "a.inp", (grid(4) + ENDS).replace(old, new))})
    assert (result.peak, result.summary["warnings"]) == (HOOKE, "")


def test_spellings_that_cannot_be_told(run, tmp_path):
    deck = grid(4) + ENDS
    assert re.search(r"line 27: 'el' may stand for", run.refuses(
        {**STRETCHED, **write(tmp_path, "a.inp", deck.replace("*Element", "*El"))}))
    result = run({**STRETCHED, **write(tmp_path, "a.inp", deck + "*Nset, nset=a, genrate\n1, 5\n")})
    assert "line 48: *Nset has no parameter 'genrate'" in result.summary["warnings"]


def test_a_set_of_two_sides_does_not_fill_the_corner(run, tmp_path):
    """Expected: the product of two half spaces, each of which takes up 2 sqrt(D t / pi)."""
    deck = grid(4, "CPS3") + "*Nset, nset=wet\n1, 2, 3, 4, 5, 6, 11, 16, 21\n"
    case = {**FROM_FILE, **write(tmp_path, "a.inp", deck), "Hydrogen/Diffusivity": 0.05,
            "Hydrogen/Boundary concentration": "wet: 1", "Time/Step": "automatic"}
    assert sizes(run(case, "--check")) == {"wet": 2, "all": 1}
    assert run(case, ranks=2)["hydrogen_content"][-1] == approx(
        1 - (1 - 2 * sqrt(0.05 / pi)) ** 2, rel=2e-3)


def test_a_set_of_two_sides_of_tetrahedra(run, tmp_path):
    """Expected: the area of two sides of the unit cube."""
    script = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 0.4;'
    case = {**FROM_FILE, "Dimension": "3d", **mesh_with_gmsh(tmp_path, script, "-3", name="a.inp")}
    deck = (tmp_path / "a.inp").read_text()
    nodes = [line.split(",") for line in deck.split("*")[2].splitlines()[1:]]
    wet = [n[0] for n in nodes if min(abs(float(n[1])), abs(float(n[2]))) < 1e-9]
    write(tmp_path, "a.inp", deck + "*Nset, nset=wet\n" + "\n".join(wet) + "\n")
    output = run(case, "--check").output
    assert re.search(r"wet: 2 mm\^2\n", output) and output.count("wet:") == 1


@pytest.mark.parametrize("nodes, places", [
    ("1, 2, 5", "edge y: 0; (1, 0) y: 0"), ("1, 2, 13", "edge y: 0; (0.5, 0.5) y: 0"),
    ("1, 2, 6, 7, 5", "cell y: 0; (1, 0) y: 0")])
def test_a_condition_acts_on_all_nodes_of_its_set(run, tmp_path, nodes, places):
    """Expected: the same supports, given one by one."""
    deck = grid(4) + ENDS + (f"*Nset, nset=held\n{nodes}\n*Nset, nset=edge\n1, 2\n"
                             "*Elset, elset=cell\n1\n")
    case = {**STRETCHED, **write(tmp_path, "a.inp", deck), "Mesh refinement/Criteria": "",
            "Mesh refinement/Initial refinement": 2}
    rest = "; (0, 0) x: 0; top y: 1e-3"
    whole = run({**case, "Loading/Displacement": "held y: 0" + rest, "Loading/Measure": "held y"},
                ranks=2)
    assert whole.peak == approx(run({**case, "Loading/Displacement": places + rest}).peak, rel=1e-6)


def test_loads_on_a_set_with_a_lone_node(run, tmp_path):
    """Expected: three equal forces on the three nodes."""
    deck = grid(4) + ENDS + "*Nset, nset=some\n21, 22, 25\n"
    case = {**FROM_FILE, **write(tmp_path, "a.inp", deck), "Mesh refinement/Criteria": "",
            "Loading/Displacement": "bottom x: 0; bottom y: 0"}
    each = run({**case, "Loading/Force": "(0, 1) y: 1; (0.25, 1) y: 1; (1, 1) y: 1"})
    together = run({**case, "Loading/Force": "some y: 3"})
    assert together.peak == approx(3) and "equal shares" in together.output
    assert together["elastic_energy"][-1] == approx(each["elastic_energy"][-1])
    assert "not on its other nodes" in run({**case, "Loading/Traction": "some y: 1"}).output


def test_a_line_of_nodes_inside_holds_all_along(run, tmp_path):
    """Expected: Hooke's law on the upper half, which is twice as stiff."""
    deck = grid(4) + ENDS + "*Nset, nset=middle, generate\n11, 15\n"
    result = run({**STRETCHED, **write(tmp_path, "a.inp", deck), "Material/Poisson ratio": 0,
                  "Mesh refinement/Largest cell": "x < 0.3 ? 0.05 : 1",
                  "Loading/Displacement": "middle y: 0; (0, 0) x: 0; top y: 1e-3"}, ranks=2)
    assert result.peak == approx(2 * E / 1000, rel=1e-7)


def test_surfaces_combine(run, tmp_path):
    """Expected: the lengths of the sides of the unit square."""
    deck = grid(2) + ("*Elset, elset=body, generate\n1, 4\n*Surface, name=around\nbody,\n"
                      "*Surface, name=low\n1, S1\n2, S1\n*Surface, name=corner\n1, S1\n1, S4\n"
                      "*Surface, name=either, combine=union\nlow, corner\n"
                      "*Surface, name=both, combine=INTERSECTION\nlow\ncorner\n"
                      "*Surface, name=rest, comb=diff\naround, low\n"
                      "*Surface, name=die, type=SEGMENTS\nSTART, 0, 0\nLINE, 1, 0\n")
    case = {**FROM_FILE, **write(tmp_path, "a.inp", deck)}
    assert sizes(run(case, "--check")) == {"around": 4, "low": 1, "corner": 1, "either": 1.5,
                                           "both": 0.5, "rest": 3, "all": 1, "body": 1}
    assert "in a way that is not read" in run.refuses({**case, "Loading/Pressure": "die: 1"})


@pytest.mark.parametrize("dimension, is_shared", product([2, 3], [False, True]))
def test_collapsed_elements(run, tmp_path, dimension, is_shared):
    """Expected: Hooke's law, for four elements that meet in the middle of the square."""
    rim = [(0, 0), (1, 0), (1, 1), (0, 1)] + [(0.5, 0.5)] * 4
    lines = ["*Node"] + [f"{10 * z + k + 1}, {x}, {y}, {z}"
                         for z in range(dimension - 1) for k, (x, y) in enumerate(rim)]
    lines.append(f"*Element, type={'CPS4' if dimension == 2 else 'C3D8'}")
    for k in range(4):
        tips = (5, 5) if is_shared else (5 + k, 5 + (k + 1) % 4)
        base = [tips[0], k + 1, (k + 1) % 4 + 1, tips[1]]
        lines.append(", ".join(map(str, [k + 1, *base, *(n + 10 for n in base if dimension == 3)])))
    case = {**STRETCHED, **write(tmp_path, "a.inp", "\n".join(lines)),
            "Geometry/Named boundaries": "bottom: y < 1e-3; top: y > 0.999; side: x > 0.999",
            "Loading/Pressure": "all: 0 * t"}
    if dimension == 3:
        case.update({"Dimension": "3d", "Loading/Displacement":
                     "bottom y: 0; side x: 0; (0, 0, 0) z: 0; top y: 1e-3"})
    assert run(case).peak == HOOKE


@pytest.mark.parametrize("options", ["", "Mesh.ElementOrder = 2;", "Mesh.SaveGroupsOfNodes = 1;",
                                     "Mesh.RecombineAll = 1; Mesh.ElementOrder = 2;"])
def test_what_gmsh_exports(run, tmp_path, options):
    """Expected: Hooke's law."""
    result = run({**STRETCHED, **mesh_with_gmsh(tmp_path, SQUARE + options, name="a.inp")})
    assert (result.peak, result.summary["warnings"]) == (HOOKE, "")


def tied(upper, tie):
    return ("*Part, name=P\n" + grid(4) + ENDS + "*End Part\n*Part, name=Q\n" + grid(upper)
            + f"*Nset, nset=low, generate\n1, {upper + 1}\n*Surface, name=s, type=node\nlow\n"
            "*End Part\n*Assembly\n*Instance, name=A, part=P\n*End Instance\n"
            "*Instance, name=B, part=Q\n0., 1.00001, 0.\n*End Instance\n"
            "*Elset, elset=_m, instance=A, generate\n13, 16\n*Surface, name=m\n_m, S3\n"
            f"*Tie, name=joint{tie}\nB.s, m\n*End Assembly\n")


def test_ties(run, tmp_path):
    """Expected: Hooke's law on twice the length; and no force across parts that stay apart."""
    case = {**STRETCHED, "Geometry/Named boundaries": "end: y > 1.999",
            "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; (0, 2) x: 0; end y: 1e-3"}
    result = run({**case, **write(tmp_path, "a.inp", tied(4, ", adjust=yes"))}, ranks=2)
    assert result.peak == approx(E / 2000, rel=1e-4)
    for upper, tie in [(2, ""), (3, ""), (4, ", cyclic symmetry")]:
        case.update(write(tmp_path, "a.inp", tied(upper, tie)))
        assert re.search(r"a.inp, line \d+: the \*Tie.*Unmatched ties", run.refuses(case, ranks=2))
    result = run({**case, "Geometry/File/Unmatched ties": "ignore"})
    assert result.peak < 1e-6 and "stay apart" in result.summary["warnings"]


def test_what_is_passed_over_is_said(run, tmp_path):
    deck = grid(4) + ENDS + ("*Node, nset=RP\n99, 5, 5\n*Material, name=steel\n*Elastic\n2e5, 0.3\n"
                             "*Equation\n2\n21, 1, 1., 22, 1, -1.\n*MPC\nPIN, 23, 24\n"
                             "*Coupling, constraint name=c, ref node=RP, surface=s\n*Kinematic\n"
                             "*Amplitude, name=a, input=elsewhere.inp\n"
                             "*Contact Pair, interaction=i\na, b\n*Elset, elset=one\n1\n"
                             "*Element, type=T2D2, elset=bar\n99, 1, 2\n"
                             "*Solid Section, elset=one\n2.\n*Solid Section, elset=bar\n1.\n")
    case = {**STRETCHED, **write(tmp_path, "a.inp", deck)}
    assert "skipped: *Material, *Elastic, *Equation, *MPC" in run(case, "--check").output
    result = run(case, ranks=2)
    for cause in ["line 53: *Equation", "line 56: *MPC", "*Coupling is", "*Contact Pair is",
                  "carry no load", "not as thick"]:
        assert result.summary["warnings"].count(cause) == 1
        assert (result.directory / "log.txt").read_text().count(cause) == 1
    assert "reference point" in run.refuses({**case, "Loading/Force": "RP y: 1"})
    assert "axisymmetric" in run({**case, **write(
        tmp_path, "a.inp", grid(4, "CAX4") + ENDS)}).summary["warnings"]


def test_includes_start_from_the_job_or_their_own_file(run, tmp_path):
    """Expected: Hooke's law."""
    (tmp_path / "parts").mkdir()
    write(tmp_path, "parts/all.inp", "*Include, input=parts/a–b.inp\n*Incl, inp=ends.inp\n")
    write(tmp_path, "parts/a–b.inp", grid(4))
    write(tmp_path, "parts/ends.inp", ENDS)
    case = {**STRETCHED, **write(tmp_path, "a.inp", "*Include, input=parts\\all.inp")}
    assert run(case).peak == HOOKE
