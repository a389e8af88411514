"""Which years an index holds."""

import re
from typing import Any

import numpy as np

from gevstats._extras import require
from gevstats._types import Array

# Numbers in an index that is not named as years count as years only within this range.
_FIRST, _LAST = 1000, 2999
_YEAR = re.compile(r"(\d{1,5}|\d\.\d{3}0*e\+03)(?:[.,]0+)?|(\d{4}) ?[-/\u2013] ?(\d\d|\d{4})")
_WATER_YEAR = re.compile(r"^(?:wy|water year) ?", re.IGNORECASE)
_ISO_DATE = re.compile(r"\d{4}-\d\d(?:-\d\d(?:[T ][\d:.]+)?)?")
_YEAR_LAST = re.compile(r"\w{1,9}[-/. ]\w{1,9}[-/., ]+(\d{4})")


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
    if all(map(_ISO_DATE.fullmatch, labels)):
        return pandas.to_datetime(labels, format="ISO8601", errors="coerce")
    # The order of day and month is unknown, and matters only where a year comes twice.
    distinct = dict.fromkeys(int(match[1]) for match in map(_YEAR_LAST.fullmatch, labels) if match)
    return pandas.Index(list(distinct)) if len(distinct) == len(labels) else index


def as_times(index: Any) -> Any:
    """Return a pandas index as a DatetimeIndex or as numbers of years; None if it is neither."""
    pandas = require("pandas")
    if isinstance(index, pandas.CategoricalIndex):
        index = pandas.Index(index.tolist(), name=index.name)
    if isinstance(index, pandas.PeriodIndex):
        # An annual period keeps its label, which is the year in which it ends.
        annual = isinstance(index.freq, pandas.offsets.YearEnd) and not index.hasnans
        index = index.year.rename("year") if annual else index.to_timestamp()
    elif index.inferred_type in ("date", "datetime"):
        index = pandas.DatetimeIndex(index)
    elif index.inferred_type in ("string", "mixed-integer"):
        index = _from_labels(index)

    if isinstance(index, pandas.DatetimeIndex):
        return index
    if index.inferred_type not in ("integer", "floating") or index.empty or index.hasnans:
        return None
    name = str(index.name).lower()
    named = "year" in name and "day" not in name and np.isfinite(index.max() - index.min())
    return index if named or _FIRST <= index.min() <= index.max() <= _LAST else None


def fractional_years(dates: Any) -> Array:
    """Return dates as years, with a twelfth for each month gone by."""
    return np.asarray(dates.year + (dates.month - 1 + (dates.day - 1) / 31) / 12, dtype=float)


def years_of(index: Any) -> Array | None:
    """Return the year of each entry of an index, or None if it holds no years."""
    if not hasattr(index, "nlevels"):
        return None
    levels = (as_times(index.get_level_values(level)) for level in range(index.nlevels))
    times = next((level for level in levels if level is not None), None)
    if times is None or times.hasnans:
        return None
    return fractional_years(times) if hasattr(times, "month") else np.asarray(times, dtype=float)
