"""Chooses the parts of a specimen that deserve a closer look."""

from typing import Optional

import numpy as np

from .common import Array, Window
from .views import bounds
from .vtu import Snapshot

SLENDER_RATIO = 3
CELLS_ACROSS_MESH_ZOOM = 60


def damage_window(snapshot: Snapshot) -> Optional[Window]:
    """The damaged part, or None if there is none or the whole specimen shows it well enough."""
    damaged = _most_damaged(snapshot, 0.5)
    if not damaged.any():
        return None
    whole, part = bounds(snapshot), Window.around(snapshot.points[damaged])
    short, long = sorted((whole.width, whole.height))
    is_slender = long > SLENDER_RATIO * short
    side = max(1.3 * max(part.width, part.height), short if is_slender else short / 8)
    if side > long / (2 if is_slender else 4):
        return None
    return _square((part.left + part.right) / 2, (part.bottom + part.top) / 2, side, whole)


def mesh_window(snapshot: Snapshot) -> Window:
    """A window in which the finest cells can be told apart, on the crack if there is one."""
    cells = snapshot.points[..., :2].reshape(len(snapshot.points), -1, 2)
    sizes = np.ptp(cells, axis=1).max(axis=1)
    damaged = _most_damaged(snapshot, 0.9).reshape(len(cells), -1).any(axis=1)
    candidates = damaged if damaged.any() else np.ones_like(damaged)
    finest = sizes[candidates].min()
    centres = cells[candidates & (sizes < 1.5 * finest)].mean(axis=1)
    # The median itself may lie between two refined spots.
    x, y = centres[np.linalg.norm(centres - np.median(centres, axis=0), axis=1).argmin()]
    whole = bounds(snapshot)
    side = min(CELLS_ACROSS_MESH_ZOOM * finest, max(whole.width, whole.height) / 3)
    return _square(x, y, side, whole)


def _most_damaged(snapshot: Snapshot, fraction: float) -> Array:
    """Marks the points above a fraction of the damage's range; none if it is nearly uniform."""
    damage = snapshot.field("phase_field")
    spread = np.ptp(damage)
    marks: Array = (damage > damage.min() + fraction * spread) & (spread > 0.01)
    return marks


def _square(x: float, y: float, side: float, whole: Window) -> Window:
    width, height = min(side, whole.width), min(side, whole.height)
    left = min(max(x - width / 2, whole.left), whole.right - width)
    bottom = min(max(y - height / 2, whole.bottom), whole.top - height)
    return Window(left, left + width, bottom, bottom + height)
