"""Draws the hydrogen that crosses the boundaries, as in a permeation test."""

from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .chart import literal, new_figure, style
from .common import Array
from .quantities import time_axis, time_text
from .results import Run

MOST_BOUNDARIES = 6


def flux_figure(run: Run) -> Optional[Figure]:
    """A row for each boundary, as what enters may dwarf what leaves. None if little moves."""
    names = [column.removeprefix("inflow_") for column in run.statistics
             if column.startswith("inflow_")]
    content = np.abs(run.column("hydrogen_content")).max(initial=0)
    # Nobody asked for the total, so it must matter more than a boundary that was named.
    names = [name for name in names if np.abs(run.column(f"absorbed_{name}")).max(initial=0)
             > (0.1 if name == "hydrogen" else 1e-9) * content]
    names = ([name for name in names if name != "hydrogen"] or names)[:MOST_BOUNDARIES]
    if not names:
        return None
    clock = time_axis(run.column("time"))
    time = run.column("time") / clock.size
    figure = new_figure(10, 3 * len(names) + 0.2)
    for name, (rate, total) in zip(names, figure.subplots(len(names), 2, squeeze=False)):
        absorbed = run.column(f"absorbed_{name}")
        leaves = -absorbed.min() > absorbed.max()
        sign, way = (-1, "Outflow") if leaves else (1, "Inflow")
        place = "all boundaries" if name == "hydrogen" else name
        flow = sign * run.column(f"inflow_{name}")[1:]  # a flow is that of a step
        rate.plot(time[1:], flow, marker="o" if len(flow) == 1 else "")
        rate.update_datalim([(0, 0)])
        style(rate, clock.label, _label(run, way, f"inflow_{name}"))
        note = "; the spikes are cut off" if _cut_spikes(rate, np.diff(time), flow) else ""
        rate.set_title(literal(f"{way} through {place}{note}"), loc="left", fontsize=10)
        total.plot(time, sign * absorbed)
        style(total, clock.label, _label(run, f"{way} so far", f"absorbed_{name}"))
        if leaves and (lag := run.number("time_lag")) > 0:
            start = time[max(int(np.argmax(run.column("hydrogen_content") > 0)) - 1, 0)]
            for axes in (rate, total):
                axes.axvline(start + lag / clock.size, color="0.45", linestyle=":",
                             label=f"time lag {time_text(lag)}")
            total.legend(fontsize=8)
    return figure


def _label(run: Run, name: str, column: str) -> str:
    return run.quantity(name, column).label.replace(" (", "\n(", 1)


def _cut_spikes(axes: Axes, durations: Array, flow: Array) -> bool:
    """A jump of the concentration on a boundary gives a flow with no bound."""
    order = np.argsort(flow)
    share = np.cumsum(durations[order]) / (durations.sum() or 1)
    usual = flow[order][(share > 0.01) & (share < 0.99)]
    if not len(usual):
        return False
    low, high = min(usual.min(), 0), max(usual.max(), 0)
    # A peak that builds up over many steps, as in desorption, is no spike.
    is_sudden = np.abs(np.diff(flow, prepend=0)).max() > 0.8 * np.abs(flow).max()
    if not (is_sudden and 0 < 4 * (high - low) < np.ptp(flow)):
        return False
    margin = 0.3 * (high - low)
    axes.set_ylim(max(low - margin, min(flow.min(), 0) - margin / 6), high + margin)
    return True
