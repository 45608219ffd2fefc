"""Which pictures a study gets, and what it found."""

from typing import Iterator

import numpy as np

from .calibration import calibration_pictures, calibration_verdict
from .chart import Picture, new_figure
from .common import to_number, varies
from .convergence import convergence_pictures, convergence_verdict
from .critical_flaw import critical_flaw_pictures, critical_flaw_verdict
from .curves import comparison_figure
from .pictures import DEFORMED, field_figure
from .ranked_rows import row_name, table_pictures
from .resistance import draw_resistance, has_resistance_curve
from .sampling import sampling_pictures, sampling_verdict
from .study import Study, has_failed
from .sweep import sweep_pictures
from .tables import Row
from .threshold import threshold_pictures, threshold_verdict

MOST_CURVES, MOST_CRACKS = 10, 3
PICTURES = {"convergence": convergence_pictures, "threshold": threshold_pictures,
            "calibration": calibration_pictures, "sampling": sampling_pictures,
            "critical flaw": critical_flaw_pictures, "table": table_pictures}
VERDICTS = {"convergence": convergence_verdict, "threshold": threshold_verdict,
            "calibration": calibration_verdict, "sampling": sampling_verdict,
            "critical flaw": critical_flaw_verdict}


def study_verdict(study: Study) -> str:
    """What the study found, in a sentence or two."""
    if study.kind in VERDICTS:
        return VERDICTS[study.kind](study)
    errors = sum(map(has_failed, study.rows))
    return (f"Runs over {' and '.join(study.varied)}: {len(study.rows)}"
            + (f", of which {errors} ended in an error." if errors else "."))


def study_pictures(study: Study, may_deform: bool = True) -> Iterator[Picture]:
    rows = [row for row in study.rows if not has_failed(row)]
    if not rows and not study.table("critical_flaw"):
        return
    # A plugin's study has the same table, so it can be drawn as a sweep.
    yield from PICTURES.get(study.kind, sweep_pictures)(study)
    runs = {_label(study, row): run for row in _choose(study, rows, MOST_CURVES)
            if (run := study.run_of(row))}
    if runs and (curves := comparison_figure(list(runs.values()), list(runs))):
        which = "the runs" if len(runs) == len(study.rows) else (
            f"{len(runs)} of the {len(study.rows)} runs")
        yield Picture("history" if study.has_sharp_cracks else "force", f"The curves of {which}.",
                      curves)
    if tearing := {label: run for label, run in runs.items() if has_resistance_curve(run)}:
        figure = new_figure(7, 4.6)
        draw_resistance(figure.subplots(), *tearing.values(), labels=list(tearing))
        yield Picture("resistance", "The resistance curves.", figure)
    for index, row in enumerate(_rows_to_show(study, rows)):
        run = study.run_of(row)
        if run and run.written_steps:
            step = run.find_step()
            snapshot = step.read() if may_deform else step.read().undeformed()
            if varies(snapshot.field("phase_field")):
                what = "severed cells" if run.has_sharp_cracks else "phase field"
                caption = f"The {what} at {_label(study, row)}." + DEFORMED * snapshot.is_deformed
                yield Picture(f"crack_{index + 1}", caption,
                              field_figure("phase_field", [(step.caption, snapshot)]), True)


def _label(study: Study, row: Row) -> str:
    if study.kind == "table":
        return row_name(study, row)
    is_fit = study.kind == "calibration" and study.tests
    return study.describe(row, [name for name in study.varied
                                if not is_fit or name in study.tests[0]])


def _rows_to_show(study: Study, rows: list[Row]) -> list[Row]:
    if study.kind == "convergence":
        return [row for row in rows if row.get("refinement") != "uniform"][-1:]
    if study.kind == "threshold":
        bracket = (study.number("holds_at"), study.number("fails_at"))
        rows = [row for row in rows if to_number(row["value"]) in bracket] or rows
    return _choose(study, rows, MOST_CRACKS)


def _choose(study: Study, rows: list[Row], count: int) -> list[Row]:
    """At most `count` of the rows: the worst of a table, or else from the first to the last."""
    if study.kind == "table":
        return rows[:count]
    return [rows[round(place)] for place in np.linspace(0, len(rows) - 1, min(count, len(rows)))]
