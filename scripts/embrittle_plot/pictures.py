"""Lays out the figures of the crack, the hydrogen and the mesh."""

import math
from itertools import zip_longest
from typing import NamedTuple, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from .chart import DPI
from .common import Window
from .fields import (add_color_bar, color_limits, draw_field, draw_front, field_label,
                     field_raster, value_range)
from .flaw import Flaw
from .mesh import DISTORTED_COLOR, distorted_cells, draw_mesh
from .views import View, bounds, section_level
from .vtu import Snapshot
from .zoom import SLENDER_RATIO, detail_windows, mesh_windows, shared_window

# In inches.
PANEL_SIDE, WIDEST_ROW, PANEL_GAP, COLOR_BAR_WIDTH = 4.2, 8.6, 1.0, 0.16

DEFORMED = " The body is deformed, at true scale, and its first outline is dashed."

Captioned = Sequence[tuple[str, Snapshot]]


class Panel(NamedTuple):
    snapshot: Snapshot
    title: str
    window: Window
    view: View = View.SECTION
    marked: Optional[Window] = None
    shows_front: bool = False

    def inches(self, side: float) -> tuple[float, float]:
        scale = side / self.window.side
        return scale * self.window.width, scale * self.window.height


def field_figure(name: str, captioned: Captioned) -> Figure:
    """A field at one or more steps, side by side on one colour scale."""
    groups = []
    for caption, snapshot in captioned:
        panels = _section_panels(snapshot, caption, detail_windows(snapshot))
        view = View.THROUGH_HEIGHT
        if snapshot.dimension == 3 and not _is_plain(name, snapshot, view):
            panels.append(Panel(snapshot, "Largest value along y", bounds(snapshot, view), view))
        groups.append(panels)
    return _draw(name, groups)


def sections_figure(name: str, captioned: Captioned, flaw: Flaw) -> Figure:
    """A field of a 3D run in the plane of the crack, and below that across it."""
    if len(captioned) > 1 and _is_plain(name, flaw.plane(captioned[-1][1]), View.SECTION):
        captioned = captioned[:-1]
    groups: list[list[Panel]] = [[] for _ in captioned]
    for turn, words in ((flaw.plane, "Plane of the crack"), (flaw.across, "Across the crack")):
        turned = [turn(snapshot) for _, snapshot in captioned]
        window = shared_window(turned[-1], turned[:-1])
        for group, (caption, _), snapshot in zip(groups, captioned, turned):
            title = ("" if group else f"{caption}\n") + f"{words}, {_place(snapshot)}"
            group.append(Panel(snapshot, title, window,
                               shows_front=name != "phase_field" and not group))
    return _draw(name, groups)


def mesh_figure(caption: str, snapshot: Snapshot) -> Figure:
    title = f"{caption}\n{len(snapshot.points):,} cells"
    figure, placed, bar_axes = _lay_out([_section_panels(snapshot, title, mesh_windows(snapshot))])
    if count := int(distorted_cells(snapshot).sum()):
        bar_axes.axis("off")
        bar_axes.legend([Patch(color=DISTORTED_COLOR, alpha=0.6)], [f"Too distorted:\n{count:,} of "
                        "the cells"], loc="center left", fontsize=9, frameon=False)
    else:
        bar_axes.remove()
    for axes, panel in placed:
        draw_mesh(axes, snapshot, panel.window)
    return figure


def _draw(name: str, groups: list[list[Panel]]) -> Figure:
    snapshots = [group[0].snapshot for group in groups]
    figure, placed, bar_axes = _lay_out(groups)
    limits = color_limits(name, *snapshots)
    for axes, panel in placed:
        image = draw_field(axes, panel.snapshot, name, panel.window, panel.view, limits)
        if panel.shows_front:
            draw_front(axes, panel.snapshot, panel.window)
    label = field_label(name, snapshots[0])
    least, most = value_range(name, *snapshots)
    slack = math.inf if name == "phase_field" else 0.01 * (limits[1] - limits[0])
    below, above = least < limits[0] - slack, most > limits[1] + slack
    if least == most:
        label += f"\n{most:.4g} everywhere"
    elif below or above:
        label += f"\nFull range: {least:.4g} to {most:.4g}"
    add_color_bar(figure, image, cax=bar_axes, label=label,
                  extend=("neither", "min", "max", "both")[below + 2 * above])
    return figure


def _is_plain(name: str, snapshot: Snapshot, view: View) -> bool:
    """Whether a view is of one colour, as of a crack that has gone through, or a charged face."""
    values = field_raster(snapshot, name, bounds(snapshot, view), 40, 40, view)
    values, whole = values[np.isfinite(values)], np.ptp(snapshot.scalar(name))
    # A small flaw may slip between the samples, so only the high end of the colours counts.
    return bool(len(values) and values.min() >= snapshot.scalar(name).max() - 0.1 * whole)


def _place(snapshot: Snapshot) -> str:
    level = section_level(snapshot) if snapshot.level is None else round(snapshot.level, 9) + 0
    return f"{snapshot.axis_names[2]} = {level:.4g} mm"


def _section_panels(snapshot: Snapshot, title: str, zooms: list[Window]) -> list[Panel]:
    """The whole, and ever closer looks, each marked in the one before."""
    if snapshot.dimension == 3:
        title += f"\nSection at {_place(snapshot)}"
    windows = [bounds(snapshot), *zooms]
    return [Panel(snapshot, "Detail" if index else title, window, marked=closer)
            for index, (window, closer) in enumerate(zip_longest(windows, zooms))]


def _lay_out(groups: list[list[Panel]]) -> tuple[Figure, list[tuple[Axes, Panel]], Axes]:
    """Place panels true to shape; matplotlib's layouts leave wide gaps around slender ones."""
    whole = groups[0][0].window
    rows: Sequence[Sequence[Optional[Panel]]]
    if whole.height > SLENDER_RATIO * whole.width and sum(map(len, groups)) <= 4:
        rows = [[panel for group in groups for panel in group]]
    elif whole.width > SLENDER_RATIO * whole.height or len(groups) >= max(2, *map(len, groups)):
        rows = list(zip_longest(*groups))
    else:
        rows = groups
    shares = [max(panel.inches(1)[0] for panel in filter(None, column))
              for column in zip_longest(*rows)]
    side = min(PANEL_SIDE, WIDEST_ROW / sum(shares))
    widths = [side * share for share in shares]
    heights = [max(panel.inches(side)[1] for panel in filter(None, row)) for row in rows]
    total_width = sum(widths) + PANEL_GAP * (len(widths) + 1.5)
    total_height = sum(heights) + PANEL_GAP * (len(heights) + 1)
    figure = Figure(figsize=(total_width, total_height), dpi=DPI)

    def add_axes(centre_x: float, centre_y: float, width: float, height: float) -> Axes:
        return figure.add_axes(((centre_x - width / 2) / total_width,
                                1 - (centre_y + height / 2) / total_height,
                                width / total_width, height / total_height))

    def centre(sizes: list[float], index: int) -> float:
        return sum(sizes[:index]) + PANEL_GAP * (index + 1) + sizes[index] / 2

    placed = []
    for i, row in enumerate(rows):
        for j, panel in enumerate(row):
            if panel is not None:
                axes = add_axes(centre(widths, j), centre(heights, i), *panel.inches(side))
                _annotate(axes, panel, panel.inches(side))
                placed.append((axes, panel))
    bar_axes = add_axes(sum(widths) + PANEL_GAP * len(widths) + 0.35, total_height / 2,
                        COLOR_BAR_WIDTH, min(max(sum(heights), 2.4), PANEL_SIDE))
    return figure, placed, bar_axes


def _annotate(axes: Axes, panel: Panel, size: tuple[float, float]) -> None:
    is_narrow = size[0] < 2
    axes.set_title(panel.title.replace(", ", "\n") if is_narrow else panel.title, fontsize=10)
    for axis, inches in zip((axes.xaxis, axes.yaxis), size):
        axis.set_major_locator(MaxNLocator(max(1, round(1.3 * inches)), steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    if panel.marked:
        box = panel.marked
        axes.add_patch(Rectangle((box.left, box.bottom), box.width, box.height, fill=False,
                                 edgecolor="darkorange", linewidth=1.3, zorder=3, clip_on=False))
