"""Chooses the parts of a specimen that deserve a closer look."""

import math

import numpy as np

from .common import Window
from .flaw import damage_width, find_tip, most_damaged
from .views import bounds
from .vtu import Snapshot

SLENDER_RATIO = 3
CELLS_ACROSS_MESH_ZOOM = 60
# In widths of the damage: the side of the closest look, and that at which a crack gets too thin.
CLOSEST_SIDE, WIDEST_SIDE = 20, 200
LONGEST_LEAP = 25


def damage_windows(snapshot: Snapshot, follows_tip: bool = True) -> list[Window]:
    """Ever closer looks at the damage; none if the whole specimen shows it well enough."""
    tip = find_tip(snapshot)
    if tip is None:
        return []
    whole, part = bounds(snapshot), Window.around(snapshot.points[most_damaged(snapshot, 0.5)])
    short, long = sorted((whole.width, whole.height))
    width = damage_width(snapshot)
    # The length scale of a 3D run tends to be large beside its flaw.
    side = max(1.3 * part.side, CLOSEST_SIDE * width / (snapshot.dimension - 1))
    is_slender = long >= SLENDER_RATIO * short
    if is_slender and side > short / 2:
        side = max(side, short)
    windows = []
    if side <= long / (2 if is_slender else 4):
        windows.append(_square(*part.centre, side, whole))
    if follows_tip and (side if windows else long) > WIDEST_SIDE * width:
        windows.append(_square(tip[0], tip[1], CLOSEST_SIDE * width, whole))
    return _with_a_step_between(whole, windows)


def mesh_windows(snapshot: Snapshot) -> list[Window]:
    """The last is so close that the finest cells can be told apart, on the crack if it has one."""
    cells = snapshot.points[..., :2].reshape(len(snapshot.points), -1, 2)
    sizes = np.ptp(cells, axis=1).max(axis=1)
    damaged = most_damaged(snapshot, 0.9).reshape(len(cells), -1).any(axis=1)
    candidates = damaged if damaged.any() else np.ones_like(damaged)
    finest = sizes[candidates].min()
    centres = cells[candidates & (sizes < 1.5 * finest)].mean(axis=1)
    # The median itself may lie between two refined spots.
    x, y = centres[np.linalg.norm(centres - np.median(centres, axis=0), axis=1).argmin()]
    whole = bounds(snapshot)
    side = min(CELLS_ACROSS_MESH_ZOOM * finest, whole.side / 3)
    return _with_a_step_between(whole, [_square(x, y, side, whole)])


def _with_a_step_between(whole: Window, windows: list[Window]) -> list[Window]:
    """A window that is a mere dot in the whole gets another around it."""
    if len(windows) != 1 or whole.side < LONGEST_LEAP * windows[0].side:
        return windows
    return [_square(*windows[0].centre, math.sqrt(whole.side * windows[0].side), whole), *windows]


def _square(x: float, y: float, side: float, whole: Window) -> Window:
    width, height = min(side, whole.width), min(side, whole.height)
    left = min(max(x - width / 2, whole.left), whole.right - width)
    bottom = min(max(y - height / 2, whole.bottom), whole.top - height)
    return Window(left, left + width, bottom, bottom + height)
