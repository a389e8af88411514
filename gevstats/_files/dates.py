"""From columns of text to dates and years."""

from __future__ import annotations

import datetime
import re

import numpy as np
import pandas as pd

from gevstats._files.cells import COMPACT_DATE
from gevstats._files.messages import first_cell
from gevstats._record.years import read_year

_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_DAY_AND_TIME = re.compile(r"(.*?)(?:[T, ]{1,3}(\d\d?:\d\d.*))?")
_TIME = re.compile(
    r"(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))? ?"
    r"(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_REMEDY = "Correct it, or start the line with # if it is a note or a total."


def parse_years(cells: pd.Series[str]) -> pd.Index[int]:
    """Years, where a season such as 1990/91 counts by its start."""
    years = cells.map(read_year)
    if years.isna().any():
        raise ValueError(f"{first_cell(cells[years.isna()])} is not a year. {_REMEDY}")
    return pd.Index([int(year) for year in years], name="year")


def parse_dates(cells: pd.Series[str], dayfirst: bool | None) -> pd.DatetimeIndex:
    """Dates, with or without a time of day and an offset from UTC."""
    words = cells.tolist()
    if all(map(_PLAIN_ISO.fullmatch, words)):
        times = pd.DatetimeIndex(pd.to_datetime(words, format="ISO8601", errors="coerce"))
        if not times.hasnans:
            return times.as_unit("us").rename("date")

    # Days and times of day repeat, so each distinct one is read once.
    parts = np.array([_day_and_time(word) for word in words], dtype=object)
    day_at, days = pd.factorize(parts[:, 0])
    time_at, clocks = pd.factorize(parts[:, 1])
    seconds, offsets = np.array([_read_time(clock) for clock in clocks])[time_at].T
    first, second = (_read_days(days.tolist(), order)[day_at] for order in (True, False))
    _check_not_swapped(cells, first, second)
    dates = _choose_order(cells, first, second, dayfirst)
    times = dates + pd.to_timedelta(seconds, unit="s")
    if times.hasnans:
        raise _unreadable(cells[times.isna()], dayfirst)
    return _in_one_zone(times.as_unit("us").rename("date"), offsets)


def _day_and_time(word: str) -> tuple[str, ...]:
    if compact := COMPACT_DATE.fullmatch(word):
        parts = compact.groups("00")
        return "-".join(parts[:3]), ":".join(parts[3:])
    match = _DAY_AND_TIME.fullmatch(word)
    return match.groups("0:00") if match else (word, "")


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
    spelled = [_year_month_day(day, dayfirst) for day in days]
    return pd.DatetimeIndex(pd.to_datetime(spelled, format="%Y-%m-%d", errors="coerce"))


def _year_month_day(day: str, dayfirst: bool) -> str:
    """One spelling for all, since pandas guesses centuries and names months by the locale."""
    fields = re.findall(r"\d+|[^\W\d]+", _WEEKDAY.sub("", day.lower()))
    years = [field for field in fields if len(field) == 4 and field.isdecimal()]
    if len(years) != 1 or len(fields) not in (2, 3):
        return ""
    rest = [field for field in fields if field != years[0]]
    named = [field for field in rest if field[:3] in _MONTHS]
    if named:
        rest.remove(named[0])
        rest.insert(0, str(_MONTHS.index(named[0][:3]) + 1))
    elif dayfirst and fields[0] != years[0]:
        rest.reverse()
    return "-".join([*years, *rest, "1"][:3])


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
                "Pass dayfirst=True or dayfirst=False."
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
        remedy = _REMEDY
    order = "" if dayfirst is None else f" with dayfirst={dayfirst}"
    return ValueError(f"{first_cell(cells)} is not a date{order}. {remedy}")


def _in_one_zone(times: pd.DatetimeIndex, offsets: np.ndarray) -> pd.DatetimeIndex:
    """Standard time throughout, where the offset changes with the season."""
    if np.isnan(offsets).all():
        return times
    standard = np.nanmin(offsets)
    # Daily values keep their clock time: an hour back from midnight is another day.
    if not times.normalize().is_unique:
        times = times - pd.to_timedelta(np.nan_to_num(offsets - standard), unit="s").as_unit("us")
    return times.tz_localize(datetime.timezone(datetime.timedelta(seconds=standard))).rename("date")
