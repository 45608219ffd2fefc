"""Draws a calibration against its tests."""

import math
from typing import Iterator

from matplotlib.axes import Axes

from .chart import TEST_MARKERS, Picture, add_legend, add_title, new_figure
from .study import Study
from .study_axes import StudyAxes
from .tables import numbers

ROLES = (("fitted", "black", "s"), ("held out", "C1", "D"))


def calibration_verdict(study: Study) -> str:
    if math.isnan(study.number("rms_error")):
        return "The calibration did not finish, so there is no fit."
    text = ("This is a fit, not a prediction. The RMS error is "
            f"{100 * study.number('rms_error'):.3g}% on the fitted tests")
    held_out = study.number("rms_error_held_out")
    return text + ("; none were held out." if math.isnan(held_out)
                   else f" and {100 * held_out:.3g}% on those held out.")


def draw_calibration(axes: Axes, study: Study) -> None:
    """The fitted model and the tests, against the first condition of the tests."""
    chart = StudyAxes(axes, study)
    conditions = [name for name in list(study.varied)[1:] if study.tests and name in study.tests[0]]
    for index, (label, rows) in enumerate(chart.grouped(conditions).items()):
        color = f"C{index + 1 if index else 0}"  # C1 is for the tests held out
        chart.draw_runs(rows, ", ".join(filter(None, ("Fit", label))), color)
    for role, color, marker in ROLES:
        rows = [row for row in study.rows if row.get("role") == role]
        if rows:
            axes.plot(chart.x(rows), chart.y(rows, "measured"), color=color,
                      label=f"Tests, {role}", **{**TEST_MARKERS, "marker": marker})
    chart.mark_failed_runs()
    add_title(axes, calibration_verdict(study).replace(". ", ".\n"))
    add_legend(axes, is_beside=len(axes.lines) > 6)


def draw_residuals(axes: Axes, study: Study) -> None:
    """How far the fit lies above each test, in percent."""
    chart = StudyAxes(axes, study)
    axes.set(yscale="linear", ylabel="Fit / test − 1 (%)")
    axes.axhline(0, color="0.25", linewidth=0.8)
    for role, color, marker in ROLES:
        rows = [row for row in study.rows if row.get("role") == role]
        errors = 100 * numbers(rows, "relative_error")
        axes.vlines(chart.x(rows), 0, errors, color=color, linewidth=0.8)
        axes.plot(chart.x(rows), errors, color=color, **{**TEST_MARKERS, "marker": marker})
    axes.margins(y=0.2)


def calibration_pictures(study: Study) -> Iterator[Picture]:
    figure = new_figure(7.5, 6.2)
    above, below = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": [3, 1]})
    draw_calibration(above, study)
    draw_residuals(below, study)
    above.set_xlabel("")
    yield Picture("calibration", "The fit against the tests, and its residuals.", figure)
