"""Tables with a column for each month or each day, turned into a row for each value."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from gevstats._files.cells import DATE, NUMBER_LIKE, YEAR, Spelling, month_number, mostly, time_part
from gevstats._files.dates import in_stated_format, parse_dates, parse_years, whole_year
from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose, first_cell, where_option
from gevstats._files.selection import Choice, check_one_series, each_distinct, stripped
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option
from gevstats._types import Array

_COUNTS = {"months": 12, "days": 31}
_NUMBERED = re.compile(r"(\D*?)[ _.-]?(\d\d?)(?:\.0)?[ _.-]?(\D*)")
_FLAGS = re.compile(r".*(?:status|flag|qual|sym|code).*", re.IGNORECASE)
_ROMAN = {
    word: n
    for n, word in enumerate(
        ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"], 1
    )
}
_FEWEST_MONTHS = 3  # with names, as in a table of one season


class Across(NamedTuple):
    kind: str  # "months" or "days"
    name: str  # of the series
    values: dict[int, str]  # the heading of each month or day, in the table's order
    flags: dict[int, str]


def _families(names: list[str]) -> dict[str, dict[int, str]]:
    """Group the headings that differ only in a month's name, or in a number."""
    families: dict[str, dict[int, str]] = {}
    roman = set(_ROMAN) <= {name.upper() for name in names}
    for name in names:
        word = re.sub(r" ?[(\[].*", "", name)
        if month := month_number(word) or (roman and _ROMAN.get(word.upper())):
            key = "months" if month not in families.get("months", {}) else "months again"
            families.setdefault(key, {})[month] = name
        elif (match := _NUMBERED.fullmatch(name)) and not name.startswith("column "):
            families.setdefault(f"{match[1]} {match[3]}".strip(), {})[int(match[2])] = name
    return families


def _kind(stem: str, family: dict[int, str]) -> str | None:
    if stem.startswith("months"):
        return "months" if len(family) >= _FEWEST_MONTHS else None
    return next((kind for kind, n in _COUNTS.items() if set(family) == set(range(1, n + 1))), None)


def _by_heading(names: list[str], choice: Choice) -> Across | None:
    found = {stem: each for stem, each in _families(names).items() if _kind(stem, each)}
    flags = [found.pop(stem) for stem in list(found) if _FLAGS.fullmatch(stem)]
    stems = [stem for stem in found if stem.casefold() == str(choice.column).casefold()] or list(
        found
    )
    if not stems:
        return None
    if len(stems) > 1 and choice.column is None:
        raise ValueError(
            f"The table has several sets of months or days: {listing(map(repr, stems))}. Choose a "
            f"numbered one with {option:column=}, or save one to a file."
        )
    stem, family = stems[0], found[stems[0]]
    own_flags = [each for each in flags if set(each) == set(family) and len(found) == 1]
    after = dict(pairwise(names))
    if all(after.get(each, "").startswith("column ") for each in family.values()):
        own_flags.append({number: after[each] for number, each in family.items()})
    name = "value" if stem in ("", "months") else stem
    return Across(str(_kind(stem, family)), name, family, (own_flags or [{}])[0])


def _within(cells: pd.Series[str], highest: int) -> bool:
    return bool(pd.to_numeric(cells, errors="coerce").between(1, highest).all())


def _row_time(cells: pd.DataFrame, names: list[str], kind: str, choice: Choice) -> dict[str, str]:
    """The columns that give each row its year, and its month or day."""
    part = "month" if kind == "days" else "day"
    if given := [choose(name, list(cells.columns), "date_column") for name in choice.date_columns]:
        alone = kind == "days" and len(given) == 1
        return dict(zip(["date"] if alone else ["year", part], given, strict=False))
    time = {str(time_part(name)): name for name in reversed(names)}
    time = {key: time[key] for key in ("year", part) if key in time}
    if kind == "days" and "month" not in time:
        dated = [name for name in names if mostly(DATE, cells[name]) or time_part(name) == "date"]
        if dated:
            return {"date": dated[0]}
    years = [name for name in names if mostly(YEAR, cells[name]) or mostly(DATE, cells[name])]
    if "year" not in time and years:
        time["year"] = years[0]
    if "year" in time and part not in time and not cells[time["year"]].is_unique:
        place, highest = names.index(time["year"]), 12 if part == "month" else 31
        for name in [*names[place + 1 : place + 2], *names[max(place - 1, 0) : place]]:
            numbers = cells[name].map(_month) if part == "month" else cells[name]
            if _within(numbers, highest) and numbers.nunique() >= min(highest - 3, len(cells)):
                return time | {part: name}
    return time


def _month(word: str) -> str:
    return str(month_number(word) or word)


def _by_position(cells: pd.DataFrame, kind: str, choice: Choice) -> Across:
    names, count = (
        [name for name in cells.columns if any(cells[name]) or not name.startswith("column ")],
        _COUNTS[kind],
    )
    time = _row_time(cells, names, kind, choice)
    following = names[max(map(names.index, time.values()), default=-1) + 1 :]
    if len(following) == count + 1 and _is_summary(cells[following]):
        following.pop()
    if len(following) != count:
        raise ValueError(
            f"{option:across={kind!r}} needs {count} columns after those of the time, but there "
            f"are {len(following)}. Remove any others, or head the {kind} by their numbers."
        )
    initials = "".join(name[0] for name in following[:3]).lower()
    if kind == "months" and not (following[0].startswith("column ") or initials[1:] == "fm"):
        warn(
            f"The columns from {following[0]!r} to {following[-1]!r} were read as January to "
            "December. If the year begins otherwise, head them by the months' English names.",
            RecordWarning,
        )
    return Across(kind, "value", dict(enumerate(following, 1)), {})


def _is_summary(cells: pd.DataFrame) -> bool:
    """Whether the last column is mostly the sum, the mean or an extreme of the others."""
    numbers = cells.apply(lambda each: pd.to_numeric(each.str.replace(",", "."), errors="coerce"))
    rest, last = numbers.iloc[:, :-1], numbers.iloc[:, -1]
    return any(
        np.isclose(rest.agg(name, axis="columns"), last, rtol=0.01, atol=0.051).mean() > 0.5
        for name in ("sum", "mean", "max", "min")
    )


def _first_days(cells: pd.DataFrame, name: str, spelling: Spelling) -> Array:
    """A row's date is the first of its month, which settles the order of day and month."""
    words = in_stated_format(cells[name], spelling) if spelling.date_format else cells[name]
    orders, errors = [True, False] if spelling.dayfirst is None else [spelling.dayfirst], []
    for order in orders:
        try:
            dates = parse_dates(words, replace(spelling, dayfirst=order))
        except ValueError as error:
            errors.append(error)
            continue
        if (dates.day == 1).all():
            return np.asarray(12 * dates.year + dates.month - 1)
    if len(errors) == len(orders):
        raise errors[0]
    raise ValueError(
        f"Days run across the table, but not every date in {name!r} is the first of a month. "
        f"If the columns are no days, choose one with {option:column=}."
    )


def _whole_numbers(cells: pd.Series[str], highest: int, what: str) -> Array:
    numbers = pd.to_numeric(cells, errors="coerce")
    if (wrong := ~numbers.isin(range(1, highest + 1))).any():
        raise ValueError(
            f"{first_cell(cells[wrong.to_numpy()])} is not a {what}. Correct it, or start the line "
            "with # if it is a note or a total."
        )
    return np.asarray(numbers, dtype=np.int64)[:, None]


def _calendar(
    cells: pd.DataFrame, across: Across, time: dict[str, str], spelling: Spelling
) -> list[Array]:
    """Return the month, counted from the year 0, and the day of every cell."""
    numbers = np.array([list(across.values)])
    if "date" in time:
        return list(
            np.broadcast_arrays(_first_days(cells, time["date"], spelling)[:, None], numbers)
        )
    labels = each_distinct(lambda year: whole_year(year, spelling.first_year), cells[time["year"]])
    months = 12 * parse_years(labels).to_numpy()[:, None] - 1
    seasons = labels.str.contains(r"\d[-/\u2013]\d").all()
    turned = np.append(0, np.cumsum(np.diff(numbers) < 0)) * (across.kind == "months")
    water = turned.any() or bool(re.match("wat|wy|hydro", time["year"], re.IGNORECASE))
    if (water or seasons) and not (seasons and turned.max() == 1):
        raise ValueError(
            f"The years of {time['year']!r} do not begin in January, so a cell's date is in doubt. "
            "Write each like 1990/91 with its months across in their order, or use calendar years."
        )
    if across.kind == "days":
        months = months + _whole_numbers(cells[time["month"]].map(_month), 12, "month")
        return list(np.broadcast_arrays(months, numbers))
    days = _whole_numbers(cells[time["day"]], 31, "day") if "day" in time else 1
    return list(np.broadcast_arrays(months + numbers + 12 * turned, days))


def _check_rows(cells: pd.DataFrame, labels: list[str], across: Across, keys: Array) -> None:
    index, column = pd.Index(keys), next(iter(across.values.values()))
    if index.is_unique:
        words = [name for name in labels if not mostly(NUMBER_LIKE, cells[name])]
        return check_one_series(cells, words, column, index)
    for name in labels:
        kinds = cells[name].unique()
        if (
            len(kinds) <= len(cells) / 2
            and not pd.MultiIndex.from_arrays([keys, cells[name]]).has_duplicates
        ):
            raise ValueError(
                f"Column {name!r} holds {listing(map(repr, kinds), 5)}, so the table has several "
                f"series. Choose one, such as {where_option(name, kinds[0])}."
            )
    raise ValueError(
        f"The row on line {cells.index[index.duplicated()][0]} has the time of an earlier one. "
        f"Remove one, or choose a series with {option:where=}."
    )


def _check_impossible(words: Array, spelling: Spelling) -> None:
    """One filler, such as 888 or 0, may stand for the days that do not exist. Several may not."""
    numbers = {
        word for word in words if NUMBER_LIKE.fullmatch(word) and not spelling.lacks_value(word)
    }
    if len(numbers) > 2:
        warn(
            f"Days that do not exist, such as 30 February, have values, such as {min(numbers)}. "
            "They are left out. Check that the columns have not slid, and that the calendar is "
            "ours.",
            RecordWarning,
        )


def _find(cells: pd.DataFrame, choice: Choice) -> tuple[Across, dict[str, str]] | None:
    across = _by_heading(list(cells.columns), choice)
    if choice.across and (across is None or across.kind != choice.across):
        across = _by_position(cells, choice.across, choice)
    if across is None:
        return None
    taken = {*across.values.values(), *across.flags.values()}
    time = _row_time(
        cells, [name for name in cells.columns if name not in taken], across.kind, choice
    )
    if "date" in time:  # A date for every day shows that the columns are gauges or members.
        dated = bool(choice.across) or cells[time["date"]].nunique() <= 12 * _n_years(
            cells[time["date"]]
        )
    else:
        dated = "year" in time and ("month" in time or across.kind == "months")
        dated = dated and (bool(choice.across) or not _finer(cells, time))
    if choice.across and not dated:
        raise ValueError(
            f"No year, or no month, was found for the rows. Name them with {option:date_column=}."
        )
    return (across, time) if dated else None


def _n_years(dates: pd.Series[str]) -> int:
    years = {match[0] for word in dates if (match := re.search(r"\d{4}|\d\d$", word))}
    return len(years)


def _finer(cells: pd.DataFrame, time: dict[str, str]) -> bool:
    """Whether the rows have a whole date of their own, so that no part of it runs across."""
    parts = {time_part(name) for name in cells.columns if not _NUMBERED.fullmatch(name)}
    labels = cells[time["year"]]
    return (
        {"month", "day"} <= parts
        or ("month" in parts and "month" not in time)
        or mostly(re.compile(r".*\D.+\D.*"), labels)
    )


def _confirm_months(across: Across, time: dict[str, str]) -> None:
    """Twelve numbered columns beside a year may as well be gauges or members."""
    first = across.values.get(1, "")
    if across.kind == "days" or "day" in time or not _NUMBERED.fullmatch(first):
        return
    if time_part(across.name) == "month" or across.name.lower() == "m":
        return
    warning = (
        f"If they are, pass {option:across='months'}; if not, choose one with {option:column=}."
    )
    if across.name != "value":
        raise ValueError(f"The twelve columns from {first!r} on may be months. {warning}")
    warn(f"The columns 1 to 12 were read as months. {warning}", RecordWarning)


def lengthened(
    table: TextTable, choice: Choice, spelling: Spelling
) -> tuple[TextTable, pd.Index] | None:
    """Return a row for each value, in the first column, and the dates; or None if not wide."""
    if not (choice.across or _by_heading(list(table.cells.columns), choice._replace(column=""))):
        return None
    cells = pd.DataFrame(
        {name: stripped(table.cells, name) for name in table.cells.columns}
    ).astype(object)
    if (found := _find(cells, choice)) is None:
        return None
    across, time = found
    if choice.column is not None and choice.column.casefold() != across.name.casefold():
        _check_one_column(cells, across, time, choice)
        return None
    if not choice.across:
        _confirm_months(across, time)

    months, days = _calendar(cells, across, time, spelling)
    starts = (months - 12 * 1970).astype("M8[M]")
    dates = starts.astype("M8[D]") + (days - 1)
    exists = dates.astype("M8[M]") == starts
    words = cells[list(across.values.values())].to_numpy()
    if table.short and not (
        across.kind == "days"
        and (exists <= (words != "")).all()
        and cells.columns[-1] == across.values[31]
    ):
        table.refuse_short()
    used = {*across.values.values(), *across.flags.values(), *time.values()}
    labels = choice.unsettled(cells, [name for name in cells.columns if name not in used])
    _check_rows(cells, labels, across, 32 * months[:, 0] + days[:, 0])
    _check_impossible(words[~exists], spelling)

    order = np.argsort(dates[exists], kind="stable")
    columns = {across.name: words}
    if across.flags:
        columns["flag"] = cells[[across.flags[number] for number in across.values]].to_numpy()
    lines = np.broadcast_to(cells.index.to_numpy()[:, None], words.shape)[exists][order]
    long = pd.DataFrame({k: v[exists][order] for k, v in columns.items()}, lines, dtype=object)
    index = pd.DatetimeIndex(dates[exists][order].astype("M8[us]"), name="date")
    return replace(table, cells=long, below_header=(), short=()), index


def _check_one_column(
    cells: pd.DataFrame, across: Across, time: dict[str, str], choice: Choice
) -> None:
    """One month of each year is a record, but one day of each month is none."""
    name = choice.heading(cells)
    if choice.across:
        raise ValueError(
            f"Pass {option:across=} for the whole table, or {option:column=} for one column of it."
        )
    if name in across.values.values() and (across.kind == "days" or "day" in time):
        warn(
            f"This is a wide table, with {across.kind} across, and {name!r} is only one of them. "
            f"To read the whole record, leave {option:column=} out.",
            RecordWarning,
        )
