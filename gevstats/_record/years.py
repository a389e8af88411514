"""Which years an index holds."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from gevstats._extras import require
from gevstats._types import Array

# Numbers in an index that is not named as years count as years only within this range.
FIRST_YEAR, LAST_YEAR = 1000, 2999
_YEAR = re.compile(r"(\d{1,5}|\d\.\d{3}0*e\+03)(?:[.,]0+)?|(\d{4}) ?[-/\u2013] ?(\d\d|\d{4})")
_TIME_HEADING = re.compile(r"(water[ _]?)?(year|yr)s?|wy|time|date", re.IGNORECASE)
_WATER_YEAR = re.compile(r"^(?:wy|water year) ?", re.IGNORECASE)
# Where day and month could be either way round, both readings give the same year.
_DATE_FORMATS = (
    *("%Y%m", "%Y%m%d", "ISO8601", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%m/%Y"),
    *("%b %Y", "%B %Y", "%b-%Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"),
)
_COMPACT = (180001, 230012), (18000101, 23001231)  # dates written as one number


def read_year(text: str) -> int | None:
    """Return the year that a label names. A season such as 1990/91 counts by its start."""
    if not (match := _YEAR.fullmatch(text)):
        return None
    single, start, end = match.groups()
    if single:
        return round(float(single))
    return int(start) if str(int(start) + 1).endswith(end) else None


def _from_labels(index: Any) -> Any:
    """Return labels of text as years or dates, or unchanged if they are neither."""
    pandas = require("pandas")
    labels = [_WATER_YEAR.sub("", str(label).strip()) for label in index]
    years = [read_year(label) for label in labels]
    if None not in years:
        return pandas.Index(years, name=index.name)
    for spelling in _DATE_FORMATS:
        if pandas.notna(pandas.to_datetime(labels[0], format=spelling, errors="coerce")):
            with suppress(ValueError):
                dates = pandas.to_datetime(labels, format=spelling)
                if FIRST_YEAR <= dates.year.min() <= dates.year.max() <= LAST_YEAR:
                    return dates
    return index


def _holds_compact_dates(index: Any) -> bool:
    return (
        index.inferred_type == "integer"
        and not index.hasnans
        and any(first <= index.min() <= index.max() <= last for first, last in _COMPACT)
    )


def on_model_calendar(index: Any) -> bool:
    """Does the index hold cftime's dates, whose years may have 360 days?"""
    return bool(len(index)) and type(index[0]).__module__.startswith("cftime")


def holds_dates(times: Any) -> bool:
    return hasattr(times, "month") or on_model_calendar(times)


def _from_date_objects(index: Any) -> Any:
    pandas = require("pandas")
    try:
        return pandas.DatetimeIndex(index)
    except pandas.errors.OutOfBoundsDatetime:  # Before pandas 3, nanoseconds end in 2262.
        return pandas.DatetimeIndex(np.array(index.tolist(), dtype="datetime64[us]"))


def as_times(index: Any) -> Any:
    """Return a pandas index as dates or as numbers of years; None if it is neither."""
    pandas = require("pandas")
    if isinstance(index, pandas.CategoricalIndex):
        index = pandas.Index(index.tolist(), name=index.name)
    if index.empty:
        return None
    if on_model_calendar(index):
        return index
    if isinstance(index.dtype, pandas.ArrowDtype) and index.dtype.kind == "M":
        index = pandas.DatetimeIndex(index.array.__arrow_array__().to_pandas(date_as_object=False))
    if isinstance(index, pandas.IntervalIndex):
        index = index.left
    if isinstance(index, pandas.PeriodIndex):
        # An annual period keeps its label, which is the year in which it ends.
        annual = isinstance(index.freq, pandas.offsets.YearEnd) and not index.hasnans
        index = index.year.rename("year") if annual else index.to_timestamp()
    elif index.inferred_type in ("date", "datetime"):
        index = _from_date_objects(index)
    elif index.inferred_type in ("string", "mixed-integer") or _holds_compact_dates(index):
        index = _from_labels(index)

    if isinstance(index, pandas.DatetimeIndex):
        return index
    if index.inferred_type not in ("integer", "floating") or index.hasnans:
        return None
    name = str(index.name).lower()
    named = "year" in name and "day" not in name and np.isfinite(index.max() - index.min())
    return index if named or FIRST_YEAR <= index.min() <= index.max() <= LAST_YEAR else None


def fractional_years(dates: Any) -> Array:
    """Return dates as years, with a twelfth for each month gone by."""
    if on_model_calendar(dates):
        return np.array([each.year + (each.month - 1 + (each.day - 1) / 31) / 12 for each in dates])
    return np.asarray(dates.year + (dates.month - 1 + (dates.day - 1) / 31) / 12, dtype=float)


def years_of(index: Any) -> Array | None:
    """Return the year of each entry of an index, or None if it holds no years."""
    if not hasattr(index, "nlevels"):
        return None
    levels = (as_times(index.get_level_values(level)) for level in range(index.nlevels))
    times = next((level for level in levels if level is not None), None)
    if times is None or times.hasnans:
        return None
    return fractional_years(times) if holds_dates(times) else np.asarray(times, dtype=float)


def stray_labels(index: Any) -> list[str]:
    """Return the few labels that are no years, where the rest are."""
    if getattr(index, "inferred_type", None) not in ("string", "mixed-integer"):
        return []
    years = {str(label): read_year(str(label).strip()) or 0 for label in index}
    strays = [label for label, year in years.items() if not FIRST_YEAR <= year <= LAST_YEAR]
    return strays if len(strays) < len(years) / 4 else []


def year_column(table: Any) -> tuple[Any, Array] | None:
    """Return the label and the years of a column that is named as years, or counts them off."""
    for label in table:
        column = np.asarray(table[label])
        if column.ndim != 1 or column.size < 2:
            continue
        counts_off = column.dtype.kind in "iu" and (abs(np.diff(column)) == 1).all()
        if counts_off or _TIME_HEADING.fullmatch(str(label).strip()):
            years = (
                column if column.dtype.kind in "iuf" else years_of(require("pandas").Index(column))
            )
            if years is not None and np.all((years >= FIRST_YEAR) & (years < LAST_YEAR + 1)):
                return label, years.astype(float)
    return None
