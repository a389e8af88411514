"""Which rows and which column of a table hold the one series that is wanted."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gevstats._files.cells import (
    CLOCK,
    DATE,
    LAST_WORD,
    MARKED_NUMBER,
    NUMBER_LIKE,
    SAMPLE_ROWS,
    UNCALCULATED,
    Spelling,
    as_numbers_too,
    mostly,
    time_part,
)
from gevstats._files.messages import choose, where_option
from gevstats._files.metadata import is_flag_column
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option

SERIES_HEADING = re.compile(
    r"id|(?:.*[ _])?(?:station|site|stn|sta|ga?ua?ge|gage|location|param(?:eter)?|variable|element"
    r"|units?|unit_of_measure|statistic|datatype|sensor|member|scenario|river)"
    r"[ _]?(?:id|no\.?|number|num|code|cd|name)?",
    re.IGNORECASE,
)
_QUANTITY = re.compile(
    r"(?:t|temp_?)?(?:max|min)(?:imum)?|mean|tavg|prcp|snow|snwd|mdpr|flow|discharge|level|stage",
    re.IGNORECASE,
)
_REMARK = re.compile(r".*(?:status|approv|note|remark|comment|source|method|qual).*", re.IGNORECASE)
_DECIMAL = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*")

_LABEL = re.compile(
    r"(?:site|station)|(?:site|station|ga?ua?ge|gage)[ _]?(?:no|number|num)\.?|latitude|longitude"
    r"|(?:.*[ _])?(?:id|cd|code|flag|quality|notes?|remarks?|comments?)",
    re.IGNORECASE,
)
_WITH_A_NUMBER = re.compile(r".*\b\d.*")


class Choice(NamedTuple):
    """Which part of a table the caller asked for."""

    column: str | None
    date_columns: list[str]
    where: Mapping[str, Any]
    across: str | None = None
    listed_peaks: bool = False  # A year may then have any number of values.

    def heading(self, cells: pd.DataFrame) -> str | None:
        return None if self.column is None else choose(self.column, list(cells.columns), "column")

    def unsettled(self, cells: pd.DataFrame, names: Iterable[str]) -> list[str]:
        """Those of these columns that `where` has not already spoken for."""
        settled = {choose(name, list(cells.columns), "where") for name in self.where}
        return [name for name in names if name in cells and name not in settled]


def _distinct(cells: pd.Series[str]) -> list[str]:
    return list({word.strip().casefold(): word.strip() for word in cells.unique()}.values())


def select_rows(cells: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    for wanted_name, wanted in where.items():
        name = choose(wanted_name, list(cells.columns), "where")
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        asked = [str(each).strip().casefold() for each in (wanted if several else [wanted])]
        words = {word: as_numbers_too([word.strip().casefold()]) for word in cells[name].unique()}
        kept = []
        for each in asked or [""]:
            # 1 matches 1.0, unless the file has both, as it may have stations 01 and 1.
            exact = [word for word, forms in words.items() if each in forms]
            alike = [word for word, forms in words.items() if forms & as_numbers_too([each])]
            if not alike:
                raise ValueError(
                    f"No row has {each!r} in column {name!r}. Give {option:where=} one of "
                    f"{listing(map(repr, _distinct(cells[name])))}."
                )
            kept += exact or alike
        blank = cells[name].isin([word for word in words if not word.strip() and word not in kept])
        if blank.any():
            warn(
                f"{blank.sum()} rows are blank in column {name!r}, and are left out. If they "
                "belong to the series above them, fill the column down.",
                RecordWarning,
            )
        cells = cells[cells[name].isin(kept)]
    return cells


def check_one_series(cells: pd.DataFrame, names: list[str], column: str, index: pd.Index) -> None:
    """Refuse a table in which one of the columns `names` tells several series apart."""
    order = list(cells.columns)
    repeats = 0 if not names or index.is_unique else len(index) - index.nunique()
    for name in names:
        kinds = [word for word in _distinct(cells[name]) if word]
        if not 1 < len(kinds) <= max(2, len(cells) / 2) or len(kinds) == len(cells):
            continue
        codes, words = pd.factorize(cells[name])
        in_turn = (codes[1:] != codes[:-1]).sum() == len(words) - 1
        side_by_side = (
            repeats > len(index) / 4
            and not pd.MultiIndex.from_arrays([codes, index]).has_duplicates
        )
        if any(map(_DECIMAL.fullmatch, kinds)) and not (in_turn and side_by_side):
            continue  # It is a measurement.
        in_words = not any(word.lstrip("-").isdecimal() for word in kinds)
        named = SERIES_HEADING.fullmatch(name) and (in_turn or in_words or repeats)
        named = named or sum(bool(_QUANTITY.fullmatch(word)) for word in kinds) > 1
        found = f"Column {name!r} holds {listing(map(repr, kinds), 5)}"
        remedy = where_option(name, kinds[0])
        if named or (side_by_side and (in_turn or in_words or len(kinds) < len(cells) / 20)):
            raise ValueError(
                f"{found}, so the table has several series. Choose one, such as {remedy}."
            )
        # Small numbers are parts of a time, or levels of quality. Those of stations are longer.
        may_be_time = not in_words and (
            isinstance(index, pd.RangeIndex) or max(map(len, kinds)) < 3
        )
        may_be_flag = order.index(name) > order.index(column) and (
            not in_words or name.startswith("column ") or _REMARK.fullmatch(name)
        )
        if in_turn and len(words) == len(kinds) and not (may_be_time or may_be_flag):
            warn(f"{found} in turn. If they are different series, pass {remedy}.", RecordWarning)


def each_distinct(function: Callable[..., str], *columns: pd.Series[str]) -> pd.Series[str]:
    """Apply a function to the cells of each row, once for all rows that are alike."""
    places, words = pd.factorize(columns[0])
    rows: list[tuple[str, ...]] = [(word,) for word in words]
    for column in columns[1:]:
        own, words = pd.factorize(column)
        places *= len(words)
        places, pairs = pd.factorize(places + own)
        rows = [(*rows[pair // len(words)], words[pair % len(words)]) for pair in pairs.tolist()]
    codes, results = pd.factorize(np.array([function(*row) for row in rows], dtype=object))
    found: Any = pd.Categorical.from_codes(
        codes.astype(np.int32)[places], pd.Index(results, dtype=object)
    )
    if not isinstance(columns[0].dtype, pd.CategoricalDtype):
        found = np.asarray(found)
    return pd.Series(found, columns[0].index, found.dtype, columns[0].name)


def stripped(cells: pd.DataFrame, name: str) -> pd.Series[str]:
    clean = all(word == word.strip() for word in cells[name].unique())
    return cells[name] if clean else each_distinct(str.strip, cells[name])


def other_columns(cells: pd.DataFrame, time: dict[str, str]) -> list[str]:
    """The columns that are not blank, part of the time, a label or a count of the rows."""
    return [
        name
        for name in cells.columns
        if name not in time.values()
        and not time_part(name)
        and name != LAST_WORD
        and not _LABEL.fullmatch(name)
        and any(map(str.strip, cells[name].unique()))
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
            + f" If they are months or days, pass {option:across=} instead."
            * (len(numeric) >= 12)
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
        and all(spelling.is_missing(cell.strip()) for cell in cells[name].unique())
    ]
    if empty:
        warn(
            f"{column!r} was read, as {listing(map(repr, empty))} holds no values. If it is the "
            f"one that you want, name it with {option:column=}.",
            RecordWarning,
        )
