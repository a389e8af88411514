"""From columns of text to dates and years."""

from __future__ import annotations

import datetime
import re
import sys
from typing import Any

import numpy as np
import pandas as pd

from gevstats._files.cells import COMPACT_DATE, DATE, Spelling, month_number
from gevstats._files.messages import first_cell, skip_remedy
from gevstats._files.selection import each_distinct
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import option
from gevstats._record.years import read_year
from gevstats._types import Array

_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_DAY_AND_TIME = re.compile(r"(.*?)(?:[T, ]{1,3}(\d\d?:\d\d.*))?")
_TIME = re.compile(
    r"(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))? ?"
    r"(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)")
_DASHED_HOUR = re.compile(r"(\d{4}-\d\d-\d\d)-(\d\d)")
_SHORT_YEAR = re.compile(r"((?:\d\d?|[^\W\d]+)[-/., ]+(?:\d\d?|[^\W\d]+)[-/., ]+)(\d\d)")
_MOST_FILLERS = 0.05  # of the days; months of 31 days each have 0.02
# Spreadsheets count a 29 February 1900, so their serial numbers hold only from the day after.
_SERIAL_ZERO, _FIRST_SERIAL = datetime.datetime(1899, 12, 30), 61


def _remedy() -> str:
    return f"Correct it, or start the line with # if it is a note or a total. {skip_remedy()}"


def whole_year(year: str, first_year: int | None) -> str:
    """Give a year of two digits its century."""
    if first_year is None or not re.fullmatch(r"\d\d?", year):
        return year
    return str(first_year + (int(year) - first_year) % 100)


def parse_years(cells: pd.Series[str]) -> pd.Index[int]:
    """Years, where a season such as 1990/91 counts by its start."""
    years = cells.astype(object).map(read_year)
    if years.isna().any():
        wrong = cells[years.isna()]
        remedy = _century_remedy() if re.fullmatch(r"\d\d", wrong.iloc[0]) else _remedy()
        raise ValueError(f"{first_cell(wrong)} is not a year. {remedy}")
    if years.max() < 100 and years.min() < 50 and years.diff().abs().max() > 50:
        warn(f"The years of {cells.name!r} are read as 0 to 99. {_century_remedy()}", RecordWarning)
    return pd.Index([int(year) for year in years], name="year")


def _century_remedy() -> str:
    return (
        "A year of two digits has no century: name the earliest that it can mean, as in "
        f"{option:first_year=1930}."
    )


def _from_serial(word: str) -> str:
    days = float(word.replace(",", ".")) if re.fullmatch(r"\d{2,5}(?:[.,]\d+)?", word) else 0
    if days < _FIRST_SERIAL:
        raise ValueError
    return str(_SERIAL_ZERO + datetime.timedelta(seconds=round(86400 * days)))


def _from_format(word: str, spelling: Spelling) -> str:
    time = datetime.datetime.strptime(word, str(spelling.date_format))
    if "%y" in str(spelling.date_format):
        year = int(whole_year(f"{time:%y}", spelling.first_year))
        time = datetime.datetime.strptime(*_with_year(word, str(spelling.date_format), year))
    if "%j" in str(spelling.date_format) and "366" in word and f"{time:%j}" == "001":
        raise ValueError  # strptime lets a common year run over.
    return time.isoformat(" ")


def _with_year(word: str, date_format: str, year: int) -> tuple[str, str]:
    """strptime takes the last year that it reads, and counts a day of the year from that."""
    return f"{word} {year}", f"{date_format} %Y"


def in_stated_format(cells: pd.Series[str], spelling: Spelling) -> pd.Series[str]:
    """Rewrite dates in the caller's format as ISO 8601."""
    if "%y" in str(spelling.date_format) and spelling.first_year is None:
        raise ValueError(_century_remedy())

    def rewritten(word: str) -> str:
        try:
            return (
                _from_serial(word)
                if spelling.date_format == "excel"
                else _from_format(word, spelling)
            )
        except (ValueError, re.error):
            raise ValueError(
                f"{first_cell(cells[cells == word])} is not a date with "
                f"{option:date_format={spelling.date_format!r}}. Correct either."
            ) from None

    return each_distinct(rewritten, cells)


def _split(cells: pd.Series[str]) -> tuple[pd.Series[str], pd.Series[str]]:
    parts = np.empty((2, len(cells)), dtype=object)
    for row, word in enumerate(cells.to_numpy()):
        parts[0, row], parts[1, row] = map(sys.intern, _day_and_time(word))
    days, clocks = (pd.Series(part, cells.index, dtype=object, name=cells.name) for part in parts)
    return days, clocks


def parse_dates(
    cells: pd.Series[str],
    spelling: Spelling,
    clocks: pd.Series[str] | None = None,
    values: pd.Series[str] | None = None,
) -> pd.DatetimeIndex:
    """Dates, with or without an offset from UTC, and a time of day here or in `clocks`.

    A day that does not exist is NaT if it has nothing among the `values`, and otherwise an error.
    """
    words: Any = cells.to_numpy() if clocks is None else None
    if clocks is None and all(map(_PLAIN_ISO.fullmatch, words)):
        times = pd.to_datetime(words, format="ISO8601", errors="coerce", cache=False)
        if not times.hasnans:
            return pd.DatetimeIndex(times).as_unit("us").rename("date")
    if clocks is None:
        days, clocks = _split(cells)
    else:
        days = each_distinct(lambda word: _day_and_time(word)[0], cells)
        if cells.dtype == "category":  # A clock that was spelled unusually stayed with its day.
            clocks = _own_clocks(cells, clocks)

    # Days and times of day repeat, so each distinct one is read once.
    examples = cells[~days.duplicated().to_numpy()]
    day_at, distinct_days = pd.factorize(days)
    dates = _read_distinct(examples, distinct_days.tolist(), spelling)
    if dates.hasnans:
        unread = dates.isna()[day_at]
        fillers = values is not None and all(map(spelling.lacks_value, values[unread].unique()))
        if not (
            fillers
            and np.mean(dates.isna()) < _MOST_FILLERS
            and all(map(DATE.fullmatch, distinct_days[dates.isna()]))
        ):
            raise _unreadable(examples[dates.isna()], spelling)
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


def _own_clocks(cells: pd.Series[str], clocks: pd.Series[str]) -> pd.Series[str]:
    if not (clocks == "").any():
        return clocks
    return each_distinct(lambda clock, word: clock or _day_and_time(word)[1], clocks, cells)


def _read_distinct(
    examples: pd.Series[str], days: list[str], spelling: Spelling
) -> pd.DatetimeIndex:
    whole = [_with_century(day, spelling.first_year) for day in days]
    first, second = (_read_days(whole, order) for order in (True, False))
    _check_not_swapped(examples, first, second)
    dates = _choose_order(examples, first, second, spelling.dayfirst)
    if whole != days:
        _check_short_years(examples, days, dates, spelling)
    return dates


def _with_century(day: str, first_year: int | None) -> str:
    short = _SHORT_YEAR.fullmatch(day) if first_year else None
    return short[1] + whole_year(short[2], first_year) if short else day


def _check_short_years(
    examples: pd.Series[str], days: list[str], dates: pd.DatetimeIndex, spelling: Spelling
) -> None:
    """The year may come first, and the stated century may cut the record in two."""
    led = [
        re.sub(r"^\d\d(?=\D)", lambda year: whole_year(year[0], spelling.first_year), day)
        for day in days
    ]
    other = _read_days(led, False)
    in_order = dates.is_monotonic_increasing or dates.is_monotonic_decreasing
    if not in_order and (other.is_monotonic_increasing or other.is_monotonic_decreasing):
        raise ValueError(
            f"{first_cell(examples.head(1))} seems to begin with its year. Say so, as in "
            f"{option:date_format='%y-%m-%d'}."
        )
    check_century(dates.dropna().year.to_numpy(), spelling)


def check_century(years: Array, spelling: Spelling) -> None:
    if years.size and (abs(np.diff(years)) > 50).any():
        warn(
            f"With {option:first_year={spelling.first_year}} the dates jump by half a century or "
            f"more, and run from {years.min()} to {years.max()}. Check it.",
            RecordWarning,
        )


def _day_and_time(word: str) -> tuple[str, ...]:
    if hourly := _DASHED_HOUR.fullmatch(word):
        return hourly[1], f"{hourly[2]}:00"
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
    named = [field for field in rest if not field.isdecimal() and month_number(field)]
    if named:
        rest.remove(named[0])
        rest.insert(0, str(month_number(named[0])))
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
        differ &= first.notna()
        if (first.isna() == second.isna()).all() and differ.any():
            raise ValueError(
                f"{first_cell(cells[differ].head(1))} may have the day or the month first. "
                f"Pass {option:dayfirst=True} or {option:dayfirst=False}."
                + f" If it has the year first, pass {option:date_format='%y-%m-%d'}."
                * bool(_SHORT_YEAR.match(cells.iloc[0]) and not re.search(r"\d{4}", cells.iloc[0]))
            )
        dayfirst = len(first.dropna()) > len(second.dropna())
    return first if dayfirst else second


def _unreadable(cells: pd.Series[str], spelling: Spelling) -> ValueError:
    word, dayfirst = cells.iloc[0], spelling.dayfirst
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", word):
        remedy = f"If it is a spreadsheet's serial number, pass {option:date_format='excel'}."
    elif re.fullmatch(r"(?:\w{1,3}[-/. ]){1,2}\d\d(?: .*)?", word) and not spelling.first_year:
        remedy = _century_remedy()
    else:
        remedy = f"{_remedy()} For dates of another form, pass {option:date_format=}."
    order = "" if dayfirst is None else f" with {option:dayfirst={dayfirst}}"
    return ValueError(f"{first_cell(cells)} is not a date{order}. {remedy}")


def _in_one_zone(times: pd.DatetimeIndex, offsets: np.ndarray) -> pd.DatetimeIndex:
    """Standard time throughout, where the offset changes with the season."""
    standard = np.nanmin(offsets)
    # Daily values keep their clock time: an hour back from midnight is another day.
    if not times.normalize().is_unique:
        times = times - pd.to_timedelta(np.nan_to_num(offsets - standard), unit="s").as_unit("us")
    return times.tz_localize(datetime.timezone(datetime.timedelta(seconds=standard))).rename("date")
