"""Composes the report of a run or a study: one HTML page that needs no other file."""

import math
import os
import re
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np

from . import markup
from .animation import MILLISECONDS, Film
from .critical_flaw import load_quantity
from .quantities import OF_THE_FORCE, Quantity, time_text, words_for
from .readings import Image
from .results import Run, text_or_nothing
from .study import Study
from .study_pictures import study_verdict
from .study_tables import study_tables

# Keys of summary.json that are about the computation, not the specimen.
EFFORT = (r".*(steps|dofs.*|iterations|_seconds|_mb)|krylov.*|cell_imbalance|mesh_changes"
          r"|multigrid_setups|coarsest_unknowns")
TOLD_ELSEWHERE = (r"version|answer|implications|message|warnings|notes|study|(force|load)_unit"
                  r"|can_fail|event|control|loads|(fitted|standard_error) .*")
SHARES = {"rms_error": "RMS error, fitted tests", "rms_error_held_out": "RMS error, tests held out",
          "probability_low": "95% interval, from", "probability_high": "95% interval, to"}
RESULTS = {"sampling": Quantity("Probability", "%", 0.01),
           "critical flaw": Quantity("Critical flaw size", "mm")}


def run_report(run: Run, images: Sequence[Image], film: Optional[Film]) -> str:
    quantities = {key: Quantity(words_for(key), run.unit_of(key)) for key in run.summary}
    summary = {key: value for key, value in run.summary.items()
               if run.column("force").any() or not re.fullmatch(OF_THE_FORCE, key)}
    if run.column("stress_intensity").any():
        summary.pop("net_strength", None)  # it means nothing in bending
    animation = [markup.film(film.frames, film.still, MILLISECONDS,
                             "The frames are not evenly spaced in time.")] if film else []
    return _page(run.directory, "Run", summary, _run_verdict(run), quantities, images,
                 [markup.section("Animation", *animation)])


def study_report(study: Study, images: Sequence[Image]) -> str:
    quantities = {key: study.result_quantity(key) for key in study.summary}
    unit = (study.result_quantity(study.result_name) if study.kind == "convergence"
            else study.parameter_quantity(study.abscissa)).unit
    for key in ("result", "error_estimate", "spread", "holds_at", "fails_at"):
        quantities[key] = Quantity(words_for(key), unit)
    quantities.update({key: Quantity(name, "%", 0.01) for key, name in SHARES.items()})
    quantities["result"] = RESULTS.get(study.kind, quantities["result"])
    for key in ("service_load", "median", "percentile_5", "percentile_95"):
        load = load_quantity(study) if "load_name" in study.summary else study.result_quantity(
            study.result_name)
        quantities[key] = load._replace(name=words_for(key))
    summary = dict(study.summary)
    if study.fit:
        summary.pop("result", None)  # only the first parameter
    return _page(study.directory, f"{study.kind.capitalize()} study".strip(), summary,
                 study_verdict(study), quantities, images, study_tables(study))


def _page(directory: Path, kind: str, summary: dict[str, Any], verdict: str,
          quantities: dict[str, Quantity], images: Sequence[Image], further: list[str]) -> str:
    def entries(is_effort: bool) -> str:
        return markup.table([], [[quantities[key].name, _entry(value, quantities[key])]
                                 for key, value in summary.items()
                                 if value not in (None, "")
                                 and not re.fullmatch(TOLD_ELSEWHERE, key)
                                 and bool(re.fullmatch(EFFORT, key)) == is_effort])

    def figures(of_fields: bool) -> list[str]:
        return [markup.image(image.png, image.caption, image.readings) for image in images
                if image.is_field == of_fields]

    def lines(key: str, kind: str = "") -> list[str]:
        return [markup.element("p", line.removeprefix("Implied:").strip(), kind)
                for line in str(summary.get(key) or "").splitlines()]

    inputs = text_or_nothing(directory / "parameters.prm")
    warnings = lines("message", "warning") + lines("warnings", "warning")
    if summary.get("status") == "stopped":
        warnings.append(markup.element("p", "Stopped early: these results are incomplete.",
                                       "warning"))
    version = summary.get("version", "of unknown version")
    return markup.page(os.path.basename(os.path.abspath(directory)), [
        markup.element("p", f"{kind} · embrittle {version}", "note"),
        markup.element("p", str(summary.get("answer") or verdict), "verdict"),
        *warnings,
        markup.section("Curves", *figures(False)),
        *further,
        markup.section("Fields", *figures(True)),
        markup.section("Results", entries(False)),
        markup.section("What the inputs imply", *lines("implications"), *lines("notes", "note")),
        markup.section("Computation", entries(True)),
        markup.section("Inputs", *([
            markup.element("p", "parameters.prm. Bare numbers are in mm, N, s, MPa, K and wt ppm.",
                           "note"), markup.element("pre", inputs)] if inputs else []))])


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
        how = "collapsed by plastic flow" if summary.get("failure_mode") == "collapse" else "broke"
        text = f"The specimen {how} at {time_text(time)}."
    for key, words in (("cycles_to_failure", "Its life was"),
                       ("design_cycles", "By the design curve, the same growth takes")):
        text += f" {words} {summary[key]:,.0f} cycles." if summary.get(key) else ""
    force = Quantity("", run.force_unit).text(peak)
    return text + (f" The largest force was {force}." if peak > 0 else "")


def _entry(value: Any, quantity: Quantity) -> str:
    if not isinstance(value, (int, float)):
        return str(value)
    text = f"{markup.number(value / quantity.size)} {quantity.unit}".strip()
    suited = quantity.suited_to(np.array(value))
    return text if suited == quantity else f"{text} ({suited.text(value, 4)})"
