"""What the tests of mesh files share."""

import re
import subprocess

from harness import ELASTIC

FROM_FILE = {**ELASTIC, "Geometry/Model": "file", "Time/Step": 1}
# With any mesh of the unit square, Hooke's law gives a force of E / 1000.
STRETCHED = {**FROM_FILE, "Dimension": "plane stress",
             "Loading/Displacement": "bottom y: 0; (0, 0) x: 0; top y: 1e-3"}
SQUARE = """Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4}; Line(1) = {1, 2};
a[] = Extrude {0, 1, 0} { Curve{1}; };
Physical Curve("bottom") = {1}; Physical Curve("top") = {a[0]}; Physical Surface("body") = {a[1]};
"""


def write(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return {"Geometry/File/Name": name}


def mesh_with_gmsh(tmp_path, script, *options, name="a.msh"):
    write(tmp_path, "source.geo", script)
    subprocess.run(["gmsh", "-2", "source.geo", "-o", name, *options], cwd=tmp_path, check=True,
                   capture_output=True)
    return {"Geometry/File/Name": name}


def sizes(result):
    return {name: float(size) for name,
            size in re.findall(r"^  (.+): ([\d.e-]+) mm", result.output, re.M)}
