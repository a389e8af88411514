"""The index that a table's columns of time make."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress

import numpy as np
import pandas as pd

from gevstats._files import dates
from gevstats._files.cells import month_as_number
from gevstats._files.columns import map_distinct, stripped
from gevstats._files.spelling import Spelling
from gevstats._files.time_columns import whole_numbers
from gevstats._record.years import read_year
from gevstats._types import Array


def build_index(
    cells: pd.DataFrame, time: dict[str, str], spelling: Spelling, column: str | None = None
) -> pd.Index:
    """Return dates or years from the columns that `find_time` found, or else a count of the rows.

    A day that does not exist is NaT, if it has no value in `column`.
    """
    parts = {part: stripped(cells, name) for part, name in time.items()}
    if "year" not in parts and "date" not in parts:
        return pd.RangeIndex(len(cells))
    if "year" in parts:
        if spelling.first_year:
            parts["year"] = _with_centuries(parts["year"], spelling)
        has_finer_part = "date" in parts or "month" in parts or "day of year" in parts
        if not has_finer_part or parts["year"].is_unique:
            return dates.parse_years(parts["year"])
        if "date" not in parts:
            _refuse_water_years(time["year"], parts)
    days = _days(parts, spelling)
    values = None if column is None else stripped(cells, column)
    return dates.parse_dates(days, spelling, _clocks(parts), values)


def _with_centuries(years: pd.Series[str], spelling: Spelling) -> pd.Series[str]:
    """Give years of two digits their centuries, and warn if they then jump."""
    years = map_distinct(lambda year: dates.whole_year(year, spelling.first_year), years)
    numbers = np.array([read_year(year) or 0 for year in years.unique()])
    dates.check_century(numbers, spelling)
    return years


def _refuse_water_years(heading: str, parts: dict[str, pd.Series[str]]) -> None:
    """Refuse to make dates from water years, which may be named for their start or their end."""
    if start_in_mid_year(heading, parts["year"], parts.get("month")):
        raise ValueError(
            f"Column {heading!r} holds water years, which do not begin in January, so it gives no "
            "dates. Add a column of whole dates."
        )


def start_in_mid_year(heading: str, years: pd.Series[str], months: pd.Series[str] | None) -> bool:
    """Return whether years do not begin in January, by their heading or by each row's month."""
    if re.match("wat|wy|hydro|climat", heading, re.IGNORECASE):
        return True
    if months is None:
        return False
    month_codes, words = pd.factorize(months)
    numbers = whole_numbers([month_as_number(word.strip()) for word in words])
    if numbers is None:
        return False
    year_codes, _ = pd.factorize(years)
    rows = np.column_stack([year_codes, numbers[month_codes]])
    starts_month = np.append(True, (rows[1:] != rows[:-1]).any(axis=1))
    year_codes, numbers = rows[starts_month].T

    steps_between_years = np.diff(numbers)[np.diff(year_codes) != 0]
    if steps_between_years.size and (steps_between_years == 1).all():
        return True  # such as from 9 to 10
    if len(np.unique(rows[starts_month], axis=0)) < len(numbers) or len(words) < 3:
        return False  # The order of the months shows nothing.
    return _pass_new_year(year_codes, numbers) or _pass_new_year(year_codes[::-1], numbers[::-1])


def _pass_new_year(years: Array, months: Array) -> bool:
    """Return whether months follow on, and go from December to January within most years."""
    steps = np.diff(months)[np.diff(years) == 0]
    follow_on = 2 * np.count_nonzero(steps % 12 == 1) > steps.size
    return bool(follow_on and 2 * np.count_nonzero(steps == -11) >= np.unique(years).size)


def _days(parts: dict[str, pd.Series[str]], spelling: Spelling) -> pd.Series[str]:
    """Return one column of dates, as text."""
    if spelling.date_format:
        return dates.in_stated_format(parts["date"], spelling)
    if "date" in parts:
        return parts["date"]
    if "day of year" in parts and not ("month" in parts and "day" in parts):
        return map_distinct(_from_day_of_year, parts["year"], parts["day of year"])
    columns = [parts[part] for part in ("year", "month", "day") if part in parts]
    return map_distinct(_joined_date, *columns)


def _as_integer_text(cell: str) -> str:
    return cell.strip().removesuffix(".0")


def _joined_date(*parts: str) -> str:
    return "-".join(map(_as_integer_text, parts))


def _from_day_of_year(year: str, day: str) -> str:
    """Return an ISO 8601 date, or else words for the error that will follow."""
    with suppress(ValueError, OverflowError):
        new_year = datetime.date(int(float(year)), 1, 1)
        date = new_year + datetime.timedelta(days=float(day) - 1)
        if date.year == float(year) and float(day).is_integer():
            return date.isoformat()
    return f"day {day} of {year}"


def _clocks(parts: dict[str, pd.Series[str]]) -> pd.Series[str] | None:
    """Return one column of times of day, as text, or None if only the dates can hold them."""
    if "clock" in parts:
        return parts["clock"]
    if "hour" not in parts:
        return None
    if "date" in parts and any(map(_has_own_clock, parts["date"].unique())):
        return None
    if "minute" in parts:
        return map_distinct(_joined_clock, parts["hour"], parts["minute"])
    hours = whole_numbers([word.strip() for word in parts["hour"].unique()])
    if hours is not None and hours.max() >= 100:
        return map_distinct(_from_hhmm, parts["hour"])
    return map_distinct(_joined_clock, parts["hour"])


def _has_own_clock(date: str) -> bool:
    # A workbook writes midnight after every date.
    return ":" in date.removesuffix(" 00:00:00")


def _joined_clock(hour: str, minute: str = "0") -> str:
    hour = _as_integer_text(hour)
    if ":" in hour:
        return hour
    return f"{hour}:{_as_integer_text(minute):0>2}"


def _from_hhmm(word: str) -> str:
    """Return a time such as 0915 as 9:15."""
    hour, minute = divmod(int(float(word)), 100)
    return f"{hour}:{minute:02}"
