"""Which pictures a run gets."""

from typing import Callable, Iterator, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes

from .chart import Picture, new_figure
from .common import Array
from .curves import force_figure, is_ramp
from .fatigue import fatigue_pictures
from .pictures import field_figure, mesh_figure
from .rates import (draw_crack_growth, draw_desorption, has_desorption, has_steady_growth,
                    temperature_spread)
from .resistance import draw_resistance, has_resistance_curve
from .results import Run, WrittenStep

CURVES: Sequence[tuple[str, str, Callable[[Run], bool], Callable[[Axes, Run], None]]] = (
    ("desorption", "The desorption rate against temperature.", has_desorption, draw_desorption),
    ("crack_growth", "The crack growth rate under constant force.", has_steady_growth,
     draw_crack_growth),
    ("resistance", "The resistance curve.", has_resistance_curve, draw_resistance),
)


def run_pictures(run: Run, step: Optional[WrittenStep] = None,
                 further: Sequence[str] = (), rates: Optional[Array] = None) -> Iterator[Picture]:
    """The fields are those of `step`, or else of the last. `further` names more of them, and
    `rates` are those of fatigue tests."""
    yield from fatigue_pictures(run, rates)
    yield Picture("force", "Force against displacement." if is_ramp(run) else "The run over time.",
                  force_figure(run))
    for name, caption, applies, draw in CURVES:
        if applies(run):
            figure = new_figure(7, 4.6)
            draw(figure.subplots(), run)
            yield Picture(name, caption, figure)
    if not run.written_steps:
        return
    shown = step or run.find_step()
    snapshot = shown.read()
    captioned = [(step_caption(shown), snapshot)]
    growing = _half_grown_step(run) if snapshot.dimension == 3 and not step else None
    before = [(step_caption(growing), growing.read())] if growing else []
    yield Picture("crack", "The phase field, which is 1 in a crack.",
                  field_figure("phase_field", before + captioned))
    for name in further:
        yield Picture(f"field_{name}", f"The field {name}.", field_figure(name, captioned))
    if run.column("plastic_strain_max").any():
        yield Picture("plastic_strain", "The equivalent plastic strain.",
                      field_figure("plastic_strain", captioned))
    if run.column("fatigue_history_max").any():
        yield Picture("fatigue_history", "The fatigue history.",
                      field_figure("fatigue_history", captioned))
    if "temperature" in snapshot.fields and temperature_spread(run).any():
        uneven = shown if step else _most_uneven_step(run)
        yield Picture("temperature", "The temperature.",
                      field_figure("temperature", [(step_caption(uneven), uneven.read())]))
    earlier = None if step else _most_telling_step(run)
    if earlier and earlier != shown:
        reason = "Nearest the peak force" if is_ramp(run) else "Highest concentration"
        captioned = [(f"{reason}\n{step_caption(earlier)}", earlier.read()),
                     (f"Last\n{step_caption(shown)}", snapshot)]
    if any(each.field("concentration").any() for _, each in captioned):
        yield Picture("hydrogen", "The hydrogen concentration.",
                      field_figure("concentration", captioned))
    yield Picture("mesh", "The mesh.", mesh_figure(step_caption(shown), snapshot))


def _half_grown_step(run: Run) -> Optional[WrittenStep]:
    """A step at which the crack has a front, which is gone after separation."""
    if len(run.written_steps) < 3 or not run.column("crack_area").any():
        return None
    area: dict[int, float] = dict(zip(run.column("step"), run.column("crack_area")))
    halfway = (min(area.values()) + max(area.values())) / 2
    return min(run.written_steps[1:-1], key=lambda step: abs(area.get(step.number, 0) - halfway))


def _most_uneven_step(run: Run) -> WrittenStep:
    """The last step with over half of the run's largest difference in temperature."""
    spread = temperature_spread(run)
    uneven = set(run.column("step")[np.flatnonzero(spread >= spread.max(initial=0) / 2)])
    return next((step for step in reversed(run.written_steps) if step.number in uneven),
                run.find_step())


def _most_telling_step(run: Run) -> Optional[WrittenStep]:
    """A step that shows the hydrogen gathered at the tip, which disperses after separation."""
    if is_ramp(run):
        return run.step_with_largest("force")
    column = "concentration_max"
    richest = run.step_with_largest(column)
    has_dispersed = run.value_at(column, richest) > 1.01 * run.value_at(column, run.find_step())
    return richest if has_dispersed else None


def step_caption(step: WrittenStep) -> str:
    return f"Step {step.number}, t = {step.time:.4g} s"
