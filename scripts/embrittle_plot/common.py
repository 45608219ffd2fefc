"""Types that the whole package uses."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
BROKEN = 0.9  # the phase field of a crack


class PlotError(Exception):
    """Bad input, with a one-line message for the user."""


class Window(NamedTuple):
    """A rectangle of a picture, in mm."""

    left: float
    right: float
    bottom: float
    top: float

    @staticmethod
    def around(points: Array) -> "Window":
        x, y = points[..., 0], points[..., 1]
        return Window(float(x.min()), float(x.max()), float(y.min()), float(y.max()))

    def joined(self, other: "Window") -> "Window":
        return Window(min(self.left, other.left), max(self.right, other.right),
                      min(self.bottom, other.bottom), max(self.top, other.top))

    def holds(self, points: Array) -> Array:
        x, y = points[..., 0], points[..., 1]
        is_in: Array = (x >= self.left) & (x <= self.right) & (y >= self.bottom) & (y <= self.top)
        return is_in

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def side(self) -> float:
        """The longer one."""
        return max(self.width, self.height)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2


def to_number(entry: Any) -> float:
    try:
        return float(entry)
    except (TypeError, ValueError):
        return math.nan


def varies(values: Array) -> bool:
    """Whether the values differ by more than the errors of a run that keeps them constant."""
    values = values[np.isfinite(values)]
    return bool(len(values) and np.ptp(values) > max(2e-3 * np.abs(values).max(), 1e-12))
