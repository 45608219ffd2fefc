"""Draws the loads, the crack and the hydrogen of runs against time."""

import re
from typing import Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .chart import folded, literal, new_figure, style
from .common import Array, varies
from .quantities import Quantity, time_axis, time_text
from .results import Run
from .wall import size_name

MOST_RUNS_IN_FULL = 3
EVENTS = (("crack_start_time", "crack starts", ":"), ("failure_time", "failure", "--"))
# The name of a panel, its key, and its columns.
LOADS = (
    ("Pressure", "pressure", r"pressure(_.+)?"),
    ("Traction", "traction", r"traction(_.+)?"),
    ("Force", "force", r"force(_.+)?"),
    ("Displacement", "displacement", "displacement"),
    ("Gas pressure", "gas_pressure", r"gas_pressure(_.+)?"),
    ("Stress intensity", "stress_intensity", r"(largest_)?stress_intensity(_surface)?"),
)
RESPONSES = (
    ("Crack length", "crack_length", "crack_length"),
    ("Crack tip opening", "tip_opening", "tip_opening"),
    ("Surface length", "surface_length", "surface_length"),
    ("Kr", "kr", "kr"),
    ("Lr", "lr", "lr"),
    ("Crack area", "crack_area", "crack_area"),
    ("Phase field", "phase_field", r"phase_field_max|probe\d+_phase_field"),
    ("Plastic strain", "plastic_strain", r"plastic_strain_max|probe\d+_plastic_strain"),
    ("Hydrogen", "hydrogen_content", "hydrogen_content"),
    ("Concentration", "concentration_max", r"concentration_m(in|ax)|probe\d+_concentration"),
    ("Temperature", "temperature", r"temperature_m(in|ax)|probe\d+_temperature"),
)

Curves = dict[str, Array]


def histories(run: Run) -> dict[Quantity, Curves]:
    """The curves that have something to show, by their axis and their own name."""
    found = {}
    for name, key, pattern in LOADS + RESPONSES:
        columns = [column for column in run.statistics if re.fullmatch(pattern, column)]
        curves = {_curve_name(column, key): run.statistics[column] for column in columns}
        if key == "stress_intensity" and "surface" in curves:
            curves = {"deepest point": run.column(key), "surface": curves["surface"]}
        if any(np.nan_to_num(values).any() for values in curves.values()) and _matters(run, key):
            found[run.quantity(size_name(run) if key == "crack_length" else name,
                               columns[0])] = curves
    return found


def history_figure(runs: Sequence[Run], labels: Sequence[str] = ("",)) -> Optional[Figure]:
    """None if nothing happened."""
    found = [histories(run) for run in runs]
    quantities = list(dict.fromkeys(quantity for each in found for quantity in each))
    if not quantities:
        return None
    if all(run.has_sharp_cracks for run in runs) and not any(
            varies(values) for each in found for curves in each.values()
            for values in curves.values()):
        return None  # a flaw that is assessed under a steady load
    clock = time_axis(np.concatenate([run.column("time") for run in runs]))
    is_crowded, are_several = len(runs) > MOST_RUNS_IN_FULL, len(runs) > 1
    columns = min(2, len(quantities))
    rows = -(-len(quantities) // columns)
    figure = new_figure(5 * columns, 2.8 * rows + 0.2)
    for position, quantity in enumerate(quantities):
        axes = figure.add_subplot(rows, columns, position + 1)
        for index, (run, label, each) in enumerate(zip(runs, labels, found)):
            time = run.column("time") / clock.size
            curves = each.get(quantity, {})
            if is_crowded and len(curves) > 1:
                name = "largest" if "largest" in curves else next(iter(curves))
                curves = {name: curves[name]}
                axes.set_title(literal(name.capitalize()), fontsize=9)
            if len(curves) > 1 and all(np.allclose(values, next(iter(curves.values())), atol=0)
                                       for values in curves.values()) and "largest" in curves:
                curves = {"": curves["largest"]}
            for order, (name, values) in enumerate(curves.items()):
                name = name or ("first" if len(curves) > 1 else "")
                axes.plot(time, values, marker="o" if len(time) == 1 else "",
                          color=f"C{index if are_several else order}",
                          linestyle=("-", "--", ":", "-.")[order % 4 if are_several else 0],
                          label=literal(", ".join(filter(None, (label, name)))))
        if quantity.name not in ("Crack length", "Surface length", "Temperature"):
            # With zero in view, a constant does not show its rounding errors.
            axes.update_datalim([(0, 0)])
        style(axes, clock.label, folded(quantity.label))
        if not are_several:
            _mark_events(axes, runs[0], clock, are_named=position == 0)
        _stretch_early_times(axes, runs, clock)
        if not is_crowded and axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8)
    if is_crowded:
        figure.legend([Line2D([], [], color=f"C{index}") for index in range(len(runs))],
                      [literal(label) for label in labels], loc="upper center", fontsize=9,
                      bbox_to_anchor=(0.5, 0), ncol=columns, frameon=False)
    return figure


def _matters(run: Run, key: str) -> bool:
    has_grown = bool(np.ptp(run.column("crack_length")) > 0)
    if key == "crack_length":
        return has_grown
    if key == "surface_length":
        return bool(np.ptp(run.column(key)) > 0)
    if run.has_sharp_cracks and key in ("force", "displacement"):
        return run.shows_force
    if run.has_sharp_cracks and key in ("crack_area", "phase_field"):
        return False
    if key == "crack_area":
        return not has_grown
    # A phase field that is 1 from the start stays there.
    return key != "phase_field" or run.column("phase_field_max").min() < 0.99 or (
        "probe1_phase_field" in run.statistics)


def _curve_name(column: str, key: str) -> str:
    if column.startswith("probe"):
        return column.partition("_")[0].replace("probe", "probe ")
    if column == f"largest_{key}":
        return "largest"
    if key in (load for _, load, _ in LOADS):
        return column[len(key) + 1:].replace("_", " ")
    return {"min": "smallest", "max": "largest"}.get(column.rpartition("_")[2], "")


def _mark_events(axes: Axes, run: Run, clock: Quantity, are_named: bool) -> None:
    for key, words, line in EVENTS:
        if (time := run.number(key)) > 0:
            words = run.failure_mode if key == "failure_time" and run.has_sharp_cracks else words
            axes.axvline(time / clock.size, color="0.45", linestyle=line, linewidth=0.9,
                         label=f"{words} at {time_text(time)}" if are_named else "")


def _stretch_early_times(axes: Axes, runs: Sequence[Run], clock: Quantity) -> None:
    """Use a logarithmic time if a crack is nearly done in the first tenth, as when it arrests."""
    starts = []
    for run in runs:
        time, length = run.column("time"), run.column("crack_length")
        if not len(time) or not np.ptp(length) > 0:
            return
        growth = (length - length.min()) / np.ptp(length)
        if not 0 < time[np.argmax(growth > 0.7)] < 0.1 * time[-1]:
            return
        starts.append(time[np.argmax((growth > 0) & (time > 0))] / clock.size)
    axes.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(min(starts))), linscale=0.5)
    axes.set_xlim(left=0)
