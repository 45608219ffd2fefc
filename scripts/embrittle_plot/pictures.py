"""Lays out the figures of the crack, the hydrogen and the mesh."""

import math
from typing import NamedTuple, Optional, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from .chart import DPI
from .common import Window
from .fields import color_limits, draw_field, draw_mesh, field_style, value_range
from .views import View, bounds, middle_z
from .vtu import Snapshot
from .zoom import SLENDER_RATIO, damage_window, mesh_window

# In inches.
PANEL_SIDE, PANEL_GAP, COLOR_BAR_WIDTH = 4.2, 0.95, 0.16


class Panel(NamedTuple):
    snapshot: Snapshot
    title: str
    window: Window
    view: View = View.SECTION
    marked: Optional[Window] = None

    @property
    def inches(self) -> tuple[float, float]:
        scale = PANEL_SIDE / max(self.window.width, self.window.height)
        return scale * self.window.width, scale * self.window.height


def field_figure(name: str, captioned: Sequence[tuple[str, Snapshot]]) -> Figure:
    """A field at one or more steps, side by side on one colour scale."""
    snapshots = [snapshot for _, snapshot in captioned]
    zoom = damage_window(snapshots[-1])
    groups = []
    for caption, snapshot in captioned:
        panels = _section_panels(snapshot, caption, zoom)
        if snapshot.dimension == 3:
            view = View.THROUGH_HEIGHT
            panels.append(Panel(snapshot, "Largest value along y", bounds(snapshot, view), view))
        groups.append(panels)
    figure, placed, bar_axes = _lay_out(groups)
    limits = color_limits(name, *snapshots)
    for axes, panel in placed:
        image = draw_field(axes, panel.snapshot, name, panel.window, panel.view, limits)
    label = field_style(name).label
    least, most = value_range(name, *snapshots)
    slack = math.inf if field_style(name).limits else 0.01 * (limits[1] - limits[0])
    below, above = least < limits[0] - slack, most > limits[1] + slack
    if below or above:
        label += f"\nFull range: {least:.4g} to {most:.4g}"
    bar = figure.colorbar(image, cax=bar_axes, label=label,
                          extend=("neither", "min", "max", "both")[below + 2 * above])
    bar.formatter.set_useOffset(False)
    return figure


def mesh_figure(caption: str, snapshot: Snapshot) -> Figure:
    title = f"{caption}\n{len(snapshot.points):,} cells"
    figure, placed, bar_axes = _lay_out([_section_panels(snapshot, title, mesh_window(snapshot))])
    bar_axes.remove()
    for axes, panel in placed:
        draw_mesh(axes, snapshot, panel.window)
    return figure


def _section_panels(snapshot: Snapshot, title: str, zoom: Optional[Window]) -> list[Panel]:
    if snapshot.dimension == 3:
        title += f"\nSection at z = {middle_z(snapshot):.4g} mm"
    whole = Panel(snapshot, title, bounds(snapshot), marked=zoom)
    return [whole, Panel(snapshot, "Detail", zoom)] if zoom else [whole]


def _lay_out(groups: list[list[Panel]]) -> tuple[Figure, list[tuple[Axes, Panel]], Axes]:
    """Place panels true to shape; matplotlib's layouts leave wide gaps around slender ones."""
    whole = groups[0][0].window
    if whole.height > SLENDER_RATIO * whole.width:
        rows = [[panel for group in groups for panel in group]]
    elif len(groups) == 1 and whole.width <= SLENDER_RATIO * whole.height:
        rows = groups
    else:
        rows = [list(row) for row in zip(*groups)]
    widths = [max(panel.inches[0] for panel in column) for column in zip(*rows)]
    heights = [max(panel.inches[1] for panel in row) for row in rows]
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
            axes = add_axes(centre(widths, j), centre(heights, i), *panel.inches)
            _annotate(axes, panel)
            placed.append((axes, panel))
    bar_axes = add_axes(sum(widths) + PANEL_GAP * len(widths) + 0.35, total_height / 2,
                        COLOR_BAR_WIDTH, min(max(sum(heights), 2.4), PANEL_SIDE))
    return figure, placed, bar_axes


def _annotate(axes: Axes, panel: Panel) -> None:
    is_narrow = panel.inches[0] < 2.5
    axes.set_title(panel.title.replace(", ", "\n") if is_narrow else panel.title, fontsize=10)
    for axis, inches in zip((axes.xaxis, axes.yaxis), panel.inches):
        axis.set_major_locator(MaxNLocator(max(1, round(1.3 * inches)), steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    if panel.marked:
        box = panel.marked
        axes.add_patch(Rectangle((box.left, box.bottom), box.width, box.height, fill=False,
                                 edgecolor="darkorange", linewidth=1.3, zorder=3, clip_on=False))
