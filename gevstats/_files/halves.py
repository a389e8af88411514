"""One record that is printed in two or more parts, side by side."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from gevstats._files.cells import DATE, YEAR
from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose
from gevstats._files.selection import Choice, stripped
from gevstats._record.years import read_year
from gevstats._warnings import RecordWarning, warn

_LONGEST = 2000  # rows; no longer table is printed so
_REPEAT = re.compile(r" \(column \d+\)$|\.\d$|^column \d+$")
_DENSE = 0.5  # the least share of their span that years without a heading fill


def _filled(part: pd.DataFrame) -> pd.DataFrame:
    return part[(part != "").any(axis="columns")]


def _time_column(parts: list[pd.DataFrame]) -> str | None:
    """The column whose years or dates no two parts share. Two gauges would share theirs."""
    for name in parts[0].columns:
        own = [set(part[name]) for part in parts]
        words = set().union(*own)
        if not all(YEAR.fullmatch(word) or DATE.fullmatch(word) for word in words):
            continue
        # A year may be listed twice by a slip, which is warned of later.
        apart = sum(map(len, own)) - len(words) <= len(words) // 20
        years = [year for word in words if (year := read_year(word))]
        sparse = bool(years) and len(years) < _DENSE * (max(years) - min(years))
        return name if apart and not (sparse and name.startswith("column ")) else None
    return None


def _is_rank(cells: pd.Series[str]) -> bool:
    return {word.rstrip(".)") for word in cells} == set(map(str, range(1, len(cells) + 1)))


def joined_halves(table: TextTable, choice: Choice) -> TextTable:
    """Return the parts below one another, or the table as it is if it has none."""
    if len(table.cells) > _LONGEST or table.cells.shape[1] < 4:
        return table
    cells = pd.DataFrame(
        {name: stripped(table.cells, name) for name in table.cells.columns}
    ).astype(object)
    names = [name for name in cells.columns if any(cells[name]) or not name.startswith("column ")]
    stems = [_REPEAT.sub("", name).casefold() for name in names]
    for width in range(2, len(names) // 2 + 1):
        if stems != stems[:width] * (len(names) // width) or any(n % width for _, n in table.short):
            continue
        first = names[:width]
        parts = [
            _filled(cells[names[i : i + width]].set_axis(first, axis="columns"))
            for i in range(0, len(names), width)
        ]
        if (time := _time_column(parts)) is None or any(part.empty for part in parts):
            continue
        asked = [choice.column, *choice.date_columns, *choice.where]
        if any(choose(name, list(cells.columns), "column") not in first for name in asked if name):
            warn(
                f"The table seems to be one record in {len(parts)} parts, side by side, of which "
                "only one is read. To read all, name only columns of the first.",
                RecordWarning,
            )
            return table
        whole = pd.concat(parts)
        if all(map(read_year, whole[time])):
            whole = whole.sort_values(time, kind="stable")
        ranks = [
            name for name in first if width > 2 and name not in asked and _is_rank(whole[name])
        ]
        return replace(table, cells=whole.drop(columns=ranks), short=())
    return table
