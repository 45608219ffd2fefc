"""Reads the statistics.csv of a run, whose last row may be half written."""

from pathlib import Path
from typing import Container

import numpy as np
import pandas as pd

from .common import Array, PlotError
from .tables import parse_table


def finished_rows(text: str, file: Path) -> pd.DataFrame:
    ended, newline, rest = text.rpartition("\n")
    # A row that was cut within quotes would not parse, nor would a number that ends in "e-".
    if newline and (rest.count('"') % 2 or rest.endswith(("e", "+", "-", ","))):
        text = ended
    table = parse_table(text, file)
    if len(table.columns) and "time" not in table:
        raise PlotError(f"{file} was not written by embrittle: it has no column 'time'.")
    table = table[table.fillna("").ne("").any(axis=1)]
    short = np.flatnonzero(table.isna().any(axis=1))
    if len(short) and short[0] < len(table) - 1:
        raise PlotError(f"{file}, row {short[0] + 1}: expected {len(table.columns)} entries.")
    return table.iloc[:len(table) - len(short)]


def number_columns(table: pd.DataFrame, with_unit: Container[str], file: Path) -> dict[str, Array]:
    """Text, as a plugin may report it, is left out. In a column with a unit it is damage."""
    columns = {}
    for name, cells in table.items():
        try:
            columns[name] = cells.mask(cells == "", "nan").to_numpy(dtype=float)
        except ValueError as error:
            if name in with_unit or name in ("step", "time"):
                row = np.argmax(pd.to_numeric(cells, errors="coerce").isna()
                                & ~cells.isin(["", "nan", "-nan"]))
                raise PlotError(f"{file}, row {row + 1}: expected a number for '{name}'."
                                ) from error
    return columns
