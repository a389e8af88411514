"""Which years an index holds."""

import re
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from gevstats._input.extras import require
from gevstats._types import Array

# Numbers in an index that is not named as years count as years only within this range.
FIRST_YEAR = 1000
LAST_YEAR = 2999
# One year, as 1990, 1990.0 or 1.990e+03; or a season, as 1990/91 or 1990-1991.
_YEAR = re.compile(r"(\d{1,5}|\d\.\d{3}0*e\+03)(?:[.,]0+)?|(\d{4}) ?[-/\u2013] ?(\d\d|\d{4})")
_TIME_HEADING = re.compile(r"(water[ _]?)?(year|yr)s?|wy|time|date", re.IGNORECASE)
_WATER_YEAR = re.compile(r"^(?:wy|water year) ?", re.IGNORECASE)
# Where day and month could be either way round, both readings give the same year.
_DAY_FIRST = "%d/%m/%Y"
_DATE_FORMATS = (
    *("%Y%m", "%Y%m%d", "ISO8601", _DAY_FIRST, "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%m/%Y"),
    *("%b %Y", "%B %Y", "%b-%Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"),
)
_COMPACT = (180001, 230012), (18000101, 23001231)  # dates written as one number


def read_year(text: str) -> int | None:
    """Return the year that a label names. A season such as 1990/91 counts by its start."""
    match = _YEAR.fullmatch(text)
    if not match:
        return None
    single, start, end = match.groups()
    if single:
        return round(float(single))
    return int(start) if str(int(start) + 1).endswith(end) else None


def _dates_as(labels: list[str], spelling: str) -> Any:
    """Return the labels as dates of one format, or None unless all are such, in plausible years."""
    pandas = require("pandas")
    if pandas.isna(pandas.to_datetime(labels[0], format=spelling, errors="coerce")):
        return None
    with suppress(ValueError):
        dates = pandas.to_datetime(labels, format=spelling)
        if FIRST_YEAR <= dates.year.min() <= dates.year.max() <= LAST_YEAR:
            return dates
    return None


def _readings(labels: list[str]) -> list[Any]:
    """Return the dates that some labels may spell. A day that never changes settles the order."""
    readings = []
    for spelling in _DATE_FORMATS:
        dates = _dates_as(labels, spelling)
        if dates is not None:
            readings.append(dates)
        if readings and spelling != _DAY_FIRST:  # After that one, the month first is tried too.
            break
    for dates in readings:
        if dates.day.nunique() == 1:
            return [dates]
    return readings


def _from_labels(index: Any) -> Any:
    """Return labels of text as years or dates, or unchanged if they are neither."""
    labels = [_WATER_YEAR.sub("", str(label).strip()) for label in index]
    years = [read_year(label) for label in labels]
    if None not in years:
        return require("pandas").Index(years, name=index.name)
    readings = _readings(labels)
    return readings[0] if readings else index


def reads_both_ways(index: Any) -> bool:
    """May every label have either the day or the month first?"""
    return index.inferred_type == "string" and len(_readings(list(index.str.strip()))) > 1


def _holds_compact_dates(index: Any) -> bool:
    """Does the index hold whole numbers such as 199001 or 19900131?"""
    return (
        index.inferred_type == "integer"
        and not index.hasnans
        and any(first <= index.min() <= index.max() <= last for first, last in _COMPACT)
    )


def on_model_calendar(index: Any) -> bool:
    """Does the index hold cftime's dates, whose years may have 360 days?"""
    return index is not None and bool(len(index)) and type(index[0]).__module__.startswith("cftime")


def holds_dates(times: Any) -> bool:
    """Does the index hold dates, on any calendar?"""
    return hasattr(type(times), "month") or on_model_calendar(times)


def _from_date_objects(index: Any) -> Any:
    pandas = require("pandas")
    try:
        return pandas.DatetimeIndex(index)
    except pandas.errors.OutOfBoundsDatetime:  # Before pandas 3, nanoseconds end in 2262.
        return pandas.DatetimeIndex(np.array(index.tolist(), dtype="datetime64[us]"))


def _from_periods(index: Any) -> Any:
    """Return periods as their first days. An annual one keeps its label, the year of its end."""
    if isinstance(index.freq, require("pandas").offsets.YearEnd) and not index.hasnans:
        return index.year.rename("year")
    return index.to_timestamp()


def _converted(index: Any) -> Any:
    """Return an index as a DatetimeIndex or as numbers, if its labels stand for such."""
    pandas = require("pandas")
    if isinstance(index.dtype, pandas.ArrowDtype) and index.dtype.kind == "M":
        index = pandas.DatetimeIndex(index.array.__arrow_array__().to_pandas(date_as_object=False))
    if isinstance(index, pandas.IntervalIndex):
        index = index.left
    if isinstance(index, pandas.PeriodIndex):
        return _from_periods(index)
    if index.inferred_type in ("date", "datetime"):
        return _from_date_objects(index)
    if index.inferred_type in ("string", "mixed-integer") or _holds_compact_dates(index):
        return _from_labels(index)
    return index


def _holds_years(index: Any) -> bool:
    """Does the index hold numbers that are named as years, or that lie in their range?"""
    if index.inferred_type not in ("integer", "floating") or index.hasnans:
        return False
    name = str(index.name).lower()
    if "year" in name and "day" not in name and np.isfinite(index.max() - index.min()):
        return True
    return bool(FIRST_YEAR <= index.min() <= index.max() <= LAST_YEAR)


def as_times(index: Any) -> Any:
    """Return a pandas index as dates or as numbers of years; None if it is neither."""
    pandas = require("pandas")
    if isinstance(index, pandas.CategoricalIndex):
        index = pandas.Index(index.tolist(), name=index.name)
    if index.empty:
        return None
    if on_model_calendar(index):
        return index
    index = _converted(index)
    if isinstance(index, pandas.DatetimeIndex) or _holds_years(index):
        return index
    return None


def _fractional_year(date: Any) -> Any:
    return date.year + (date.month - 1 + (date.day - 1) / 31) / 12


def fractional_years(dates: Any) -> Array:
    """Return dates as years, with a twelfth for each month gone by."""
    if on_model_calendar(dates):
        return np.array([_fractional_year(date) for date in dates])
    return np.asarray(_fractional_year(dates), dtype=float)


def is_time(labels: Any) -> bool:
    """Do these labels say that they are time? The members of an ensemble may look like years."""
    return holds_dates(labels) or bool(_TIME_HEADING.fullmatch(str(labels.name)))


def _claim_to_be_years(times: Any) -> tuple[bool, int]:
    """Return the rank of a level that may be the years: first if it says so, then if it counts."""
    if is_time(times):
        return True, 0
    n_successive = int((np.diff(np.unique(times)) == 1).sum())
    return False, n_successive


def is_month(name: Any, numbers: Any) -> bool:
    """Are these the numbers of months, and named so?"""
    return str(name).lower() == "month" and bool(np.isin(numbers, np.arange(1, 13)).all())


def _time_level(levels: list[Any]) -> Any:
    """Return the level of an index that holds its dates or years, as such; None if none does."""
    candidates = [times for times in map(as_times, levels) if times is not None]
    if len(candidates) > 1:
        return max(candidates, key=_claim_to_be_years)
    return candidates[0] if candidates else None


def years_of(index: Any) -> Array | None:
    """Return the year of each entry of an index, or None if it holds no years."""
    if not hasattr(index, "nlevels"):
        return None
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    times = _time_level(levels)
    if times is None or times.hasnans:
        return None
    if holds_dates(times):
        return fractional_years(times)
    months = next((level for level in levels if is_month(level.name, level)), 1)
    return np.asarray(np.asarray(times, dtype=float) + (np.asarray(months) - 1) / 12)


def _layout(label: Any) -> str:
    """Return a label with 0 for each run of digits, and a for each run of letters."""
    text = str(label).strip().lower()
    text = re.sub(r"\d+", "0", text)
    return re.sub(r"[a-z]+", "a", text)


def _usual_labels(index: Any) -> Array:
    """Mark the labels that are present and, if they are text, laid out as most are."""
    usual = np.asarray(index.notna())
    if index.dtype.kind != "O" or index.empty:
        return usual
    layouts = [_layout(label) for label in index]
    commonest, _ = Counter(layouts).most_common(1)[0]
    return np.asarray(usual & (np.array(layouts) == commonest))


def known_years(index: Any) -> Array | None:
    """Return `years_of` an index, but with NaN for a few labels that are missing or no dates."""
    years = years_of(index)
    if years is not None or getattr(index, "nlevels", 0) != 1:
        return years
    usual = _usual_labels(index)
    too_few = 4 * usual.sum() <= 3 * usual.size
    if too_few or usual.all():
        return None
    usual_years = years_of(require("pandas").Index(list(index[usual]), name=index.name))
    if usual_years is None:
        return None
    years = np.full(usual.size, np.nan)
    years[usual] = usual_years
    return years


def stray_labels(index: Any) -> list[str]:
    """Return the few labels that are no years, where the rest are."""
    years = known_years(index)
    if years is None:
        return []
    strays = map(str, index[np.isnan(years)])
    return list(dict.fromkeys(strays))


def year_column(table: Any) -> tuple[Any, Array] | None:
    """Return the label and the years of a column that is named as years, or counts them off."""
    for label in table:
        column = np.asarray(table[label])
        if column.ndim != 1 or column.size < 2:
            continue
        counts_off = column.dtype.kind in "iu" and (abs(np.diff(column)) == 1).all()
        if not (counts_off or _TIME_HEADING.fullmatch(str(label).strip())):
            continue
        is_numeric = column.dtype.kind in "iuf"
        years = column if is_numeric else years_of(require("pandas").Index(column))
        if years is not None and np.all((years >= FIRST_YEAR) & (years < LAST_YEAR + 1)):
            return label, years.astype(float)
    return None


def day_of(time: Any) -> str:
    """Write a date, with its time unless that is midnight."""
    return str(time).removesuffix(" 00:00:00")
