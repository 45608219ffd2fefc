"""Draws the mesh of one step on given Axes, with the cells that have distorted too far."""

from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from .common import BROKEN, Array, Window
from .fields import draw_first_outline, draw_segments, pixel_counts, set_frame
from .raster import rasterize
from .views import View, bounds, cell_outlines, field_triangles, slit_faces
from .vtu import Snapshot

# The files hold the marks of the integration points smoothed to the nodes, with ripples.
LEAST_DISTORTED = 0.1
DISTORTED_COLOR = "#e6007e"


def draw_mesh(axes: Axes, snapshot: Snapshot, window: Optional[Window] = None) -> None:
    """Draw the outlines of the cells, in 3D where the section cuts them."""
    window = window or bounds(snapshot)
    draw_segments(axes, cell_outlines(snapshot), "#24384f", 0.35)
    draw_segments(axes, slit_faces(snapshot), "#c0392b", 1.2)
    _mark_distorted(axes, snapshot, window)
    draw_first_outline(axes, snapshot, window)
    set_frame(axes, snapshot, window)


def distorted_cells(snapshot: Snapshot) -> Array:
    """Marks those that have distorted too far in unbroken material."""
    count = len(snapshot.points)
    if not snapshot.has_finite_strains:
        return np.zeros(count, dtype=bool)
    marks = (snapshot.field("distorted") > LEAST_DISTORTED) & (
        snapshot.field("phase_field") <= BROKEN)
    is_distorted: Array = marks.reshape(count, -1).any(axis=1)
    return is_distorted


def _mark_distorted(axes: Axes, snapshot: Snapshot, window: Window) -> None:
    if not (is_distorted := distorted_cells(snapshot)).any():
        return
    values = (np.ones(snapshot.points.shape[:-1]).T * is_distorted).T
    # Cells that are smaller than a pixel must show too, and so above the lines of the mesh.
    marks = rasterize(field_triangles(snapshot, values, View.SECTION, window), window,
                      *pixel_counts(axes, window), keeps_above=0.5)
    axes.imshow(np.where(marks > 0.5, 1, np.nan), extent=window, origin="lower", alpha=0.6,
                cmap=ListedColormap([DISTORTED_COLOR]), interpolation="nearest", zorder=2.2)
