"""Gets the rates of fatigue tests from the program, whose table reader converts their units."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Optional

from .common import Array, PlotError
from .tables import parse_table

COLUMNS = ["stress_intensity_range", "growth_per_cycle"]
OPTIONS = {"Range column": "--range-column", "Rate column": "--rate-column"}


def find_program(script_folder: Optional[Path] = None) -> str:
    if named := os.environ.get("EMBRITTLE"):
        if program := shutil.which(named):
            return program
        raise PlotError(f"EMBRITTLE is '{named}', which is not a program. "
                        "Set it to the path of embrittle.")
    folders = [script_folder] if script_folder else []
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / "CMakeLists.txt").is_file():
        folders += sorted(checkout.glob("build*"))
    for place in [*(str(folder / "embrittle") for folder in folders), "embrittle"]:
        if program := shutil.which(place):
            return program
    raise PlotError("--rates needs the program embrittle, which was not found. "
                    "Build or install it, or set EMBRITTLE to its path.")


def read_rates(program: str, file: Path, range_column: Optional[str] = None,
               rate_column: Optional[str] = None) -> Array:
    """Rows of the range of K in MPa √m and the growth in mm. The program's notes go to stderr."""
    command = [program, "--print-rates", f"./{file}" if str(file).startswith("-") else str(file)]
    for parameter, name in zip(OPTIONS, (range_column, rate_column)):
        command += ["--set", f"{parameter}={name}"] if name else []
    try:
        process = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    except OSError as error:
        raise PlotError(f"cannot run {program}: {error.strerror}.") from error
    notes = process.stderr
    for parameter, option in OPTIONS.items():
        notes = notes.replace(parameter, option)
    if process.returncode:
        _, is_refused, reason = notes.partition("Error: ")
        if not is_refused:
            reason = f"{program} ended with status {process.returncode} on {file}. {notes.strip()}"
        raise PlotError(reason.partition("\n")[0].strip())
    print(notes, end="", file=sys.stderr)
    try:
        rates: Array = parse_table(process.stdout, program)[COLUMNS].to_numpy(dtype=float)
    except (KeyError, ValueError, PlotError) as error:
        raise PlotError(f"{program} printed no table of rates. "
                        "Set EMBRITTLE to the path of embrittle.") from error
    return rates
