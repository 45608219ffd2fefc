"""Writes output directories without a run, and plots them."""

import base64
import csv
import json
from html.parser import HTMLParser

import numpy as np
from matplotlib.figure import Figure

import harness  # noqa: F401 (puts the package on the path)

from embrittle_plot.command_line import main
from embrittle_plot.vtu import Snapshot

RAMP = {"time": [0, 1, 2, 3], "displacement": [0, 1, 2, 3], "force": [0, 5, 8, 1]}
UNITS = {name: unit for unit, names in {
    "s": "time failure_time wall_seconds",
    "mm": "displacement crack_length crack_extension",
    "N/mm": "force peak_force j_e1820 j_q",
    "MPa": "pressure failure_pressure",
    "MPa sqrt(m)": "stress_intensity stress_intensity_range",
    "K": "temperature temperature_min temperature_max",
    "wt ppm": "concentration",
    "wt ppm mm^3/mm": "hydrogen_content absorbed_right",
    "wt ppm mm^3/(mm s)": "inflow_right",
    "cycles": "cycles cycles_to_failure",
    "mm/cycle": "growth_per_cycle"}.items() for name in names.split()}
FILES = ("statistics.csv", "summary.json", "crack_growth.csv", "solution.pvd", "study.csv",
         "data.csv", "critical_flaw.csv")


def write_units(folder, units=None):
    """The usual ones and these, for every file."""
    (folder / "units.json").write_text(json.dumps(dict.fromkeys(FILES, {**UNITS, **(units or {})})))


def write_table(file, columns):
    with open(file, "w", newline="") as stream:
        csv.writer(stream).writerows([columns, *zip(*columns.values())])


def write_run(folder, columns=RAMP, **summary):
    folder.mkdir(parents=True)
    write_table(folder / "statistics.csv", {"step": range(len(columns["time"])), **columns})
    (folder / "summary.json").write_text(json.dumps(
        {"status": "finished", "peak_force": 8, "version": "9.8.7", **summary}))
    (folder / "parameters.prm").write_text("set Constants = C0 = 0.1\n")
    write_units(folder)
    return folder


def write_fields(run, snapshots=None):
    """By the number of the step, which is also its time."""
    def array(name, values):
        is_vector = values.ndim == snapshot.points.ndim
        if is_vector:
            values = np.concatenate([values, 0 * values], axis=-1)[..., :3]
        return (f'<DataArray type="Float32" Name="{name}" NumberOfComponents="{1 + 2 * is_vector}" '
                f'format="ascii">{" ".join(map(str, values.ravel()))}</DataArray>')

    snapshots = snapshots or {3: grid([0, 1], [0, 1], phase_field=lambda x, y: x,
                                      concentration=lambda x, y: 1 + y)}
    for step, snapshot in snapshots.items():
        kind = np.array([{2: 9, 3: 12}[snapshot.dimension]])
        (run / f"solution-{step}.vtu").write_text(
            f'<VTKFile><Piece NumberOfCells="{len(snapshot.points)}">'
            f'<Points>{array("points", snapshot.points)}</Points>'
            f'<Cells>{array("connectivity", np.array([0, 1, 3, 2]))}{array("types", kind)}</Cells>'
            f'<PointData>{"".join(array(*field) for field in snapshot.fields.items())}'
            '</PointData></Piece></VTKFile>')
    (run / "solution.pvd").write_text("<VTKFile>" + "".join(
        f'<DataSet timestep="{step}" file="solution-{step}.vtu"/>' for step in snapshots)
        + "</VTKFile>")


def grid(*coordinates, **formulas):
    """Linear cells between the given x, y and perhaps z, with fields that are functions of them."""
    dimension = len(coordinates)
    nodes = np.stack(np.meshgrid(*coordinates[::-1], indexing="ij")[::-1], axis=-1).astype(float)
    cells = np.lib.stride_tricks.sliding_window_view(nodes, (2,) * dimension + (dimension,))
    points = cells.reshape(-1, *(2,) * dimension, dimension)
    return Snapshot(points, {"displacement": 0 * points, "phase_field": 0 * points[..., 0], **{
        name: formula(*np.moveaxis(points, -1, 0)) for name, formula in formulas.items()}})


def write_study(folder, kind, columns, tests=None, **summary):
    runs = [f"runs/{index}" for index in range(len(columns["value"]))]
    write_fields(write_run(folder / runs[0]))
    write_table(folder / "study.csv", {"status": ["finished"] * len(runs), "run": runs, **columns})
    if tests:
        write_table(folder / "data.csv", tests)
    (folder / "summary.json").write_text(json.dumps(
        {"study": kind, "parameter": "C0", "result_name": "peak_force", "version": "9.8.7",
         **summary}))
    result = UNITS[summary.get("result_name", "peak_force")]
    write_units(folder, {"measured": result, "error": result})
    return folder


class Report(HTMLParser):
    """Plots a directory, and checks that its report holds every picture and needs no file."""

    def __init__(self, folder, *options):
        super().__init__()
        self.tags, self.addresses, self.readings, self.text = set(), [], [], ""
        assert main([str(folder), *options]) == 0
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.pictures = {file.stem: file.read_bytes() for file in folder.glob("pictures/*.png")}
        assert not self.tags & {"link", "iframe", "object"}
        assert "url(" not in self.text and "@import" not in self.text
        assert all(address.startswith("data:") for address in self.addresses)
        embedded = [base64.b64decode(address.partition(",")[2]) for address in self.addresses]
        assert all(png.startswith(b"\x89PNG") and png in embedded for png in self.pictures.values())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]
        self.readings += [json.loads(text) for name, text in attributes if name == "data-readings"]

    def handle_data(self, data):
        self.text += data


def drawn(draw, source):
    axes = Figure().subplots()
    draw(axes, source)
    return axes, {line.get_label(): line.get_xydata() for line in axes.lines}
