"""Which rows of a table belong to the one series that is wanted."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from gevstats._files.cells import as_numbers_too
from gevstats._files.messages import choose, where_option
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, option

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


def _distinct(cells: "pd.Series[str]") -> list[str]:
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
    repeats = 0 if index.is_unique else len(index) - index.nunique()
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
        may_be_time = isinstance(index, pd.RangeIndex) and not in_words
        may_be_flag = order.index(name) > order.index(column) and (
            not in_words or name.startswith("column ") or _REMARK.fullmatch(name)
        )
        if in_turn and len(words) == len(kinds) and not (may_be_time or may_be_flag):
            warn(f"{found} in turn. If they are different series, pass {remedy}.", RecordWarning)
