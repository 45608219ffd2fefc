"""Draws fatigue: the crack against the cycles, its rate against the range of K, and S-N curves."""

import csv
import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from pathlib import Path
from typing import Iterator, Optional

import numpy as np
from matplotlib.axes import Axes

from .chart import TEST_MARKERS, Picture, add_legend, literal, new_figure, style
from .common import Array, PlotError, to_number
from .quantities import use_logarithmic_scale
from .results import Run, text_or_nothing
from .study import Study, has_failed, numbers

RANGE, RATE = "stress_intensity_range", "growth_per_cycle"
DESIGN = "ASME design curve"
# What a heading of test results may have beside the letters of its unit.
NAMES_IN_HEADINGS = (r"(d|δ|∆|delta.?)k|da.?dn|stress|intensity|factor|range|fatigue|crack|growth"
                     r"|rate|measured|per|cyc(les?)?|sqrt|root")
RANGE_UNITS = {"": 1.0, "mpam": 1.0, "mnm": 1.0, "ksiin": 1.098843, "mpamm": 1000 ** -0.5,
               "nmm": 1000 ** -0.5}
RATE_UNITS = {"": 1.0, "mm": 1.0, "m": 1e3, "µm": 1e-3, "μm": 1e-3, "um": 1e-3, "nm": 1e-6,
              "in": 25.4, "inch": 25.4, "inm": 1e3, "inmm": 1.0}


def read_rates(file: Path) -> Array:
    """Rows of the range of K and the growth in mm, from the columns of a CSV file so named."""
    data = file.read_bytes()
    lines = data.decode("utf-16" if data[:2] in (BOM_UTF16_LE, BOM_UTF16_BE) else "utf-8-sig",
                        errors="replace").splitlines()
    for number, line in enumerate(lines):
        mark = next((mark for mark in ";\t|" if mark in line), ",")
        header, *rows = csv.reader(lines[number:], delimiter=mark)
        found = [[index for index, name in enumerate(header) if re.search(pattern, name, re.I)]
                 for pattern in (r"(d|Δ|∆|delta.?)K|intensity", r"da.?dN|growth|rate")]
        if all(len(indices) == 1 for indices in found) and found[0] != found[1]:
            break
    else:
        raise PlotError(f"{file} needs one column named dK, in MPa √m, and one named da/dN.")
    (span,), (rate,) = found
    if rows and len(rows[0]) > max(span, rate) and re.search("MPa|ksi", rows[0][span], re.I):
        header = [f"{name} {unit}" for name, unit in zip(header, rows.pop(0))]
    points = np.array([[to_number(row[index].replace(",", ".")) for index in (span, rate)]
                       for row in rows if len(row) > max(span, rate) and row[span]]).reshape(-1, 2)
    is_usable = ((points > 0) & np.isfinite(points)).all(axis=1)
    if not is_usable.any():
        raise PlotError(f"{file} has no rows with a positive dK and da/dN.")
    if not is_usable.all():
        print(f"{file}: {np.sum(~is_usable)} rows without two positive numbers are left out.")
    rates: Array = points[is_usable] * [_size_of_unit(file, header[span], RANGE_UNITS),
                                        _size_of_unit(file, header[rate], RATE_UNITS)]
    return rates


def _size_of_unit(file: Path, heading: str, units: dict[str, float]) -> float:
    """Of the unit that a heading states; 1 if it states none."""
    text = re.sub(NAMES_IN_HEADINGS, " ", heading.lower())
    unit = "".join(re.findall(r"[a-zµμ]+", text))
    if unit not in units:
        raise PlotError(f"{file}: the unit in the heading '{heading}' is not known. Name the "
                        "columns as in 'dK (MPa sqrt(m))' and 'da/dN (mm/cycle)', and convert.")
    return units[unit]


def draw_crack_length(axes: Axes, run: Run) -> None:
    axes.plot(run.column("cycles"), run.column("crack_length"), label="Computed")
    if run.column("design_cycles").any():
        axes.plot(run.column("design_cycles"), run.column("crack_length"), "--", color="C3",
                  label=DESIGN)
        add_legend(axes)
    style(axes, "Cycles", "Crack length (mm)")


def style_rates(axes: Axes) -> None:
    style(axes, "ΔK (MPa √m)", "da/dN (mm per cycle)")
    for direction, limits in (("x", axes.dataLim.intervalx), ("y", axes.dataLim.intervaly)):
        getattr(axes, f"set_{direction}lim")(limits[0] / 1.1, limits[1] * 1.1)
        use_logarithmic_scale(axes, direction, limits[1] / limits[0])
    add_legend(axes)


def draw_growth_rate(axes: Axes, run: Run, tests: Optional[Array] = None) -> None:
    curve = _growth_curve(run)
    axes.plot(curve[RANGE], curve[RATE], "o", markersize=4, label="Computed (ASTM E647)")
    summary = run.summary
    if exponent := summary.get("paris_exponent"):
        ends = np.array([curve[RANGE].min(), curve[RANGE].max()])
        axes.plot(ends, summary["paris_coefficient"] * ends**exponent, color="C0", linewidth=0.8,
                  label=f"{summary['paris_coefficient']:.3g} ΔK^{exponent:.3g}")
    design = run.column(f"design_{RATE}")
    if design.any():
        axes.plot(run.column(RANGE)[design > 0], design[design > 0], "--", color="C3",
                  marker="_", markevery=[0], label=DESIGN)
    if tests is not None:
        axes.plot(*tests.T, color="black", label="Tests", **{**TEST_MARKERS, "markersize": 5})
    style_rates(axes)


def fatigue_pictures(run: Run, tests: Optional[Array] = None) -> Iterator[Picture]:
    if run.column("cycles").any() and np.ptp(run.column("crack_length")) > 0:
        figure = new_figure(7, 4.6)
        draw_crack_length(figure.subplots(), run)
        yield Picture("crack_length", "The crack length against the cycles.", figure)
    if len(_growth_curve(run)[RANGE]):
        figure = new_figure(7, 4.6)
        draw_growth_rate(figure.subplots(), run, tests)
        yield Picture("growth_rate", "The growth in a cycle against the range of K.", figure)


def draw_lives(axes: Axes, study: Study) -> None:
    """An S-N curve. A run that outlasted its End time is drawn at the cycles that it bore."""
    others = list(study.varied)[1:]
    rows = [row for row in study.rows if not has_failed(row)]
    for index, label in enumerate(dict.fromkeys(study.describe(row, others) for row in rows)):
        group = sorted((row for row in rows if study.describe(row, others) == label),
                       key=lambda row: to_number(row["value"]))
        lives, levels = numbers(group, study.result_name), numbers(group, "value")
        axes.plot(lives, levels, "o-", color=f"C{index}", label=literal(label or "Computed"))
        if np.isnan(lives).any():
            axes.plot(numbers(group, "cycles")[np.isnan(lives)], levels[np.isnan(lives)], ">",
                      color=f"C{index}", markerfacecolor="none", label="Run-out")
    if study.tests and study.abscissa in study.tests[0]:
        axes.plot(numbers(study.tests, "measured"), numbers(study.tests, study.abscissa),
                  color="black", label="Tests", **TEST_MARKERS)
    axes.set_xscale("log")
    style(axes, study.result_quantity(study.result_name).label,
          study.parameter_quantity(study.abscissa).label)
    add_legend(axes)


def _growth_curve(run: Run) -> dict[str, Array]:
    rows = list(csv.DictReader(text_or_nothing(run.directory / "crack_growth.csv").splitlines()))
    kept = numbers(rows, RANGE) > 0
    return {name: numbers(rows, name)[kept] for name in (RANGE, RATE)}
