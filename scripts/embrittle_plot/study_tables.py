"""Composes the tables in the report of a study."""

import math
import re
from typing import Sequence

from . import markup
from .common import to_number
from .critical_flaw import LOADS, load_label, load_quantity
from .quantities import OF_THE_FORCE, Quantity, words_for
from .study import Row, Study, has_failed, numbers
from .threshold import event_key

KEY_COLUMNS: dict[str, Sequence[str]] = {
    "convergence": ["refinement", "error", "max_dofs", "wall_seconds"],
    "threshold": [],
    "sampling": ["fails"],
    "calibration": ["measured", "relative_error", "role"],
}
USUAL_COLUMNS = ["peak_force", "displacement_at_peak", "failure_pressure", "crack_start_time",
                 "failure_time"]
MOST_ROWS = 60


def study_tables(study: Study) -> list[str]:
    return [markup.section("Fitted parameters", _fit_table(study)),
            markup.section("Flaws", _flaws_table(study)),
            markup.section("Runs", *_runs_table(study)),
            markup.section("Test data", _tests_table(study))]


def _table(rows: Sequence[Row], columns: dict[str, Quantity]) -> str:
    """Columns that are empty throughout are left out."""
    shown = {key: quantity.suited_to(numbers(rows, key)) for key, quantity in columns.items()
             if any(row.get(key) for row in rows)}

    def cell(text: str, quantity: Quantity) -> str:
        value = to_number(text)
        return markup.number(value / quantity.size) if math.isfinite(value) else text or "–"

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
        if study.has_force or not re.fullmatch(OF_THE_FORCE, key):
            columns[key] = study.result_quantity(key)
    for key in set(columns) & {"error", "measured"}:
        columns[key] = study.result_quantity(study.result_name)._replace(name=words_for(key))
    if "relative_error" in columns:
        columns["relative_error"] = Quantity("Relative error", "%", 0.01)
    more = len(study.rows) - MOST_ROWS
    return [_table(study.rows[:MOST_ROWS], columns),
            markup.element("p", f"And {more} more.", "note") if more > 0 else "",
            *(markup.element("p", f"{study.describe(row)}: {row.get('message') or 'error'}",
                             "warning") for row in study.rows if has_failed(row)),
            markup.download("study.csv", (study.directory / "study.csv").read_bytes())]


def _fit_table(study: Study) -> str:
    rows = [{**row, "parameter": study.parameter_quantity(row.get("parameter", "")).label}
            for row in study.fit]
    return _table(rows, {key: Quantity(key[:1].upper() + key[1:] if " " in key else words_for(key),
                                       "") for key in rows[0]}) if rows else ""


def _flaws_table(study: Study) -> str:
    loads = {key: load_quantity(study)._replace(name=load_label(study, words))
             for key, words, *_ in LOADS}
    return _table(study.table("critical_flaw"), {
        "flaw_size": Quantity("Flaw size", "mm"), **loads,
        "lr": Quantity("Lr", ""), "kr": Quantity("Kr", "")})


def _tests_table(study: Study) -> str:
    if not study.tests or any(row.get("measured") for row in study.rows):
        return ""
    columns = {name: study.parameter_quantity(name) for name in study.tests[0]}
    return _table(study.tests, {**columns, "measured": study.result_quantity(study.result_name)})
