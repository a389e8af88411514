"""A report's sections as one HTML page that needs no network."""

import base64
import io
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from gevstats._display.saving import save
from gevstats._display.table import Table
from gevstats._display.text import as_html
from gevstats._input.extras import require
from gevstats._report.sections import (
    Bullets,
    Content,
    Facts,
    Paragraph,
    Picture,
    Section,
    SmallPrint,
)

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: white;
  max-width: 50rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6em; margin-bottom: 0.2em; }
h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #999; break-after: avoid; }
img { width: 100%; height: auto; }
.table { overflow-x: auto; margin: 0.8em 0; }
table { border-collapse: collapse; font-size: 0.9em; font-variant-numeric: tabular-nums; }
th { border-bottom: 1px solid #555; }
th, td { white-space: pre; }
tbody tr:nth-child(even) { background: #f3f3f3; }
dt { font-weight: 600; float: left; clear: left; width: 8.5em; }
dd { margin-left: 9em; }
.note { color: #444; font-size: 0.9em; margin: 0.3em 0; }
@page { size: A4; margin: 18mm; }
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; }
  .table { overflow: visible; }
  th, td { white-space: normal; overflow-wrap: normal; }
  tr, img, .short { break-inside: avoid; }
}
"""
_LONG = 25  # rows, from which a table may be split between pages


def _paragraph(text: str) -> str:
    return f"<p>{as_html(text)}</p>"


def _small_print(lines: Iterable[str]) -> str:
    return "".join(f'<p class="note">{as_html(line)}</p>' for line in lines)


def _bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{as_html(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>"


def _facts(values: Mapping[str, Any]) -> str:
    rows = "".join(
        f"<dt>{as_html(name)}</dt><dd>{as_html(str(value))}</dd>"
        for name, value in values.items()
        if value
    )
    return f"<dl>{rows}</dl>"


def _table(table: Table) -> str:
    classes = "table short" if table.n_rows < _LONG else "table"
    return f'<div class="{classes}">{table.html()}</div>'


def _picture(draw: Callable[[], Any], description: str) -> str:
    figure = draw().figure
    file = io.BytesIO()
    try:
        # Without matplotlib's version, the same study gives the same file.
        figure.savefig(file, format="png", dpi=160, metadata={"Software": None})
    finally:
        require("matplotlib.pyplot").close(figure)
    data = base64.b64encode(file.getvalue()).decode()
    return f'<img alt="{as_html(description)}" src="data:image/png;base64,{data}">'


def _rendered(content: Content) -> str:
    match content:
        case Paragraph(text):
            return _paragraph(text)
        case SmallPrint(lines):
            return _small_print(lines)
        case Bullets(lines):
            return _bullets(lines)
        case Facts(values):
            return _facts(values)
        case Picture(draw, description):
            return _picture(draw, description)
        case Table():
            return _table(content)


def page(title: str, subtitle: str, sections: Iterable[Section]) -> str:
    """Return the whole page. All text is escaped on the way."""
    body = "\n".join(
        f"<h2>{as_html(section.heading)}</h2>\n" + "".join(map(_rendered, section.contents))
        for section in sections
        if section.contents
    )
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{as_html(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{as_html(title)}</h1>\n{_paragraph(subtitle)}\n{body}\n</body>\n</html>\n"
    )


def save_page(target: Path, title: object, subtitle: str, sections: Iterable[Section]) -> Path:
    """Write the page to a path that has been checked, and return that."""
    save(page(str(title), subtitle, sections).encode(errors="replace"), target)
    return target
