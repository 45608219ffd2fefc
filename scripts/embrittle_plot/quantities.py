"""Names and scales of the quantities that runs and studies report."""

from typing import NamedTuple, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, NullLocator

from .common import Array

# Each with its size in s, and how many of them a time must exceed to be given in it.
TIME_UNITS = (("years", 365.25 * 86400, 3), ("days", 86400.0, 10), ("h", 3600.0, 2))
# Keys that mean nothing where there is no force.
OF_THE_FORCE = r".*_force|peak_kind|.*_at_peak|net_strength"
LOGARITHMIC_SPAN = 50
WORDS = {"max_dofs": "Most unknowns", "dofs_at_peak": "Unknowns at peak", "dofs": "Unknowns",
         "wall_seconds": "Wall time", "peak_memory_mb": "Peak memory", "j_integral": "J integral",
         "j_q": "J_Q", "k_jq": "K from J_Q", "percentile_5": "5th percentile",
         "percentile_95": "95th percentile", "final_kr": "Final Kr", "final_lr": "Final Lr",
         "through_wall_kr": "Through-wall Kr", "through_wall_lr": "Through-wall Lr",
         "area_reduction": "Reduction of area",
         "area_reduction_ratio": "Reduction of area over that in air",
         "tip_opening": "Crack tip opening", "final_tip_opening": "Final crack tip opening",
         "crack_start_tip_opening": "Crack tip opening at crack start",
         "blunting": "Crack extension by blunting"}
# Shares that a tensile test states in per cent.
PERCENTAGES = ("elongation", "area_reduction")
# The program's status is "broke" for any failure.
FAILED_BY = {"leak": "leaked", "collapse": "collapsed"}


def words_for(key: str) -> str:
    words = WORDS.get(key, key.replace("_", " "))
    return words[:1].upper() + words[1:]


def short_name(parameter: str) -> str:
    return parameter.rpartition("/")[2]


class Quantity(NamedTuple):
    """What an axis shows. Bare values are divided by `size` to be in its unit."""

    name: str
    unit: str
    size: float = 1.0

    @property
    def label(self) -> str:
        is_said = self.unit == "cycles" and "cycles" in self.name.lower()
        return f"{self.name} ({self.unit})" if self.unit and not is_said else self.name

    def text(self, value: float, digits: int = 5) -> str:
        rounded = float(f"{value / self.size:.{digits}g}")
        return f"{rounded:.9g} {self.unit}".strip()  # 1500, not 1.5e+03

    def suited_to(self, values: Array) -> "Quantity":
        """Long times go in hours, days or years."""
        return next((Quantity(self.name, unit, size) for unit, size, least in TIME_UNITS
                     if self.unit == "s" and (values > least * size).any()), self)


def percentage(key: str) -> Quantity:
    return Quantity(words_for(key), "%", 0.01)


def time_axis(times: Array) -> Quantity:
    return Quantity("Time", "s").suited_to(times)


def time_text(time: float, digits: int = 4) -> str:
    return time_axis(np.array(time)).text(time, digits)


def time_labels(times: Sequence[float]) -> list[str]:
    """With as many digits as tell the times apart."""
    for digits in range(3, 8):
        labels = [time_text(time, digits) for time in times]
        if len(set(labels)) == len(set(times)):
            break
    return labels


def choose_scale(axes: Axes, direction: str, values: Array,
                 span: Optional[float] = None) -> None:
    """Make an axis logarithmic if its values span decades; a zero among them keeps its place."""
    positive = values[np.isfinite(values) & (values > 0)]
    if not len(positive) or positive.max() < (span or LOGARITHMIC_SPAN) * positive.min():
        return
    if (values <= 0).any():
        getattr(axes, f"set_{direction}scale")(
            "symlog", linthresh=10 ** np.floor(np.log10(positive.min())), linscale=0.5)
        return
    use_logarithmic_scale(axes, direction, positive.max() / positive.min())


def use_logarithmic_scale(axes: Axes, direction: str, span: float) -> None:
    """`span` is the ratio of the largest value to the smallest."""
    getattr(axes, f"set_{direction}scale")("log")
    if span < 2:  # it may hold no tick of a logarithmic axis, such as from 11 to 19
        axis = getattr(axes, f"{direction}axis")
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(NullLocator())
    if span < (100 if direction == "y" else 10):  # labels stack closer than they line up
        # Matplotlib would write 3 as 3×10⁰, and crowd the axis.
        axis = getattr(axes, f"{direction}axis")
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(FuncFormatter(
            _round_label if span > 3 else lambda value, _: f"{value:g}"))
    else:
        getattr(axes, f"{direction}axis").set_minor_formatter(NullFormatter())


def _round_label(value: float, _: object) -> str:
    return f"{value:g}" if f"{value:e}"[0] in "2357" else ""
