"""Draws a field of one step on given Axes."""

from dataclasses import replace
from typing import Any, NamedTuple, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import ScalarFormatter
from numpy.lib.stride_tricks import sliding_window_view

from .common import BROKEN, Array, PlotError, Window
from .deformation import without_openings
from .quantities import Quantity
from .raster import rasterize
from .views import View, bounds, field_triangles, slit_faces
from .vtu import Snapshot

NAMES = {"concentration": "Hydrogen concentration", "coverage": "Hydrogen coverage",
         "displacement": "Displacement magnitude"}
COLORMAPS = {"phase_field": "RdYlBu_r", "concentration": "viridis", "coverage": "viridis",
             "temperature": "inferno", "displacement": "cividis"}


class Slits(NamedTuple):
    """The one or the other."""

    faces: Optional[Array] = None
    area: Optional[Array] = None  # the pixels of a slit that lies in the plane of the section


def field_label(name: str, snapshot: Snapshot) -> str:
    if name == "phase_field":
        return "Phase field (0 intact, 1 broken)"
    words = NAMES.get(name, name.replace("_", " ").capitalize())
    return Quantity(words, snapshot.units.get(name, "")).label


def short_field_label(name: str, snapshot: Snapshot) -> str:
    label = field_label(name, snapshot)
    return label.replace(" (0 intact, 1 broken)", "").replace(" concentration", "")


def color_limits(name: str, *snapshots: Snapshot) -> tuple[float, float]:
    """One range for all the snapshots, wide enough not to show rounding errors as a pattern."""
    snapshots = tuple(map(without_openings, snapshots))
    low, high = value_range(name, *snapshots)
    if name == "phase_field":
        return phase_field_limits(high)
    if low == high == 0:
        return 0, 1
    if name in ("concentration", "fatigue_history"):
        low, high = _without_spots(snapshots, name, low, high)
    margin = max(0, 1e-3 * max(abs(low), abs(high)) - (high - low)) / 2
    return low - margin, high + margin


def phase_field_limits(most: float) -> tuple[float, float]:
    """Slight damage would not show on the scale of a crack."""
    return 0, most if 0 < most < 0.3 else 1


def value_range(name: str, *snapshots: Snapshot) -> tuple[float, float]:
    values = np.concatenate([without_openings(each).scalar(name).ravel() for each in snapshots])
    values = values[np.isfinite(values)]
    if name == "plastic_strain":
        values = np.maximum(values, 0)  # those at the nodes are extrapolated
    return (float(values.min()), float(values.max())) if len(values) else (0, 0)


def draw_field(axes: Axes, snapshot: Snapshot, name: str, window: Optional[Window] = None,
               view: View = View.SECTION,
               limits: Optional[tuple[float, float]] = None) -> AxesImage:
    """Draw a field on the body, and return the image for a colour bar.

    The resolution follows the size of the axes and the dpi of their figure.
    """
    if view is View.THROUGH_HEIGHT and snapshot.dimension != 3:
        raise PlotError("only a 3D run has a view through the height.")
    window = window or bounds(snapshot, view)
    columns, rows = pixel_counts(axes, window, view)
    raster = field_raster(snapshot, name, window, columns, rows, view)
    image = draw_raster(axes, snapshot, name, raster, window,
                        limits or color_limits(name, snapshot))
    if view is View.SECTION:
        draw_slits(axes, find_slits(snapshot, window, columns, rows), window)
    else:
        axes.set_ylabel(_axis_label(snapshot, "z"))
    draw_first_outline(axes, snapshot, window, view)
    return image


def field_raster(snapshot: Snapshot, name: str, window: Window, columns: int, rows: int,
                 view: View = View.SECTION) -> Array:
    return rasterize(field_triangles(snapshot, snapshot.scalar(name), view, window), window,
                     columns, rows, BROKEN if name == "phase_field" else np.inf)


def draw_raster(axes: Axes, snapshot: Snapshot, name: str, raster: Array, window: Window,
                limits: tuple[float, float]) -> AxesImage:
    # Slight damage must not take the red of a crack.
    colors = "Blues_r" if name == "phase_field" and limits[1] < 1 else COLORMAPS.get(name, "magma")
    # On a linear scale, the strain at a tip would leave the rest of the plastic zone black.
    norm = PowerNorm(0.4, *limits, clip=True) if name == "plastic_strain" else Normalize(*limits)
    image = axes.imshow(raster, extent=window, origin="lower", cmap=colors, norm=norm,
                        interpolation="nearest")
    set_frame(axes, snapshot, window)
    return image


def add_color_bar(figure: Figure, image: AxesImage, **options: Any) -> None:
    options["format"] = ScalarFormatter(useOffset=False)
    if isinstance(image.norm, PowerNorm):  # even ticks would crowd at the top
        ticks = image.norm.inverse(np.linspace(0, 1, 5))
        options.update(ticks=sorted({float(f"{tick:.1g}") for tick in ticks}), format="%g")
    figure.colorbar(image, **options)


def find_slits(snapshot: Snapshot, window: Window, columns: int, rows: int) -> Slits:
    if snapshot.level is not None:
        gap = 1e-9 * window.side
        below, above = (field_raster(replace(snapshot, level=snapshot.level + shift),
                                     "displacement", window, columns, rows)
                        for shift in (-gap, gap))
        is_open = np.abs(above - below) > 5e-3 * np.nan_to_num(above).max()
        if is_open.mean() > 0.005:
            return Slits(area=is_open)
    return Slits(faces=slit_faces(snapshot))


def draw_slits(axes: Axes, slits: Slits, window: Window) -> None:
    """As white lines; or in grey, where a slit lies in the plane of the section."""
    if slits.area is not None:
        axes.imshow(np.where(slits.area, 1, np.nan), extent=window, origin="lower",
                    cmap=ListedColormap(["0.8"]), interpolation="nearest", zorder=2.2)
    if slits.faces is not None:
        draw_segments(axes, slits.faces, "white", 1.2)


def draw_first_outline(axes: Axes, snapshot: Snapshot, window: Window,
                       view: View = View.SECTION) -> None:
    """That of the undeformed body, over the deformed one.

    It is traced from pixels, as the files do not say which faces are on the surface.
    """
    if not snapshot.is_deformed:
        return
    columns, rows = pixel_counts(axes, window, view)
    is_in = np.isfinite(field_raster(snapshot.undeformed(), "displacement", window, columns, rows,
                                     view))
    # The blur smooths the stairs, and closes the slivers between cells of different sizes.
    cover = sliding_window_view(np.pad(is_in, 1, mode="edge"), (3, 3)).mean(axis=(2, 3))
    if cover.min() < 0.5 < cover.max():
        axes.contour(cover, [0.5], extent=window, origin="lower", colors="0.6", linewidths=0.7,
                     linestyles="dashed", zorder=2.4)


def draw_front(axes: Axes, snapshot: Snapshot, window: Window) -> None:
    """Outline the crack on the picture of another field."""
    rows, columns = axes.images[0].get_array().shape
    damage = field_raster(snapshot, "phase_field", window, columns, rows)
    if (damage > BROKEN).any() and (damage < BROKEN).any():
        axes.contour(damage, [BROKEN], extent=window, origin="lower", colors="red", linewidths=1)


def pixel_counts(axes: Axes, window: Window, view: View = View.SECTION) -> tuple[int, int]:
    """The columns and the rows."""
    per_mm = min(axes.bbox.width / window.width, axes.bbox.height / window.height)
    if view is View.THROUGH_HEIGHT:
        per_mm /= 2  # every layer of cells covers each pixel anew
    return max(2, round(per_mm * window.width)), max(2, round(per_mm * window.height))


def _without_spots(snapshots: Sequence[Snapshot], name: str, low: float,
                   high: float) -> tuple[float, float]:
    """Narrow a range that a few small cells stretch, as those at the singular tip of a slit do."""
    lows: list[float] = []
    highs: list[float] = []
    for snapshot in snapshots:
        count = len(snapshot.points)
        cells = np.nan_to_num(snapshot.scalar(name).reshape(count, -1))
        volumes = np.ptp(snapshot.points.reshape(count, -1, snapshot.dimension), axis=1).prod(1)
        few = min(count // 20, max(12, count // 200))
        for ends, values, sign in ((lows, cells.min(axis=1), 1), (highs, cells.max(axis=1), -1)):
            order = np.argsort(sign * values)
            small = np.searchsorted(np.cumsum(volumes[order]), 0.02 * volumes.sum())
            ends.append(float(values[order[min(few, int(small))]]))
    usual_low, usual_high = min(lows), max(highs)
    if usual_high <= max(usual_low, 0):
        return low, high  # the spot is all there is to see
    allowed = (usual_high - max(usual_low, 0)) / 4
    # Below zero there are only undershoots.
    return (max(usual_low if usual_low - low > allowed else low, 0),
            usual_high if high - usual_high > allowed else high)


def draw_segments(axes: Axes, segments: Array, color: str, width: float) -> None:
    # Lines with gaps are far faster than a LineCollection, but Agg limits their length.
    for batch in np.array_split(segments, len(segments) // 20_000 + 1):
        gaps = np.full((len(batch), 1, 2), np.nan)
        x, y = np.concatenate([batch, gaps], axis=1).reshape(-1, 2).T
        axes.plot(x, y, color=color, linewidth=width, snap=False, solid_capstyle="butt")


def set_frame(axes: Axes, snapshot: Snapshot, window: Window) -> None:
    axes.set(xlim=window[:2], ylim=window[2:], aspect="equal",
             xlabel=_axis_label(snapshot, snapshot.axis_names[0]),
             ylabel=_axis_label(snapshot, snapshot.axis_names[1]))


def _axis_label(snapshot: Snapshot, name: str) -> str:
    return f"{'Deformed ' * snapshot.is_deformed}{name} (mm)"
