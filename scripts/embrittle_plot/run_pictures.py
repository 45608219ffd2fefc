"""Which charts the statistics of a run get."""

from typing import Callable, Iterator, Optional, Sequence

from matplotlib.axes import Axes

from .assessment import assessment_pictures
from .chart import Picture, new_figure
from .common import Array
from .curves import force_figure, is_ramp
from .fatigue import fatigue_pictures
from .fluxes import flux_figure
from .front_intensities import intensity_pictures
from .fronts import front_pictures
from .histories import history_figure
from .life import life_pictures
from .rates import draw_crack_growth, draw_desorption, has_desorption, has_steady_growth
from .resistance import draw_resistance, has_resistance_curve
from .results import Run
from .tensile import is_tensile_test, tensile_figure

CURVES: Sequence[tuple[str, str, Callable[[Run], bool], Callable[[Axes, Run], None]]] = (
    ("desorption", "The desorption rate against temperature.", has_desorption, draw_desorption),
    ("crack_growth", "The crack growth rate at a constant load or opening.", has_steady_growth,
     draw_crack_growth),
    ("resistance", "The resistance curve.", has_resistance_curve, draw_resistance),
)


def run_pictures(run: Run, rates: Optional[Array]) -> Iterator[Picture]:
    """The most telling come first. `rates` are those of fatigue tests."""
    if run.has_sharp_cracks:
        for pictures in (front_pictures, life_pictures, assessment_pictures, intensity_pictures):
            yield from pictures(run)
    yield from fatigue_pictures(run, rates)
    for name, caption, applies, draw in CURVES:
        if applies(run):
            figure = new_figure(7, 4.6)
            draw(figure.subplots(), run)
            yield Picture(name, caption, figure)
    if is_tensile_test(run):
        yield Picture("tensile_test", "The tensile test.", tensile_figure(run))
    if is_ramp(run):
        yield Picture("force", "Force against displacement.", force_figure(run))
    over_time = []
    if history := history_figure([run]):
        over_time.append(Picture("history", "The run over time.", history,
                                 alias="" if is_ramp(run) or run.has_sharp_cracks else "force"))
    if fluxes := flux_figure(run):
        over_time.append(Picture("flux", "The hydrogen that crosses the boundaries.", fluxes))
    yield from over_time if run.column("elastic_energy").any() else reversed(over_time)
