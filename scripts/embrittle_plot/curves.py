"""Draws the force curve, or the histories of a run whose load stands still."""

import os
import re
from typing import Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .chart import literal, new_figure, style
from .common import Array
from .results import Run

TIME_UNITS = (("days", 86400.0), ("h", 3600.0))


def is_ramp(run: Run) -> bool:
    """Whether force and displacement both change for most of the time."""
    durations = np.diff(run.column("time"))

    def is_held(values: Array) -> bool:
        # Against the value at half time, so that a ramp before or a failure after does not count.
        middle = values[np.searchsorted(np.cumsum(durations), durations.sum() / 2) + 1]
        is_level = np.abs(values[1:] - middle) <= 1e-3 * abs(middle)
        level_steps = is_level[1:] & is_level[:-1]
        return bool(is_level.all() and len(is_level) > 1 or not values.any()
                    or durations[1:][level_steps].sum() > durations.sum() / 3)

    if "cycles" in run.statistics and not run.column("plastic_work").any():
        return False
    return len(durations) > 0 and not (is_held(run.column("force"))
                                       or is_held(run.column("displacement")))


def draw_force(axes: Axes, run: Run, label: Optional[str] = None) -> None:
    """Draw force against displacement and mark the peak, whose value goes in the legend."""
    displacement, force = run.column("displacement"), run.column("force")
    text = "no steps"
    peaks = []
    if np.isfinite(force).any():
        peaks = [int(np.nanargmax(np.abs(force)))]
        text = (f"peak {abs(force[peaks[0]]):.5g} {run.force_unit} "
                f"at {displacement[peaks[0]]:.4g} mm")
    axes.plot(displacement, force, marker="o", markevery=peaks, markeredgecolor="white",
              markersize=8, label=literal(f"{label}: {text}" if label else text))
    style(axes, "Displacement (mm)", f"Force ({run.force_unit})")


def force_figure(run: Run) -> Figure:
    if not is_ramp(run):
        return _history_figure([run], [""])
    figure = new_figure(7, 4.8)
    axes = figure.subplots()
    draw_force(axes, run)
    _add_legend(axes)
    return figure


def comparison_figure(runs: Sequence[Run], labels: Optional[Sequence[str]] = None) -> Figure:
    """The curves of several runs, which by default are named after their directories."""
    if labels is None:
        paths = [os.path.abspath(run.directory) for run in runs]
        shared = os.path.commonpath([os.path.dirname(path) for path in paths])
        labels = [os.path.relpath(path, shared) for path in paths]
    if not any(is_ramp(run) for run in runs):
        return _history_figure(runs, labels)
    figure = new_figure(7, 4.6 + 0.2 * len(runs))
    axes = figure.subplots()
    for run, label in zip(runs, labels):
        draw_force(axes, run, label)
    axes.set_ylabel(f"Force ({' or '.join(sorted({run.force_unit for run in runs}))})")
    _add_legend(axes)
    return figure


def _histories(run: Run) -> dict[str, dict[str, Array]]:
    """The curves that are not zero throughout, by the label of their axis and their own."""
    per_thickness = " per mm" if run.is_plane else ""
    patterns = {
        f"Force ({run.force_unit})": "force",
        "Displacement (mm)": "displacement",
        "Stress intensity (MPa √m)": "stress_intensity" if not run.column("force").any() else "",
        "Plastic strain": r"plastic_strain_max|probe\d+_plastic_strain",
        f"Crack area (mm²{per_thickness})": "crack_area",
        "Phase field": r"phase_field_max|probe\d+_phase_field",
        f"Hydrogen (wt ppm · mm³{per_thickness})": "hydrogen_content",
        "Concentration (wt ppm)": r"concentration_m(in|ax)|probe\d+_concentration",
        "Temperature (K)": r"temperature_m(in|ax)|probe\d+_temperature",
    }
    histories = {}
    for label, pattern in patterns.items():
        curves = {_curve_name(name): values for name, values in run.statistics.items()
                  if re.fullmatch(pattern, name)}
        if any(values.any() for values in curves.values()):
            histories[label] = curves
    return histories


def _curve_name(column: str) -> str:
    if column.startswith("probe"):
        return column.partition("_")[0].replace("probe", "probe ")
    return {"min": "smallest", "max": "largest"}.get(column.rpartition("_")[2], "")


def _history_figure(runs: Sequence[Run], labels: Sequence[str]) -> Figure:
    histories = [_histories(run) for run in runs]
    quantities = list(dict.fromkeys(quantity for history in histories for quantity in history))
    if not quantities:
        figure = new_figure(5, 1.5)
        has_rows = any(len(run.column("time")) for run in runs)
        figure.text(0.5, 0.5, "No load, damage or hydrogen" if has_rows else "No completed steps",
                    ha="center", va="center")
        return figure
    end = max(run.column("time").max(initial=0) for run in runs)
    unit, seconds = next((entry for entry in TIME_UNITS if end >= 5 * entry[1]), ("s", 1.0))
    columns = min(2, len(quantities))
    rows = -(-len(quantities) // columns)
    figure = new_figure(5 * columns, 3.1 * rows)
    for position, quantity in enumerate(quantities):
        axes = figure.add_subplot(rows, columns, position + 1)
        for index, (run, label, history) in enumerate(zip(runs, labels, histories)):
            time = run.column("time") / seconds
            curves = history.get(quantity, {})
            if len(runs) > 3 and len(curves) > 1:
                name = "largest" if "largest" in curves else next(iter(curves))
                curves = {name: curves[name]}
                axes.set_title(name.capitalize(), fontsize=9)
            for order, (name, values) in enumerate(curves.items()):
                axes.plot(time, values, marker="o" if len(time) == 1 else "",
                          color=f"C{index if len(runs) > 1 else order}",
                          linestyle=("-", "--", ":", "-.")[order % 4 if len(runs) > 1 else 0],
                          label=literal(", ".join(filter(None, (label, name)))))
        # With zero in view, a constant does not show its rounding errors.
        axes.update_datalim([(0, 0)])
        style(axes, f"Time ({unit})", quantity)
        if len(runs) > 3:
            continue  # one legend serves all panels
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8)
    if len(runs) > 3:
        figure.legend([Line2D([], [], color=f"C{index}") for index in range(len(runs))],
                      [literal(label) for label in labels], loc="upper center", fontsize=9,
                      bbox_to_anchor=(0.5, 0), ncol=columns, frameon=False)
    return figure


def _add_legend(axes: Axes) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
