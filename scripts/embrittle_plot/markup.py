"""Pieces of HTML. Each function escapes the text that it is given."""

import base64
import json
from html import escape
from pathlib import Path
from typing import Any, Iterable, Sequence

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2733; background: white;
       max-width: 56rem; margin: 2.5rem auto; padding: 0 1.2rem; overflow-wrap: break-word; }
h1 { font-size: 1.8rem; line-height: 1.2; margin: 0; }
h2 { font-size: 1.2rem; margin: 2.2rem 0 0.8rem; border-bottom: 1px solid #c9d1d9; }
h1, h2 { break-after: avoid; }
.note, figcaption { color: #55616e; font-size: 0.9rem; margin: 0.3rem 0; }
.verdict, .warning { padding: 0.6rem 1rem; border-left: 4px solid #1f77b4; background: #f1f6fa; }
.verdict { font-size: 1.1rem; white-space: pre-line; }
.warning { border-color: #c0392b; background: #fbf0ee; }
figure { margin: 1.5rem 0; text-align: center; break-inside: avoid; }
img { max-width: 100%; vertical-align: top; }
.frame { position: relative; display: inline-block; }
.frame[data-readings] { cursor: crosshair; }
.dot, .reading { position: absolute; pointer-events: none; }
.dot { width: 9px; height: 9px; margin: -6px; border: 1.5px solid #1c2733; border-radius: 50%; }
.reading { padding: 0.2rem 0.5rem; border: 1.5px solid; border-radius: 4px; background: #fffffff0;
           font-size: 0.85rem; line-height: 1.3; text-align: left; white-space: pre; }
.controls { display: flex; gap: 1rem; max-width: 30rem; margin: 0.5rem auto; }
.controls button { width: 5rem; font: inherit; }
.controls input { flex: 1; }
.table { overflow-x: auto; margin: 0.8rem 0; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 1.2rem 0.2rem 0; text-align: left; border-bottom: 1px solid #e4e8ec; }
th { vertical-align: bottom; border-color: #8b96a1; line-height: 1.25; }
tr { break-inside: avoid; }
.number { text-align: right; }
td.number { white-space: nowrap; }
pre { font-size: 0.8rem; line-height: 1.35; white-space: pre-wrap; background: #f6f8fa;
      padding: 1rem; }
@page { margin: 16mm; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0; }
  img { max-height: 160mm; }
  table { font-size: 8.5pt; }
  th, td { padding-right: 0.6rem; }
  .table { overflow: visible; }
  pre { font-size: 8pt; columns: 2; background: none; padding: 0; }
  .download, .controls, .dot, .reading { display: none; }
}
"""


def page(title: str, parts: Iterable[str]) -> str:
    script = Path(__file__).with_name("report.js").read_text(encoding="utf-8")
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        element("title", title), f"<style>{STYLE}</style>\n</head>\n<body>",
        element("h1", title), *filter(None, parts), f"<script>\n{script}</script>",
        "</body>\n</html>\n"])


def element(tag: str, text: str, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{tag}{attribute}>{escape(text)}</{tag}>"


def section(heading: str, *parts: str) -> str:
    """Nothing, if all the parts are empty."""
    return "\n".join([element("h2", heading), *parts]) if any(parts) else ""


def number(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.6g}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    if not rows:
        return ""
    kinds = ["number" if all(map(_is_number, column)) else "" for column in zip(*rows)]

    def line(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(element(tag, *pair) for pair in zip(cells, kinds))}</tr>\n"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return (f'<div class="table"><table>{head}<tbody>\n'
            f"{''.join(line('td', row) for row in rows)}</tbody></table></div>")


def image(png: bytes, caption: str, readings: Sequence[Any]) -> str:
    # In single quotes, the many double ones of JSON need no escape.
    data = escape(json.dumps(readings, separators=(",", ":"), ensure_ascii=False), quote=False)
    attribute = " data-readings='{}'".format(data.replace("'", "&#39;")) if readings else ""
    # A chart is shown at two thirds of its pixels, so that all have letters of one size.
    width = int.from_bytes(png[16:20], "big") * 2 // 3
    return (f'<figure><div class="frame" style="max-width: min(100%, {width}px)"{attribute}>'
            f'{_img(png, caption)}<span class="dot" hidden></span>'
            f'<span class="reading" hidden></span></div>{element("figcaption", caption)}</figure>')


def film(frames: Sequence[bytes], still: int, milliseconds: int, caption: str) -> str:
    """It opens at the frame `still`, which is also what a print shows."""
    last = len(frames) - 1
    images = "".join(_img(png, caption, index != still) for index, png in enumerate(frames))
    return (f'<figure class="film" data-milliseconds="{milliseconds}">{images}'
            '<div class="controls"><button type="button">Play</button>'
            f'<input type="range" aria-label="Frame" max="{last}" value="{still}" '
            f'autocomplete="off"></div>{element("figcaption", caption)}</figure>')


def download(name: str, content: bytes) -> str:
    return (f'<p class="note download">All columns: <a download="{escape(name)}" '
            f'href="{_data_address("text/csv", content)}">{escape(name)}</a></p>')


def _img(png: bytes, caption: str, is_hidden: bool = False) -> str:
    return (f'<img alt="{escape(caption)}" src="{_data_address("image/png", png)}"'
            f'{" hidden" * is_hidden}>')


def _data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return text == "–"
    return True
