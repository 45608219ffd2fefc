"""Draws the tensile test of a round bar."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .chart import new_figure, style
from .quantities import percentage
from .results import Run


def is_tensile_test(run: Run) -> bool:
    return bool((run.column("elongation") > 0).any() and run.column("force").any())


def tensile_figure(run: Run) -> Figure:
    figure = new_figure(7, 6.4)
    above, below = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": [2, 1]})
    _draw_stress(above, run)
    _draw_area_reduction(below, run)
    above.xaxis.label.set_visible(False)
    for axes, place in ((above, "lower center"), (below, "best")):
        axes.update_datalim([(0, 0)])
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc=place, fontsize=9)
    return figure


def _draw_stress(axes: Axes, run: Run) -> None:
    """Or the force: only the tensile strength tells the first area of the bar."""
    across, up = percentage("elongation"), run.quantity("Force", "force")
    elongation, load = run.column("elongation") / across.size, np.abs(run.column("force"))
    strength, peak = run.number("tensile_strength"), run.number("peak_force")
    has_stress = strength > 0 and peak > 0
    if has_stress:
        up = run.quantity("Engineering stress", "tensile_strength", "summary.json")
        load = load * strength / peak
    axes.plot(elongation, load)
    if has_stress:
        _mark(axes, elongation[np.nanargmax(load)], strength, "o", "C0",
              f"Tensile strength: {up.text(strength, 4)}")
    start = run.number("crack_start_time")
    if math.isfinite(start):
        x, y = (float(np.interp(start, run.column("time"), each)) for each in (elongation, load))
        _mark(axes, x, y, "X", "C3", "A crack starts")
    style(axes, across.label, up.label)


def _draw_area_reduction(axes: Axes, run: Run) -> None:
    across, up = percentage("elongation"), percentage("area_reduction")
    axes.plot(run.column("elongation") / across.size, run.column("area_reduction") / up.size)
    elongation, reduction = run.number("elongation"), run.number("area_reduction")
    if math.isfinite(elongation + reduction):
        moment = "At fracture" if math.isfinite(run.number("failure_time")) else "Unbroken"
        label = f"{moment}: {up.text(reduction, 3)} at {across.text(elongation, 3)} elongation"
        if math.isfinite(ratio := run.number("area_reduction_ratio")):
            label += f",\n{ratio:.3g} of that in air"
        _mark(axes, elongation / across.size, reduction / up.size, "s", "C0", label)
    style(axes, across.label, up.label)


def _mark(axes: Axes, x: float, y: float, marker: str, color: str, label: str) -> None:
    axes.plot([x], [y], marker, color=color, markersize=8, markeredgecolor="white", label=label)
