"""From columns of text to dates and years."""

from __future__ import annotations

import datetime
import re
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from gevstats._files.cells import COMPACT_DATE
from gevstats._files.messages import first_cell, skip_remedy
from gevstats._record.years import read_year
from gevstats._wording import option

_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_DAY_AND_TIME = re.compile(r"(.*?)(?:[T, ]{1,3}(\d\d?:\d\d.*))?")
_TIME = re.compile(
    r"(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))? ?"
    r"(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)")
MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


def _remedy() -> str:
    return f"Correct it, or start the line with # if it is a note or a total. {skip_remedy()}"


def parse_years(cells: pd.Series[str]) -> pd.Index[int]:
    """Years, where a season such as 1990/91 counts by its start."""
    years = cells.map(read_year)
    if years.isna().any():
        raise ValueError(f"{first_cell(cells[years.isna()])} is not a year. {_remedy()}")
    return pd.Index([int(year) for year in years], name="year")


def each_distinct(function: Callable[..., str], *columns: pd.Series[str]) -> pd.Series[str]:
    """Apply a function to each row. Equal results share their memory, as days and hours repeat."""
    results = np.fromiter(map(cache(function), *(each.to_numpy() for each in columns)), object)
    return pd.Series(results, index=columns[0].index, name=columns[0].name, dtype=object)


def _split(cells: pd.Series[str]) -> tuple[pd.Series[str], pd.Series[str]]:
    parts = np.empty((2, len(cells)), dtype=object)
    for row, word in enumerate(cells.to_numpy()):
        parts[0, row], parts[1, row] = map(sys.intern, _day_and_time(word))
    days, clocks = (pd.Series(part, cells.index, dtype=object, name=cells.name) for part in parts)
    return days, clocks


def parse_dates(
    cells: pd.Series[str], dayfirst: bool | None, clocks: pd.Series[str] | None = None
) -> pd.DatetimeIndex:
    """Dates, with or without an offset from UTC, and a time of day here or in `clocks`."""
    words: Any = cells.to_numpy()
    if clocks is None and all(map(_PLAIN_ISO.fullmatch, words)):
        times = pd.to_datetime(words, format="ISO8601", errors="coerce", cache=False)
        if not times.hasnans:
            return pd.DatetimeIndex(times).as_unit("us").rename("date")
    if clocks is None:
        days, clocks = _split(cells)
    else:
        days = each_distinct(lambda word: _day_and_time(word)[0], cells)

    # Days and times of day repeat, so each distinct one is read once.
    examples = cells[~days.duplicated()]
    day_at, distinct_days = pd.factorize(days)
    first, second = (_read_days(distinct_days.tolist(), order) for order in (True, False))
    _check_not_swapped(examples, first, second)
    dates = _choose_order(examples, first, second, dayfirst)
    if dates.hasnans:
        raise _unreadable(examples[dates.isna()], dayfirst)
    stamps = dates.as_unit("us").to_numpy()[day_at]
    del day_at, days

    time_at, distinct_clocks = pd.factorize(clocks)
    seconds, offsets = np.array([_read_time(clock or "0:00") for clock in distinct_clocks]).T
    if np.isnan(seconds).any():
        raise ValueError(
            f"{first_cell(clocks[np.isnan(seconds)[time_at]])} is not a time. {_remedy()}"
        )
    stamps += np.round(seconds * 1e6).astype("timedelta64[us]")[time_at]
    times = pd.DatetimeIndex(stamps, name="date")
    return times if np.isnan(offsets).all() else _in_one_zone(times, offsets[time_at])


def _day_and_time(word: str) -> tuple[str, ...]:
    if compact := COMPACT_DATE.fullmatch(word):
        parts = compact.groups("00")
        return "-".join(parts[:3]), ":".join(parts[3:])
    match = _DAY_AND_TIME.fullmatch(word)
    return match.groups("0:00") if match else (word, "0:00")


def _read_time(clock: str) -> tuple[float, float]:
    """Seconds since midnight, and seconds ahead of UTC; NaN for either if it is not there."""
    if not (match := _TIME.fullmatch(clock)):
        return np.nan, np.nan
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "pm" else 0)
    seconds = 3600 * hour + 60 * int(match["minute"]) + float(match["second"] or 0)
    if not (zone := match["zone"]):
        return seconds, np.nan
    if zone.isalpha():
        return seconds, 0
    offset = 3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0)
    return seconds, -offset if zone[0] == "-" else offset


def _read_days(days: list[str], dayfirst: bool) -> pd.DatetimeIndex:
    """pandas 2 would parse them as nanoseconds, which begin in 1677."""
    return pd.DatetimeIndex(np.array([_read_day(day, dayfirst) for day in days], dtype="M8[us]"))


def _read_day(day: str, dayfirst: bool) -> datetime.date | None:
    """Not by pandas, which guesses centuries and names months by the locale."""
    fields = re.findall(r"\d+|[^\W\d]+", _WEEKDAY.sub("", day.lower()))
    years = [field for field in fields if len(field) == 4 and field.isdecimal()]
    if len(years) != 1 or len(fields) not in (2, 3) or fields.count(years[0]) > 1:
        return None
    rest = [field for field in fields if field != years[0]]
    named = [field for field in rest if field[:3] in MONTH_NAMES]
    if named:
        rest.remove(named[0])
        rest.insert(0, str(MONTH_NAMES.index(named[0][:3]) + 1))
    elif dayfirst and fields[0] != years[0]:
        rest.reverse()
    try:
        return datetime.date(*map(int, [*years, *rest, "1"][:3]))
    except (ValueError, OverflowError):
        return None


def _check_not_swapped(
    cells: pd.Series[str], first: pd.DatetimeIndex, second: pd.DatetimeIndex
) -> None:
    """A spreadsheet that expects the other order converts 01/02 wrongly and leaves 13/02 alone."""
    left_alone = first.isna() != second.isna()
    converted = first == second
    if not left_alone.any() or not (left_alone | converted).all():
        return
    rest = first[converted]
    swapped = (rest.day != rest.month) & (rest.year >= 1900)
    if swapped.any() and rest.day.max() <= 12:
        raise ValueError(
            f"Dates are written in two ways: {first_cell(cells[left_alone].head(1))}, and "
            f"{first_cell(cells[converted][swapped].head(1))}. A spreadsheet may have swapped "
            "day and month wherever it could. Use the original file, or write all dates alike."
        )


def _choose_order(
    cells: pd.Series[str], first: pd.DatetimeIndex, second: pd.DatetimeIndex, dayfirst: bool | None
) -> pd.DatetimeIndex:
    """The reading with the day first or second: as asked, or the one that suits more dates."""
    if dayfirst is None:
        differ = first != second
        if not first.hasnans and not second.hasnans and differ.any():
            raise ValueError(
                f"{first_cell(cells[differ].head(1))} may have the day or the month first. "
                f"Pass {option:dayfirst=True} or {option:dayfirst=False}."
            )
        dayfirst = len(first.dropna()) > len(second.dropna())
    return first if dayfirst else second


def _unreadable(cells: pd.Series[str], dayfirst: bool | None) -> ValueError:
    word = cells.iloc[0]
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", word):
        remedy = "If it is a spreadsheet's serial number, format the column as dates."
    elif re.fullmatch(r"(?:\w{1,3}[-/. ]){1,2}\d\d(?: .*)?", word):
        remedy = "A year of two digits has no century: save the dates with four."
    else:
        remedy = _remedy()
    order = "" if dayfirst is None else f" with {option:dayfirst={dayfirst}}"
    return ValueError(f"{first_cell(cells)} is not a date{order}. {remedy}")


def _in_one_zone(times: pd.DatetimeIndex, offsets: np.ndarray) -> pd.DatetimeIndex:
    """Standard time throughout, where the offset changes with the season."""
    standard = np.nanmin(offsets)
    # Daily values keep their clock time: an hour back from midnight is another day.
    if not times.normalize().is_unique:
        times = times - pd.to_timedelta(np.nan_to_num(offsets - standard), unit="s").as_unit("us")
    return times.tz_localize(datetime.timezone(datetime.timedelta(seconds=standard))).rename("date")
