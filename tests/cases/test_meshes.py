"""Meshes from Gmsh and Abaqus."""

import random
import re
from math import pi

import numpy as np
import pytest
from pytest import approx

from harness import ABAQUS_PEAK, E, NU, PLATE
from mesh_files import FROM_FILE, mesh_with_gmsh, sizes, write

RING = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Mesh.MeshSizeMin = 0.45; Mesh.MeshSizeMax = 0.45; Mesh.ElementOrder = 2;
"""
RING_2D = RING + """
Physical Curve("bore") = {4}; Physical Curve("cut x") = {3}; Physical Curve("cut y") = {1};
Physical Curve("cuts") = {1, 3}; Physical Curve(77) = {2}; Physical Surface("wall") = {1};
"""
RING_3D = RING + """
out[] = Extrude {0, 0, 0.4} { Surface{1}; %s };
Physical Surface("bore") = {out[5]}; Physical Surface("cut x") = {out[4]};
Physical Surface("cut y") = {out[2]}; Physical Surface("ends") = {1, out[0]};
Physical Volume("wall") = {out[1]};
"""
PRESSED = {**FROM_FILE, "Loading/Pressure": "bore: 90", "Loading/Measure": "(1, 0) x",
           "Loading/Displacement": "cut x x: 0; cut y y: 0"}
BORE_MOVES = (1 + NU) / E * ((1 - 2 * NU) * 30 + 120)  # Lame's solution


@pytest.mark.parametrize("options", [["-format", "msh22"], ["-format", "msh22", "-bin"],
                                     ["-format", "msh41"], ["-format", "msh41", "-bin"]])
def test_gmsh_formats(run, tmp_path, options):
    """Expected: the lengths and the area of a quarter ring, and Lame's thick tube."""
    case = {**PRESSED, **mesh_with_gmsh(tmp_path, RING_2D, *options)}
    assert sizes(run(case, "--check")) == approx(
        {"bore": pi / 2, "cut x": 1, "cut y": 1, "cuts": 2, "77": pi, "all": 0.75 * pi,
         "wall": 0.75 * pi}, rel=1e-4)
    assert run(case, ranks=2)["displacement"][-1] == approx(BORE_MOVES, rel=1e-3)


@pytest.mark.parametrize("options", ["Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;",
                                     "Recombine Surface{1}; Mesh.SecondOrderIncomplete = 1;",
                                     "ReverseMesh Surface{1};"])
def test_curves_stay_curved_under_refinement(run, tmp_path, options):
    """Expected: the length of a quarter circle, and Lame's thick tube."""
    case = {**PRESSED, **write(tmp_path, "a.geo", RING_2D + options),
            "Solver/Polynomial degree": 1, "Mesh refinement/Initial refinement": 3}
    assert sizes(run(case, "--check"))["bore"] == approx(pi / 2, rel=3e-4)
    assert run(case)["displacement"][-1] == approx(BORE_MOVES, rel=2e-3)


# With larger tetrahedra, curving the bore inverts one of them in some versions of Gmsh.
@pytest.mark.parametrize("script", [(RING_3D % "").replace("0.45", "0.35"),
                                    RING_3D % "Layers{1}; Recombine;",
                                    "Mesh.RecombineAll = 1;" + RING_3D % "Layers{1}; Recombine;"],
                         ids=["tetrahedra", "prisms", "hexahedra"])
def test_solid_elements(run, tmp_path, script):
    """Expected: the volume of a quarter ring, and Lame's thick tube."""
    case = {**PRESSED, **write(tmp_path, "a.geo", script), "Dimension": "3d",
            "Loading/Displacement": PRESSED["Loading/Displacement"] + "; ends z: 0",
            "Loading/Measure": "(1, 0, 0) x", "Mesh refinement/Criteria": "size",
            "Mesh refinement/Largest cell": "x > 0.9 && y < 0.3 && x < 1.3 ? 0.15 : 9"}
    assert sizes(run(case, "--check"))["wall"] == approx(0.3 * pi, rel=2e-4)
    assert run(case, ranks=2)["displacement"][-1] == approx(BORE_MOVES, rel=3e-3)


def grid_deck(n, slit=False, scale=1.0, chance=None):
    """A square as Abaqus/CAE writes it, perhaps with a slit, perhaps with shuffled corners."""
    def label(i, j, is_upper):
        return 1 + i + (n + 1) * j + (1000 if slit and is_upper and 2 * j == n > 2 * i else 0)
    nodes = {label(i, j, side): (i / n * scale, j / n * scale)
             for i in range(n + 1) for j in range(n + 1) for side in (False, True)}
    elements = []
    for j in range(n):
        for i in range(n):
            corners = [label(i + a, j + b, b == 0) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
            if chance and j < n - 1:
                turn = chance.randrange(4)
                corners = (corners[turn:] + corners[:turn])[::chance.choice([1, -1])]
            elements.append("{}, {}, {},\n {}, {}".format(len(elements) + 1, *corners))
    return "\n".join([
        "*Heading", "** A comment", "*Part, name=Plate", "*Node",
        *(f"{number}, {x}, {y}" for number, (x, y) in nodes.items()),
        "*Element,", " type=CPE4R", *elements, "*Elset, elset=Body, generate", f"1, {n * n}, 1",
        "*End Part", "*Assembly, name=Assembly", "*Instance, name=Plate-1, part=Plate",
        "*End Instance",
        "*Nset, nset=Bottom, instance=Plate-1, generate", f"1, {n + 1}",
        '*Nset, nset="The corner"', "Plate-1.1,", "*Elset, elset=Nothing",
        "*Elset, elset=_Top_S3, internal, instance=Plate-1, generate",
        f"{n * n - n + 1}, {n * n}, 1",
        "*Surface, type=ELEMENT, name=Top", "_Top_S3, S3", "*End Assembly"])


PULLED = {**FROM_FILE, "Dimension": "plane stress",
          "Loading/Displacement": "bottom y: 0; the corner x: 0; top y: 1e-3"}


@pytest.mark.parametrize("seed", range(6))
def test_abaqus_decks_in_any_dress(run, tmp_path, seed):
    """Expected: Hooke's law, E times a strain of 1e-3 on a unit square."""
    chance = random.Random(seed)
    deck = grid_deck(3, scale=1e-3, chance=chance)
    deck = chance.choice([str.upper, str.lower, str])(deck).replace("\n",
                                                                    chance.choice(["\r\n", "\n\n"]))
    deck = deck.replace(", ", chance.choice([",", " ,\t"]))
    (tmp_path / "A.INP").write_bytes(deck.encode(chance.choice(["utf-8-sig", "utf-16", "ascii"])))
    result = run({**PULLED, "Geometry/File/Name": "A.INP", "Geometry/File/Length unit": "m"})
    assert result["force"][-1] == approx(210, rel=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_a_deck_cut_anywhere_is_refused(run, tmp_path, seed):
    deck = grid_deck(3)
    assert "a.inp" in run.refuses({**PULLED, **write(
        tmp_path, "a.inp", deck[:random.Random(seed).randrange(deck.index("*Assembly") - 3)])})


def test_a_slit_of_doubled_nodes_stays_open(run, tmp_path):
    """Expected: the published peak of the Abaqus user element."""
    result = run({**PLATE, "Geometry/Model": "file", "Time/Stop at": "peak",
                  **write(tmp_path, "a.inp", grid_deck(6, slit=True))}, ranks=2)
    assert result.peak == approx(ABAQUS_PEAK, rel=0.015)


def test_ranks_that_own_no_cells(run, tmp_path):
    """Expected: the same case on one rank."""
    case = {**PLATE, **PULLED, **write(tmp_path, "a.inp", grid_deck(1)), "Fracture/Model": "AT2",
            "Material/Length scale": 1, "Hydrogen/Diffusivity": 1,
            "Hydrogen/Initial concentration": 1,
            "Loading/Displacement": "bottom y: 0; the corner x: 0; top y: 2e-3 * t",
            "Time/Step": "automatic", "Output/Fields": "true", "Output/Probe points": "(0.5, 0.5)"}
    alone, crowded = run(case), run(case, ranks=3)
    assert crowded["cells"].max() == 1
    assert crowded.peak == approx(alone.peak, rel=1e-6)
    assert run({**case, "Time/End time": 1.1}, "--resume", ranks=2,
               output=crowded.directory)["time"][-1] == 1.1


def test_instances_move_and_turn(run, tmp_path):
    deck = grid_deck(2).replace("*End Instance",
                                "*End Instance\n*Instance, name=Other, part=Plate\n"
                                "5., 0., 0.\n5., 0., 0., 5., 0., 1., 90.\n*End Instance")
    case = {**PULLED, **write(tmp_path, "a.inp", deck)}
    assert "2 pieces" in run.refuses(case)
    case["Loading/Displacement"] += "; Other.Body x: 0; Other.Body y: 0"
    assert "5 x 1 mm" in run(case, "--check").output


def test_names_by_condition_and_values_by_region(run, tmp_path):
    """Expected: Hooke's law for two layers in series, which carry the same stress."""
    script = """Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Line(1) = {1, 2};
        a[] = Extrude {0, 0.5, 0} { Curve{1}; }; b[] = Extrude {0, 0.5, 0} { Curve{a[0]}; };
        Physical Surface("base") = {a[1]}; Physical Surface("weld") = {b[1]};
        Physical Curve("fusion line") = {a[0]};"""
    result = run({**FROM_FILE, **write(tmp_path, "a.geo", script), "Material/Poisson ratio": 0,
                  "Geometry/Named boundaries": "low: y < 0.001; high: y > 0.999",
                  "Material/Young modulus": "1e5; weld: 3e5", "Output/Fields": "true",
                  "Loading/Displacement": "low y: 0; (0, 0) x: 0; high y: 1e-3"})
    assert result["force"][-1] == approx(150, rel=1e-7)
    assert np.ptp(result.last_fields().fields["stress_yy"]) < 1e-3


@pytest.mark.parametrize("change, cause", [
    (lambda deck: deck.replace("CPE4R", "COH2D4"), r"line \d+: the element type 'COH2D4'"),
    (lambda deck: deck.replace("1, 1, 2,\n 5, 4", "1, 1, 2,\n 4, 5"),
     r"line \d+: element 1.*inverted"),
    (lambda deck: deck.replace("5, 0.5, 0.5", "5, 1.5, 0.5"), r"element \d.*inverted"),
    (lambda deck: deck.replace("\n 5, 4", "\n 55, 4"), r"line \d+: node 55"),
    (lambda deck: deck.replace("5, 0.5, 0.5", "5, 0.5; 0.5, 0"), r"line \d+.*not a number"),
])
def test_broken_decks(run, tmp_path, change, cause):
    case = {**PULLED, **write(tmp_path, "a.inp", change(grid_deck(2)))}
    assert re.search(cause, run.refuses(case, ranks=2))


def test_empty_set_and_wrong_dimension(run, tmp_path):
    case = {**PULLED, **write(tmp_path, "a.inp", grid_deck(2))}
    assert "'Nothing' is empty" in run.refuses({**case,
                                                "Material/Poisson ratio": "0.3; nothing: 0.2"})
    assert "Set the Dimension" in run.refuses({**case, "Dimension": "3d"})


def test_broken_gmsh_files(run, tmp_path):
    case = {**PRESSED, **mesh_with_gmsh(tmp_path, RING_2D)}
    text = (tmp_path / "a.msh").read_text()
    write(tmp_path, "a.msh", text[:-300])
    assert re.search(r"a.msh, line \d+.*cut short", run.refuses(case, ranks=2))
    assert re.search(r"a.geo.*line 2",
                     run.refuses({**case, **write(tmp_path, "a.geo", "x = 1;\nLine(1) = {;\n")}))
    assert "order 1 or 2" in run.refuses({**case, **write(tmp_path, "a.geo",
                                                          RING_2D + "Mesh.ElementOrder = 3;")})


def test_check_writes_the_mesh(run):
    result = run(PLATE, "--check", ranks=2)
    assert "MB" in result.output
    assert "boundary crack" in (result.directory / "check/mesh.pvtu").read_text()
