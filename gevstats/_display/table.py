"""Results as tables: aligned text, HTML, and pandas."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gevstats._input.extras import require

if TYPE_CHECKING:
    import pandas as pd


def format_number(value: float, unit: float | None = None) -> str:
    """Write four digits, or as many as resolve a hundredth of `unit`, whatever the origin."""
    if not math.isfinite(value):
        return "-" if math.isnan(value) else str(value)
    size = abs(value)
    if unit is None or not 0 < unit < math.inf:
        return f"{value:.0f}" if 1e4 <= size < 1e12 else f"{value:.4g}"
    decimals = 2 - math.floor(math.log10(unit))
    if decimals < 8 and size < 1e12:
        return f"{value:z.{max(decimals, 0)}f}"
    digits = decimals + math.floor(math.log10(size or unit))
    return f"{value:.{digits if 0 <= digits < 12 else 3}e}"


def format_noisy(value: float, unit: float | None, noise: float) -> str:
    """Write a number that other random draws would move by `noise`, without meaningless digits."""
    if not (math.isfinite(value) and 0 < noise < math.inf):
        return format_number(value, unit)
    size = math.floor(math.log10(abs(value) or noise))  # The first digit is always shown.
    place = max(min(round(math.log10(noise)), size), size - 15)
    coarsest = 10.0 ** (place + 2) * 1.001
    return format_number(round(value, -place), max(unit or abs(value) / 10, coarsest))


def _aligned(cells: list[str]) -> list[str]:
    """Pad numbers on the right until their points line up."""
    decimals = [
        len(cell) - cell.index(".") if "." in cell and "e" not in cell else 0 for cell in cells
    ]
    return [cell + " " * (max(decimals) - own) for cell, own in zip(cells, decimals, strict=True)]


class Table(NamedTuple):
    """Named columns. `units` has the natural size of a column's values, or of each one."""

    columns: Mapping[str, Iterable[Any]]
    units: Mapping[str, Any] = {}
    noise: Mapping[str, Any] = {}  # of the columns that come from random draws
    points_aligned: bool = True  # in those columns; otherwise their last digits are

    def with_column(self, name: str, values: Iterable[Any], unit: Any, noise: Any) -> Table:
        return self._replace(
            columns={**self.columns, name: values},
            units={**self.units, name: unit},
            noise={**self.noise, name: noise},
        )

    def cells(self) -> list[tuple[bool, list[str]]]:
        """Return each column as text, heading first, and whether it holds words."""
        written = []
        for name, column in self.columns.items():
            values = list(column)
            units = np.broadcast_to(np.array(self.units.get(name), dtype=object), len(values))
            noises = np.broadcast_to(self.noise.get(name, 0), len(values))
            cells = [
                format_noisy(value, unit, noise) if isinstance(value, float) else str(value)
                for value, unit, noise in zip(values, units, noises, strict=True)
            ]
            if name in self.noise and self.points_aligned:
                cells = _aligned(cells)
            written.append((any(isinstance(value, str) for value in values), [name, *cells]))
        return written

    def text(self) -> str:
        padded = [
            [(cell.ljust if words else cell.rjust)(max(map(len, cells))) for cell in cells]
            for words, cells in self.cells()
        ]
        return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))

    def html(self) -> str:
        columns = []
        for words, (name, *cells) in self.cells():
            style = f'style="padding: 0.2em 0.6em; text-align: {"left" if words else "right"}"'
            heading = f"<th {style}>{_escape(name)}</th>"
            columns.append([heading, *(f"<td {style}>{_escape(cell)}</td>" for cell in cells)])
        head, *body = (f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
        return f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"


def _escape(text: str) -> str:
    # Notebooks read dollar signs as mathematics unless each stands in an element of its own.
    return html.escape(text).replace("$", "<span>$</span>")


class Result:
    """The base of every result: a frozen dataclass that shows itself as tables and notes."""

    title: str
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def _tables(self) -> list[Table]:
        raise NotImplementedError

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        return self._tables()[-1].columns

    def __repr__(self) -> str:
        tables = "\n\n".join(table.text() for table in self._tables())
        notes = (textwrap.fill(note, 100, subsequent_indent="  ") for note in self.notes)
        return "\n".join([self.title, tables, *notes])

    def _repr_html_(self) -> str:
        title = _escape(self.title).replace("\n", "<br>")
        tables = "<br>".join(table.html() for table in self._tables())
        notes = "".join(f"<p><small>{_escape(note)}</small></p>" for note in self.notes)
        return f"<div><p><b>{title}</b></p>{tables}{notes}</div>"

    def to_pandas(self) -> pd.DataFrame:
        """Return the table as a DataFrame, with the title and notes in its ``attrs``.

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=0)
        >>> analysis = analyze(genextreme_kappa, simulated)
        >>> list(analysis.return_levels([2, 10]).to_pandas())
        ['period', 'estimate', 'low', 'high']
        """
        columns = {name: list(values) for name, values in self._columns().items()}
        frame: pd.DataFrame = require("pandas").DataFrame(columns)
        frame.attrs = {"title": self.title, "notes": list(map(str, self.notes))}
        return frame
