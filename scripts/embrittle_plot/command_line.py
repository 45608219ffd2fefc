"""The plot command: its options, and where the pictures and the report go."""

import argparse
import math
import sys
from pathlib import Path
from typing import NoReturn, Optional, Sequence, Union

from .chart import Picture
from .common import Array, PlotError
from .curves import comparison_figure
from .fatigue import read_rates
from .field_pictures import FieldPictures, Wishes
from .lines import parse_line
from .readings import Image, render
from .report import run_report, study_report
from .results import Run, WrittenStep, read_run
from .run_pictures import run_pictures
from .study import Study, is_study, read_study
from .study_pictures import study_pictures


def main(arguments: Optional[Sequence[str]] = None) -> int:
    try:
        options = _parse(arguments)
        sources: list[Union[Run, Study]] = [
            read_study(directory) if is_study(directory) else read_run(directory)
            for directory in options.directories]
        steps = [_chosen_step(source, options) for source in sources]
        rates = read_rates(options.rates) if options.rates else None
        for source, step in zip(sources, steps):
            _plot(source, options.output if len(sources) == 1 else None,
                  Wishes(step, options.field, options.line, options.frames), rates)
        runs = [source for source in sources if isinstance(source, Run)]
        if len(runs) > 1 and (figure := comparison_figure(runs)):
            folder = options.output or runs[0].directory / "pictures"
            _save(Picture("comparison", "", figure), folder)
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


def _plot(source: Union[Run, Study], output: Optional[Path], wishes: Wishes,
          rates: Optional[Array]) -> None:
    folder = output or source.directory / "pictures"
    if isinstance(source, Study):
        page = study_report(source, [_save(each, folder) for each in study_pictures(source)])
    else:
        images, film = [_save(each, folder) for each in run_pictures(source, rates)], None
        if source.written_steps:
            fields = FieldPictures(source, wishes)
            images += [_save(each, folder) for each in fields]
            if film := fields.film():
                _write(folder / "animation.gif", film.gif)
        page = run_report(source, images, film)
    _write((output or source.directory) / "report.html", page.encode(errors="replace"))


def _save(picture: Picture, folder: Path) -> Image:
    image = render(picture)
    for name in filter(None, (picture.name, picture.alias)):
        _write(folder / f"{name}.png", image.png)
    return image


def _write(file: Path, content: bytes) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    except OSError as error:
        raise PlotError(f"cannot write {file}: {error.strerror}.") from error
    print(file, flush=True)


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
    parser.add_argument("--frames", metavar="N", type=int, default=24,
                        help="the most frames of the animation, or 0 for none (default: 24)")
    parser.add_argument("--rates", metavar="FILE", type=Path,
                        help="fatigue tests to lay over a run: a CSV file with the columns dK, in "
                        "MPa √m, and da/dN, in mm unless its heading has 'm/cycle'")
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
    return options
