"""From a table of text to a checked series."""

from __future__ import annotations

import pandas as pd

from gevstats._files import columns, usgs
from gevstats._files.cells import Spelling
from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose, first_cell
from gevstats._files.values import parse_values
from gevstats._record.codes import find_codes
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, year_ranges


def from_table(
    table: TextTable, column: str | None, date_column: str | None, spelling: Spelling
) -> pd.Series[float]:
    agency = usgs.recognise(table.cells)
    cells = table.cells if agency is None else agency
    column = None if column is None else choose(column, list(cells.columns), "column")
    if agency is None:
        text, index = _plain_columns(cells, column, date_column, spelling)
    else:
        dated = choose(date_column or usgs.date_column(cells), list(cells.columns), "date_column")
        index = usgs.build_index(cells, dated, spelling.dayfirst)
        text = columns.stripped(cells, column or usgs.value_column(cells))
        text = usgs.replace_words(text, spelling)

    values = parse_values(text, spelling, table.separator)
    if not values.count():
        raise ValueError(f"Column {values.name!r} has no values; choose another with column=.")
    _check_codes(values, text)
    if index.name == "year":
        _check_years(index)
    if agency is not None:
        usgs.report_codes(cells, values)
    return values.set_axis(index)


def _plain_columns(
    cells: pd.DataFrame, column: str | None, date_column: str | None, spelling: Spelling
) -> tuple[pd.Series[str], pd.Index]:
    """The cells of the values, and their index."""
    time = columns.find_time(cells, date_column, column)
    others = columns.other_columns(cells, time)
    column = column or columns.find_values(cells, others)
    if column in time.values():
        raise ValueError(f"column= and date_column= both name {column!r}; change one of them.")
    text = columns.stripped(cells, column)
    if "date" in time or "year" in time:
        # A row with neither a time nor a value holds at most a remark.
        kept = (text != "") | (cells[list(time.values())] != "").any(axis="columns")
        cells, text = cells[kept], text[kept]
    elif unused := [name for name in [*time.values(), *others] if name != column]:
        warn(
            f"No dates or years were recognised in {listing(map(repr, unused))}, so the values "
            "are only numbered. If there are any, name their column with date_column=.",
            RecordWarning,
        )
    return text, columns.build_index(cells, time, spelling.dayfirst)


def _check_codes(values: pd.Series[float], text: pd.Series[str]) -> None:
    certain, doubtful = find_codes(values.to_numpy())
    for code in certain:
        raise ValueError(
            f"{first_cell(text[values == code])} is a code for a missing value, by its size. "
            f"Pass missing={code:.15g}, or correct it."
        )
    for code in doubtful:
        warn(
            f"{first_cell(text[values == code])} is kept as a value, but looks like a code for "
            f"a missing one. If it is, pass missing={code:.15g}.",
            RecordWarning,
        )


def _check_years(years: pd.Index[int]) -> None:
    repeats = years[years.duplicated()]
    if len(repeats) > max(2, len(years) / 4):
        raise ValueError(
            f"The table has {len(years)} rows for {years.nunique()} years, so it is not one value "
            "a year. Keep one site to a file, and give a finer record whole dates or columns "
            "named year, month and day."
        )
    if len(repeats):
        warn(
            f"Years listed more than once: {year_ranges(repeats)}. Every value is kept.",
            RecordWarning,
        )
