"""Films the crack and the hydrogen of a run."""

import io
from typing import Callable, NamedTuple, Optional, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from PIL import Image

from .chart import style
from .common import Array, Window, varies
from .fields import (Slits, add_color_bar, draw_first_outline, draw_raster, draw_slits,
                     field_raster, find_slits, phase_field_limits, short_field_label)
from .histories import histories
from .quantities import time_axis, time_labels
from .results import Run, WrittenStep
from .vtu import Snapshot
from .zoom import shared_window

FILMED_FIELDS = ("phase_field", "concentration", "temperature", "plastic_strain")
MILLISECONDS = 200
PIXELS = 340  # the longer side of a panel
DPI = 100
# The first of these that changes is drawn below the fields.
TRACKED = ("Crack length", "Force", "Pressure", "Traction", "Crack tip opening", "Hydrogen",
           "Temperature")


class Film(NamedTuple):
    frames: list[bytes]  # PNG
    gif: bytes
    still: int  # the frame that shows the most; of equals, a late one


def make_film(run: Run, steps: Sequence[WrittenStep], loaded: Snapshot,
              turn: Callable[[Snapshot], Snapshot]) -> Optional[Film]:
    """`turn` chooses the section, and `loaded` shows the slits of a body that stays in place.

    None if no field changes.
    """
    last = turn(steps[-1].read())
    window = shared_window(last, (turn(step.read()) for step in steps[:-1]))
    scale = PIXELS / window.side
    columns, rows = (max(2, round(scale * side)) for side in (window.width, window.height))
    rasters: dict[str, list[Array]] = {name: [] for name in FILMED_FIELDS if name in last.fields}
    slits = []
    for step in steps:
        snapshot = last if step == steps[-1] else turn(step.read())
        for name, frames in rasters.items():
            frames.append(field_raster(snapshot, name, window, columns, rows))
        if last.is_deformed:
            slits.append(find_slits(snapshot, window, columns, rows))
    stacks = {name: np.array(frames) for name, frames in rasters.items()}
    names = [name for name, stack in stacks.items() if _moves(stack)][:2]
    if not names:
        return None
    slits = slits or [find_slits(turn(loaded), window, columns, rows)] * len(steps)

    figure, panels, track = _lay_out(len(names), window)
    images = []
    for axes, name in zip(panels, names):
        images.append(draw_raster(axes, last, name, stacks[name][0], window,
                                  _limits(name, stacks[name])))
        draw_first_outline(axes, last, window)
        axes.set_title(short_field_label(name, last), fontsize=10)
        length = max(1, 80 / rows)
        bar = axes.inset_axes((1 + 14 / columns, (1 - length) / 2, 14 / columns, length))
        add_color_bar(figure, images[-1], cax=bar)
        for axis, pixels in ((axes.xaxis, columns), (axes.yaxis, rows)):
            axis.set_major_locator(MaxNLocator(max(1, pixels // 70), steps=[1, 2, 5, 10]))
        axes.ticklabel_format(useOffset=False)
    cursor, places = _draw_track(track, run, steps)
    heading = figure.suptitle(" ", fontsize=11)
    above = [*(outline for axes in panels for outline in axes.collections), cursor, heading]
    for artist in above:
        artist.set_animated(True)
    # Matplotlib draws even animated images, and the first would show wherever the body has left.
    for image in images:
        image.set_visible(not last.is_deformed)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    pictures = []
    for index, label in enumerate(time_labels([step.time for step in steps])):
        canvas.restore_region(background)
        for image, name in zip(images, names):
            image.set(data=stacks[name][index], visible=True)
        cursor.set_data(*places[index][:, None])
        heading.set_text(f"Step {steps[index].number}, t = {label}")
        passing = [each for axes in panels for each in _add_slits(axes, slits[index], window)]
        for artist in [*images, *passing, *above]:
            figure.draw_artist(artist)
        for artist in passing:
            artist.remove()
        pictures.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    contrasts = [np.nanstd(stacks[name], axis=(1, 2)) for name in names]
    worth = sum(each / each.max() for each in contrasts) * np.linspace(1, 2, len(steps))
    return _encode(pictures, int(np.argmax(worth)))


def _add_slits(axes: Axes, slits: Slits, window: Window) -> list[Artist]:
    draw_slits(axes, slits, window)
    return [*axes.images[1:], *axes.lines]


def _moves(stack: Array) -> bool:
    values = np.nan_to_num(stack)
    return any(map(varies, stack)) and bool(
        np.ptp(values, axis=0).max() > 1e-3 * np.abs(values).max())


def _limits(name: str, stack: Array) -> tuple[float, float]:
    if name == "phase_field":
        return phase_field_limits(float(np.nanmax(stack)))
    # A few pixels at a singular tip must not set the colours.
    low, high = np.nanpercentile(stack.reshape(len(stack), -1), [0.02, 99.98], axis=1)
    if not high.max() > max(low.min(), 0):
        return float(np.nanmin(stack)), float(np.nanmax(stack))
    return max(float(low.min()), 0), float(high.max())


def _lay_out(count: int, window: Window) -> tuple[Figure, list[Axes], Axes]:
    """In pixels. Constrained layout would cost more than all the frames."""
    width, height = 560 * count + 140 * (count == 1), 290 + max(
        round(PIXELS * min(1, window.height / window.width)), 80)
    figure = Figure(figsize=(width / DPI, height / DPI), dpi=DPI)

    def add(left: float, bottom: float, across: float, up: float) -> Axes:
        return figure.add_axes((left / width, bottom / height, across / width, up / height))

    panels = [add(width * (index + 0.5) / count - PIXELS / 2 - 10, 225, PIXELS, height - 290)
              for index in range(count)]
    return figure, panels, add(100, 50, width - 160, 110)


def _draw_track(axes: Axes, run: Run, steps: Sequence[WrittenStep]) -> tuple[Line2D, Array]:
    """A history, the dot that runs along it, and the place of that at each step."""
    clock = time_axis(run.column("time"))
    time = run.column("time") / clock.size
    curves = {quantity.name: (quantity.label, next(iter(each.values())))
              for quantity, each in histories(run).items()}
    label, values = next((curves[name] for name in TRACKED
                          if name in curves and varies(curves[name][1])
                          and len(np.unique(curves[name][1])) > 3),
                         ("Step", run.column("step")))
    axes.plot(time, values)
    style(axes, clock.label, label.replace(" (", "\n("))
    axes.yaxis.label.set_fontsize(8)
    rows = dict(zip(run.column("step"), zip(time, values)))
    # The step in which a specimen fails under a force has fields, but no row.
    last = max(rows.values(), default=(np.nan, np.nan), key=lambda place: float(place[0]))
    places = np.array([rows.get(step.number, last) for step in steps])
    return axes.plot([], [], "o", color="C3", clip_on=False)[0], places


def _encode(pictures: list[Image.Image], still: int) -> Film:
    # The colour bars hold all the colours, so one palette serves, and nothing flickers.
    palette = pictures[-1].quantize(256, Image.MAXCOVERAGE)
    frames = [picture.quantize(palette=palette, dither=Image.NONE) for picture in pictures]
    # Pillow looks colours up coarsely, which would turn the white paper grey.
    colors, paper = frames[0].getpalette(), 3 * frames[0].getpixel((0, 0))
    for frame in frames:
        frame.putpalette([*colors[:paper], 255, 255, 255, *colors[paper + 3:]])
    files = [io.BytesIO() for _ in frames]
    for frame, file in zip(frames, files):
        frame.save(file, "PNG")
    gif = io.BytesIO()
    frames[0].save(gif, "GIF", save_all=True, append_images=frames[1:], loop=0, optimize=False,
                   duration=[MILLISECONDS] * (len(frames) - 1) + [8 * MILLISECONDS])
    return Film([file.getvalue() for file in files], gif.getvalue(), still)
