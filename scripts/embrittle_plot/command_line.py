"""The plot command: its options, and where the pictures and the report go."""

import argparse
import math
import sys
from pathlib import Path
from typing import NamedTuple, NoReturn, Optional, Sequence, Union

from .chart import Picture
from .common import Array, PlotError
from .curves import comparison_figure
from .field_pictures import FieldPictures, Wishes
from .lines import parse_line
from .measured_rates import find_program, read_rates
from .output_folder import REPORT, OutputFolder
from .readings import Image, render
from .report import run_report, study_report
from .results import Run, WrittenStep, read_run
from .run_pictures import run_pictures
from .study import Study, is_study, read_study
from .study_pictures import study_pictures


class _Place(NamedTuple):
    folder: OutputFolder
    pictures: Path


def main(arguments: Optional[Sequence[str]] = None, script_folder: Optional[Path] = None) -> int:
    """An installation has the program in `script_folder`."""
    try:
        options = _parse(arguments)
        sources: list[Union[Run, Study]] = [
            read_study(directory) if is_study(directory) else read_run(directory)
            for directory in options.directories]
        steps = [_chosen_step(source, options) for source in sources]
        rates = read_rates(find_program(script_folder), options.rates, options.range_column,
                           options.rate_column) if options.rates else None
        places = [_place(source, options.output if len(sources) == 1 else None)
                  for source in sources]
        for source, step, place in zip(sources, steps, places):
            _plot(source, place, Wishes(step, options.field, options.line, options.frames,
                                        not options.undeformed), rates)
        runs = [source for source in sources if isinstance(source, Run)]
        if len(runs) > 1 and (figure := comparison_figure(runs)):
            of_first = next(place for source, place in zip(sources, places) if source is runs[0])
            _save(Picture("comparison", "", figure),
                  _place(runs[0], options.output) if options.output else of_first)
    except (PlotError, OSError) as error:
        print(f"plot: {error}", file=sys.stderr)
        return 2
    return 0


def _chosen_step(source: Union[Run, Study], options: argparse.Namespace) -> Optional[WrittenStep]:
    if options.line and (isinstance(source, Study) or not source.written_steps):
        raise PlotError(f"{source.directory} holds no fields. "
                        "Give --line with the directory of a run that wrote some.")
    if options.step is None and options.time is None:
        return None
    if isinstance(source, Study):
        raise PlotError(f"{source.directory} holds a study, which has no steps. "
                        "Give --step or --time with the directory of one of its runs.")
    return source.find_step(options.step, options.time) if source.written_steps else None


def _place(source: Union[Run, Study], output: Optional[Path]) -> _Place:
    return _Place(OutputFolder(output or source.directory), output or source.directory / "pictures")


def _plot(source: Union[Run, Study], place: _Place, wishes: Wishes, rates: Optional[Array]) -> None:
    report = place.folder.path / REPORT
    place.folder.require_free(report)  # before the time is spent on its pictures
    if isinstance(source, Study):
        page = study_report(source, [_save(each, place)
                                     for each in study_pictures(source, wishes.may_deform)])
    else:
        images, film = [_save(each, place) for each in run_pictures(source, rates)], None
        if source.written_steps:
            fields = FieldPictures(source, wishes)
            images += [_save(each, place) for each in fields]
            if film := fields.film():
                place.folder.write(place.pictures / "animation.gif", film.gif)
        page = run_report(source, images, film)
    place.folder.write(report, page.encode(errors="replace"))


def _save(picture: Picture, place: _Place) -> Image:
    image = render(picture)
    for name in filter(None, (picture.name, picture.alias)):
        place.folder.write(place.pictures / f"{name}.png", image.png)
    return image


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PlotError(f"{message}. See --help.")


def _parse(arguments: Optional[Sequence[str]]) -> argparse.Namespace:
    parser = _Parser(prog="plot", description="Draw each run or study into DIR/pictures, and "
                     "write DIR/report.html, which holds its inputs, results and pictures in one "
                     "file. The curves of several runs are also compared.")
    parser.add_argument("directories", metavar="DIR", nargs="+", type=Path,
                        help="the output directory of a run or a study")
    parser.add_argument("--output", metavar="DIR", type=Path,
                        help="where to put the pictures and the report of one directory, or the "
                        "comparison of several")
    parser.add_argument("--field", metavar="NAME", action="append", default=[],
                        help="also draw this field of a run, such as hydrostatic_stress or one of "
                        "a plugin; may repeat")
    parser.add_argument("--line", metavar="POINTS", type=parse_line,
                        help="draw the profiles between two points, as in '(0, 0.5), (1, 0.5)', "
                        "instead of along the ligament or through the wall")
    parser.add_argument("--undeformed", action="store_true",
                        help="draw the fields of a run with finite strains on the undeformed body")
    parser.add_argument("--frames", metavar="N", type=int, default=24,
                        help="the most frames of the animation, or 0 for none (default: 24)")
    parser.add_argument("--rates", metavar="FILE", type=Path,
                        help="fatigue tests to lay over a run: a table with the columns dK and "
                        "da/dN, in MPa √m and mm unless their headings have other units")
    parser.add_argument("--range-column", metavar="NAME",
                        help="the heading of dK in that table, if it is not recognised")
    parser.add_argument("--rate-column", metavar="NAME", help="likewise that of da/dN")
    moment = parser.add_mutually_exclusive_group()
    moment.add_argument("--step", metavar="N", type=int,
                        help="draw the fields of this step instead of the last")
    moment.add_argument("--time", metavar="T", type=float,
                        help="draw the fields written nearest this time, in s")
    options = parser.parse_args(arguments)
    if options.time is not None and not 0 <= options.time < math.inf:
        parser.error("--time must be a number of seconds, zero or more")
    if options.frames < 0 or options.frames in (1, 2):
        parser.error("--frames must be 0, or at least 3")
    if (options.range_column or options.rate_column) and not options.rates:
        parser.error("--range-column and --rate-column need --rates")
    return options
