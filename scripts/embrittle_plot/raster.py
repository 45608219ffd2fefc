"""Samples triangles on a grid of pixels.

Matplotlib's smooth shading blends colours instead of values, which invents colours in large
cells, and it cannot take the maximum where triangles overlap.
"""

from itertools import product
from typing import Iterable

import numpy as np

from .common import Array, Window

SAMPLES_PER_PASS = 500_000


def rasterize(batches: Iterable[Array], window: Window, columns: int, rows: int,
              keeps_above: float = np.inf) -> Array:
    """The largest value at each pixel's centre, or NaN outside the body. Row 0 is the lowest.

    Values over `keeps_above` show even if they fall between the centres, as a thin crack does.
    """
    image = np.full((rows, columns), -np.inf)
    for triangles in batches:
        x = (triangles[..., 0].T - window.left) * (columns / window.width) - 0.5
        y = (triangles[..., 1].T - window.bottom) * (rows / window.height) - 0.5
        _paint(image, x, y, triangles[..., 2].T)
        is_kept = ((triangles[..., 2].T > keeps_above)
                   & (np.maximum(np.ptp(x, axis=0), np.ptp(y, axis=0)) < 1))
        _dab(image, x[is_kept], y[is_kept], triangles[..., 2].T[is_kept])
    image[np.isinf(image)] = np.nan
    return image


def _dab(image: Array, x: Array, y: Array, values: Array) -> None:
    """Paints the four pixels around each point."""
    for row, column in product((np.floor(y), np.ceil(y)), (np.floor(x), np.ceil(x))):
        inside = (row >= 0) & (row < image.shape[0]) & (column >= 0) & (column < image.shape[1])
        np.maximum.at(image.reshape(-1), (row * image.shape[1] + column)[inside].astype(int),
                      values[inside])


def _pixel_range(coordinates: Array, size: int) -> tuple[Array, Array]:
    first = np.clip(np.ceil(coordinates.min(axis=0) - 1e-6), 0, size).astype(int)
    last = np.clip(np.floor(coordinates.max(axis=0) + 1e-6), -1, size - 1).astype(int)
    return first, last - first + 1


def _paint(image: Array, x: Array, y: Array, values: Array) -> None:
    first_column, widths = _pixel_range(x, image.shape[1])
    first_row, heights = _pixel_range(y, image.shape[0])
    x1, x2, y1, y2 = x[1] - x[0], x[2] - x[0], y[1] - y[0], y[2] - y[0]
    determinant = x1 * y2 - x2 * y1
    counts = widths * heights
    drawn = np.flatnonzero((counts > 0) & (np.abs(determinant) > 1e-9))
    passes = np.cumsum(counts[drawn]) // SAMPLES_PER_PASS
    for group in np.split(drawn, np.flatnonzero(np.diff(passes)) + 1):
        sizes = counts[group]
        owner = np.repeat(group, sizes)
        offset = np.arange(len(owner)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        row, column = np.divmod(offset, widths[owner])
        row += first_row[owner]
        column += first_column[owner]
        dx, dy = column - x[0][owner], row - y[0][owner]
        weight1 = (dx * y2[owner] - dy * x2[owner]) / determinant[owner]
        weight2 = (dy * x1[owner] - dx * y1[owner]) / determinant[owner]
        weight0 = 1 - weight1 - weight2
        # The tolerance closes the gaps that single precision leaves at hanging nodes.
        inside = np.minimum(np.minimum(weight0, weight1), weight2) > -1e-3
        value = weight0 * values[0][owner] + weight1 * values[1][owner] + weight2 * values[2][owner]
        np.maximum.at(image.reshape(-1), (row * image.shape[1] + column)[inside], value[inside])
