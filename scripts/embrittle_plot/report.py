"""Composes the report of a run or a study: one HTML page that needs no other file."""

import math
import os
import re
from pathlib import Path
from typing import Any, NamedTuple, Sequence

import numpy as np

from . import markup
from .quantities import Quantity, unit_of, words_for
from .results import Run, read_summary, text_or_nothing
from .study import Row, Study, has_failed, numbers, to_number
from .study_pictures import study_verdict
from .threshold import event_key

# Keys of summary.json that are about the computation, not the specimen.
EFFORT = r".*(steps|dofs.*|iterations|_seconds|_mb)|krylov.*|cell_imbalance|mesh_changes"
TOLD_ELSEWHERE = r"version|message|warnings|study|(fitted|standard_error) .*"
FIELD_PICTURES = ("crack", "plastic_strain", "fatigue_history", "hydrogen", "mesh")
KEY_COLUMNS: dict[str, Sequence[str]] = {
    "convergence": ["refinement", "error", "max_dofs", "wall_seconds"],
    "threshold": [],
    "calibration": ["measured", "relative_error", "role"],
}
USUAL_COLUMNS = ["peak_force", "displacement_at_peak", "crack_start_time", "failure_time"]


class Image(NamedTuple):
    name: str
    caption: str
    png: bytes


def run_report(run: Run, images: Sequence[Image]) -> str:
    summary = read_summary(run.directory)

    def quantity(key: str) -> Quantity:
        return Quantity(words_for(key), unit_of(key, run.is_plane))

    quantities = {key: quantity(key) for key in summary}
    return _page(run.directory, "Run", summary, _run_verdict(run, summary), quantities, images, [])


def study_report(study: Study, images: Sequence[Image]) -> str:
    quantities = {key: study.result_quantity(key) for key in study.summary}
    is_about_result = study.kind == "convergence"
    unit = (study.result_quantity(study.result_name) if is_about_result
            else study.parameter_quantity(study.abscissa)).unit
    for key in ("result", "error_estimate", "spread", "holds_at", "fails_at"):
        quantities[key] = Quantity(words_for(key), unit)
    for key, name in (("rms_error", "RMS error, fitted tests"),
                      ("rms_error_held_out", "RMS error, tests held out")):
        quantities[key] = Quantity(name, "%", 0.01)
    summary = dict(study.summary)
    if study.fit or summary.get("result") is None:
        summary.pop("result", None)  # of a fit, only the first parameter
    tables = [markup.section("Fitted parameters", _fit_table(study)),
              markup.section("Runs", *_runs_table(study)),
              markup.section("Test data", _tests_table(study))]
    return _page(study.directory, f"{study.kind.capitalize()} study".strip(), summary,
                 study_verdict(study), quantities, images, tables)


def _page(directory: Path, kind: str, summary: dict[str, Any], verdict: str,
          quantities: dict[str, Quantity], images: Sequence[Image], tables: list[str]) -> str:
    def entries(is_effort: bool) -> str:
        return markup.table([], [[quantities[key].name, _entry(value, quantities[key])]
                                 for key, value in summary.items()
                                 if not re.fullmatch(TOLD_ELSEWHERE, key)
                                 and bool(re.fullmatch(EFFORT, key)) == is_effort])

    def figures(of_fields: bool) -> list[str]:
        return [markup.image(image.png, image.caption) for image in images
                if (image.name.rstrip("_0123456789") in FIELD_PICTURES) == of_fields]

    inputs = text_or_nothing(directory / "parameters.prm")
    warnings = [str(summary[key]) for key in ("message", "warnings") if summary.get(key)]
    if summary.get("status") == "stopped":
        warnings.append("Stopped early: these results are incomplete.")
    version = summary.get("version", "of unknown version")
    return markup.page(os.path.basename(os.path.abspath(directory)), [
        markup.element("p", f"{kind} · embrittle {version}", "note"),
        markup.element("p", verdict, "verdict"),
        *(markup.element("p", warning, "warning") for warning in warnings),
        markup.section("Results", entries(False)),
        markup.section("Curves", *figures(False)),
        *tables,
        markup.section("Fields", *figures(True)),
        markup.section("Computation", entries(True)),
        markup.section("Inputs", *([
            markup.element("p", "parameters.prm. Bare numbers are in mm, N, s, MPa, K and wt ppm.",
                           "note"), markup.element("pre", inputs)] if inputs else []))])


def _run_verdict(run: Run, summary: dict[str, Any]) -> str:
    if not summary:
        return "The run has no summary: it is still going, or was cut off."
    text = {"finished": "The run ended as asked.", "broke": "The specimen broke.",
            "error": "The solver gave up."}.get(str(summary.get("status")), "The run did not end.")
    time, peak = (to_number(summary.get(key)) for key in ("failure_time", "peak_force"))
    if math.isfinite(time):
        how = "collapsed by plastic flow" if summary.get("failure_mode") == "collapse" else "broke"
        text = f"The specimen {how} at {Quantity('', 's').suited_to(np.array(time)).text(time, 4)}."
    for key, words in (("cycles_to_failure", "Its life was"),
                       ("design_cycles", "By the design curve, the same growth takes")):
        text += f" {words} {summary[key]:,.0f} cycles." if summary.get(key) else ""
    return text + (f" The peak force was {peak:.5g} {run.force_unit}." if peak > 0 else "")


def _entry(value: Any, quantity: Quantity) -> str:
    if not isinstance(value, (int, float)):
        return "none" if value is None else str(value)
    text = f"{_cell(value / quantity.size)} {quantity.unit}".strip()
    suited = quantity.suited_to(np.array(value))
    return text if suited == quantity else f"{text} ({suited.text(value, 4)})"


def _cell(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.6g}"


def _table(rows: Sequence[Row], columns: dict[str, Quantity]) -> str:
    """Columns that are empty throughout are left out."""
    shown = {key: quantity.suited_to(numbers(rows, key)) for key, quantity in columns.items()
             if any(row.get(key) for row in rows)}

    def cell(text: str, quantity: Quantity) -> str:
        value = to_number(text)
        return _cell(value / quantity.size) if math.isfinite(value) else text or "–"

    return markup.table([quantity.label for quantity in shown.values()],
                        [[cell(row.get(key, ""), quantity) for key, quantity in shown.items()]
                         for row in rows])


def _runs_table(study: Study) -> list[str]:
    if not study.rows:
        return []
    fitted = [row.get("parameter") for row in study.fit]
    columns = {column: study.parameter_quantity(name) for name, column in study.varied.items()
               if name not in fitted}
    event = [event_key(study)] if study.kind == "threshold" else []
    for key in ["status", study.result_name, *event, *KEY_COLUMNS.get(study.kind, USUAL_COLUMNS)]:
        columns[key] = study.result_quantity(key)
    for key in set(columns) & {"error", "measured"}:
        columns[key] = columns[study.result_name]._replace(name=words_for(key))
    if "relative_error" in columns:
        columns["relative_error"] = Quantity("Relative error", "%", 0.01)
    return [_table(study.rows, columns),
            *(markup.element("p", f"{study.describe(row)}: {row.get('message') or 'error'}",
                             "warning") for row in study.rows if has_failed(row)),
            markup.download("study.csv", (study.directory / "study.csv").read_bytes())]


def _fit_table(study: Study) -> str:
    rows = [{**row, "parameter": study.parameter_quantity(row.get("parameter", "")).label}
            for row in study.fit]
    return _table(rows, {key: Quantity(key[:1].upper() + key[1:] if " " in key else words_for(key),
                                       "") for key in rows[0]}) if rows else ""


def _tests_table(study: Study) -> str:
    if not study.tests or any(row.get("measured") for row in study.rows):
        return ""
    columns = {name: study.parameter_quantity(name) for name in study.tests[0]}
    return _table(study.tests, {**columns, "measured": study.result_quantity(study.result_name)})
