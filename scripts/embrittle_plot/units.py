"""The units that the program states in units.json, and how they are shown."""

import json
import re
from pathlib import Path
from typing import Mapping, NamedTuple, Optional

from .common import PlotError


class Units(NamedTuple):
    by_file: Mapping[str, Mapping[str, str]]  # then by column or key, spelled as in case files

    def within(self, file: str) -> dict[str, str]:
        return {name: self.of(file, name) for name in self.by_file.get(file, {})
                if self.of(file, name)}

    def of(self, file: str, name: str) -> str:
        """For display. A name that is not listed has no unit."""
        return pretty(self.by_file.get(file, {}).get(name, ""))


def pretty(unit: str) -> str:
    unit = re.sub(r"\^([23])(?![\d.])", lambda power: {"2": "²", "3": "³"}[power[1]], unit)
    return re.sub(r"sqrt\((\w+)\)", r"√\1", unit)


def read_units(directory: Path) -> Optional[Units]:
    """None if the directory does not state any."""
    file = directory / "units.json"
    if not file.is_file():
        return None
    try:
        by_file = json.loads(file.read_text(encoding="utf-8", errors="replace"))
        if not all(isinstance(unit, str) for units in by_file.values() for unit in units.values()):
            raise ValueError("a unit is not text")
    except (AttributeError, ValueError) as error:
        raise PlotError(f"{file} is damaged or was not written by embrittle ({error}).") from error
    return Units(by_file)
