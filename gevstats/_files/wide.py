"""Tables with a column for each month or each day, turned into a row for each value."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from gevstats._files.cells import (
    DATE,
    NUMBER_LIKE,
    YEAR,
    is_unheaded,
    month_as_number,
    month_number,
    mostly,
    time_part,
)
from gevstats._files.columns import all_stripped, map_distinct, without_spacers
from gevstats._files.dates import in_stated_format, parse_dates, parse_years, whole_year
from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose, first_cell
from gevstats._files.selection import (
    Choice,
    check_one_series,
    several_series_error,
    value_candidates,
)
from gevstats._files.spelling import Spelling
from gevstats._files.time_index import start_in_mid_year
from gevstats._messages import file_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option
from gevstats._types import Array

_COUNTS = {"months": 12, "days": 31}
_NUMBERED = re.compile(r"(\D*?)[ _.-]?(\d\d?)(?:\.0)?[ _.-]?(\D*)")
_FLAGS = re.compile(r".*(?:status|flag|qual|sym|code).*", re.IGNORECASE)
_ROMAN_MONTHS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
_DIGIT = re.compile(r"\d")
_FEWEST_MONTHS = 3  # with names, as in a table of one season
_WHOLE_DATE = re.compile(r".*\D.+\D.*")  # three fields, where a season such as 1990/91 has two

Family = dict[int, str]  # the heading of each month or day, in the table's order


class Across(NamedTuple):
    """The columns that run across a wide table."""

    kind: str  # "months" or "days"
    name: str  # of the series
    values: Family
    flags: Family


def lengthened(
    table: TextTable, choice: Choice, spelling: Spelling
) -> tuple[TextTable, pd.Index] | None:
    """Return a row for each value, in the first column, and the dates; or None if not wide."""
    if not choice.across and not _value_families(_families(list(table.cells.columns))):
        return None
    cells = all_stripped(table.cells)
    across = _find_across(cells, choice)
    if across is None:
        return None
    time = _find_row_time(cells, across, choice)
    if time is None:
        return None
    if choice.column is not None and choice.column.casefold() != across.name.casefold():
        _check_one_column(cells, across, time, choice)
        return None
    if not choice.across:
        _confirm_months(across, time)
    if across.kind == "months" and len(across.values) < _COUNTS["months"]:
        across = _with_unknown_months(cells, across, time, choice)

    months, days = np.broadcast_arrays(*_calendar(cells, across, time, spelling))
    month_starts = (months - 12 * 1970).astype("M8[M]")
    dates = month_starts.astype("M8[D]") + (days - 1)
    exists = dates.astype("M8[M]") == month_starts
    words = cells[list(across.values.values())].to_numpy()
    if table.short_rows and not _only_months_are_short(cells, across, words[exists]):
        table.refuse_short_rows()
    used = {*across.values.values(), *across.flags.values(), *time.values()}
    labels = choice.unsettled(cells, [name for name in cells.columns if name not in used])
    row_times = 32 * months[:, 0] + days[:, 0]  # a number that no other day has
    _check_rows(cells, labels, across, row_times)
    _check_impossible_days(words[~exists], spelling)

    order = np.argsort(dates[exists], kind="stable")

    def in_time_order(grid: Array) -> Array:
        return np.asarray(grid[exists][order])

    columns = {across.name: in_time_order(words)}
    if across.flags:
        flag_names = [across.flags[number] for number in across.values]
        # GHCN's quality flags keep their name, by which any of them is known to mean failure.
        heading = "qflag" if flag_names[0].lower().startswith("qflag") else "flag"
        columns[heading] = in_time_order(cells[flag_names].to_numpy())
    line_numbers = np.broadcast_to(cells.index.to_numpy()[:, None], words.shape)
    long_cells = pd.DataFrame(columns, index=in_time_order(line_numbers), dtype=object)
    index = pd.DatetimeIndex(in_time_order(dates).astype("M8[us]"), name="date")
    return replace(table, cells=long_cells, below_header=(), short_rows=()), index


def _find_across(cells: pd.DataFrame, choice: Choice) -> Across | None:
    """Return the columns of months or days, by their headings or else as the caller says."""
    across = _by_heading(list(cells.columns), choice.column)
    if choice.across and (across is None or across.kind != choice.across):
        return _by_position(cells, choice.across, choice)
    return across


def _families(names: list[str]) -> dict[str, Family]:
    """Return the sets of headings that stand for months or days, by the stem that they share."""
    families: dict[str, Family] = {}
    has_roman_months = set(_ROMAN_MONTHS) <= {name.upper() for name in names}
    for name in names:
        word = re.sub(r" ?[(\[].*", "", name)
        month = month_number(word)
        if has_roman_months and word.upper() in _ROMAN_MONTHS:
            month = _ROMAN_MONTHS.index(word.upper()) + 1
        numbered = _NUMBERED.fullmatch(name)
        if month:
            stem = "months again" if month in families.get("months", {}) else "months"
            families.setdefault(stem, {})[month] = name
        elif numbered and not is_unheaded(name):
            before, number, after = numbered.groups()
            stem = f"{before} {after}".strip()
            families.setdefault(stem, {})[int(number)] = name
    return {stem: family for stem, family in families.items() if _kind(stem, family)}


def _kind(stem: str, family: Family) -> str | None:
    """Return "months" or "days", or None if these headings are not a set of either."""
    if stem.startswith("months"):
        return "months" if len(family) >= _FEWEST_MONTHS else None
    for kind, count in _COUNTS.items():
        if set(family) == set(range(1, count + 1)):
            return kind
    return None


def _value_families(families: dict[str, Family]) -> dict[str, Family]:
    """Return the families that do not hold flags."""
    return {stem: family for stem, family in families.items() if not _FLAGS.fullmatch(stem)}


def _by_heading(names: list[str], column: str | None) -> Across | None:
    """Return the months or days that the headings show. `column` chooses among several sets."""
    families = _families(names)
    value_families = _value_families(families)
    if not value_families:
        return None
    chosen = [stem for stem in value_families if stem.casefold() == str(column).casefold()]
    stems = chosen or list(value_families)
    if len(stems) > 1 and column is None:
        raise ValueError(
            f"The table has several sets of months or days: {listing(map(repr, stems))}. Choose a "
            f"numbered one with {option:column=}, or save one to a file."
        )
    stem = stems[0]
    values = value_families[stem]
    # Beside several sets of values, nothing shows which of them a set of flags belongs to.
    flag_families = []
    if len(value_families) == 1:
        flag_families = [family for other, family in families.items() if other != stem]
    return Across(
        kind=str(_kind(stem, values)),
        name="value" if stem in ("", "months") else stem,
        values=values,
        flags=_find_flags(values, flag_families, names),
    )


def _find_flags(values: Family, flag_families: list[Family], names: list[str]) -> Family:
    """Return the flags that are numbered like the values, or that follow each without a heading."""
    for family in flag_families:
        if set(family) == set(values):
            return family
    next_name = dict(pairwise(names))
    following = {number: next_name.get(name, "") for number, name in values.items()}
    return following if all(map(is_unheaded, following.values())) else {}


def _by_position(cells: pd.DataFrame, kind: str, choice: Choice) -> Across:
    """Return the columns after those of the time, taken as the months or the days in order."""
    names = without_spacers(cells)
    count = _COUNTS[kind]
    time = _row_time(cells, names, kind, choice)
    last_time_column = max(map(names.index, time.values()), default=-1)
    following = names[last_time_column + 1 :]
    if len(following) == count + 1 and _ends_in_summary(cells[following]):
        following.pop()
    if len(following) != count:
        raise ValueError(
            f"{option:across={kind!r}} needs {count} columns after those of the time, but there "
            f"are {len(following)}. Remove any others, or head the {kind} by their numbers."
        )
    # February and March have these initials in many languages in which January's differs.
    initials = "".join(name[0] for name in following[:3]).lower()
    starts_in_january = initials[1:] == "fm"
    if kind == "months" and not (is_unheaded(following[0]) or starts_in_january):
        warn(file_notes.MONTHS_BY_POSITION(first=following[0], last=following[-1]), RecordWarning)
    return Across(kind, name="value", values=dict(enumerate(following, 1)), flags={})


def _ends_in_summary(cells: pd.DataFrame) -> bool:
    """Return whether the last column is mostly the sum, the mean or an extreme of the others."""
    numbers = cells.apply(
        lambda column: pd.to_numeric(column.str.replace(",", "."), errors="coerce")
    )
    others = numbers.iloc[:, :-1]
    last = numbers.iloc[:, -1]
    for statistic in ("sum", "mean", "max", "min"):
        summary = others.agg(statistic, axis="columns")
        # The tolerance allows for rounding to one decimal.
        agrees = np.isclose(summary, last, rtol=0.01, atol=0.051)
        if agrees.mean() > 0.5:
            return True
    return False


def _find_row_time(cells: pd.DataFrame, across: Across, choice: Choice) -> dict[str, str] | None:
    """Return the columns of the rows' time, or None if they show that the table is not wide."""
    taken = {*across.values.values(), *across.flags.values()}
    names = [name for name in cells.columns if name not in taken]
    time = _row_time(cells, names, across.kind, choice)
    has_month = "month" in time or across.kind == "months"
    is_complete = "date" in time or ("year" in time and has_month)
    if choice.across:
        if not is_complete:
            raise ValueError(
                "No year, or no month, was found for the rows. Name them with "
                f"{option:date_column=}."
            )
        return time
    if not is_complete or _rows_have_whole_dates(cells, time):
        return None
    return time


def _row_time(cells: pd.DataFrame, names: list[str], kind: str, choice: Choice) -> dict[str, str]:
    """Return those of these columns that give each row its year, and its month or day."""
    part = "month" if kind == "days" else "day"
    given = [choose(name, list(cells.columns), "date_column") for name in choice.date_columns]
    if kind == "days" and len(given) == 1:
        return {"date": given[0]}
    if given:
        return dict(zip(["year", part], given, strict=False))

    time = {}
    for wanted in ("year", part):
        headed = [name for name in names if time_part(name) == wanted]
        if headed:
            time[wanted] = headed[0]
    if kind == "days" and "month" not in time:
        dated = [name for name in names if mostly(DATE, cells[name]) or time_part(name) == "date"]
        if dated:
            return {"date": dated[0]}
    if "year" not in time:
        years = [name for name in names if mostly(YEAR, cells[name]) or mostly(DATE, cells[name])]
        if years:
            time["year"] = years[0]
    if "year" in time and part not in time and not cells[time["year"]].is_unique:
        for name in _neighbours(names, time["year"]):
            if _may_hold(cells[name], part):
                return time | {part: name}
    return time


def _neighbours(names: list[str], name: str) -> list[str]:
    """Return the column after this one and the column before it, where there are such."""
    place = names.index(name)
    return [names[other] for other in (place + 1, place - 1) if 0 <= other < len(names)]


def _may_hold(cells: pd.Series[str], part: str) -> bool:
    """Return whether a column has nearly every month, or nearly every day, and nothing else."""
    highest = 12 if part == "month" else 31
    words = cells.map(month_as_number) if part == "month" else cells
    in_range = pd.to_numeric(words, errors="coerce").between(1, highest).all()
    return bool(in_range) and words.nunique() >= min(highest - 3, len(cells))


def _rows_have_whole_dates(cells: pd.DataFrame, time: dict[str, str]) -> bool:
    """Return whether no part of a date is left to run across, as with gauges or members."""
    if "date" in time:
        dates = cells[time["date"]]
        return dates.nunique() > 12 * _count_years(dates)
    parts = {time_part(name) for name in cells.columns if not _NUMBERED.fullmatch(name)}
    if "month" in parts and ("day" in parts or "month" not in time):
        return True
    return mostly(_WHOLE_DATE, cells[time["year"]])


def _count_years(dates: pd.Series[str]) -> int:
    matches = (re.search(r"\d{4}|\d\d$", word) for word in dates)
    return len({match[0] for match in matches if match})


def _check_one_column(
    cells: pd.DataFrame, across: Across, time: dict[str, str], choice: Choice
) -> None:
    """Warn if the chosen column is no record. One month of each year is, but one day is not."""
    name = choice.heading(cells)
    if choice.across:
        raise ValueError(
            f"Pass {option:across=} for the whole table, or {option:column=} for one column of it."
        )
    if name in across.values.values() and (across.kind == "days" or "day" in time):
        warn(file_notes.ONE_WIDE_COLUMN_READ(kind=across.kind, column=name), RecordWarning)


def _confirm_months(across: Across, time: dict[str, str]) -> None:
    """Question twelve numbered columns beside a year, which may as well be gauges or members."""
    first = across.values.get(1, "")
    if across.kind == "days" or "day" in time or not _NUMBERED.fullmatch(first):
        return
    if time_part(across.name) == "month" or across.name.lower() == "m":
        return
    if across.name != "value":
        remedy = file_notes.CONFIRM_MONTHS.format(option=option)
        raise ValueError(f"The twelve columns from {first!r} on may be months. {remedy}")
    warn(file_notes.MONTHS_BY_NUMBER(), RecordWarning)


def _with_unknown_months(
    cells: pd.DataFrame, across: Across, time: dict[str, str], choice: Choice
) -> Across:
    """Name the columns that may be the lacking months, or take them if the caller says so."""
    known = list(across.values.values())
    unknown = _unknown_columns(cells, across, time, choice)
    twelve = _twelve_months([name for name in cells if name in known + unknown], across.values)
    if twelve and choice.across and not across.flags:
        return across._replace(values=twelve)
    if twelve and not across.flags:
        entry = file_notes.UNKNOWN_AMONG_TWELVE
        unknown = [name for name in twelve.values() if name in unknown]
    else:
        entry = file_notes.UNKNOWN_MONTHS
        names = list(cells.columns)
        following = names[names.index(known[-1]) + 1 :]
        totals = [name for name in following if _ends_in_summary(cells[[*known, name]])]
        unknown = [name for name in unknown if name not in totals]
    if unknown:
        warn(entry(columns=listing(map(repr, unknown))), RecordWarning)
    return across


def _unknown_columns(
    cells: pd.DataFrame, across: Across, time: dict[str, str], choice: Choice
) -> list[str]:
    """Return the unused columns of numbers. Those before the time describe the station."""
    names = list(cells.columns)
    used = [*across.values.values(), *across.flags.values()]
    first = min(map(names.index, [*used, *time.values()]))
    return [
        name
        for name in choice.unsettled(cells, value_candidates(cells, time))
        if name in names[first:] and name not in used and any(map(_DIGIT.search, cells[name]))
    ]


def _twelve_months(names: list[str], known: Family) -> Family | None:
    """Return twelve adjacent columns among which each known month has its place, if any."""
    first_month, first_name = next(iter(known.items()))
    fitting = []
    for start in range(len(names) - 11):
        adjacent = names[start : start + 12]
        if first_name not in adjacent:
            continue
        offset = first_month - 1 - adjacent.index(first_name)
        family = {(offset + place) % 12 + 1: name for place, name in enumerate(adjacent)}
        if known.items() <= family.items():
            fitting.append(family)
    from_january = [family for family in fitting if next(iter(family)) == 1]
    return next(iter(from_january + fitting), None)


def _calendar(
    cells: pd.DataFrame, across: Across, time: dict[str, str], spelling: Spelling
) -> tuple[Array, Array | int]:
    """Return the month, counted from the year 0, and the day. Both broadcast to the values."""
    numbers = np.array([list(across.values)])
    if "date" in time:
        return _months_of_dates(cells[time["date"]], spelling)[:, None], numbers
    labels = map_distinct(lambda year: whole_year(year, spelling.first_year), cells[time["year"]])
    decembers_before = 12 * parse_years(labels).to_numpy()[:, None] - 1
    years_on = np.zeros(numbers.size, dtype=np.int64)  # from the first column's year
    if across.kind == "months":
        years_on[1:] = np.cumsum(np.diff(numbers) < 0)
    row_months = cells[time["month"]] if across.kind == "days" else None
    _check_year_start(time["year"], labels, row_months, years_on)
    if across.kind == "days":
        months = _whole_numbers(cells[time["month"]].map(month_as_number), 12, "month")
        return decembers_before + months, numbers
    days = _whole_numbers(cells[time["day"]], 31, "day") if "day" in time else 1
    return decembers_before + numbers + 12 * years_on, days


def _check_year_start(
    heading: str, labels: pd.Series[str], row_months: pd.Series[str] | None, years_on: Array
) -> None:
    """Refuse years that do not begin in January, unless their labels and months fix the dates."""
    are_seasons = labels.str.contains(r"\d[-/\u2013]\d").all()
    if are_seasons and years_on.max() == 1:
        return
    if are_seasons or years_on.any() or start_in_mid_year(heading, labels, row_months):
        raise ValueError(
            f"The years of {heading!r} do not begin in January, so a cell's date is in doubt. "
            "Write each like 1990/91 with its months across in their order, or use calendar years."
        )


def _months_of_dates(cells: pd.Series[str], spelling: Spelling) -> Array:
    """Return each row's month, counted from the year 0.

    A row's date is the first of its month, which settles the order of day and month.
    """
    words = in_stated_format(cells, spelling) if spelling.date_format else cells
    orders = [True, False] if spelling.dayfirst is None else [spelling.dayfirst]
    errors = []
    for dayfirst in orders:
        try:
            dates = parse_dates(words, replace(spelling, dayfirst=dayfirst))
        except ValueError as error:
            errors.append(error)
            continue
        if (dates.day == 1).all():
            return np.asarray(12 * dates.year + dates.month - 1)
    if len(errors) == len(orders):
        raise errors[0]
    raise ValueError(
        f"Days run across the table, but not every date in {cells.name!r} is the first of a month. "
        f"If the columns are no days, choose one with {option:column=}."
    )


def _whole_numbers(cells: pd.Series[str], highest: int, part: str) -> Array:
    """Return months or days as a column of integers, and refuse any that is out of range."""
    numbers = pd.to_numeric(cells, errors="coerce")
    wrong = ~numbers.isin(range(1, highest + 1))
    if wrong.any():
        raise ValueError(
            f"{first_cell(cells[wrong.to_numpy()])} is not a {part}. Correct it, or start the line "
            "with # if it is a note or a total."
        )
    return np.asarray(numbers, dtype=np.int64)[:, None]


def _only_months_are_short(cells: pd.DataFrame, across: Across, existing_days: Array) -> bool:
    """Return whether rows are short only because their months have under 31 days."""
    if across.kind != "days":
        return False
    return bool((existing_days != "").all()) and cells.columns[-1] == across.values[31]


def _check_rows(cells: pd.DataFrame, labels: list[str], across: Across, row_times: Array) -> None:
    """Refuse a table with several series, or with two rows for one time."""
    index = pd.Index(row_times)
    if index.is_unique:
        in_words = [name for name in labels if not mostly(NUMBER_LIKE, cells[name])]
        first_value_column = next(iter(across.values.values()))
        check_one_series(cells, in_words, first_value_column, index)
        return
    for name in labels:
        words = list(cells[name].unique())
        if len(words) > len(cells) / 2:
            continue
        if not pd.MultiIndex.from_arrays([row_times, cells[name]]).has_duplicates:
            raise several_series_error(name, words)
    raise ValueError(
        f"The row on line {cells.index[index.duplicated()][0]} has the time of an earlier one. "
        f"Remove one, or choose a series with {option:where=}."
    )


def _check_impossible_days(words: Array, spelling: Spelling) -> None:
    """Warn if the days that do not exist have more than a filler or two, such as 888 or 0."""
    numbers = {
        word for word in words if NUMBER_LIKE.fullmatch(word) and not spelling.lacks_value(word)
    }
    if len(numbers) > 2:
        warn(file_notes.IMPOSSIBLE_DAYS(example=min(numbers)), RecordWarning)
