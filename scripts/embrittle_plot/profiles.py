"""Draws the fields along a line, at several times."""

from typing import Optional, Sequence

import numpy as np
from matplotlib import cm
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .chart import folded, literal, new_figure, style
from .common import BROKEN, Array, PlotError, varies
from .fields import short_field_label
from .lines import Line, sample
from .vtu import Snapshot

USUAL_FIELDS = ("phase_field", "concentration", "hydrostatic_stress", "plastic_strain",
                "temperature")
# A second column is drawn if a field changes within this share of the line.
NARROW = 1 / 40


def profile_figure(line: Line, captioned: Sequence[tuple[str, Snapshot]],
                   further: Sequence[str] = ()) -> Optional[Figure]:
    """A row for each field that varies along the line. None if there is none."""
    names = list(dict.fromkeys([*(name for name in USUAL_FIELDS
                                  if name in captioned[0][1].fields), *further]))
    tables = [sample(snapshot, line, names).T for _, snapshot in captioned]
    if not all(table.size for table in tables):
        raise PlotError(f"the line from {line} misses the body.")
    profiles = [dict(zip(["distance", *names], table)) for table in tables]
    names = [name for name in names
             if name in further or any(varies(each[name]) for each in profiles)]
    if not names:
        return None
    has_tip = "phase_field" in names
    # Without a tip, a logarithmic axis can stretch only the start of the line.
    reach = np.inf if has_tip else 2 * NARROW * line.length
    widths = [[_width(each["distance"], each[name], reach) for each in profiles] for name in names]
    is_narrow = bool(np.median(widths, axis=1).min() < NARROW * line.length)
    figure = new_figure(10.5 if is_narrow else 8.5, 2.3 * len(names) + 1.4)
    grid = figure.subplots(len(names), 1 + is_narrow, squeeze=False, sharex="col", sharey="row")
    colors = cm.viridis(np.linspace(0.85, 0, len(profiles)) if len(profiles) > 1 else [0.3])
    for name, row in zip(names, grid):
        for (caption, _), profile, color in zip(captioned, profiles, colors):
            distances = profile["distance"]
            label, abscissa = line.abscissa(distances)
            row[0].plot(abscissa, profile[name], color=color, label=literal(caption))
            if is_narrow:
                ahead = distances - (_tip(profile) if has_tip else np.nanmin(distances))
                kept = ~(ahead <= 0)
                row[1].semilogx(ahead[kept], profile[name][kept], color=color,
                                label=literal(caption))
        _choose_scale(row[0], name, [each[name] for each in profiles])
        quantity = folded(short_field_label(name, captioned[0][1]))
        style(row[0], _of_material(label, captioned[0][1]), quantity)
        if is_narrow:
            label = f"Distance {'ahead of the tip' if has_tip else 'along the line'} (mm)"
            style(row[1], _of_material(label, captioned[0][1]), quantity)
            row[1].yaxis.label.set_visible(False)
    for axes in grid[:-1].flat:
        axes.xaxis.label.set_visible(False)
    if is_narrow:
        grid[0, 1].set_xlim(np.min(widths) / 10, line.length)
    grid[0, 0].set_title(f"From {line}", loc="left", fontsize=10)
    grid[0, -1].legend(*grid[0, 0].get_legend_handles_labels(), fontsize=9, frameon=False,
                       loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _of_material(label: str, snapshot: Snapshot) -> str:
    """The line follows the material, so its lengths are not those of the deformed body."""
    return f"Undeformed {label[0].lower()}{label[1:]}" if snapshot.has_finite_strains else label


def _width(distances: Array, values: Array, reach: float) -> float:
    """The shortest stretch, begun within `reach`, in which the values cross half their range."""
    distances, values = distances[np.isfinite(distances)], values[np.isfinite(distances)]
    if not varies(values):
        return np.inf
    travelled = np.cumsum(np.abs(np.diff(values, prepend=values[0])))
    ends = np.interp(travelled + np.ptp(values) / 2, travelled, distances, right=np.inf)
    return float(max((ends - distances)[distances <= distances[0] + reach].min(),
                     1e-6 * np.ptp(distances)))


def _tip(profile: dict[str, Array]) -> float:
    """The far end of the crack, or else the place of most damage."""
    damage = np.nan_to_num(profile["phase_field"])
    return float(np.nanmax(profile["distance"][damage >= min(BROKEN, damage.max())]))


def _choose_scale(axes: Axes, name: str, curves: list[Array]) -> None:
    """Logarithmic, if most of the curves would otherwise lie flat on the axis."""
    peaks = np.array([np.nan_to_num(values).max() for values in curves])
    peaks = peaks[peaks > 0]
    can_be_negative = name not in ("concentration", "plastic_strain")
    if not can_be_negative and len(peaks) and np.median(peaks) < peaks.max() / 30:
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylim(max(peaks.min() / 30, peaks.max() * 1e-8), 2 * peaks.max())
