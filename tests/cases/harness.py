"""Runs the program as a user would, and reads what it writes."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from cores import cores

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EMBRITTLE_BUILD", ROOT / "build"))
PROGRAM = BUILD / "embrittle"
sys.path.insert(0, str(ROOT / "scripts"))

E, NU, GC = 210000.0, 0.3, 2.7
RT = 8314.46 * 300
CELLS = "Mesh refinement/Cells per length scale"

STEEL = {
    "Material/Young modulus": E,
    "Material/Poisson ratio": NU,
    "Time/End time": 1,
    "Output/Fields": "false",
}
ELASTIC = {**STEEL, "Fracture/Model": "none"}
BRITTLE = {**STEEL, "Material/Fracture energy": GC, "Material/Length scale": 0.05}
# The choices of Martinez-Paneda, Golahmar and Niordson (2018), on which the benchmarks rest.
PAPER = {"Geometry/Crack tip": "slit", "Fracture/Split": "none",
         "Fracture/Irreversibility": "history", "Hydrogen/Crack faces": "dry",
         "Loading/Crack faces": "free"}
AS_IN_PAPER = [word for path, value in PAPER.items() for word in ("--set", f"{path}={value}")]
PLATE = {
    **BRITTLE,
    **PAPER,
    "Geometry/Model": "cracked plate",
    "Loading/Displacement": "bottom x: 0; bottom y: 0; top y: 1e-9 * t",
    "Time/End time": 1e7,
}
# The peak force of PLATE in N/mm, from published runs of its authors' Abaqus user element. See
# benchmarks/README.md#published-solutions.
ABAQUS_PEAK = 571.7
CHARGED_PLATE = {
    **PLATE,
    "Hydrogen/Diffusivity": 0.0127,
    "Hydrogen/Initial concentration": 0.5,
    "Hydrogen/Boundary concentration": "all: 0.5",
}
SHEET = {**ELASTIC, "Geometry/Box/Height": 0.1, "Hydrogen/Diffusivity": 0.01}
SENT = {
    **BRITTLE,
    "Geometry/Model": "cracked plate",
    "Geometry/Cracked plate/Width": 100,
    "Geometry/Cracked plate/Height": 300,
    "Geometry/Cracked plate/Crack length": 20,
    "Material/Fracture energy": 28,
    "Loading/Displacement": "bottom y: 0; (100, 0) x: 0",
    "Loading/Traction": "top y: t",
    "Time/End time": 500,
    "Time/Stop at": "peak",
}


def edge_crack_factor(share):
    """K over s sqrt(pi a) of an edge crack of this share of a strip's width, by Tada."""
    angle = np.pi * share / 2
    return (np.sqrt(np.tan(angle) / angle) / np.cos(angle)
            * (0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3))


def toughness_share(hydrogen):
    """K_Ic with so many wt ppm in iron at 300 K, over that without: sqrt(1 - chi theta), with
    Langmuir and McLean's coverage. An infinite concentration gives full coverage."""
    coverage = 1 - 1 / (1 + hydrogen * 1e-6 * 55.845 / 1.008 * np.exp(30e6 / RT))
    return np.sqrt(1 - 0.89 * coverage)


def defines(**constants):
    return [word for name, value in constants.items() for word in ("--define", f"{name}={value}")]


def case_text(values):
    return "".join(f"set {path} = {value}\n" for path, value in values.items())


def execute(command, ranks=1, **options):
    with cores(BUILD / "cores", ranks):
        return subprocess.run(command, timeout=900, **options)


def read_rows(file):
    with open(file, newline="") as stream:
        return list(csv.DictReader(stream))


class Result:
    def __init__(self, directory, process):
        self.directory = directory
        self.output = process.stdout + process.stderr

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    @property
    def peak(self):
        return self.summary["peak_force"]

    def __getitem__(self, column):
        rows = read_rows(self.directory / "statistics.csv")
        return np.array([float(row[column] or "nan") for row in rows])

    def last_fields(self):
        from embrittle_plot.results import read_run
        return read_run(self.directory).written_steps[-1].read()


class Runner:
    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def command(self, case, *options, ranks=1, output=None, program=PROGRAM):
        """`case` is a file, or a dictionary of parameters."""
        self.count += 1
        if isinstance(case, dict):
            file = self.folder / f"case{self.count}.prm"
            file.write_text(case_text(case))
            case = file
        output = output or self.folder / f"output{self.count}"
        launcher = ["mpirun", "-np", ranks] if ranks > 1 else []
        words = [*launcher, program, case, "--output", output, *options]
        return [str(word) for word in words], output

    def __call__(self, case, *options, status=0, **how):
        command, output = self.command(case, *options, **how)
        process = execute(command, how.get("ranks", 1), capture_output=True, text=True,
                          errors="replace", cwd=self.folder, stdin=subprocess.DEVNULL)
        assert process.returncode == status, process.stdout[-3000:] + process.stderr[-3000:]
        return Result(output, process)

    def refuses(self, case, *options, ranks=1):
        """Returns the one error message, having checked that nothing was written."""
        result = self(case, *options, ranks=ranks, status=2)
        assert result.output.count("Error:") == 1, result.output
        assert not result.directory.exists()
        return result.output
