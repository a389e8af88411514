"""From a column of text to a checked series of numbers, whatever kind of file it came from."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from gevstats import _cautions
from gevstats._files.cells import UNCALCULATED, Spelling, as_numbers_too
from gevstats._files.delimited import TextTable
from gevstats._files.messages import code_option, first_cell
from gevstats._files.metadata import find_unit, rare_marks
from gevstats._files.selection import refuse_formulas
from gevstats._record.codes import far_doubts, find_codes
from gevstats._record.spacing import is_annual, repeat_doubts
from gevstats._record.years import fractional_years
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, option

_GROUPING = " \xa0\u2009\u202f'\u2019"
_NUMBER = {
    decimal: re.compile(
        rf"[-+\u2212]?(?:(?:\d++|[1-9]\d?\d?(?:[{other}{_GROUPING}]\d{{3}})++)"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, other in (".,", ",.")
}
_TO_PLAIN = {
    decimal: str.maketrans(f"{decimal}\u2212", ".-", other + _GROUPING)
    for decimal, other in (".,", ",.")
}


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
    values = _parse_values(text, spelling, table.separator)
    if not values.count():
        raise ValueError(
            f"Column {values.name!r} has no values; choose another with {option:column=}."
        )
    codes = _check_codes(values, text)
    for doubt in far_doubts(values.to_numpy(), codes) if _is_annual(index) else ():
        warn(doubt, RecordWarning)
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
    for doubt in repeat_doubts(years.to_numpy()):
        warn(doubt, RecordWarning)


def _parse_values(cells: pd.Series[str], spelling: Spelling, separator: str) -> pd.Series[float]:
    """Floats, with NaN where a cell says that it has no value."""
    positions, distinct = pd.factorize(cells)
    words = ["" if spelling.is_missing(word) else word for word in distinct.tolist()]
    words = ["0" if word.casefold() in spelling.trace else word for word in words]
    decimal = spelling.decimal or _find_decimal(cells, words, separator)
    numbers = _to_floats(words, decimal)

    unreadable = ~np.isfinite(numbers) & np.array([bool(word) for word in words])
    if unreadable.any():
        wrong = cells[unreadable[positions]]
        raise ValueError(
            f"{first_cell(wrong)} is not a finite number with {decimal!r} as its decimal mark. "
            f"Correct it, or pass {code_option('missing', wrong.iloc[0][:60])} if it means no "
            f"value, or {option:trace=} if it means 0."
        )
    absent = _is_code(numbers, spelling.missing)
    numbers[_is_code(numbers, spelling.trace)] = 0
    numbers[absent] = np.nan
    return pd.Series(numbers[positions], index=cells.index, name=cells.name)


def _to_floats(words: list[str], decimal: str) -> np.ndarray:
    is_number, plain = _NUMBER[decimal].fullmatch, _TO_PLAIN[decimal]
    return np.array([float(word.translate(plain)) if is_number(word) else np.nan for word in words])


def _is_code(numbers: np.ndarray, codes: frozenset[str]) -> np.ndarray:
    return np.isin(numbers, [code for code in as_numbers_too(codes) if isinstance(code, float)])


def _find_decimal(cells: pd.Series[str], words: list[str], separator: str) -> str:
    """The decimal mark, from the first number that can be read in only one way."""
    marked = []
    for word in words:
        if "." in word or "," in word:
            marks = [mark for mark, number in _NUMBER.items() if number.fullmatch(word)]
            if len(marks) == 1:
                return marks[0]
            if marks:
                marked.append(word)
    with_comma = [word for word in marked if "," in word]
    if not marked or (separator == "," and not with_comma):
        return "."
    doubt = (
        f"{first_cell(cells[cells == (with_comma or marked)[0]].head(1))} may have decimals or "
        f"thousands. Name the decimal mark with {option:decimal='.'} or {option:decimal=','}."
    )
    # Semicolons come from places where a point groups thousands.
    if with_comma or separator == ";" or _suggests_thousands(words, marked):
        raise ValueError(doubt)
    warn(f"The point was read as a decimal mark, but {doubt}", RecordWarning)
    return "."


def _suggests_thousands(words: list[str], pointed: list[str]) -> bool:
    """Whether the numbers are all round like 154.000, or stand beside a whole one like 950."""
    return all(word.endswith("0") for word in pointed) or any(
        re.fullmatch(r"[1-9]\d\d", word) for word in words
    )
