"""Where the points of a body with finite strains are drawn, and which cells are an open crack.

`axes` are the two coordinates of a picture. Only they move, so that a section of a 3D body goes
through the same material at every step.
"""

from dataclasses import replace
from typing import Sequence

import numpy as np

from .common import BROKEN, Array
from .vtu import Snapshot

# A cell is a gap beyond these stretches: of all of it if it is broken, or of any line in it if
# some node is.
OPEN, TORN = 2, 10
SECTION_AXES = (0, 1)


def drawn_points(snapshot: Snapshot, axes: Sequence[int] = SECTION_AXES) -> Array:
    if not snapshot.is_deformed:
        return snapshot.points
    points: Array = snapshot.points + snapshot.field("displacement") * np.isin(
        range(snapshot.dimension), axes)
    return points


def stretches(snapshot: Snapshot, axes: Sequence[int] = SECTION_AXES) -> Array:
    """Of the lines between neighbouring nodes, indexed [cell, direction in the cell, line]."""
    def lengths(points: Array) -> Array:
        return np.stack([np.linalg.norm(np.diff(points, axis=axis), axis=-1)
                         .reshape(len(points), -1) for axis in range(1, points.ndim - 1)], axis=1)

    first = lengths(snapshot.points)
    # A cell may have an edge without length, as at the centre of a fan.
    ratios: Array = np.divide(lengths(drawn_points(snapshot, axes)), first,
                              out=np.ones_like(first), where=first > 0)
    return ratios


def open_cells(snapshot: Snapshot, axes: Sequence[int] = SECTION_AXES) -> Array:
    """Marks the cells that span a crack, or that a stray node pulls into a spike."""
    damage = snapshot.field("phase_field").reshape(len(snapshot.points), -1)
    whole, largest = _stretches_if_cracked(snapshot, axes)
    is_open: Array = (damage.mean(axis=1) > BROKEN) & (whole > OPEN) | (largest > TORN)
    return is_open & ~is_open.all()


def without_openings(snapshot: Snapshot, axes: Sequence[int] = SECTION_AXES) -> Snapshot:
    if not snapshot.is_deformed or not (is_open := open_cells(snapshot, axes)).any():
        return snapshot
    return _of_cells(snapshot, ~is_open, list(snapshot.fields))


def held_nodes(snapshot: Snapshot, axes: Sequence[int] = SECTION_AXES) -> Array:
    """Marks the nodes that cannot have strayed, as those in an open crack may."""
    is_loose = (snapshot.field("phase_field").T > BROKEN) & (
        _stretches_if_cracked(snapshot, axes)[1] > OPEN)
    is_held: Array = ~is_loose.T | is_loose.all()
    return is_held


def _stretches_if_cracked(snapshot: Snapshot, axes: Sequence[int]) -> tuple[Array, Array]:
    """Of each cell as a whole, and the largest within it. Both are 1 without a broken node."""
    count = len(snapshot.points)
    is_cracked = (snapshot.field("phase_field") > BROKEN).reshape(count, -1).any(axis=1)
    whole, largest = np.ones((2, count))
    if is_cracked.any():
        lines = stretches(_of_cells(snapshot, is_cracked, ["displacement", "distorted"]), axes)
        whole[is_cracked] = lines.mean(axis=2).max(axis=1)
        largest[is_cracked] = lines.max(axis=(1, 2))
    return whole, largest


def _of_cells(snapshot: Snapshot, chosen: Array, names: Sequence[str]) -> Snapshot:
    return replace(snapshot, points=snapshot.points[chosen],
                   fields={name: snapshot.field(name)[chosen] for name in names})
