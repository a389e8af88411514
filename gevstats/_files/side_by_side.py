"""One record that is printed in two or more parts, side by side."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from gevstats._files.cells import DATE, YEAR, is_run_of_years, time_part
from gevstats._files.delimited import TextTable
from gevstats._files.layout import split
from gevstats._files.messages import choose
from gevstats._files.selection import Choice, stripped
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing
from gevstats._record.years import read_year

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
        if time_part(name) != "year" and not all(
            YEAR.fullmatch(word) or DATE.fullmatch(word) for word in words
        ):
            continue
        # A year may be listed twice by a slip, which is warned of later.
        apart = sum(map(len, own)) - len(words) <= len(words) // 20
        years = [year for word in words if (year := read_year(word))]
        sparse = bool(years) and len(years) < _DENSE * (max(years) - min(years))
        return name if apart and not (sparse and name.startswith("column ")) else None
    return None


def _is_rank(cells: pd.Series[str]) -> bool:
    return {word.rstrip(".)") for word in cells} == set(map(str, range(1, len(cells) + 1)))


def _check_captions(table: TextTable, places: list[int], width: int) -> None:
    """Units or gauges that differ above the parts may show that they are no one record."""
    for line in table.above:
        row = split(line, table.separator) + [""] * (places[-1] + 1)
        captions = [
            _REPEAT.sub("", " ".join(row[place] for place in places[i : i + width]).strip())
            for i in range(0, len(places), width)
        ]
        in_words = {re.sub(r"\d{4}|\.\d", "", each).casefold() for each in captions}
        if table.separator != " " and all(captions) and len(in_words) > 1:
            warn(
                "The parts that stand side by side were joined, but are headed "
                f"{listing(map(repr, captions))}. If they differ in gauge or unit, save each to a "
                "file of its own.",
                RecordWarning,
            )


def _holds_years(cells: pd.Series[str]) -> bool:
    return time_part(str(cells.name)) == "year" or is_run_of_years([word for word in cells if word])


def _check_left_behind(cells: pd.DataFrame, choice: Choice) -> None:
    """Doubt the reading of one part, where another has years of its own."""
    years = [set(cells[name]) - {""} for name in cells.columns if _holds_years(cells[name])]
    if choice.column and len(years) > 1 and all(years) and not set.intersection(*years):
        warn(
            "The table seems to be one record in parts, side by side, of which only one is read. "
            "To read all, give the parts the same columns, and name only those of the first.",
            RecordWarning,
        )


def joined_side_by_side(table: TextTable, choice: Choice) -> TextTable:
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
            break
        _check_captions(table, [list(cells.columns).index(name) for name in names], width)
        whole = pd.concat(parts)
        if all(map(YEAR.fullmatch, whole[time])):
            whole = whole.sort_values(time, kind="stable")
        ranks = [
            name for name in first if width > 2 and name not in asked and _is_rank(whole[name])
        ]
        return replace(table, cells=whole.drop(columns=ranks), short=())
    _check_left_behind(cells, choice)
    return table
