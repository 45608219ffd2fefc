"""Simo's bar up to 5 mm, by embrittle and by CalculiX, each at its quickest for an accuracy."""

import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
import numpy.typing as npt
import pandas as pd

CASE = Path(__file__).resolve().parents[1] / "necking"
HALF_LENGTH, END_RADIUS, NECK_RADIUS, END = 26.667, 6.413, 0.982 * 6.413, 5.0
STATIONS = [1, 2, 3, 4, 5]
MESHES = [(2, 6), (2, 8), (3, 10), (4, 14)]  # cells across and along the half bar
N_STEPS = [20, 30, 50, 75, 100, 150, 200, 300, 400, 600]
Mesh = tuple[int, int]


@dataclass
class Answer:
    seconds: float
    values: npt.NDArray[np.float64]  # the forces, and then the radii of the neck, at the STATIONS


Solver = Callable[[Mesh, int], Answer]


def mesh_deck(mesh: Mesh) -> str:
    """Eight-node cells of the upper half, graded towards the neck."""
    across, along = mesh
    share = np.linspace(0, 1, along + 1)
    heights = np.interp(np.arange(2 * along + 1) / 2, np.arange(along + 1),
                        HALF_LENGTH * (0.15 * share + 0.85 * share**2))
    places = [(i, j) for j in range(2 * along + 1) for i in range(2 * across + 1) if i * j % 2 == 0]
    number = {place: k + 1 for k, place in enumerate(places)}
    lines = ["*NODE"]
    for (i, j), k in number.items():
        radius = NECK_RADIUS + (END_RADIUS - NECK_RADIUS) * heights[j] / HALF_LENGTH
        lines.append(f"{k},{radius * i / (2 * across):.8f},{heights[j]:.8f},0")
    lines.append("*ELEMENT,TYPE=CAX8R,ELSET=BAR")
    order = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    for cell in range(across * along):
        j, i = divmod(cell, across)
        lines.append(f"{cell + 1}," + ",".join(str(number[2 * i + a, 2 * j + b]) for a, b in order))
    for name, members in (("MIDDLE", [p for p in places if p[1] == 0]),
                          ("TOP", [p for p in places if p[1] == 2 * along]),
                          ("AXIS", [p for p in places if p[0] == 0]), ("NECK", [(2 * across, 0)])):
        lines += [f"*NSET,NSET={name}", *(f"{number[place]}," for place in members)]
    return "\n".join(lines) + "\n"


def least_time(command: list[str], folder: Path, **environment: str) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL,
                       env={**os.environ, **environment})
        return time.perf_counter() - start
    first = once()
    return min(first, once()) if first < 1 else first


def calculix(folder: Path) -> Solver:
    table = "".join(f"{stress},{strain}\n"
                    for strain, stress in pd.read_csv(CASE / "hardening.csv").to_numpy())

    def solve(mesh: Mesh, n_steps: int) -> Answer:
        (folder / "bar.inp").write_text(
            f"{mesh_deck(mesh)}*MATERIAL,NAME=STEEL\n*ELASTIC\n206900,0.29\n*PLASTIC\n{table}"
            "*SOLID SECTION,ELSET=BAR,MATERIAL=STEEL\n*BOUNDARY\nMIDDLE,2,2\nAXIS,1,1\n"
            "*STEP,NLGEOM,INC=9999\n*CONTROLS,PARAMETERS=FIELD\n0.05,1\n"
            f"*STATIC\n{END / n_steps:.10f},{END},1e-5,{END / n_steps:.10f}\n"
            f"*BOUNDARY\nTOP,2,2,{END}\n*NODE PRINT,NSET=TOP,TOTALS=ONLY\nRF\n"
            "*NODE PRINT,NSET=NECK\nU\n*END STEP\n")
        seconds = min(least_time(["ccx", "bar"], folder, OMP_NUM_THREADS=n) for n in "12")
        text = (folder / "bar.dat").read_text()
        force, moved = (np.array(re.findall(rf"{kind}.*time\s+(\S+)\s+\S+\s+(\S+)", text), float).T
                        for kind in ("total force", "displacements"))
        # Its forces are those of a sector of two degrees.
        return Answer(seconds, np.r_[180 * np.interp(STATIONS, *force),
                                     NECK_RADIUS + np.interp(STATIONS, *moved)])
    return solve


def embrittle(program: Path, folder: Path) -> Solver:
    def solve(mesh: Mesh, n_steps: int) -> Answer:
        (folder / "mesh.inp").write_text(mesh_deck(mesh))
        values = ["Geometry/Model=file", f"Geometry/File/Name={folder / 'mesh.inp'}",
                  "Loading/Displacement=MIDDLE y: 0; TOP y: t", "Loading/Measure=TOP y",
                  f"Time/End time={END}", f"Time/Step={END / n_steps}", "Output/Fields=false",
                  "Mesh refinement/Criteria=size", "Mesh refinement/Plastic tolerance=1e9"]
        # So small a mesh is quickest on one rank, which needs no daemon of Open MPI.
        seconds = least_time([str(program), str(CASE / "necking.prm"), "--output", "bar",
                              *(word for value in values for word in ("--set", value))],
                             folder, OMPI_MCA_ess_singleton_isolated="1")
        rows = pd.read_csv(folder / "bar/statistics.csv")
        radius = NECK_RADIUS * np.sqrt(1 - rows["area_reduction"])
        return Answer(seconds, np.r_[np.interp(STATIONS, rows["time"], rows["force"]),
                                     np.interp(STATIONS, rows["time"], radius)])
    return solve


def quickest(solve: Solver, accuracies: list[float]) -> list[tuple[float, str]]:
    """The time and the settings for each accuracy. Errors are from the program's own values on 120
    cells, extrapolated to steps of no length."""
    converged = 2 * solve((6, 20), 200).values - solve((6, 20), 100).values
    best = [(np.inf, "never")] * len(accuracies)
    for mesh in MESHES:
        least_error = np.inf
        for n_steps in N_STEPS:
            answer = solve(mesh, n_steps)
            error = np.abs(answer.values / converged - 1).max()
            found = (answer.seconds, f"{mesh[0] * mesh[1]} cells and {n_steps} steps")
            best = [min(old, found) if error <= accuracy else old
                    for old, accuracy in zip(best, accuracies)]
            if answer.seconds >= best[-1][0] or error > least_error:  # the mesh is what is left
                break
            least_error = error
    return best
