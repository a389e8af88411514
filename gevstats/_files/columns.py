"""Which columns of a table hold the time, and which holds the values."""

from __future__ import annotations

import re

import pandas as pd

from gevstats._files import dates
from gevstats._files.cells import (
    CLOCK,
    COMPACT_DATE,
    DATE,
    NUMBER_LIKE,
    SAMPLE_ROWS,
    YEAR,
    is_run_of_years,
    mostly,
    time_part,
)
from gevstats._files.messages import choose
from gevstats._record.years import read_year
from gevstats._wording import listing

_LABEL = re.compile(
    r"(?:site|station)|(?:site|station|ga?ua?ge|gage)[ _]?(?:no|number|num)\.?|latitude|longitude"
    r"|(?:.*[ _])?(?:id|cd|code|flag|quality|notes?|remarks?|comments?)",
    re.IGNORECASE,
)
_WITH_A_NUMBER = re.compile(r".*\b\d.*")


def stripped(cells: pd.DataFrame, name: str) -> pd.Series[str]:
    words = [cell.strip() for cell in cells[name].tolist()]
    return pd.Series(words, index=cells.index, name=name, dtype=object)


def find_time(cells: pd.DataFrame, date_column: str | None, column: str | None) -> dict[str, str]:
    """The heading of each part of the time that the table has: date, clock, year, month..."""
    head = cells.head(SAMPLE_ROWS)
    samples = {name: stripped(head, name).tolist() for name in cells.columns if name != column}
    samples = {name: sample for name, sample in samples.items() if any(sample)}
    found: dict[str, list[str]] = {}
    for name, sample in samples.items():
        if part := _part(name, sample, alone=cells.shape[1] == 1):
            found.setdefault(part, []).append(name)

    if "dd" in map(str.lower, found.get("day", [])):
        found.setdefault("month", [name for name in samples if name.lower() == "mm"])

    if date_column is not None:
        name = choose(date_column, list(cells.columns), "date_column")
        sample = stripped(head, name).tolist()
        by_year = name in found.get("year", []) or (
            name not in found.get("date", []) and _years(sample)
        )
        found.pop("date" if by_year else "year", None)
        found["year" if by_year else "date"] = [name]
    if "year" not in found and "date" not in found and cells.shape[1] > 1:
        found["year"] = [name for name, sample in samples.items() if is_run_of_years(sample)][:1]
    for part in ("date", "year"):
        if len(found.get(part, [])) > 1:
            raise ValueError(
                f"Several columns hold {part}s: {listing(map(repr, found[part]))}. "
                "Choose one with date_column=."
            )
    return {part: names[0] for part, names in found.items() if names}


def _part(name: str, sample: list[str], alone: bool) -> str | None:
    part = time_part(name)
    if mostly(CLOCK, sample):
        return "clock"
    if part == "year" and _years(sample):
        return "year"
    if mostly(DATE, sample) or (mostly(COMPACT_DATE, sample) and not alone):
        return "year" if all(map(read_year, sample)) else "date"
    return "year" if part == "date" and mostly(YEAR, sample) else part


def _years(sample: list[str]) -> bool:
    return 2 * sum(read_year(cell) is not None for cell in sample) > len(sample)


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


def find_values(cells: pd.DataFrame, names: list[str]) -> str:
    """The only one of these columns that holds numbers."""
    numeric = [name for name in names if _has_numbers(cells[name])] or names
    if not numeric:
        raise ValueError(
            f"No column of values was found among {listing(map(repr, cells))}. "
            "Check the file, or choose one with column=."
        )
    if len(numeric) > 1:
        raise ValueError(
            f"Several columns may hold the values: {listing(map(repr, numeric))}. "
            "Choose one with column=."
        )
    return numeric[0]


def _has_numbers(cells: pd.Series[str]) -> bool:
    """Damaged numbers count, so that a sound column is not taken in their place."""
    words = [cell.strip() for cell in cells.unique()]
    if mostly(DATE, words[:SAMPLE_ROWS]) or mostly(CLOCK, words[:SAMPLE_ROWS]):
        return False
    return any(map(NUMBER_LIKE.fullmatch, words)) or mostly(_WITH_A_NUMBER, words)


def build_index(cells: pd.DataFrame, time: dict[str, str], dayfirst: bool | None) -> pd.Index:
    """Dates or years from the columns that `find_time` found, or else a count of the rows."""
    parts = {part: stripped(cells, name) for part, name in time.items()}
    finer = "date" in parts or "month" in parts
    if "year" in parts and (parts["year"].is_unique or not finer):
        return dates.parse_years(parts["year"])
    if "date" in parts:
        text = parts["date"]
    elif "year" in parts:
        text = _whole(parts["year"]) + "-" + _whole(parts["month"])
        text = text + "-" + _whole(parts["day"]) if "day" in parts else text
    else:
        return pd.RangeIndex(len(cells))

    # A workbook writes midnight after every date.
    if "clock" in parts:
        text = (text.str.removesuffix(" 00:00:00") + " " + parts["clock"]).str.strip()
    elif "hour" in parts and not text.str.removesuffix(" 00:00:00").str.contains(":").any():
        minute = _whole(parts["minute"]).str.zfill(2) if "minute" in parts else "00"
        text = text.str.removesuffix(" 00:00:00") + " " + _whole(parts["hour"]) + ":" + minute
    return dates.parse_dates(text.rename(time.get("date") or time["year"]), dayfirst)


def _whole(cells: pd.Series[str]) -> pd.Series[str]:
    return cells.str.removesuffix(".0")
