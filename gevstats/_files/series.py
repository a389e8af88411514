"""From a column of text to a checked series of numbers, whatever kind of file it came from."""

from __future__ import annotations

import re

import pandas as pd

from gevstats._files.cells import UNCALCULATED, Spelling, time_part
from gevstats._files.delimited import TextTable
from gevstats._files.messages import code_option, first_cell
from gevstats._files.metadata import find_unit, flagged_rows, last_words, rare_marks
from gevstats._files.numbers import parse_values, warn_of_marks
from gevstats._files.selection import refuse_formulas
from gevstats._messages import record_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option
from gevstats._record.codes import far_warnings, find_codes
from gevstats._record.spacing import is_annual, repeat_warnings
from gevstats._record.years import fractional_years


def make_series(
    table: TextTable,
    text: pd.Series[str],
    index: pd.Index,
    spelling: Spelling,
    flags: bool = True,
    listed_peaks: bool = False,
) -> pd.Series[float]:
    """`text` is one column of the table, and `index` has an entry for each row."""
    refuse_formulas(text)
    if (formulas := text == UNCALCULATED).any():
        warn(
            f"{formulas.sum()} formulas were never calculated, the first on line "
            f"{text.index[formulas][0]}, and are missing. Open the workbook and save it again.",
            RecordWarning,
        )
        text = text.astype(object).mask(formulas, "")
    if (flagged := flagged_rows(table.cells, str(text.name), spelling)).any():
        text = text.astype(object).mask(flagged, "")
    values, own_marks = parse_values(text, spelling, table.separator)
    warn_of_marks(own_marks | last_words(table.cells, values))
    if table.separator == ",":
        _check_thousands(table.cells, text)
    if not values.count():
        raise ValueError(
            f"Column {values.name!r} has no values; choose another with {option:column=}."
        )
    codes = _check_codes(values, text)
    for warning in far_warnings(values.to_numpy(), codes) if _is_annual(index) else ():
        warn(warning, RecordWarning)
    if index.name == "year" and not listed_peaks:
        _check_years(index)

    series = values.set_axis(index)
    rows = rare_marks(table.cells, values) if flags else {}
    if rows and _is_annual(index):
        found = (f"{series.iloc[row]:.6g} ({index[row]} has {mark})" for row, mark in rows.items())
        warn(record_notes.FLAGGED(values=listing(found, 5)), RecordWarning)
    elif rows and isinstance(index, pd.DatetimeIndex):
        series.attrs["flags"] = {str(index[row]): mark for row, mark in rows.items()}
    if unit := find_unit(table, str(text.name)):
        series.attrs["units"] = unit
    return series


def _check_thousands(cells: pd.DataFrame, text: pd.Series[str]) -> None:
    """Without quotes, 1,204 falls into two cells. If the next column is unused, the row fits."""
    names = list(cells.columns)
    following = names[names.index(str(text.name)) + 1 :][:1]
    if not following or time_part(following[0]):
        return
    rest = cells[following[0]]
    words = [word for word in rest.unique() if word]
    if not (words and all(re.fullmatch(r"\d{3}(?:\.\d+)?", word) for word in words)):
        return
    cut = text[(rest != "").to_numpy()]
    if all(re.fullmatch(r"[1-9]\d?", word) for word in cut.unique()) and (
        len(cut) < len(text) or any(word.startswith("0") for word in words)
    ):
        warn(
            f"{first_cell(cut)} may be only the thousands of a number without quotes, since three "
            f'digits follow in {following[0]!r}. If so, write it as "1,204" or 1204.',
            RecordWarning,
        )


def _is_annual(index: pd.Index) -> bool:
    if isinstance(index, pd.DatetimeIndex):
        few = len(index) <= 2 * (index.max().year - index.min().year + 1)
        return few and is_annual(fractional_years(index.sort_values()))
    return index.name == "year"


def _check_codes(values: pd.Series[float], text: pd.Series[str]) -> list[float]:
    """Return the doubtful ones, which are kept."""
    certain, doubtful = find_codes(values.to_numpy())
    for code in certain:
        raise ValueError(
            f"{first_cell(text[values == code])} is a code for a missing value, by its size. "
            f"Pass {code_option('missing', code)}, or correct it."
        )
    for code in doubtful:
        as_trace = f"; if it is a trace of rain, {code_option('trace', code)}"
        warn(
            f"{first_cell(text[values == code])} is kept as a value, but looks like a code for "
            f"a missing one. If it is, pass {code_option('missing', code)}"
            f"{as_trace if -10 < code < 0 else ''}.",
            RecordWarning,
        )
    return doubtful


def _check_years(years: pd.Index[int]) -> None:
    repeats = years[years.duplicated()]
    if len(repeats) > max(2, len(years) / 4):
        raise ValueError(
            f"The table has {len(years)} rows for {years.nunique()} years, so it is not one value "
            f"a year. Choose one site with {option:where=}, or name the year, month and day of a "
            f"finer record with {option:date_column=}."
        )
    for warning in repeat_warnings(years.to_numpy()):
        warn(warning, RecordWarning)
