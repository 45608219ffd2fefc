"""The look that all charts share."""

import re
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

DPI = 150
ALARM, HELD = "#c0392b", "#1e7a46"
LONGEST_LEGEND = 16
TEST_MARKERS: dict[str, Any] = {"linestyle": "", "marker": "s", "markersize": 8, "zorder": 3,
                                "markerfacecolor": "none", "markeredgewidth": 1.3}


class Picture(NamedTuple):
    name: str  # of its file
    caption: str
    figure: Figure
    is_field: bool = False  # or else a chart, which the pointer can read
    alias: str = ""  # a second name for its file


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=DPI, constrained_layout=True)


def literal(label: str) -> str:
    """Matplotlib hides labels that start with _ and reads $ as mathematics."""
    return re.sub("^_", " _", label).replace("$", r"\$")


def style(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xlabel=literal(x_label), ylabel=literal(y_label))
    axes.grid(color="0.9")
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            # Matplotlib's mathematics would write powers better, but double the time to draw.
            axes.ticklabel_format(axis=axis.axis_name, useOffset=False, scilimits=(-4, 6))
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)


def folded(label: str) -> str:
    """For a low chart: with the unit on a line of its own, if it is long."""
    return label.replace(" (", "\n(", 1) if len(label) > 26 else label


def add_legend(axes: Axes, is_beside: bool = False) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if len(handles) > LONGEST_LEGEND:
        return  # it would hide the chart
    if handles:
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if is_beside else {}
        axes.legend(handles, labels, fontsize=9, frameon=not is_beside, **place)


def add_title(axes: Axes, text: str) -> None:
    axes.set_title(literal(text), loc="left", fontsize=10, pad=10)


def mark_edge(axes: Axes, x: Any, height: float, marker: str, color: str, label: str) -> None:
    """Mark runs that have no ordinate, at the bottom (0) or the top (1) of the axes."""
    if len(x):
        axes.plot(x, [height] * len(x), marker, color=color, markersize=8, clip_on=False,
                  transform=axes.get_xaxis_transform(), label=label, zorder=4)
