"""Fills the HTML templates, which escape all the text that they are given."""

import base64
from pathlib import Path
from typing import Any, NamedTuple, Sequence

from jinja2 import Environment, FileSystemLoader, StrictUndefined


class Table(NamedTuple):
    header: Sequence[str]  # may be empty
    rows: Sequence[Sequence[str]]

    @property
    def holds_numbers(self) -> list[bool]:
        """For each column."""
        return [all(map(_is_number, column)) for column in zip(*self.rows)]


def fill(template: str, **values: Any) -> str:
    environment = Environment(loader=FileSystemLoader(Path(__file__).with_name("templates")),
                              autoescape=True, undefined=StrictUndefined, trim_blocks=True,
                              lstrip_blocks=True, keep_trailing_newline=True)
    environment.filters["data_address"] = _data_address
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.get_template(template).render(values)


def number_text(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.6g}"


def _data_address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return text == "–"
    return True
