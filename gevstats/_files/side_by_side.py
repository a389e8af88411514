"""One record that is printed in two or more parts, side by side."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from gevstats._files.cells import DATE, YEAR, is_run_of_years, is_unheaded, time_part
from gevstats._files.columns import all_stripped, without_spacers
from gevstats._files.delimited import TextTable
from gevstats._files.layout import padded, split
from gevstats._files.messages import choose
from gevstats._files.selection import Choice
from gevstats._messages import file_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing
from gevstats._record.years import read_year

_LONGEST = 2000  # rows; no longer table is printed so
# What tells a repeated heading from the first, or stands in for none.
_REPEAT = re.compile(r" \(column \d+\)$|\.\d$|^column \d+$")
_DENSE = 0.5  # the least share of their span that years without a heading fill
_TIMES_PER_SLIP = 20  # One in so many may be listed twice by a slip, which is warned of later.


def joined_side_by_side(table: TextTable, choice: Choice) -> TextTable:
    """Return the parts below one another, or the table as it is if it has none."""
    if len(table.cells) > _LONGEST or table.cells.shape[1] < 4:
        return table
    cells = all_stripped(table.cells)
    names = without_spacers(cells)
    requested = [choice.column, *choice.date_columns, *choice.where]
    for width in _possible_widths(table, names):
        groups = [names[start : start + width] for start in range(0, len(names), width)]
        headings = groups[0]
        parts = [_as_part(cells[group], headings) for group in groups]
        time_column = _time_column(parts)
        if time_column is None or any(part.empty for part in parts):
            continue
        chosen = (choose(name, list(cells.columns), "column") for name in requested if name)
        if any(name not in headings for name in chosen):
            break
        _check_captions(table, groups)
        whole = pd.concat(parts)
        if all(map(YEAR.fullmatch, whole[time_column])):
            whole = whole.sort_values(time_column, kind="stable")
        ranks = []
        if width > 2:  # Two columns are the time and the values.
            ranks = [name for name in headings if name not in requested and _is_rank(whole[name])]
        return replace(table, cells=whole.drop(columns=ranks), short_rows=())
    _check_left_behind(cells, choice)
    return table


def _possible_widths(table: TextTable, names: list[str]) -> Iterator[int]:
    """Yield each width after which the headings repeat, and at which every short row ends."""
    stems = [_REPEAT.sub("", name).casefold() for name in names]
    for width in range(2, len(names) // 2 + 1):
        repeated = stems[:width] * (len(names) // width)
        if stems == repeated and all(row.width % width == 0 for row in table.short_rows):
            yield width


def _as_part(cells: pd.DataFrame, headings: list[str]) -> pd.DataFrame:
    """Return the rows that are not blank, under the headings of the first part."""
    part = cells.set_axis(headings, axis="columns")
    return part[(part != "").any(axis="columns")]


def _time_column(parts: list[pd.DataFrame]) -> str | None:
    """Return the column whose years or dates no two parts share. Two gauges would share theirs."""
    for name in parts[0].columns:
        words_by_part = [set(part[name]) for part in parts]
        words = set().union(*words_by_part)
        all_times = all(YEAR.fullmatch(word) or DATE.fullmatch(word) for word in words)
        if time_part(name) != "year" and not all_times:
            continue
        n_shared = sum(map(len, words_by_part)) - len(words)
        if n_shared > len(words) // _TIMES_PER_SLIP:
            return None
        if is_unheaded(name) and _are_sparse_years(words):
            return None
        return name
    return None


def _are_sparse_years(words: set[str]) -> bool:
    years = [year for year in map(read_year, words) if year]
    return bool(years) and len(years) < _DENSE * (max(years) - min(years))


def _is_rank(cells: pd.Series[str]) -> bool:
    """Return whether a column numbers its rows from 1, in any order."""
    ranks = {str(rank) for rank in range(1, len(cells) + 1)}
    return {word.rstrip(".)") for word in cells} == ranks


def _check_captions(table: TextTable, groups: list[list[str]]) -> None:
    """Warn if units or gauges differ above the parts, whose columns are the `groups`."""
    if table.separator == " ":
        return  # Between spaces, nothing shows which part a word stands above.
    places = {name: place for place, name in enumerate(table.cells.columns)}
    for line in table.above:
        row = padded(split(line, table.separator), len(places))
        captions = []
        for group in groups:
            caption = " ".join(row[places[name]] for name in group)
            captions.append(_REPEAT.sub("", caption.strip()))
        without_years = {re.sub(r"\d{4}|\.\d", "", caption).casefold() for caption in captions}
        if all(captions) and len(without_years) > 1:
            warn(file_notes.PARTS_DIFFER(captions=listing(map(repr, captions))), RecordWarning)


def _holds_years(cells: pd.Series[str]) -> bool:
    return time_part(str(cells.name)) == "year" or is_run_of_years([word for word in cells if word])


def _check_left_behind(cells: pd.DataFrame, choice: Choice) -> None:
    """Warn if one part was chosen, where another has years of its own."""
    years = [set(cells[name]) - {""} for name in cells.columns if _holds_years(cells[name])]
    if choice.column and len(years) > 1 and all(years) and not set.intersection(*years):
        warn(file_notes.ONE_PART_READ(), RecordWarning)
