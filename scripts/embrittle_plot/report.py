"""Composes the report of a run or a study: one HTML page that needs no other file."""

import math
import os
import re
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np

from .animation import MILLISECONDS, Film
from .page import Table, fill, number_text
from .quantities import (FAILED_BY, OF_THE_FORCE, PERCENTAGES, Quantity, percentage, time_text,
                         words_for)
from .readings import Image
from .results import Run, text_or_nothing
from .study import Study
from .study_pictures import study_verdict
from .study_tables import study_tables
from .wall import size_name

# Keys of summary.json that are about the computation, not the specimen.
EFFORT = (r".*(steps|dofs.*|iterations|_seconds|_mb)|krylov.*|cell_imbalance|mesh_changes"
          r"|multigrid_setups|coarsest_unknowns")
TOLD_ELSEWHERE = (r"version|answer|implications|message|warnings|notes|study|(force|load)_unit"
                  r"|can_fail|event|control|loads|findings|(fitted|standard_error) .*")
OF_A_TENSILE_TEST = r"peak_kind|.*_at_peak|(crack_start|last_held)_displacement"
SHARES = {"rms_error": "RMS error, fitted tests", "rms_error_held_out": "RMS error, tests held out",
          "probability_low": "95% interval, from", "probability_high": "95% interval, to"}


def run_report(run: Run, images: Sequence[Image], film: Optional[Film]) -> str:
    quantities = {key: run.quantity(words_for(key), key, "summary.json") for key in run.summary}
    quantities.update({key: percentage(key) for key in PERCENTAGES})
    summary = {key: value for key, value in run.summary.items()
               if run.shows_force or not re.fullmatch(OF_THE_FORCE, key)}
    if run.has_sharp_cracks:
        summary = {key: value for key, value in summary.items()
                   if not re.fullmatch(OF_A_TENSILE_TEST, key)}
        if summary.get("status") == "broke":
            summary["status"] = FAILED_BY.get(run.failure_mode, "broke")
        for key in quantities.keys() & {"initial_crack_length", "final_crack_length"}:
            quantities[key] = quantities[key]._replace(
                name=quantities[key].name.replace("crack length", size_name(run).lower()))
    if run.column("stress_intensity").any():
        summary.pop("net_strength", None)  # it means nothing in bending
    return fill("run.html", **_shared(run.directory, summary, quantities, images), kind="Run",
                verdict=_run_verdict(run), film=film, milliseconds=MILLISECONDS)


def study_report(study: Study, images: Sequence[Image]) -> str:
    names = {"result": "Critical flaw size"} if study.kind == "critical flaw" else {}
    if study.kind == "table":
        names = {"result": f"{words_for(study.result_name)}, first rank",
                 "failing_rows": "Rows that fail"}
    if study.kind == "table" or study.has_sharp_cracks:
        names["failed_runs"] = "Runs without an answer"  # not those whose flaw fails
    if study.is_about_life:
        names["service_load"] = "Required life"
    quantities = {key: study.quantity(names.get(key, words_for(key)), key, "summary.json")
                  for key in study.summary}
    shares = {**SHARES, "result": "Probability"} if study.kind == "sampling" else SHARES
    quantities.update({key: Quantity(name, "%", 0.01) for key, name in shares.items()})
    summary = dict(study.summary)
    if study.fit:
        summary.pop("result", None)  # only the first parameter
    return fill("study.html", **_shared(study.directory, summary, quantities, images),
                kind=f"{study.kind.capitalize()} study".strip(), verdict=study_verdict(study),
                tables=study_tables(study))


def _shared(directory: Path, summary: dict[str, Any], quantities: dict[str, Quantity],
            images: Sequence[Image]) -> dict[str, Any]:
    """The values of templates/report.html."""
    def entries(is_effort: bool) -> Table:
        return Table([], [[quantities[key].name, _entry(value, quantities[key])]
                          for key, value in summary.items()
                          if value not in (None, "") and not re.fullmatch(TOLD_ELSEWHERE, key)
                          and bool(re.fullmatch(EFFORT, key)) == is_effort])

    def lines(key: str) -> list[str]:
        return [line.removeprefix("Implied:").strip()
                for line in str(summary.get(key) or "").splitlines()]

    return {"title": os.path.basename(os.path.abspath(directory)), "summary": summary,
            "warnings": lines("message") + lines("warnings"), "images": images,
            "results": entries(False), "effort": entries(True),
            "implications": lines("implications"), "notes": lines("notes"),
            "inputs": text_or_nothing(directory / "parameters.prm")}


def _run_verdict(run: Run) -> str:
    """For a summary without an answer."""
    summary = run.summary
    if not summary:
        return "The run has no summary: it is still going, or was cut off."
    text = {"finished": f"The run ended at {time_text(run.column('time').max(initial=0))}.",
            "broke": "The specimen broke.",
            "error": "The solver gave up."}.get(str(summary.get("status")), "The run did not end.")
    time, peak = run.number("failure_time"), run.number("peak_force")
    if math.isfinite(time):
        how = {**FAILED_BY, "collapse": "collapsed by plastic flow"}.get(run.failure_mode, "broke")
        text = f"The specimen {how} at {time_text(time)}."
    for key, words in (("cycles_to_failure", "Its life was"),
                       ("design_cycles", "By the design curve, the same growth takes")):
        text += f" {words} {summary[key]:,.0f} cycles." if summary.get(key) else ""
    force = run.quantity("", "peak_force", "summary.json").text(peak)
    return text + (f" The largest force was {force}." if peak > 0 else "")


def _entry(value: Any, quantity: Quantity) -> str:
    if not isinstance(value, (int, float)):
        return str(value)
    text = f"{number_text(value / quantity.size)} {quantity.unit}".strip()
    suited = quantity.suited_to(np.array(value))
    return text if suited == quantity else f"{text} ({suited.text(value, 4)})"
