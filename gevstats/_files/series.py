"""From a column of text to a checked series, whatever kind of file it came from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from gevstats import _cautions
from gevstats._files.cells import UNCALCULATED, Spelling
from gevstats._files.columns import refuse_formulas
from gevstats._files.delimited import TextTable
from gevstats._files.flags import rare_marks
from gevstats._files.messages import choose, code_option, first_cell
from gevstats._files.units import find_unit
from gevstats._files.values import parse_values
from gevstats._record.codes import find_codes
from gevstats._record.spacing import is_annual, repeat_doubts
from gevstats._record.years import fractional_years
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, option


class Choice(NamedTuple):
    """Which part of a table the caller asked for."""

    column: str | None
    date_columns: list[str]
    where: Mapping[str, Any]

    def heading(self, cells: pd.DataFrame) -> str | None:
        return None if self.column is None else choose(self.column, list(cells.columns), "column")

    def unsettled(self, cells: pd.DataFrame, names: Iterable[str]) -> list[str]:
        """Those of these columns that `where` has not already spoken for."""
        settled = {choose(name, list(cells.columns), "where") for name in self.where}
        return [name for name in names if name in cells and name not in settled]


def make_series(
    table: TextTable, text: pd.Series[str], index: pd.Index, spelling: Spelling, flags: bool = True
) -> pd.Series[float]:
    """`text` is one column of the table, and `index` has an entry for each row."""
    refuse_formulas(text)
    if (formulas := text == UNCALCULATED).any():
        warn(
            f"{formulas.sum()} formulas were never calculated, the first on line "
            f"{text.index[formulas][0]}, and are missing. Open the workbook and save it again.",
            RecordWarning,
        )
        text = text.mask(formulas, "")
    values = parse_values(text, spelling, table.separator)
    if not values.count():
        raise ValueError(
            f"Column {values.name!r} has no values; choose another with {option:column=}."
        )
    _check_codes(values, text)
    if index.name == "year":
        _check_years(index)

    series = values.set_axis(index)
    marks = rare_marks(table.cells, values) if flags else {}
    rows = {values.index.get_loc(line): mark for line, mark in sorted(marks.items())}
    if rows and _is_annual(index):
        found = (f"{series.iloc[row]:.6g} ({index[row]} has {mark})" for row, mark in rows.items())
        warn(_cautions.FLAGGED(values=listing(found, 5)), RecordWarning)
    elif rows and isinstance(index, pd.DatetimeIndex):
        series.attrs["flags"] = {str(index[row]): mark for row, mark in rows.items()}
    if unit := find_unit(table, str(text.name)):
        series.attrs["units"] = unit
    return series


def _is_annual(index: pd.Index) -> bool:
    if isinstance(index, pd.DatetimeIndex):
        return is_annual(fractional_years(index.sort_values()))
    return index.name == "year"


def _check_codes(values: pd.Series[float], text: pd.Series[str]) -> None:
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


def _check_years(years: pd.Index[int]) -> None:
    repeats = years[years.duplicated()]
    if len(repeats) > max(2, len(years) / 4):
        raise ValueError(
            f"The table has {len(years)} rows for {years.nunique()} years, so it is not one value "
            f"a year. Choose one site with {option:where=}, or name the year, month and day of a "
            f"finer record with {option:date_column=}."
        )
    for doubt in repeat_doubts(years.to_numpy()):
        warn(doubt, RecordWarning)
