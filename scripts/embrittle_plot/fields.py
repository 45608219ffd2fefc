"""Draws a field or the mesh of one step on given Axes."""

from typing import NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from .common import Array, PlotError, Window
from .raster import rasterize
from .views import View, bounds, cell_outlines, field_triangles, slit_faces
from .vtu import Snapshot


class FieldStyle(NamedTuple):
    label: str
    colormap: str
    limits: Optional[tuple[float, float]] = None


def field_style(name: str) -> FieldStyle:
    words = name.replace("_", " ").capitalize()
    return {
        "phase_field": FieldStyle("Phase field (0 intact, 1 broken)", "RdYlBu_r", (0, 1)),
        "concentration": FieldStyle("Hydrogen concentration (wt ppm)", "viridis"),
        "coverage": FieldStyle("Hydrogen coverage", "viridis"),
        "temperature": FieldStyle("Temperature (K)", "inferno"),
        "displacement": FieldStyle("Displacement magnitude (mm)", "cividis"),
    }.get(name, FieldStyle(words + (" (MPa)" if "stress" in name else ""), "magma"))


def color_limits(name: str, *snapshots: Snapshot) -> tuple[float, float]:
    """One range for all the snapshots, wide enough not to show rounding errors as a pattern."""
    fixed = field_style(name).limits
    if fixed:
        return fixed
    low, high = value_range(name, *snapshots)
    if low == high == 0:
        return 0, 1
    if name == "concentration":
        low, high = _without_spots([_scalar(snapshot, name) for snapshot in snapshots], low, high)
    margin = max(0, 1e-3 * max(abs(low), abs(high)) - (high - low)) / 2
    return low - margin, high + margin


def value_range(name: str, *snapshots: Snapshot) -> tuple[float, float]:
    values = np.concatenate([_scalar(snapshot, name).ravel() for snapshot in snapshots])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (0, 0)


def draw_field(axes: Axes, snapshot: Snapshot, name: str, window: Optional[Window] = None,
               view: View = View.SECTION,
               limits: Optional[tuple[float, float]] = None) -> AxesImage:
    """Draw a field on the undeformed body, and return the image for a colour bar.

    The resolution follows the size of the axes and the dpi of their figure.
    """
    if view is View.THROUGH_HEIGHT and snapshot.dimension != 3:
        raise PlotError("only a 3D run has a view through the height.")
    window = window or bounds(snapshot, view)
    pixels_per_mm = min(axes.bbox.width / window.width, axes.bbox.height / window.height)
    if view is View.THROUGH_HEIGHT:
        pixels_per_mm /= 2  # every layer of cells covers each pixel anew
    columns, rows = (max(2, round(pixels_per_mm * side)) for side in (window.width, window.height))
    triangles = field_triangles(snapshot, _scalar(snapshot, name), view, window)
    low, high = limits or color_limits(name, snapshot)
    image = axes.imshow(rasterize(triangles, window, columns, rows), extent=window, origin="lower",
                        cmap=field_style(name).colormap, vmin=low, vmax=high,
                        interpolation="nearest")
    if view is View.SECTION:
        _draw_segments(axes, slit_faces(snapshot), "white", 1.2)
    _frame(axes, window, view)
    return image


def draw_mesh(axes: Axes, snapshot: Snapshot, window: Optional[Window] = None) -> None:
    """Draw the outlines of the cells, in 3D where the mid-thickness plane cuts them."""
    _draw_segments(axes, cell_outlines(snapshot), "#24384f", 0.35)
    _draw_segments(axes, slit_faces(snapshot), "#c0392b", 1.2)
    _frame(axes, window or bounds(snapshot), View.SECTION)


def _without_spots(fields: list[Array], low: float, high: float) -> tuple[float, float]:
    """Narrow a range that a few cells stretch, as those at the singular tip of a slit do."""
    lows, highs = [], []
    for field in fields:
        cells = np.nan_to_num(field.reshape(len(field), -1))
        few = min(len(cells) // 20, max(12, len(cells) // 200))
        lows.append(float(np.sort(cells.min(axis=1))[few]))
        highs.append(float(np.sort(cells.max(axis=1))[-1 - few]))
    usual_low, usual_high = min(lows), max(highs)
    if usual_high <= max(usual_low, 0):
        return low, high  # the spot is all there is to see
    allowed = (usual_high - max(usual_low, 0)) / 4
    # Below zero there are only undershoots.
    return (max(usual_low if usual_low - low > allowed else low, 0),
            usual_high if high - usual_high > allowed else high)


def _scalar(snapshot: Snapshot, name: str) -> Array:
    values = snapshot.field(name)
    if values.ndim == snapshot.points.ndim:
        values = np.linalg.norm(values, axis=-1)
    return values


def _draw_segments(axes: Axes, segments: Array, color: str, width: float) -> None:
    # Lines with gaps are far faster than a LineCollection, but Agg limits their length.
    for batch in np.array_split(segments, len(segments) // 20_000 + 1):
        gaps = np.full((len(batch), 1, 2), np.nan)
        x, y = np.concatenate([batch, gaps], axis=1).reshape(-1, 2).T
        axes.plot(x, y, color=color, linewidth=width, snap=False, solid_capstyle="butt")


def _frame(axes: Axes, window: Window, view: View) -> None:
    axes.set(xlim=window[:2], ylim=window[2:], aspect="equal", xlabel="x (mm)",
             ylabel="y (mm)" if view is View.SECTION else "z (mm)")
