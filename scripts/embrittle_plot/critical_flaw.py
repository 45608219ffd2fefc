"""Draws the critical size of a flaw against the load, and the failure assessment diagram."""

import math
from typing import Iterator

import numpy as np
from matplotlib.axes import Axes

from .chart import ALARM, Picture, add_legend, add_title, literal, new_figure, style
from .quantities import Quantity, words_for
from .study import Row, Study, numbers

LOADS = (("failure_load", "{fails}, by the simulation", "o-", "C0"),
         ("start_load", "Starts to grow", "^:", "C1"),
         ("assessment_load", "{fails}, by {method}", "s--", "0.35"))


def load_label(study: Study, template: str) -> str:
    return template.format(
        fails="Cracks" if study.is_about_start else "Fails",
        method="the assessment diagram" if study.table("assessment_curve") else "K alone")


def load_quantity(study: Study) -> Quantity:
    return Quantity(words_for(str(study.summary.get("load_name") or "load")),
                    str(study.summary.get("load_unit") or ""))


def critical_flaw_verdict(study: Study) -> str:
    load, size, service = load_quantity(study), study.number("result"), study.number("service_load")
    if math.isfinite(size):
        return (f"At a {load.name.lower()} of {load.text(service)}, a flaw of {size:.3g} mm "
                + ("starts to grow." if study.is_about_start else "fails."))
    return f"The {load.name.lower()} at failure was sought for each size of flaw."


def draw_critical_sizes(axes: Axes, study: Study) -> None:
    rows, load = _flaws(study), load_quantity(study)
    for column, label, line, color in LOADS:
        if np.isfinite(numbers(rows, column)).any():
            axes.plot(numbers(rows, column), numbers(rows, "flaw_size"), line, color=color,
                      markersize=5, label=load_label(study, label))
    service, size = study.number("service_load"), study.number("result")
    if math.isfinite(service):
        axes.axvline(service, color=ALARM, linewidth=0.9,
                     label=literal(f"In service: {load.text(service)}"))
    if math.isfinite(size):
        axes.plot(service, size, "*", color=ALARM, markersize=13, label=f"Critical: {size:.3g} mm")
    style(axes, load.label, "Flaw size (mm)")
    axes.set_ylim(bottom=0)
    add_legend(axes)


def draw_assessment(axes: Axes, study: Study) -> None:
    curve = study.table("assessment_curve")
    lr, kr = numbers(curve, "lr"), numbers(curve, "kr")
    axes.fill_between(lr, kr, color="0.94", zorder=0)
    axes.plot(lr, kr, color="0.35", label="Assessment curve")
    points = [row for row in _flaws(study) if row.get("lr") and row.get("kr")]
    x, y, sizes = (numbers(points, column) for column in ("lr", "kr", "flaw_size"))
    if points:
        axes.plot(x, y, "o", color="C0", markersize=5, label="Failures in the simulation")
        for index in {0, len(points) - 1}:
            axes.annotate(f"{sizes[index]:.3g} mm", (x[index], y[index]), (5, 5), fontsize=8,
                          textcoords="offset points")
    style(axes, "Lr, the load over that at yield", "Kr, the stress intensity over the toughness")
    axes.margins(0.12)
    axes.set(xlim=(0, None), ylim=(0, None))
    add_title(axes, "Failure assessment diagram: grey is acceptable")
    add_legend(axes)


def critical_flaw_pictures(study: Study) -> Iterator[Picture]:
    if not any(np.isfinite(numbers(_flaws(study), column)).any() for column, *_ in LOADS):
        return
    has_diagram = bool(study.table("assessment_curve"))
    figure = new_figure(10.5 if has_diagram else 7, 4.6)
    sizes, *diagram = figure.subplots(1, 1 + has_diagram, squeeze=False)[0]
    draw_critical_sizes(sizes, study)
    for axes in diagram:
        draw_assessment(axes, study)
    yield Picture("critical_flaw", "The size of flaw that each load breaks.", figure)


def _flaws(study: Study) -> list[Row]:
    rows = study.table("critical_flaw")
    return [rows[index] for index in np.argsort(numbers(rows, "flaw_size"))]
