"""Types that the whole package uses."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]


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

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom
