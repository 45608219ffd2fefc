"""Runs the chosen fits of doc/validation.md, and draws them beside the tests."""

import json
from pathlib import Path
from typing import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from validation.scores import (HALVES, Fit, print_scores, read_column, read_fit, read_life_curve,
                               read_strips)

# The candidates that fit the odd rows best.
CHOSEN = ("bars_power", "thresholds_exponential", "strips_diffusivity")


def run_fits(run: Callable[[Path, Path, Sequence[str]], None], output: Path) -> None:
    """`run` takes a case, its output directory, and further options."""
    here = Path(__file__).parent
    run(here / "bars_paper.prm", output / "bars_paper", [])
    for half in HALVES:
        for name in CHOSEN:
            run(here / f"{name}.prm", output / f"{name}_{half}",
                ["--set", f"Study/Fit rows={half}"])
        summary = json.loads((output / f"{CHOSEN[-1]}_{half}/summary.json").read_text())
        run(here / "strips_sweep.prm", output / f"strips_sweep_{half}",
            [word for name in ("Gc", "D")
             for word in ("--define", f"{name}={summary[f'fitted {name}']:.5g}")])


def draw_tests(axes: Axes, fit: Fit) -> None:
    order, fitted = fit.x.argsort(), fit.is_fitted
    axes.plot(fit.x[order], fit.power_law()[order], ":", color="0.4", label="Power law")
    axes.plot(fit.x[fitted], fit.measured[fitted], "ks", markersize=5, label="Fitted tests")
    axes.plot(fit.x[~fitted], fit.measured[~fitted], "C3o", markerfacecolor="none",
              label="Held-out tests")


def draw_model(axes: Axes, fit: Fit) -> None:
    order = fit.x.argsort()
    axes.plot(fit.x[order], fit.model[order], "C0-", label="embrittle")


def style(axes: Axes, title: str, labels: tuple[str, str], x_ticks: Sequence[float],
          y_ticks: Sequence[float]) -> None:
    axes.set(xscale="log", yscale="log", title=title, xlabel=labels[0], ylabel=labels[1])
    for axis, ticks in ((axes.xaxis, x_ticks), (axes.yaxis, y_ticks)):
        axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)


def draw_validation(figure: Figure, output: Path) -> None:
    fits: dict[str, list[Fit]] = {"Bars": [], "Thresholds": [], "Strips": []}
    paper = output / "bars_paper"
    for half, panels in zip(HALVES, figure.subplots(2, 3, sharex="col", sharey="col")):
        bars, thresholds, strips = (output / f"{name}_{half}" for name in CHOSEN)
        sweep = output / f"strips_sweep_{half}"
        fits["Bars"].append(read_fit(bars, "net_strength", half))
        fits["Thresholds"].append(read_fit(thresholds, "peak_stress_intensity", half))
        fits["Strips"].append(read_strips(strips, sweep, half))
        draw_model(panels[0], fits["Bars"][-1])
        panels[0].plot(read_column(paper, "value"), read_column(paper, "net_strength"), "C1--",
                       label="With the paper's values")
        draw_model(panels[1], fits["Thresholds"][-1])
        panels[2].plot(*read_life_curve(sweep), "C0-")
        for axes, series in zip(panels, fits.values()):
            draw_tests(axes, series[-1])
        style(panels[0], f"Bars, {half} rows", ("Hydrogen (wt ppm)", "Net strength (MPa)"),
              (0.1, 0.2, 0.5, 1, 2), (300, 500, 1000, 2000))
        style(panels[1], f"Thresholds, {half} rows", ("Hydrogen (wt ppm)", "K (MPa √m)"),
              (0.5, 1, 2, 4, 8), (10, 20, 40, 80))
        style(panels[2], f"Strips, {half} rows", ("Time (h)", "Net stress (MPa)"),
              (50, 200, 1000, 5000), (500, 550, 600, 650, 700))
    panels[1].legend(*panels[0].get_legend_handles_labels(), fontsize="small")
    for name, series in fits.items():
        print_scores(name, series)
    factors = read_column(paper, "net_strength") / fits["Bars"][0].measured
    print(f"Bars, with the paper's values: {factors.min():.2f} to {factors.max():.2f} times "
          "the tests")
