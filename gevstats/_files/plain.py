"""A table from anywhere, read by general rules."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from gevstats._files.cells import LAST_WORD, SAMPLE_ROWS, Spelling, mostly, time_part
from gevstats._files.delimited import TextTable
from gevstats._files.metadata import FLAG_HEADING
from gevstats._files.selection import (
    SERIES_HEADING,
    Choice,
    check_one_series,
    find_values,
    other_columns,
    refuse_formulas,
    report_empty,
    select_rows,
    stripped,
)
from gevstats._files.series import make_series
from gevstats._files.side_by_side import joined_side_by_side
from gevstats._files.time_columns import build_index, find_time
from gevstats._files.wide import lengthened
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option

# What part of a date may look like: a whole number, several joined by marks, or a decimal year.
_DATE_LIKE = re.compile(r"\d+(?:\.0+)?|.*\w[-/:. _]\w+[-/:. _]\w.*|\d+[-/:_]\d+|[12]\d{3}\.\d+")


def read_plain(table: TextTable, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    table = joined_side_by_side(table, choice)
    table = replace(table, cells=select_rows(table.cells, choice.where))
    if wide := lengthened(table, choice, spelling):
        table, index = wide
        return make_series(table, table.cells.iloc[:, 0], index, spelling)
    table.refuse_short()
    return _read_long(table, choice, spelling)


def _read_long(table: TextTable, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    cells = table.cells
    column = choice.heading(cells)
    time = find_time(cells, choice.date_columns, column, spelling)
    for name in time.values():
        refuse_formulas(cells[name])
    others = other_columns(cells, time)
    if column is None:
        column = find_values(cells, choice.unsettled(cells, others))
        report_empty(cells.drop(columns=column), column, spelling)
    if column in time.values():
        raise ValueError(
            f"{option:column=} and {option:date_column=} both name {column!r}; change one of them."
        )

    dated = "date" in time or "year" in time
    if dated:
        # A row with neither a time nor a value holds at most a remark.
        kept = (cells[[column, *time.values()]] != "").any(axis="columns")
        cells = cells if kept.all() else cells[kept]
    index = build_index(cells, time, spelling, column)
    if index.hasnans:
        cells, index = cells[index.notna()], index.dropna()
    labels = [
        name
        for name in choice.unsettled(cells, cells.columns)
        if name not in (column, LAST_WORD, *time.values())
        and not time_part(name)
        and not FLAG_HEADING.fullmatch(name)
    ]
    if "year" in time and not isinstance(index, pd.DatetimeIndex) and not index.is_unique:
        labels = [name for name in labels if not _may_hold_days(cells[name])]
    check_one_series(cells, labels, column, index)

    unused = [] if dated else [name for name in [*time.values(), *others] if name != column]
    if unused := choice.unsettled(cells, unused):
        warn(
            f"No dates or years were recognised in {listing(map(repr, unused))}, so the values "
            f"are only numbered. If there are any, name their columns with {option:date_column=}.",
            RecordWarning,
        )
    series = make_series(
        replace(table, cells=cells),
        stripped(cells, column),
        index,
        spelling,
        listed_peaks=choice.listed_peaks,
    )
    if like_dates := [name for name in unused if _looks_like_dates(stripped(cells, name))]:
        series.attrs["unread_dates"] = like_dates
    return series


def read_columns(table: TextTable, choice: Choice, spelling: Spelling) -> pd.DataFrame:
    """Return every column but those of time and of labels. They are read side by side."""
    table.refuse_short()
    cells = select_rows(table.cells, choice.where)
    time = find_time(cells, choice.date_columns, None, spelling)
    index, table = build_index(cells, time, spelling), replace(table, cells=cells)
    found = pd.DataFrame(index=index)
    for name in choice.unsettled(cells, cells.columns):
        text = stripped(cells, name)
        if name in time.values() or (name.startswith("column ") and not any(text)):
            continue
        if all(spelling.is_missing(word) for word in text):
            found[name] = float("nan")
        elif name in other_columns(cells, time):
            series = make_series(table, text, index, spelling)
            found[name] = series.to_numpy()
            found.attrs.update(series.attrs)
    return found


def _may_hold_days(cells: pd.Series[str]) -> bool:
    """Where years repeat, a column without a telling heading may be a month or a day."""
    numbers = pd.to_numeric(cells.str.strip(), errors="coerce")
    return not SERIES_HEADING.fullmatch(str(cells.name)) and bool(numbers.between(1, 366).all())


def _looks_like_dates(cells: pd.Series[str]) -> bool:
    return cells.nunique() > 1 and mostly(_DATE_LIKE, cells.head(SAMPLE_ROWS))
