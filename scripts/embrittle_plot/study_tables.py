"""Composes the tables in the report of a study."""

import math
import re
from typing import NamedTuple, Sequence

from .common import to_number
from .critical_flaw import load_columns, size_quantity
from .page import Table, number_text
from .quantities import OF_THE_FORCE, Quantity, short_name, words_for
from .study import Study, has_failed
from .tables import Row, numbers
from .threshold import event_key
from .units import pretty

KEY_COLUMNS: dict[str, Sequence[str]] = {
    "convergence": ["refinement", "error", "max_dofs", "wall_seconds"],
    "threshold": [],
    "sampling": ["fails"],
    "calibration": ["measured", "relative_error", "role"],
}
USUAL_COLUMNS = ["peak_force", "displacement_at_peak", "failure_pressure", "crack_start_time",
                 "failure_time"]
MOST_ROWS = 60


class StudyTables(NamedTuple):
    fit: Table
    flaws: Table
    runs: Table
    further_runs: int  # than the table shows
    errors: list[tuple[str, str]]  # a run, and its message
    runs_file: bytes
    tests: Table


def study_tables(study: Study) -> StudyTables:
    return StudyTables(
        _fit_table(study), _flaws_table(study), _runs_table(study),
        max(len(study.rows) - MOST_ROWS, 0),
        [(study.describe(row), row.get("message", "")) for row in study.rows if has_failed(row)],
        (study.directory / "study.csv").read_bytes() if study.rows else b"", _tests_table(study))


def _table(rows: Sequence[Row], columns: dict[str, Quantity]) -> Table:
    """Columns that are empty throughout are left out."""
    shown = {key: quantity.suited_to(numbers(rows, key)) for key, quantity in columns.items()
             if any(row.get(key) for row in rows)}

    def cell(text: str, quantity: Quantity) -> str:
        value = to_number(text)
        return number_text(value / quantity.size) if math.isfinite(value) else text or "–"

    return Table([quantity.label for quantity in shown.values()],
                 [[cell(row.get(key, ""), quantity) for key, quantity in shown.items()]
                  for row in rows])


def _runs_table(study: Study) -> Table:
    fitted = [row.get("parameter") for row in study.fit]
    columns = {column: study.parameter_quantity(name) for name, column in study.varied.items()
               if name not in fitted}
    event = [event_key(study)] if study.kind == "threshold" else []
    for key in ["status", study.result_name, *event, *KEY_COLUMNS.get(study.kind, USUAL_COLUMNS)]:
        if study.has_force or not re.fullmatch(OF_THE_FORCE, key):
            columns[key] = study.result_quantity(key)
    if "relative_error" in columns:
        columns["relative_error"] = Quantity("Relative error", "%", 0.01)
    return _table(study.rows[:MOST_ROWS], columns)


def _fit_table(study: Study) -> Table:
    def label(row: Row) -> str:
        name = row.get("parameter", "")
        return (Quantity(short_name(name), pretty(row["unit"])) if "unit" in row
                else study.parameter_quantity(name)).label

    return _table([{**row, "parameter": label(row)} for row in study.fit],
                  {key: Quantity(key[:1].upper() + key[1:] if " " in key else words_for(key), "")
                   for row in study.fit[:1] for key in row if key != "unit"})


def _flaws_table(study: Study) -> Table:
    return _table(study.table("critical_flaw"), {
        "flaw_size": size_quantity(study), **load_columns(study),
        "lr": Quantity("Lr", ""), "kr": Quantity("Kr", "")})


def _tests_table(study: Study) -> Table:
    if not study.tests or any(row.get("measured") for row in study.rows):
        return Table([], [])
    names = {name: short_name(name) for name in study.tests[0]}
    names["measured"] = words_for(study.result_name)
    return _table(study.tests, {key: study.quantity(name, key, "data.csv")
                                for key, name in names.items()})
