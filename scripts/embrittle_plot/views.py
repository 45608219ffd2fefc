"""Flattens a snapshot into triangles and line segments in the plane of a picture.

A vertex is a row of coordinates followed by values, so that both are interpolated together.
"""

from enum import Enum
from itertools import permutations
from typing import Iterator

import numpy as np

from .common import Array, Window
from .deformation import drawn_points, held_nodes, open_cells, without_openings
from .vtu import Snapshot

# Cells are subdivided to show their curved fields, as far as this many pieces allow.
SUB_CELL_BUDGET = 40_000
CELLS_PER_BATCH = 5_000
MARGIN = 0.01  # around a deformed body, so that the frame does not hide its first outline


class View(Enum):
    SECTION = "section"  # the x-y plane; in 3D, at the snapshot's level
    THROUGH_HEIGHT = "through height"  # the x-z plane of a 3D run, with the largest value along y


def bounds(snapshot: Snapshot, view: View = View.SECTION) -> Window:
    """Of a deformed body, they hold its first shape too."""
    axes = _picture_axes(view)
    first = Window.around(snapshot.points[..., axes])
    if not snapshot.is_deformed:
        return first
    both = first.joined(
        Window.around(drawn_points(snapshot, axes)[held_nodes(snapshot, axes)][..., axes]))
    margin = MARGIN * both.side
    return Window(both.left - margin, both.right + margin, both.bottom - margin, both.top + margin)


def section_level(snapshot: Snapshot) -> float:
    z = snapshot.points[..., 2]
    if snapshot.level is None:
        return float(z.min() + z.max()) / 2
    # Rounding would leave holes in a cut along a face of the body.
    margin = 2e-7 * np.abs(z).max()
    return float(np.clip(snapshot.level, z.min() + margin, z.max() - margin))


def field_triangles(snapshot: Snapshot, values: Array, view: View,
                    window: Window) -> Iterator[Array]:
    """Batches indexed [triangle, corner, (x, y, value)]. They overlap in THROUGH_HEIGHT."""
    axes = _picture_axes(view)
    points = drawn_points(snapshot, axes)
    visible = _overlaps(points[..., axes], window)
    if snapshot.is_deformed:
        visible &= ~open_cells(snapshot, axes)
    if snapshot.dimension == 3 and view is View.SECTION:
        visible &= _is_cut(snapshot.points, section_level(snapshot))
    cells = np.concatenate([points[visible], values[visible][..., None]], axis=-1)
    if snapshot.dimension == 2:
        yield _triangles(_subdivided(cells))
    elif view is View.SECTION:
        yield _cut_tetrahedra(_tetrahedra(_subdivided(cells)), section_level(snapshot))
    else:
        for start in range(0, len(cells), CELLS_PER_BATCH):
            layers = _layers(cells[start:start + CELLS_PER_BATCH][..., [0, 2, 3]])
            first, second = layers[:, -1, -1] - layers[:, 0, 0], layers[:, 0, -1] - layers[:, -1, 0]
            is_edge_on = first[:, 0] * second[:, 1] == first[:, 1] * second[:, 0]
            yield _triangles(layers[~is_edge_on])


def segments_along_x(snapshot: Snapshot, values: Array) -> Array:
    """The x axis within the body, indexed [segment, end, (x, values)]."""
    points, dimension = snapshot.points, snapshot.dimension
    is_hit = _is_cut(points[..., [0, 0, 1]], 0) & _is_cut(points[..., [0, 0, dimension - 1]], 0)
    cells = _subdivided(np.concatenate([points[is_hit], values[is_hit]], axis=-1))
    triangles = _triangles(cells) if dimension == 2 else _cut_tetrahedra(_tetrahedra(cells), 0)
    # The cut is by the third entry of a vertex, so a spare x goes before y.
    return _cut_triangles(triangles[..., [0, *range(triangles.shape[-1])]], 0)[..., 1:]


def cell_outlines(snapshot: Snapshot) -> Array:
    """The edges of the cells in the section, indexed [segment, end, (x, y)]."""
    solid = without_openings(snapshot)
    return _outlines(solid, drawn_points(solid))


def slit_faces(snapshot: Snapshot) -> Array:
    """The outlines along slits, which have no width to be seen by.

    The files do not say which cells share nodes, so a slit is known by its doubled nodes.
    """
    snapshot = without_openings(snapshot)
    displacement = snapshot.field("displacement")
    doubled = doubled_nodes(snapshot.points, displacement)
    segments = _outlines(snapshot, np.concatenate(
        [snapshot.points, doubled[..., None], displacement], axis=-1))
    # Where the two faces are refined differently, this finds the coarser.
    is_slit = (segments[..., 2] > 0.999).all(axis=1)
    # The edges at a tip have only one doubled end, but they lie on each other and part.
    near = np.flatnonzero((segments[..., 2] > 0).any(axis=1))
    keys = np.hstack([segments[near, :, :2].min(axis=1), segments[near, :, :2].max(axis=1)])
    order = np.lexsort(keys.T)
    keys, near = keys[order], near[order]
    means = segments[near, :, 3:].mean(axis=1)
    parts = np.abs(means[1:] - means[:-1]).max(axis=1) > 1e-5 * np.abs(means[1:]).max(axis=1)
    parts &= (keys[1:] == keys[:-1]).all(axis=1)
    is_slit[near[1:][parts]] = True
    faces: Array = segments[is_slit, :, :2]
    if snapshot.is_deformed:
        is_slit[near[:-1][parts]] = True
        faces = segments[is_slit, :, :2] + segments[is_slit, :, 3:5]
    return faces


def doubled_nodes(points: Array, displacement: Array) -> Array:
    """Marks the places where the displacement has two values, by more than single precision."""
    places, values = (each.reshape(-1, points.shape[-1]) for each in (points, displacement))
    places = np.round(places / (1e-7 * np.abs(places).max()))
    order = np.lexsort(places.T)
    places, values = places[order], values[order]
    is_first = np.concatenate([[True], (places[1:] != places[:-1]).any(axis=1)])
    starts = np.flatnonzero(is_first)
    low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    rounding = 1e-6 * np.abs(high) + 1e-9 * np.abs(values).max()
    doubled = np.empty(len(places), dtype=bool)
    doubled[order] = (high - low > rounding).any(axis=1)[np.cumsum(is_first) - 1]
    return doubled.reshape(points.shape[:-1])


def _picture_axes(view: View) -> list[int]:
    return [0, 1] if view is View.SECTION else [0, 2]


def _overlaps(cells: Array, window: Window) -> Array:
    x, y = (cells[..., axis].reshape(len(cells), -1) for axis in (0, 1))
    overlaps: Array = ((x.max(axis=1) >= window.left) & (x.min(axis=1) <= window.right)
                       & (y.max(axis=1) >= window.bottom) & (y.min(axis=1) <= window.top))
    return overlaps


def _is_cut(shapes: Array, z: float) -> Array:
    below = shapes[..., 2] <= z
    axes = tuple(range(1, below.ndim))
    is_cut: Array = below.any(axis=axes) & ~below.all(axis=axes)
    return is_cut


def _subdivided(cells: Array) -> Array:
    dimension, degree = cells.ndim - 2, cells.shape[1] - 1
    factor = min(int((SUB_CELL_BUDGET / max(len(cells), 1)) ** (1 / dimension) / degree), 4)
    if factor < 2:
        return cells
    old, new = np.linspace(0, 1, degree + 1), np.linspace(0, 1, degree * factor + 1)
    interpolation = np.vander(new, degree + 1) @ np.linalg.inv(np.vander(old))
    for axis in range(1, dimension + 1):
        cells = np.moveaxis(np.tensordot(interpolation, cells, (1, axis)), 0, axis)
    return cells


def _layers(cells: Array, stride: int = 1) -> Array:
    """The sheets of points of 3D cells in all three directions, as 2D patches."""
    sheets = [np.moveaxis(cells, axis, 1)[:, ::stride] for axis in (1, 2, 3)]
    layers: Array = np.concatenate([sheet.reshape(-1, *cells.shape[2:]) for sheet in sheets])
    return layers


def _triangles(patches: Array) -> Array:
    diagonal = [patches[:, :-1, :-1], patches[:, 1:, 1:]]
    halves = [np.stack([*diagonal, third], axis=-2)
              for third in (patches[:, :-1, 1:], patches[:, 1:, :-1])]
    triangles: Array = np.concatenate(halves)
    return triangles.reshape(-1, 3, patches.shape[-1])


def _tetrahedra(cells: Array) -> Array:
    """Six for each sub-cell, one for each path along edges between opposite corners."""
    tetrahedra = []
    for path in permutations((1, 2, 3)):
        corner = [slice(None)] + [slice(None, -1)] * 3
        corners = [cells[tuple(corner)]]
        for axis in path:
            corner[axis] = slice(1, None)
            corners.append(cells[tuple(corner)])
        tetrahedra.append(np.stack(corners, axis=-2))
    joined: Array = np.concatenate(tetrahedra)
    return joined.reshape(-1, 4, cells.shape[-1])


def _cut(simplices: Array, z: float, cut_edges: list[tuple[int, list[tuple[int, int]]]]) -> Array:
    """Cut by a table of (corners below the plane, edges crossed), with corners sorted by z."""
    simplices = simplices[_is_cut(simplices, z)]
    simplices = np.take_along_axis(simplices, np.argsort(simplices[..., 2:3], axis=1), axis=1)
    count_below = (simplices[..., 2] <= z).sum(axis=1)
    pieces = []
    for count, edges in cut_edges:
        chosen = simplices[count_below == count]
        low, high = (chosen[:, list(ends)] for ends in zip(*edges))
        fraction = (z - low[..., 2:3]) / (high[..., 2:3] - low[..., 2:3])
        pieces.append(low + fraction * (high - low))
    flattened: Array = np.delete(np.concatenate(pieces), 2, axis=-1)
    return flattened


def _cut_tetrahedra(tetrahedra: Array, z: float) -> Array:
    return _cut(tetrahedra, z, [(1, [(0, 1), (0, 2), (0, 3)]), (2, [(0, 2), (0, 3), (1, 3)]),
                                (2, [(0, 2), (1, 2), (1, 3)]), (3, [(0, 3), (1, 3), (2, 3)])])


def _cut_triangles(triangles: Array, z: float) -> Array:
    return _cut(triangles, z, [(1, [(0, 1), (0, 2)]), (2, [(0, 2), (1, 2)])])


def _outlines(snapshot: Snapshot, cells: Array) -> Array:
    if snapshot.dimension == 2:
        sides = np.concatenate([cells[:, 0], cells[:, -1], cells[:, :, 0], cells[:, :, -1]])
        edges: Array = np.stack([sides[:, :-1], sides[:, 1:]], axis=2)
        return edges.reshape(-1, 2, cells.shape[-1])
    z = section_level(snapshot)
    faces = _layers(cells[_is_cut(cells, z)], stride=cells.shape[1] - 1)
    segments = _cut_triangles(_triangles(faces), z)
    with_length: Array = segments[(segments[:, 0, :2] != segments[:, 1, :2]).any(axis=1)]
    return with_length
