"""The plot command: which pictures a run gets, and where they go."""

import argparse
import math
import sys
from pathlib import Path
from typing import Iterator, NoReturn, Optional, Sequence

from matplotlib.figure import Figure

from .common import PlotError
from .curves import comparison_figure, force_figure, is_ramp
from .pictures import field_figure, mesh_figure
from .results import Run, WrittenStep, read_run


def run_figures(run: Run, step: Optional[WrittenStep] = None) -> Iterator[tuple[str, Figure]]:
    """The figures of a run with their names; the fields are of `step`, or else of the last."""
    yield "force", force_figure(run)
    if not run.written_steps:
        return
    shown = step or run.find_step()
    snapshot = shown.read()
    captioned = [(_caption(shown), snapshot)]
    growing = _half_grown_step(run) if snapshot.dimension == 3 and not step else None
    before = [(_caption(growing), growing.read())] if growing else []
    yield "crack", field_figure("phase_field", before + captioned)
    earlier = None if step else _most_telling_step(run)
    if earlier and earlier != shown:
        reason = "Nearest the peak force" if is_ramp(run) else "Highest concentration"
        captioned = [(f"{reason}\n{_caption(earlier)}", earlier.read()),
                     (f"Last\n{_caption(shown)}", snapshot)]
    if any(each.field("concentration").any() for _, each in captioned):
        yield "hydrogen", field_figure("concentration", captioned)
    yield "mesh", mesh_figure(_caption(shown), snapshot)


def main(arguments: Optional[Sequence[str]] = None) -> int:
    try:
        options = _parse(arguments)
        runs = [read_run(directory) for directory in options.directories]
        is_chosen = options.step is not None or options.time is not None
        steps = [run.find_step(options.step, options.time)
                 if is_chosen and run.written_steps else None for run in runs]
        single_output = options.output if len(runs) == 1 else None
        for run, step in zip(runs, steps):
            for name, figure in run_figures(run, step):
                _save(figure, single_output or run.directory / "pictures", name)
        if len(runs) > 1:
            folder = options.output or runs[0].directory / "pictures"
            _save(comparison_figure(runs), folder, "comparison")
    except (PlotError, OSError) as error:
        print(f"plot: {error}", file=sys.stderr)
        return 2
    return 0


def _half_grown_step(run: Run) -> Optional[WrittenStep]:
    """A step at which the crack has a front, which is gone after separation."""
    if len(run.written_steps) < 3 or not run.column("crack_area").any():
        return None
    area: dict[int, float] = dict(zip(run.column("step"), run.column("crack_area")))
    halfway = (min(area.values()) + max(area.values())) / 2
    return min(run.written_steps[1:-1], key=lambda step: abs(area.get(step.number, 0) - halfway))


def _most_telling_step(run: Run) -> Optional[WrittenStep]:
    """A step that shows the hydrogen gathered at the tip, which disperses after separation."""
    if is_ramp(run):
        return run.step_with_largest("force")
    column = "concentration_max"
    richest = run.step_with_largest(column)
    has_dispersed = run.value_at(column, richest) > 1.01 * run.value_at(column, run.find_step())
    return richest if has_dispersed else None


def _caption(step: WrittenStep) -> str:
    return f"Step {step.number}, t = {step.time:.4g} s"


def _save(figure: Figure, folder: Path, name: str) -> None:
    file = folder / f"{name}.png"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        figure.savefig(file, bbox_inches="tight", pad_inches=0.15)
    except OSError as error:
        raise PlotError(f"cannot write {file}: {error.strerror}.") from error
    print(file, flush=True)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PlotError(f"{message}. See --help.")


def _parse(arguments: Optional[Sequence[str]]) -> argparse.Namespace:
    parser = _Parser(prog="plot", description="Draw the force curve, crack, hydrogen and mesh of "
                     "each run into DIR/pictures, and compare the curves of several runs.")
    parser.add_argument("directories", metavar="DIR", nargs="+", type=Path,
                        help="the output directory of a run")
    parser.add_argument("--output", metavar="DIR", type=Path,
                        help="where to put the pictures of one run, or the comparison of several")
    moment = parser.add_mutually_exclusive_group()
    moment.add_argument("--step", metavar="N", type=int,
                        help="draw the fields of this step instead of the last")
    moment.add_argument("--time", metavar="T", type=float,
                        help="draw the fields written nearest this time, in s")
    options = parser.parse_args(arguments)
    if options.time is not None and not 0 <= options.time < math.inf:
        parser.error("--time must be a number of seconds, zero or more")
    return options
