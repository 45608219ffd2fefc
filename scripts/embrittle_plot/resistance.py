"""Draws resistance curves: J or K against the growth of the crack."""

from typing import Sequence

import numpy as np
from matplotlib.axes import Axes

from .chart import literal, style
from .results import Run

OFFSET = 0.2


def has_resistance_curve(run: Run) -> bool:
    """By ASTM E1820, or in a boundary layer, which has a stress intensity and no other load."""
    if "cycles" in run.statistics or run.has_sharp_cracks:
        return False
    if "j_e1820" in run.statistics:
        return bool(run.column("crack_extension").any())
    is_loaded = any(run.column(name).any() for name in ("force", "pressure", "traction"))
    return bool(run.column("stress_intensity").any() and not is_loaded
                and np.ptp(run.column("crack_length")) > 0)


def draw_resistance(axes: Axes, *runs: Run, labels: Sequence[str] = ("",)) -> None:
    is_standard = "j_e1820" in runs[0].statistics
    up = runs[0].quantity(*(("J", "j_e1820") if is_standard
                            else ("Stress intensity", "stress_intensity")))
    if up.unit == "N/mm":
        up = up._replace(unit="kJ/m²")  # the same, as the standard writes it
    for run, label in zip(runs, labels):
        growth = run.column("crack_length") - run.column("crack_length")[0] + run.column("blunting")
        j_q = run.summary.get("j_q")
        words = [label, f"J_Q = {up.text(j_q, 4)}" if j_q else ""]
        line, = axes.plot(growth, run.column("j_e1820" if is_standard else "stress_intensity"),
                          marker=".", markersize=3, label=literal(": ".join(filter(None, words))))
        if j_q:
            reach = OFFSET + j_q / (2 * run.summary["effective_yield_strength"])
            axes.plot([OFFSET, reach], [0, j_q], "--o", color=line.get_color(), linewidth=0.8,
                      markevery=[1], markerfacecolor="none")
    style(axes, runs[0].quantity("Crack extension", "crack_length").label, up.label)
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
