"""Chooses the parts of a specimen that deserve a closer look."""

import math
from typing import Iterable, Optional

import numpy as np

from .common import BROKEN, Window
from .deformation import drawn_points, held_nodes, open_cells, stretches
from .flaw import damage_width, find_tip, most_damaged
from .views import bounds
from .vtu import Snapshot

SLENDER_RATIO = 3
CELLS_ACROSS_MESH_ZOOM = 60
# In widths of the damage: the side of the closest look, and that at which a crack gets too thin.
CLOSEST_SIDE, WIDEST_SIDE = 20, 200
LONGEST_LEAP = 25
# A further look must be so many times closer than the one before.
LEAST_LEAP = 2
# Logarithmic strains: the least that deserves a look, and the least beside a look at the damage.
NOTABLE_STRAIN, BLUNTING_STRAIN = 0.05, 0.3
# The side of that look in sizes of the strained part. Stress and hydrogen peak well ahead of it.
AROUND_STRAIN = 5


def detail_windows(snapshot: Snapshot, follows_tip: bool = True) -> list[Window]:
    """Ever closer looks at the damage, and at the neck or the blunted tip of a deformed body."""
    if not snapshot.is_deformed:
        return damage_windows(snapshot, follows_tip)
    windows = [_carried(window, snapshot)
               for window in damage_windows(snapshot.undeformed(), follows_tip)]
    closer = None
    if open_cells(snapshot).any():
        closer = _opening_window(snapshot) if follows_tip or not windows else None
    elif follows_tip or not windows and snapshot.field("phase_field").max() <= BROKEN:
        closer = _strain_window(snapshot, BLUNTING_STRAIN if windows else NOTABLE_STRAIN)
    return _with_a_step_between(bounds(snapshot), _with_a_closer(windows, closer))


def shared_window(last: Snapshot, earlier: Iterable[Snapshot]) -> Window:
    """One look for several steps. Those before are read only if the body moves through it."""
    # A window on the last tip would miss the crack on its way there.
    details = detail_windows(last, follows_tip=False)
    window = (details or [bounds(last)])[-1]
    if not last.is_deformed:
        return window
    seen = last.points[window.holds(drawn_points(last)) & held_nodes(last)]
    for snapshot in earlier:
        if not details:
            window = window.joined(bounds(snapshot))
        elif len(seen):
            same = Window.around(seen).holds(snapshot.points) & held_nodes(snapshot)
            if same.any():
                window = window.joined(Window.around(drawn_points(snapshot)[same]))
    return window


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
    whole, finest = bounds(snapshot), _finest_window(snapshot.undeformed())
    if not snapshot.is_deformed:
        return _with_a_step_between(whole, [finest])
    return _with_a_step_between(
        whole, _with_a_closer(detail_windows(snapshot), _carried(finest, snapshot)))


def _finest_window(snapshot: Snapshot) -> Window:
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
    return _square(x, y, side, whole)


def _carried(window: Window, snapshot: Snapshot) -> Window:
    """A window on the undeformed body, moved and widened to hold the same material."""
    is_held = held_nodes(snapshot)
    is_in = window.holds(snapshot.points) & is_held
    # One within a crack takes the nodes nearest to it.
    if not is_in.any():
        distances = np.linalg.norm(snapshot.points[..., :2] - window.centre, axis=-1)
        is_in = is_held & (distances <= 2 * distances[is_held].min())
    moves = Window.around(snapshot.field("displacement")[is_in])
    moved = Window(*(edge + move for edge, move in zip(window, moves)))
    return _square(*moved.centre, moved.side, bounds(snapshot))


def _opening_window(snapshot: Snapshot) -> Optional[Window]:
    """Around the open part of a crack, unless that spans much of the body."""
    part = Window.around(snapshot.points[open_cells(snapshot)])
    side = 1.5 * part.side
    if most_damaged(snapshot, 0.5).any():
        side = max(side, CLOSEST_SIDE / 3 * damage_width(snapshot))
    window = _carried(_square(*part.centre, side, bounds(snapshot.undeformed())), snapshot)
    return window if LEAST_LEAP * window.side < bounds(snapshot).side else None


def _strain_window(snapshot: Snapshot, least: float) -> Optional[Window]:
    """Around the place where the strain gathers, if it does and exceeds `least`."""
    count, whole = len(snapshot.points), bounds(snapshot)
    strains = np.abs(np.log(np.maximum(stretches(snapshot), 1e-9))).max(axis=(1, 2))
    strains[snapshot.field("phase_field").reshape(count, -1).max(axis=1) > BROKEN] = 0
    volumes = np.ptp(snapshot.points.reshape(count, -1, snapshot.dimension), axis=1).prod(axis=1)
    mean, most = np.average(strains, weights=volumes), strains.max()
    if most < max(least, 1.2 * mean):
        return None
    hot = np.flatnonzero(strains >= (mean + most) / 2)
    cells = drawn_points(snapshot)[hot, ..., :2].reshape(len(hot), -1, 2)
    # Of several such places, only the one: up to the first gap, going out from its worst cell.
    distances = np.linalg.norm(cells - cells[strains[hot].argmax()].mean(axis=0), axis=-1)
    order = np.argsort(distances.min(axis=1))
    reach = np.maximum.accumulate(distances.max(axis=1)[order])
    is_apart = np.append(distances.min(axis=1)[order][1:] > 4 * reach[:-1], True)
    part = Window.around(cells[order[:int(is_apart.argmax()) + 1]])
    short, long = sorted((whole.width, whole.height))
    side = AROUND_STRAIN * part.side
    if long >= SLENDER_RATIO * short and side > short:  # a neck, with its shoulders
        side = max(1.5 * part.side, min(side, 2.5 * short))
    return _square(*part.centre, side, whole) if side < 0.7 * long else None


def _with_a_closer(windows: list[Window], closer: Optional[Window]) -> list[Window]:
    """At most two, of which the first holds the second."""
    if closer is None or windows and (LEAST_LEAP * closer.side > windows[-1].side
                                      or not windows[-1].holds(np.array(closer.centre))):
        return windows
    return [*windows[-1:], closer]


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
