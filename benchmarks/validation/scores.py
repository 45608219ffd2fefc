"""Reads the fits of doc/validation.md, and scores them and their baselines against the tests."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

HALVES = ("odd", "even")
HOUR = 3600


def read_column(folder: Path, name: str) -> Array:
    # An empty cell must be an error, and not a NaN that slips into the scores.
    return np.array(pd.read_csv(folder / "study.csv", na_filter=False)[name], dtype=float)


@dataclass
class Fit:
    """A fit to one half of the tests: at each test `x`, what was measured and what it gives."""
    x: Array
    measured: Array
    model: Array
    half: str

    @property
    def is_fitted(self) -> NDArray[np.bool_]:
        return np.array([HALVES[row % 2] == self.half for row in range(len(self.x))])

    def power_law(self) -> Array:
        """The baseline: a straight line through the fitted tests, on logarithmic axes."""
        x, y = np.log(self.x), np.log(self.measured)
        line = np.polyfit(x[self.is_fitted], y[self.is_fitted], 1)
        return np.array(np.exp(np.polyval(line, x)))


def read_fit(folder: Path, result: str, half: str) -> Fit:
    return Fit(read_column(folder, "value"), read_column(folder, "measured"),
               read_column(folder, result), half)


def read_life_curve(sweep: Path) -> tuple[Array, Array]:
    """Hours and falling stresses, down to the first stress that the strip holds to the end."""
    hours, stress = read_column(sweep, "time") / HOUR, read_column(sweep, "value")
    count = int(hours.argmax()) + 1
    return hours[:count], stress[:count]


def read_strips(folder: Path, sweep: Path, half: str) -> Fit:
    """The strips are judged by the stress that gives the measured time."""
    hours = read_column(folder, "measured") / HOUR
    curve_hours, curve_stress = read_life_curve(sweep)
    if hours.min() < curve_hours[0] or hours.max() > curve_hours[-1]:
        raise ValueError(f"The sweep in {sweep} does not span the tests. Add stresses to it.")
    model = np.interp(np.log(hours), np.log(curve_hours), curve_stress)
    return Fit(hours, read_column(folder, "value"), np.array(model), half)


def percent(errors: Array) -> str:
    return f"{100 * np.sqrt(np.mean(errors ** 2)):.1f}%"


def print_scores(name: str, fits: list[Fit]) -> None:
    for label, values in (("embrittle", [fit.model for fit in fits]),
                          ("power law", [fit.power_law() for fit in fits])):
        parts, held_out = [], []
        for fit, value in zip(fits, values):
            errors = value / fit.measured - 1
            held_out.append(errors[~fit.is_fitted])
            parts.append(f"{fit.half} rows {percent(errors[fit.is_fitted])}, "
                         f"the others {percent(held_out[-1])}")
        pooled = np.concatenate(held_out)
        print(f"{name}, {label}: {'; '.join(parts)}; all held out {percent(pooled)}, "
              f"from {pooled.min():+.1%} to {pooled.max():+.1%}")
