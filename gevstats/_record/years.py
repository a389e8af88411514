"""Which years an index holds."""

import re
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from gevstats._input.extras import require
from gevstats._types import Array

# Numbers in an index that is not named as years count as years only within this range.
FIRST_YEAR, LAST_YEAR = 1000, 2999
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
    if not (match := _YEAR.fullmatch(text)):
        return None
    single, start, end = match.groups()
    if single:
        return round(float(single))
    return int(start) if str(int(start) + 1).endswith(end) else None


def _readings(labels: list[str]) -> list[Any]:
    """Return the dates that some labels may spell. A day that never changes settles the order."""
    pandas, found = require("pandas"), {}
    for spelling in _DATE_FORMATS:
        if pandas.notna(pandas.to_datetime(labels[0], format=spelling, errors="coerce")):
            with suppress(ValueError):
                dates = pandas.to_datetime(labels, format=spelling)
                if FIRST_YEAR <= dates.year.min() <= dates.year.max() <= LAST_YEAR:
                    found[spelling] = dates
        if found and spelling != _DAY_FIRST:
            break
    readings = list(found.values())
    return [each for each in readings if each.day.nunique() == 1][:1] or readings


def _from_labels(index: Any) -> Any:
    """Return labels of text as years or dates, or unchanged if they are neither."""
    labels = [_WATER_YEAR.sub("", str(label).strip()) for label in index]
    years = [read_year(label) for label in labels]
    if None not in years:
        return require("pandas").Index(years, name=index.name)
    return next(iter(_readings(labels)), index)


def reads_both_ways(index: Any) -> bool:
    """May every label have either the day or the month first?"""
    return index.inferred_type == "string" and len(_readings([*index.str.strip()])) > 1


def _holds_compact_dates(index: Any) -> bool:
    return (
        index.inferred_type == "integer"
        and not index.hasnans
        and any(first <= index.min() <= index.max() <= last for first, last in _COMPACT)
    )


def on_model_calendar(index: Any) -> bool:
    """Does the index hold cftime's dates, whose years may have 360 days?"""
    return index is not None and bool(len(index)) and type(index[0]).__module__.startswith("cftime")


def holds_dates(times: Any) -> bool:
    return hasattr(type(times), "month") or on_model_calendar(times)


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


def is_time(labels: Any) -> bool:
    """Do these labels say that they are time? The members of an ensemble may look like years."""
    return holds_dates(labels) or bool(_TIME_HEADING.fullmatch(str(labels.name)))


def _likelihood(times: Any) -> tuple[bool, int]:
    """Of several levels that may be the years, prefer that which says so, or else counts them."""
    return (True, 0) if is_time(times) else (False, int((np.diff(np.unique(times)) == 1).sum()))


def is_month(name: Any, numbers: Any) -> bool:
    return str(name).lower() == "month" and bool(np.isin(numbers, np.arange(1, 13)).all())


def years_of(index: Any) -> Array | None:
    """Return the year of each entry of an index, or None if it holds no years."""
    if not hasattr(index, "nlevels"):
        return None
    levels = (as_times(index.get_level_values(level)) for level in range(index.nlevels))
    found = [each for each in levels if each is not None]
    times = max(found, key=_likelihood) if len(found) > 1 else next(iter(found), None)
    if times is None or times.hasnans:
        return None
    if holds_dates(times):
        return fractional_years(times)
    named = (index.get_level_values(level) for level in range(index.nlevels))
    months = next((level for level in named if is_month(level.name, level)), 1)
    return np.asarray(np.asarray(times, dtype=float) + (np.asarray(months) - 1) / 12)


def known_years(index: Any) -> Array | None:
    """Like `years_of`, but with NaN for a few labels that are missing or are no dates."""
    if (years := years_of(index)) is not None or getattr(index, "nlevels", 0) != 1:
        return years
    sound = np.asarray(index.notna())
    if index.dtype.kind == "O":  # Keep the labels whose digits are laid out in the usual way.
        forms = [
            re.sub(r"[a-z]+", "a", re.sub(r"\d+", "0", str(each).strip().lower())) for each in index
        ]
        sound = sound & (np.array(forms) == max(Counter(forms).most_common(1), default=[""])[0])
    if 4 * sound.sum() <= 3 * sound.size or sound.all():
        return None
    found = years_of(require("pandas").Index(list(index[sound]), name=index.name))
    if found is None:
        return None
    years = np.full(sound.size, np.nan)
    years[sound] = found
    return years


def stray_labels(index: Any) -> list[str]:
    """Return the few labels that are no years, where the rest are."""
    years = known_years(index)
    return [] if years is None else list(dict.fromkeys(map(str, index[np.isnan(years)])))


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


def day_of(time: Any) -> str:
    """Write a date, with its time unless that is midnight."""
    return str(time).removesuffix(" 00:00:00")
