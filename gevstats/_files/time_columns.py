"""Which columns of a table hold the time.

The answer, called `time` throughout the reader, maps each part of a time to a heading. The parts
are "date", "clock", "year", "month", "day", "day of year", "hour" and "minute".
"""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from gevstats._files.cells import (
    CLOCK,
    CLOCK_OF,
    COMPACT_DATE,
    DATE,
    SAMPLE_ROWS,
    YEAR,
    is_run_of_years,
    mostly,
    time_part,
)
from gevstats._files.columns import stripped
from gevstats._files.messages import choose
from gevstats._files.spelling import Spelling
from gevstats._messages.wording import listing, option
from gevstats._record.years import read_year
from gevstats._types import Array

Samples = dict[str, list[str]]  # the first cells of each column that is not blank, by heading
Candidates = dict[str, list[str]]  # the headings that may hold each part of the time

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


def find_time(
    cells: pd.DataFrame, date_columns: list[str], column: str | None, spelling: Spelling
) -> dict[str, str]:
    """Return the heading of each part of the time that the table has. `column` holds values."""
    head = cells.head(SAMPLE_ROWS).astype(object)
    names = list(cells.columns)
    if spelling.date_format:
        return _in_format(head, date_columns, spelling)
    if len(date_columns) > 1:
        return _as_given(date_columns, head)
    samples = {name: stripped(head, name).tolist() for name in names if name != column}
    samples = {name: sample for name, sample in samples.items() if any(sample)}

    candidates = _by_heading(samples, alone=len(names) == 1)
    if date_columns:
        chosen = choose(date_columns[0], names, "date_column")
        candidates = _with_chosen(candidates, chosen, stripped(head, chosen).tolist())
    candidates = _with_unheaded(candidates, samples, names)
    for part in ("date", "year"):
        if len(candidates.get(part, [])) > 1:
            raise ValueError(
                f"Several columns hold {part}s: {listing(map(repr, candidates[part]))}. "
                f"Choose one with {option:date_column=}."
            )
    time = {part: headings[0] for part, headings in candidates.items() if headings}
    return _with_time_of_day(time, samples, names)


def _in_format(head: pd.DataFrame, date_columns: list[str], spelling: Spelling) -> dict[str, str]:
    """Return the column of dates in a stated format, and any of clocks."""
    headings = list(head.columns)
    names = [choose(name, headings, "date_column") for name in date_columns]
    if not names and spelling.date_format != "excel":
        names = [name for name in headings if spelling.in_format(head[name].iloc[0].strip())]
    if len(names) > 1:
        raise ValueError(
            f"{option:date_format=} is for one column, not {listing(map(repr, names))}. Choose it "
            f"with {option:date_column=}."
        )
    if not names:
        names = [name for name in headings if time_part(name) == "date"] or headings
    date = names[0]
    for name in headings:
        if name != date and mostly(CLOCK, stripped(head, name)):
            return {"date": date, "clock": name}
    return {"date": date}


def _as_given(date_columns: list[str], head: pd.DataFrame) -> dict[str, str]:
    """Return the part that each of the caller's several columns holds, by their order."""
    names = [choose(name, list(head.columns), "date_column") for name in date_columns]
    if len(set(names)) < len(names) or not 2 <= len(names) <= 5:
        raise ValueError(
            f"{option:date_column=} takes one column, or those of year, month, day, hour and "
            "minute in that order, or those of year and day of year."
        )
    first = stripped(head, names[0]).tolist()
    second = stripped(head, names[1]).tolist()
    numbers = whole_numbers(second)
    if not _mostly_years(first):
        parts = ["date", "clock"] if mostly(CLOCK, second) else ["date", "hour", "minute"]
    elif len(names) == 2 and numbers is not None and numbers.max() > 12:
        parts = ["year", "day of year"]
    else:
        parts = ["year", "month", "day", "hour", "minute"]
    return dict(zip(parts, names, strict=False))


def _by_heading(samples: Samples, alone: bool) -> Candidates:
    """Return the columns whose heading or cells plainly show a part of a time."""
    candidates: Candidates = {}
    for name, sample in samples.items():
        part = _part_held(name, sample, alone)
        unstated = part in ("hour", "minute") and not re.search(r"\d", "".join(sample))  # --:--
        if part and not unstated:
            candidates.setdefault(part, []).append(name)
    # "mm" is a month beside "dd", but elsewhere it may be a unit.
    if "dd" in map(str.lower, candidates.get("day", [])):
        headed_mm = [name for name in samples if name.lower() == "mm"]
        candidates.setdefault("month", headed_mm[:1])
    return candidates


def _part_held(name: str, sample: list[str], alone: bool) -> str | None:
    """Return the part of a time that a column holds. It is `alone` if the table has no other."""
    part = time_part(name)
    if name.endswith(CLOCK_OF) or mostly(CLOCK, sample):
        return "clock"
    if part == "year" and _mostly_years(sample):
        return "year"
    if mostly(DATE, sample) or (mostly(COMPACT_DATE, sample) and not alone):
        return "year" if all(map(read_year, sample)) else "date"
    if part == "date" and mostly(YEAR, sample):
        return "year"
    return part


def _mostly_years(sample: list[str]) -> bool:
    return 2 * sum(read_year(cell) is not None for cell in sample) > len(sample)


def whole_numbers(sample: list[str]) -> Array | None:
    """Return the cells as integers, or None unless each is one of at most eight digits."""
    words = [cell.removesuffix(".0") for cell in sample]
    if not all(word.isascii() and word.isdecimal() and len(word) <= 8 for word in words):
        return None
    return np.array(words, dtype=np.int64)


def _with_chosen(candidates: Candidates, name: str, sample: list[str]) -> Candidates:
    """Return the candidates with the caller's column as the only one of dates or years."""
    if name in candidates.get("year", []):
        holds_years = True
    else:
        holds_years = name not in candidates.get("date", []) and _mostly_years(sample)
    chosen_part = "year" if holds_years else "date"
    rival_part = "date" if holds_years else "year"
    others = {part: names for part, names in candidates.items() if part != rival_part}
    return others | {chosen_part: [name]}


def _with_unheaded(candidates: Candidates, samples: Samples, names: list[str]) -> Candidates:
    """Return the candidates, with a date or a year that only its numbers show, if one is needed."""
    has_month = bool(candidates.get("year") and candidates.get("month"))
    if candidates.get("date") or (has_month and candidates.get("day")):
        return candidates
    by_look = _by_look(samples, names)
    # A year and a month that were named stand, unless a day is seen beside them.
    if "day" in by_look or (by_look and not has_month):
        clocks = candidates.get("clock", [])
        return {part: [name] for part, name in by_look.items()} | {"clock": clocks}
    if "year" not in candidates and "date" not in candidates and len(names) > 1:
        runs = [name for name, sample in samples.items() if is_run_of_years(sample)]
        return candidates | {"year": runs[:1]}
    return candidates


def _by_look(samples: Samples, names: list[str]) -> dict[str, str]:
    """Return the adjacent columns that make a date, although they have no known headings."""
    numbers = [whole_numbers(samples[name]) if name in samples else None for name in names]
    for start in range(min(len(names), _SEARCHED)):
        adjacent = []
        for column in numbers[start : start + 3]:
            if column is None:
                break
            adjacent.append(column)
        for parts in _ORDERS:
            if len(parts) <= len(adjacent) and _is_calendar(
                dict(zip(parts, adjacent, strict=False))
            ):
                return dict(zip(parts, names[start:], strict=False))
    return {}


def _is_calendar(numbers: dict[str, Array]) -> bool:
    """Return whether columns can be these parts of a date: in range, and following on."""
    for part, column in numbers.items():
        lowest, highest = _RANGES[part]
        if column.min() < lowest or column.max() > highest:
            return False
    years = numbers["year"]
    days = numbers.get("day", numbers.get("day of year"))
    if days is None and np.ptp(years) == 0:
        return False  # One year's first twelve days look like its months.
    if "day of year" in numbers and numbers["day of year"].max() <= 31:
        return False  # It may be a day of the month.
    months_since_1970 = 12 * (years - 1970) + numbers.get("month", 1) - 1
    if days is None:
        counts = months_since_1970
    else:
        first_days = months_since_1970.astype("M8[M]").astype("M8[D]")
        counts = first_days.astype(np.int64) + days
    return _follow_on(counts) and np.unique(years).size <= years.size / 2


def _follow_on(counts: Array) -> bool:
    """Return whether counts of days or months mostly move by one, where they move at all."""
    moves = abs(np.diff(counts))
    return bool(np.count_nonzero(moves == 1) > max(1, np.count_nonzero(moves) / 2))


def _with_time_of_day(time: dict[str, str], samples: Samples, names: list[str]) -> dict[str, str]:
    """Where days repeat, take the next columns as hour and minute if they order the rows."""
    has_days = "date" in time or "day" in time or "day of year" in time
    if "clock" in time or "minute" in time or not has_days:
        return time
    time_samples = [samples[name] for name in time.values() if name in samples]
    moments = list(zip(*time_samples, strict=True))
    if len(set(moments)) > len(moments) / 2:
        return time
    lacking = ["minute"] if "hour" in time else ["hour", "minute"]
    last_time_column = max(map(names.index, time.values()))
    following = names[last_time_column + 1 : -1]  # The last column is left for the values.
    same_moment = np.array([earlier == later for earlier, later in pairwise(moments)])

    best = time
    fewest_step_sizes = np.inf
    extended = time
    counts = np.zeros(len(moments), dtype=np.int64)  # of hours, and then of minutes
    for part, name in zip(lacking, following, strict=False):
        numbers = whole_numbers(samples[name]) if name in samples else None
        _, highest = _RANGES[part]
        if numbers is None or numbers.max() > highest:
            break
        extended = extended | {part: name}
        counts = 60 * counts + numbers
        steps = np.diff(counts)[same_moment]
        orders_rows = (steps > 0).all() or (steps < 0).all()
        varies_enough = part == "minute" or np.unique(counts).size > 2
        # Hours alone may order the rows, while the minutes make their steps even.
        n_step_sizes = np.unique(steps).size
        if orders_rows and varies_enough and n_step_sizes < fewest_step_sizes:
            best = extended
            fewest_step_sizes = n_step_sizes
    return best
