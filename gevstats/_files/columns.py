"""Which column of a table holds the values."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from gevstats._files.cells import (
    CLOCK,
    DATE,
    MARKED_NUMBER,
    NUMBER_LIKE,
    SAMPLE_ROWS,
    UNCALCULATED,
    Spelling,
    mostly,
    time_part,
)
from gevstats._files.flags import is_flag_column
from gevstats._files.rows import SERIES_HEADING
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, option

_LABEL = re.compile(
    r"(?:site|station)|(?:site|station|ga?ua?ge|gage)[ _]?(?:no|number|num)\.?|latitude|longitude"
    r"|(?:.*[ _])?(?:id|cd|code|flag|quality|notes?|remarks?|comments?)",
    re.IGNORECASE,
)
_WITH_A_NUMBER = re.compile(r".*\b\d.*")


def stripped(cells: pd.DataFrame, name: str) -> pd.Series[str]:
    words = np.fromiter(map(str.strip, cells[name].to_numpy()), object, len(cells))
    return pd.Series(words, index=cells.index, name=name, dtype=object, copy=False)


def other_columns(cells: pd.DataFrame, time: dict[str, str]) -> list[str]:
    """The columns that are not blank, part of the time, a label or a count of the rows."""
    return [
        name
        for name in cells.columns
        if name not in time.values()
        and not time_part(name)
        and not _LABEL.fullmatch(name)
        and any(map(str.strip, cells[name]))
        and not (cells.shape[1] > 1 and _counts_rows(cells[name]))
    ]


def _counts_rows(cells: pd.Series[str]) -> bool:
    if not re.fullmatch(r"column 1|index|no\.?|n|row|rownames", str(cells.name), re.IGNORECASE):
        return False
    first = cells.iloc[0].strip()
    return first in ("0", "1") and all(
        cell.strip() == str(count) for count, cell in enumerate(cells, int(first))
    )


def _is_label(cells: pd.Series[str]) -> bool:
    """Whether a column names the series: one text throughout, or a few station numbers."""
    kinds, first = cells.nunique(), cells.iloc[0].strip()
    if kinds == 1 < len(cells) and not (
        NUMBER_LIKE.fullmatch(first) or MARKED_NUMBER.fullmatch(first)
    ):
        return True
    return bool(SERIES_HEADING.fullmatch(str(cells.name))) and kinds <= 1 + len(cells) / 20


def refuse_formulas(cells: pd.Series[str]) -> None:
    if 2 * (cells == UNCALCULATED).sum() > (cells != "").sum():
        raise ValueError(
            f"Column {cells.name!r} holds formulas that were never calculated. Open the workbook "
            f"in a spreadsheet program and save it again, or choose another with {option:column=}."
        )


def find_values(cells: pd.DataFrame, names: list[str]) -> str:
    """The only one of these columns that holds numbers."""
    for name in names:
        refuse_formulas(cells[name])
    numeric = [name for name in names if _has_numbers(cells[name])] or names
    # Station numbers and flags give way to any other column of numbers.
    plain = [
        name for name in numeric if not (is_flag_column(name, cells) or _is_label(cells[name]))
    ]
    numeric = plain or numeric
    if not numeric:
        raise ValueError(
            f"No column of values was found among {listing(map(repr, cells))}. "
            f"Check the file, or choose one with {option:column=}."
        )
    if len(numeric) > 1:
        raise ValueError(
            f"Several columns may hold the values: {listing(map(repr, numeric))}. "
            f"Choose one with {option:column=}."
        )
    return numeric[0]


def _has_numbers(cells: pd.Series[str]) -> bool:
    """Damaged numbers count, so that a sound column is not taken in their place."""
    words = [cell.strip() for cell in cells.unique()]
    if mostly(DATE, words[:SAMPLE_ROWS]) or mostly(CLOCK, words[:SAMPLE_ROWS]):
        return False
    return any(map(NUMBER_LIKE.fullmatch, words)) or mostly(_WITH_A_NUMBER, words)


def report_empty(cells: pd.DataFrame, column: str, spelling: Spelling) -> None:
    """Say so if `column` was the only choice because one that may be the wanted one is empty."""
    empty = [
        name
        for name in cells.columns
        if not (time_part(name) or _LABEL.fullmatch(name) or is_flag_column(name, cells))
        and all(spelling.is_missing(cell.strip()) for cell in cells[name].to_numpy())
    ]
    if empty:
        warn(
            f"{column!r} was read, as {listing(map(repr, empty))} holds no values. If it is the "
            f"one that you want, name it with {option:column=}.",
            RecordWarning,
        )
