"""Lines through the body: the one that shows the most, and the fields along one."""

import re
from dataclasses import replace
from typing import NamedTuple, Optional, Sequence

import numpy as np

from .common import Array, PlotError
from .flaw import Flaw, axis_name, snapped
from .views import segments_along_x
from .vtu import Snapshot


class Line(NamedTuple):
    start: Array
    end: Array

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def direction(self) -> Array:
        direction: Array = (self.end - self.start) / self.length
        return direction

    def __str__(self) -> str:
        return " to ".join("(" + ", ".join(f"{value + 0:.6g}" for value in point) + ")"
                           for point in np.round(self, 6 - int(np.log10(self.length))))

    def abscissa(self, distances: Array) -> tuple[str, Array]:
        """A label and values: the coordinate, if the line runs along an axis."""
        if name := axis_name(self.direction):
            return f"{name} (mm)", self.start @ np.abs(self.direction) + (
                self.direction.sum() * distances)
        return "Distance along the line (mm)", distances


def parse_line(text: str) -> Line:
    match = re.fullmatch(r"\s*\(([^()]*)\)\s*[,;]?\s*\(([^()]*)\)\s*", text)
    try:
        points = np.array([[float(word) for word in part.split(",")]
                           for part in (match.groups() if match else ())], dtype=float)
    except ValueError:
        points = np.empty(0)
    if points.shape not in ((2, 2), (2, 3)) or not np.isfinite(points).all():
        raise PlotError(f"--line takes two points in mm, as in \"(0, 0.5), (1, 0.5)\", "
                        f"not '{text}'.")
    if (points[0] == points[1]).all():
        raise PlotError("the two points of --line are the same.")
    return Line(*points)


def sample(snapshot: Snapshot, line: Line, names: Sequence[str]) -> Array:
    """Rows of the distance from the start and the fields, with one of NaN where the body has a gap.

    The rows are where the line crosses the cells, so they are as close as the mesh is fine.
    """
    if len(line.start) != snapshot.dimension:
        raise PlotError(f"the points of --line need {snapshot.dimension} coordinates in this run.")
    frame = np.linalg.qr(np.column_stack([line.direction, np.eye(snapshot.dimension)]))[0]
    frame[:, 0] = line.direction
    points = (snapshot.points - line.start) @ frame
    values = np.stack([snapshot.scalar(name) for name in names], axis=-1)
    # Points have single precision. A line on the surface is moved into the body by that much.
    blur = 3e-7 * np.abs(snapshot.points).max()
    found: list[tuple[float, Array]] = []
    for shift in np.ndindex(1, *[2] * (snapshot.dimension - 1)):
        offset = np.append(0, 2 * np.array(shift[1:]) - 1) * blur
        segments = segments_along_x(replace(snapshot, points=points + offset), values)
        segments = _clipped(segments, line.length)
        found.append((float(np.ptp(segments[..., 0], axis=1).sum()), segments))
        if found[-1][0] > 0.999 * line.length:
            break
    segments = max(found, key=lambda each: each[0])[1]
    if not len(segments):
        return np.empty((0, len(names) + 1))
    segments = segments[np.argsort(segments[:, 0, 0])]
    reach = np.maximum.accumulate(segments[:, 1, 0])
    # Cells of different sizes leave slivers between them along a curve.
    gaps = np.flatnonzero(segments[1:, 0, 0] - reach[:-1]
                          > np.maximum(10 * blur, np.ptp(segments[1:, :, 0], axis=1) / 20)) + 1
    rows = [np.vstack([piece[0, 0], piece[:, 1], np.full(len(names) + 1, np.nan)])
            for piece in np.split(segments, gaps)]
    joined: Array = np.vstack(rows)[:-1]
    return joined


def ligament_line(snapshot: Snapshot, flaw: Flaw) -> Optional[Line]:
    """Through the tip, and directed to the side that bears the load."""
    line = _through(snapshot, flaw.point, flaw.ahead)
    if line is None or "hydrostatic_stress" not in snapshot.fields:
        return line
    distances, stress = sample(snapshot, line, ["hydrostatic_stress"]).T
    tip = (flaw.point - line.start) @ line.direction
    borne = np.nan_to_num(np.abs(stress[1:]) * np.diff(distances))
    is_ahead = distances[1:] > tip
    return line if borne[is_ahead].sum() >= 0.8 * borne[~is_ahead].sum() else Line(*line[::-1])


def steepest_line(snapshot: Snapshot, name: str) -> Optional[Line]:
    """Along the gradient of a field, as through a membrane or a wall, from its steeper end."""
    count, dimension = len(snapshot.points), snapshot.dimension
    points = snapshot.points.reshape(count, -1, dimension)
    centres = points.mean(axis=1)
    arms = points - centres[:, None]
    gradients = np.linalg.solve(arms.transpose(0, 2, 1) @ arms, arms.transpose(0, 2, 1)
                                @ snapshot.scalar(name).reshape(count, -1, 1))[..., 0]
    slopes = np.linalg.norm(gradients, axis=1)
    if not slopes.any():
        return None
    # The steepest cell of all may sit in a singular corner.
    steep = np.flatnonzero(slopes > np.percentile(slopes, 90) / 2)
    distances = np.linalg.norm(points[steep] - centres[steep].mean(axis=0), axis=-1)
    cell = steep[distances.min(axis=1).argmin()]
    line = _through(snapshot, points[steep].reshape(-1, dimension)[distances.argmin()],
                    snapped(gradients[cell]))
    is_reversed = line and (centres[cell] - line.start) @ line.direction > 0.9 * line.length
    return Line(*line[::-1]) if line and is_reversed else line


def _through(snapshot: Snapshot, point: Array, direction: Array) -> Optional[Line]:
    """From surface to surface: of a pipe, only the one wall."""
    along = (snapshot.points - point) @ direction
    start = point + along.min() * direction
    distances = sample(snapshot, Line(start, point + along.max() * direction),
                       ["phase_field"])[:, 0]
    if not len(distances):
        return None
    pieces = [piece[np.isfinite(piece)]
              for piece in np.split(distances, np.flatnonzero(np.isnan(distances)))]
    piece = min(pieces, key=lambda each: float(np.abs(each + along.min()).min()))
    return Line(start + piece[0] * direction, start + piece[-1] * direction)


def _clipped(segments: Array, length: float) -> Array:
    """Those parts of segments, each from low to high, that lie between 0 and `length`."""
    segments = np.take_along_axis(segments, np.argsort(segments[..., :1], axis=1), axis=1)
    ends = np.clip(segments[..., :1], 0, length)
    has_length = np.ptp(ends[..., 0], axis=1) > 1e-9 * length
    segments, ends = segments[has_length], ends[has_length]
    low, high = segments[:, :1], segments[:, 1:]
    clipped: Array = low + (ends - low[..., :1]) / (high - low)[..., :1] * (high - low)
    return clipped
