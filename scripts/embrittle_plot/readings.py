"""Renders a figure, and notes where the points of its curves fall, for the pointer to read."""

import io
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator

from .chart import Picture

MOST_POINTS = 1500

Reading = dict[str, Any]  # as templates/report.js takes it


class Image(NamedTuple):
    caption: str
    png: bytes
    is_field: bool
    readings: list[Reading]

    @property
    def width(self) -> int:
        """In pixels, from the header of the PNG."""
        return int.from_bytes(self.png[16:20], "big")


def render(picture: Picture) -> Image:
    figure = picture.figure
    readings: list[Reading] = []

    def note(_: object) -> None:
        # Only while it is drawn into the file is the figure laid out and cropped as it is there.
        readings[:] = [reading for axes in figure.axes if (reading := _read(axes))["curves"]]

    if not picture.is_field:
        figure.canvas.mpl_connect("draw_event", note)
    png = io.BytesIO()
    figure.savefig(png, format="png", bbox_inches="tight", pad_inches=0.15)
    return Image(picture.caption, png.getvalue(), picture.is_field, readings)


def _read(axes: Axes) -> Reading:
    """Places are in pixels from the top left corner."""
    top, box = axes.figure.bbox.height, axes.bbox
    curves = [_curve(axes, line, top) for line in axes.lines
              if line.get_transform() is axes.transData]
    x_label = next(filter(None, (each.get_xlabel() for each in
                                 [axes, *axes.get_shared_x_axes().get_siblings(axes)])), "")
    return {"box": [round(each) for each in (box.x0, top - box.y1, box.x1, top - box.y0)],
            "labels": [_plain(x_label), _plain(axes.get_ylabel())],
            "curves": [curve for curve in curves if curve["points"]]}


def _curve(axes: Axes, line: Line2D, top: float) -> Reading:
    values = np.reshape(line.get_xydata(), (-1, 2))
    values = values[np.isfinite(values).all(axis=1)]
    pixels = axes.transData.transform(values)
    is_seen = ((pixels >= axes.bbox.min - 1) & (pixels <= axes.bbox.max + 1)).all(axis=1)
    values, pixels = values[is_seen], pixels[is_seen]
    kept = np.arange(len(values))
    extremes = [*values.argmin(axis=0), *values.argmax(axis=0)] if len(values) else []
    cell = 1
    while len(kept) > MOST_POINTS:
        kept = np.union1d(np.unique(pixels // cell, axis=0, return_index=True)[1], extremes)
        cell *= 2
    x_names, y_names = _tick_names(axes.xaxis), _tick_names(axes.yaxis)
    name = str(line.get_label())
    return {"name": "" if name.startswith("_") else _plain(name), "color": to_hex(line.get_color()),
            "points": [[round(column, 1), round(top - row, 1), x_names.get(x, f"{x + 0:.6g}"),
                        y_names.get(y, f"{y + 0:.6g}")]
                       for (column, row), (x, y) in zip(pixels[kept].tolist(), values[kept])]}


def _tick_names(axis: Axis) -> dict[float, str]:
    """The words that stand for the values, on an axis of categories."""
    if not isinstance(axis.get_major_locator(), FixedLocator):
        return {}
    return {place: _plain(label.get_text())
            for place, label in zip(axis.get_majorticklocs(), axis.get_majorticklabels())}


def _plain(label: str) -> str:
    return label.replace(r"\$", "$").replace("\n", " ").strip()
