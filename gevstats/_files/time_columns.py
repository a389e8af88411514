"""Which columns of a table hold the time, and the index that they make."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress
from itertools import pairwise, takewhile

import numpy as np
import pandas as pd

from gevstats._files import dates
from gevstats._files.cells import (
    CLOCK,
    CLOCK_OF,
    COMPACT_DATE,
    DATE,
    SAMPLE_ROWS,
    YEAR,
    Spelling,
    is_run_of_years,
    mostly,
    time_part,
)
from gevstats._files.messages import choose
from gevstats._files.selection import each_distinct, stripped
from gevstats._messages.wording import listing, option
from gevstats._record.years import read_year

_ORDERS = (
    ("year", "month", "day"),
    ("day", "month", "year"),
    ("month", "day", "year"),
    ("year", "month"),
    ("year", "day of year"),
)
_RANGES = {
    "year": (1500, 2400),
    "month": (1, 12),
    "day": (1, 31),
    "day of year": (1, 366),
    "hour": (0, 2400),
    "minute": (0, 59),
}
_SEARCHED = 12  # columns from the left


def _part(name: str, sample: list[str], alone: bool) -> str | None:
    part = time_part(name)
    if name.endswith(CLOCK_OF) or mostly(CLOCK, sample):
        return "clock"
    if part == "year" and _years(sample):
        return "year"
    if mostly(DATE, sample) or (mostly(COMPACT_DATE, sample) and not alone):
        return "year" if all(map(read_year, sample)) else "date"
    return "year" if part == "date" and mostly(YEAR, sample) else part


def _years(sample: list[str]) -> bool:
    return 2 * sum(read_year(cell) is not None for cell in sample) > len(sample)


def _whole_numbers(sample: list[str]) -> np.ndarray | None:
    words = [cell.removesuffix(".0") for cell in sample]
    if not all(word.isascii() and word.isdecimal() and len(word) < 9 for word in words):
        return None
    return np.array(words, dtype=np.int64)


def _follow_on(counts: np.ndarray) -> bool:
    """Do these numbers of days or months mostly go up or down by one, where they move at all?"""
    moves = abs(np.diff(counts))
    return bool(np.count_nonzero(moves == 1) > max(1, np.count_nonzero(moves) / 2))


def _calendar_parts(numbers: list[np.ndarray]) -> tuple[str, ...]:
    """The parts of a date that adjacent columns hold, judged by whether its days follow on."""
    for parts in _ORDERS:
        held = dict(zip(parts, numbers, strict=False))
        if len(held) < len(parts) or not all(
            _RANGES[part][0] <= each.min() <= each.max() <= _RANGES[part][1]
            for part, each in held.items()
        ):
            continue
        year, month = held["year"], held.get("month", 1)
        count = 12 * year + month
        if "day" in held or "day of year" in held:
            count = (count - 12 * 1970 - 1).astype("M8[M]").astype("M8[D]").astype(np.int64)
            count += held["day"] if "day" in held else held["day of year"]
        elif np.ptp(year) == 0:
            continue  # One year's first twelve days look like its months.
        if "day of year" in held and held["day of year"].max() <= 31:
            continue  # It may be a day of the month.
        if _follow_on(count) and np.unique(year).size <= year.size / 2:
            return parts
    return ()


def _by_look(samples: dict[str, list[str]], names: list[str]) -> dict[str, str]:
    """Find a date whose parts have no known headings."""
    numbers = [_whole_numbers(samples[name]) if name in samples else None for name in names]
    for start in range(min(len(names), _SEARCHED)):
        run = takewhile(lambda each: each is not None, numbers[start : start + 3])
        if parts := _calendar_parts([each for each in run if each is not None]):
            return dict(zip(parts, names[start:], strict=False))
    return {}


def _with_time_of_day(
    time: dict[str, str], samples: dict[str, list[str]], names: list[str]
) -> dict[str, str]:
    """Where days repeat, take the next columns as hour and minute if they order the rows."""
    if "clock" in time or "minute" in time or not {"date", "day", "day of year"} & set(time):
        return time
    used = [name for name in time.values() if name in samples]
    moments = list(zip(*(samples[name] for name in used), strict=True))
    if len(set(moments)) > len(moments) / 2:
        return time
    wanted = ["minute"] if "hour" in time else ["hour", "minute"]
    following = names[max(map(names.index, time.values())) + 1 : -1]
    same = np.array([earlier == later for earlier, later in pairwise(moments)])
    more, count, options = {}, np.zeros(len(moments), dtype=np.int64), []
    for part, name in zip(wanted, following, strict=False):
        numbers = _whole_numbers(samples.get(name, [""]))
        if numbers is None or numbers.max() > _RANGES[part][1]:
            break
        more[part], count = name, 60 * count + numbers
        steps = np.diff(count)[same]
        if abs(np.sign(steps).sum()) == steps.size and (
            part == "minute" or np.unique(count).size > 2
        ):
            options.append((np.unique(steps).size, time | more))
    # Hours alone may order the rows, while the minutes make their steps even.
    return min(options, key=lambda option: option[0])[1] if options else time


def _as_given(date_columns: list[str], head: pd.DataFrame) -> dict[str, str]:
    names = [choose(name, list(head.columns), "date_column") for name in date_columns]
    if not 2 <= len(set(names)) == len(names) <= 5:
        raise ValueError(
            f"{option:date_column=} takes one column, or those of year, month, day, hour and "
            "minute in that order, or those of year and day of year."
        )
    first, second = (stripped(head, name).tolist() for name in names[:2])
    if not _years(first):
        parts = ("date", "clock") if mostly(CLOCK, second) else ("date", "hour", "minute")
        return dict(zip(parts, names, strict=False))
    if len(names) == 2 and (numbers := _whole_numbers(second)) is not None and numbers.max() > 12:
        return dict(zip(("year", "day of year"), names, strict=True))
    return dict(zip(("year", "month", "day", "hour", "minute"), names, strict=False))


def _by_heading(samples: dict[str, list[str]], alone: bool) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, sample in samples.items():
        part = _part(name, sample, alone)
        unstated = part in ("hour", "minute") and not re.search(r"\d", "".join(sample))  # --:--
        if part and not unstated:
            found.setdefault(part, []).append(name)
    if "dd" in map(str.lower, found.get("day", [])):
        found.setdefault("month", [name for name in samples if name.lower() == "mm"][:1])
    return found


def _in_format(head: pd.DataFrame, date_columns: list[str], spelling: Spelling) -> dict[str, str]:
    """The column of dates in a stated format, and any of clocks."""
    names = [choose(name, list(head.columns), "date_column") for name in date_columns]
    if not names and spelling.date_format != "excel":
        names = [name for name in head.columns if spelling.in_format(head[name].iloc[0].strip())]
    names = (
        names
        or [name for name in head.columns if time_part(name) == "date"][:1]
        or list(head.columns)[:1]
    )
    if len(names) > 1:
        raise ValueError(
            f"{option:date_format=} is for one column, not {listing(map(repr, names))}. Choose it "
            f"with {option:date_column=}."
        )
    clocks = [
        name for name in head.columns if name not in names and mostly(CLOCK, stripped(head, name))
    ]
    return dict(zip(("date", "clock"), names + clocks, strict=False))


def find_time(
    cells: pd.DataFrame, date_columns: list[str], column: str | None, spelling: Spelling
) -> dict[str, str]:
    """The heading of each part of the time that the table has: date, clock, year, month..."""
    head, names = cells.head(SAMPLE_ROWS).astype(object), list(cells.columns)
    if spelling.date_format:
        return _in_format(head, date_columns, spelling)
    if len(date_columns) > 1:
        return _as_given(date_columns, head)
    samples = {name: stripped(head, name).tolist() for name in names if name != column}
    samples = {name: sample for name, sample in samples.items() if any(sample)}
    found = _by_heading(samples, alone=len(names) == 1)

    for wanted in date_columns:
        name = choose(wanted, names, "date_column")
        sample = stripped(head, name).tolist()
        by_year = name in found.get("year", []) or (
            name not in found.get("date", []) and _years(sample)
        )
        found.pop("date" if by_year else "year", None)
        found["year" if by_year else "date"] = [name]
    whole = found.get("date") or (found.get("year") and found.get("month") and found.get("day"))
    seen = {} if whole else _by_look(samples, names)
    # A year and a month that were named stand, unless a day is seen beside them.
    if len(seen) == 3 or (seen and not (found.get("year") and found.get("month"))):
        found = {part: [name] for part, name in seen.items()} | {"clock": found.get("clock", [])}
    if "year" not in found and "date" not in found and len(names) > 1:
        found["year"] = [name for name, sample in samples.items() if is_run_of_years(sample)][:1]
    for part in ("date", "year"):
        if len(found.get(part, [])) > 1:
            raise ValueError(
                f"Several columns hold {part}s: {listing(map(repr, found[part]))}. "
                f"Choose one with {option:date_column=}."
            )
    time = {part: headings[0] for part, headings in found.items() if headings}
    return _with_time_of_day(time, samples, names)


def _joined_date(*parts: str) -> str:
    return "-".join(part.strip().removesuffix(".0") for part in parts)


def _from_day_of_year(year: str, day: str) -> str:
    with suppress(ValueError, OverflowError):
        date = datetime.date(int(float(year)), 1, 1) + datetime.timedelta(float(day) - 1)
        if date.year == float(year) and float(day).is_integer():
            return date.isoformat()
    return f"day {day} of {year}"


def _joined_clock(hour: str, minute: str = "0") -> str:
    hour, minute = (part.strip().removesuffix(".0") for part in (hour, minute))
    return hour if ":" in hour else f"{hour}:{minute:0>2}"


def _clocks(parts: dict[str, pd.Series[str]]) -> pd.Series[str] | None:
    if "clock" in parts:
        return parts["clock"]
    if "hour" not in parts:
        return None
    # A workbook writes midnight after every date.
    if "date" in parts and any(
        ":" in word.removesuffix(" 00:00:00") for word in parts["date"].unique()
    ):
        return None
    if "minute" in parts:
        return each_distinct(_joined_clock, parts["hour"], parts["minute"])
    hours = _whole_numbers([word.strip() for word in parts["hour"].unique()])
    if hours is not None and hours.max() >= 100:  # as in 0915
        return each_distinct(
            lambda word: "{}:{:02}".format(*divmod(int(float(word)), 100)), parts["hour"]
        )
    return each_distinct(_joined_clock, parts["hour"])


def _refuse_water_years(heading: str, parts: dict[str, pd.Series[str]]) -> None:
    """A water year may be named for its start or its end, so it cannot stand in a date."""
    years = pd.factorize(parts["year"])[0]
    turns = np.flatnonzero(years[1:] != years[:-1])
    turn_in_mid_year = False
    if "month" in parts and turns.size:
        sides = (parts["month"].iloc[turns + step].str.strip().tolist() for step in (0, 1))
        before, after = map(_whole_numbers, sides)
        turn_in_mid_year = before is not None and after is not None and (after - before == 1).all()
    if turn_in_mid_year or re.match("wat|wy|hydro|climat", heading, re.IGNORECASE):
        raise ValueError(
            f"Column {heading!r} holds water years, which do not begin in January, so it gives no "
            "dates. Add a column of whole dates."
        )


def build_index(
    cells: pd.DataFrame, time: dict[str, str], spelling: Spelling, column: str | None = None
) -> pd.Index:
    """Dates or years from the columns that `find_time` found, or else a count of the rows.

    A day that does not exist is NaT, if it has no value in `column`.
    """
    parts = {part: stripped(cells, name) for part, name in time.items()}
    if "year" in parts and spelling.first_year:
        parts["year"] = each_distinct(
            lambda year: dates.whole_year(year, spelling.first_year), parts["year"]
        )
        dates.check_century(
            np.array([read_year(year) or 0 for year in parts["year"].unique()]), spelling
        )
    finer = {"date", "month", "day of year"} & set(parts)
    if "year" in parts and (not finer or parts["year"].is_unique):
        return dates.parse_years(parts["year"])
    if "date" not in parts and "year" in parts:
        _refuse_water_years(time["year"], parts)
    if spelling.date_format:
        days = dates.in_stated_format(parts["date"], spelling)
    elif "date" in parts:
        days = parts["date"]
    elif "year" not in parts:
        return pd.RangeIndex(len(cells))
    elif "day of year" in parts and not {"month", "day"} <= set(parts):
        days = each_distinct(_from_day_of_year, parts["year"], parts["day of year"])
    else:
        given = (parts[part] for part in ("year", "month", "day") if part in parts)
        days = each_distinct(_joined_date, *given)
    values = None if column is None else stripped(cells, column)
    return dates.parse_dates(days, spelling, _clocks(parts), values)
