"""Case files as people and their editors write them."""

import random
import re

import pytest

from harness import ELASTIC, case_text
from mesh_files import SQUARE, STRETCHED

CLEAN = """\
# Zugversuch bei 23 °C
set Dimension = plane stress
set Constants = v = 1e-3
subsection Material
  set Young modulus = 2.1e5
  set Poisson ratio = 0.3
end
subsection Fracture
  set Model = none
end
subsection Loading
  set Displacement = left x: 0; bottom y: 0; top y: -v * t
  set Measure = top y
end
subsection Time
  set End time = 1
  set Step = 1
end
"""
# Expected: Hooke's law, E times a strain of -1e-3 on a unit square.
FORCE = pytest.approx(-210, rel=1e-7)
SPELLINGS = [
    lambda text: text.replace("\n", "\r\n"),
    lambda text: text.replace("  ", "\t").replace(" = ", "\t=\t"),
    lambda text: text.replace("2.1e5", "2.1E5"),
    lambda text: text.replace("2.1e5", "2.1d5"),
    lambda text: text.replace("2.1e5", "210\u00a0GPa"),
    lambda text: text.replace("-", "\u2212"),
    lambda text: text.replace("set ", "SET\u00a0").replace("subsection", "Subsection"),
    lambda text: text.replace("Young modulus", "YOUNG  Modulus").replace("End time", "end_time"),
    lambda text: text.replace("plane stress", "Plane-Stress").replace("top y", "Top  Y"),
    lambda text: text.replace("0; ", "0; \\\n "),
    str.rstrip,
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(run, tmp_path, encoding):
    (tmp_path / "a.prm").write_bytes(CLEAN.replace("\n", "\r\n").encode(encoding))
    assert run(tmp_path / "a.prm")["force"][-1] == FORCE


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_of_spellings(run, tmp_path, seed):
    text = CLEAN
    for respell in random.Random(seed).sample(SPELLINGS, 5):
        text = respell(text)
    (tmp_path / "a.prm").write_bytes(text.encode())
    result = run(tmp_path / "a.prm")
    assert result["force"][-1] == FORCE
    assert "Warning" not in result.output


@pytest.mark.parametrize("seed", range(12))
def test_a_garbled_line_is_named(run, tmp_path, seed):
    chance, lines = random.Random(seed), CLEAN.splitlines()
    number = chance.choice([n for n, line in enumerate(lines) if "set " in line])
    at = chance.randrange(3, len(lines[number]))
    lines[number] = lines[number][:at] + chance.choice("{@$~") + lines[number][at:]
    (tmp_path / "a.prm").write_text("\n".join(lines))
    assert f"a.prm, line {number + 1}" in run.refuses(tmp_path / "a.prm")


def test_includes_start_from_their_own_file(run, tmp_path):
    folder = tmp_path / "Prüfung 1"
    (folder / "in ner").mkdir(parents=True)
    (folder / "a é.prm").write_text("include in ner\\b.prm\n")
    (folder / "in ner/b.prm").write_text("include c.prm\n")
    (folder / "in ner/c.prm").write_text(CLEAN)
    assert run(folder / "a é.prm", output=folder / "résultat 1")["force"][-1] == FORCE


def test_a_case_may_name_another_directory_than_its_include(run, tmp_path):
    (tmp_path / "a.prm").write_text(CLEAN + "set Output directory = a\n")
    (tmp_path / "b.prm").write_text("include a.prm\nset Output directory = b\nset Time/Step = 1")
    assert re.findall(r"(\w+): set twice", run(tmp_path / "b.prm").output) == ["Step"]
    (tmp_path / "c.prm").write_text("include b.prm\nset Output directory = c\n")
    assert "directory: set twice" not in run(tmp_path / "c.prm", "--check").output
    (tmp_path / "d.prm").write_text("include a.prm\n" + 2 * "set Output directory = d\n")
    assert run(tmp_path / "d.prm", "--check").output.count("directory: set twice") == 1


@pytest.mark.parametrize("text, cause", [
    (CLEAN.replace("0.3", "0,3"), "line 6.*comma"),
    (CLEAN.replace("1e-3", "0,001"), "line 3.*decimals with a point"),
    (CLEAN + "include a.prm", "cycle"),
    (CLEAN + "#" * 1000000, "limit"),
    (CLEAN.replace("2.1e5", "1+" * 3000 + "1"), "limit"),
    (CLEAN + "end", "closes no subsection"),
    (CLEAN + "subsection Mesh refinement", "never closed"),
], ids=range(7))
def test_refusals(run, tmp_path, text, cause):
    (tmp_path / "a.prm").write_text(text)
    assert re.search(cause, run.refuses(tmp_path / "a.prm"))


@pytest.mark.parametrize("text, cause", [
    (CLEAN + "set Time/Step = 1", "set twice"),
    (CLEAN + "set Geometry/Notched bar/Length = 50", "no effect"),
    (CLEAN.replace("2.1e5", "210"), "another unit"),
    (CLEAN.replace("2.1e5", "2.1e11"), "another unit"),
], ids=range(4))
def test_warnings(run, tmp_path, text, cause):
    (tmp_path / "a.prm").write_text(text)
    assert run(tmp_path / "a.prm", ranks=2).output.count(cause) == 1


def test_names_stay_text(run):
    name = '<a & "b">'
    result = run({**ELASTIC, "Hydrogen/Traps": f"{name}: 1, 30", "Hydrogen/Diffusivity": 1,
                  "Hydrogen/Initial concentration": 1, "Time/Step": 1, "Output/Fields": "true"})
    assert result[f"trapped_in_{name}"][-1] > 0
    assert f"trapped_in_{name}" in result.last_fields().fields


@pytest.mark.parametrize("old, new", [
    ("210000", "210\\\n000"), ("210000", "2.1e\\\n  5"), ("210000", "210\\\nGPa"),
    ("210000", "21\\\n0 G\\\nPa"), ("210000", "210 k\\\nN/mm^2"), ("210000", "210e9 N\\\nm^-2"),
    ("210000", "ma\\\nx(1, 210000)"), ("set Material/Young m", "set\\\nMaterial/Young\\\nm"),
    ("top y: 1e-3", "top\\\ny: 1e-\\\n3"), ("Measure = top y", "Measure = top\\\ny"),
    ("; top", ";\\\n top"), ("(0, 0)", "(0.\\\n0, 0)"), ("plane stress", "plane\\\nstress")])
def test_continued_lines(run, tmp_path, old, new):
    """Expected: Hooke's law."""
    text = case_text({**STRETCHED, "Geometry/Model": "box", "Loading/Measure": "top y",
                      "Material/Young modulus": 210000})
    assert old in text
    (tmp_path / "a.prm").write_text(text.replace(old, new))
    assert run(tmp_path / "a.prm").peak == pytest.approx(210)


def test_paths_are_as_typed(run, tmp_path, monkeypatch):
    """Expected: Hooke's law, from whichever file is named."""
    (tmp_path / "far/away").mkdir(parents=True)
    (tmp_path / "link").symlink_to("far/away")
    monkeypatch.setenv("HOME", str(tmp_path / "far"))
    for name in ("far/a–b (1; 2×2.geo", "two words.geo", "far/whole.geo"):
        (tmp_path / name).write_text(SQUARE)
    for typed in ("far/a–b (1; 2×2.geo", "two\\\nwords.geo", "far/who\\\nle.geo", "~/whole.geo",
                  "link/../whole.geo"):
        result = run({**STRETCHED, "Geometry/File/Name": typed}, output=tmp_path / "x–y 2×2")
        assert result.peak == pytest.approx(210)
        assert run(result.directory / "parameters.prm").peak == pytest.approx(210)
    assert "line 1: the backslash" in run.refuses({"Output directory": "out\\", **STRETCHED})


@pytest.mark.parametrize("formula, value", [
    ("int(2.7)", 3), ("-int(-1.5)", 2), ("if(0.3, 1, 2)", 2), ("if(0.5, 1, 2)", 1),
    ("0.3 ? 1 : 2", 1), ("1 + (0.4 | 0)", 1), ("1 + (0.6 & 1)", 2)])
def test_rounding_is_as_the_manual_says(run, formula, value):
    assert f"{value} x 1 mm" in run({**ELASTIC, "Geometry/Box/Width": formula}, "--check").output
