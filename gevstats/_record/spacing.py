"""How many years of record lie behind each value, judged by the values' dates."""

from fractions import Fraction
from typing import Any

import numpy as np

from gevstats._input.values import as_floats
from gevstats._messages import record_notes
from gevstats._messages.notes import Note
from gevstats._messages.wording import listing, option, year_ranges
from gevstats._record.years import known_years, stray_labels
from gevstats._types import Array, Values

_FEWEST = 4  # values, below which any spacing may be chance
# Annual values may repeat a year now and then, and more so where water years are dated by peak.
_CROWDED = 1.3  # values for each year that has any
_FINEST = 12  # blocks in a year
_LONGEST = 100  # years in a block
_AGREEMENT = 0.1  # between a stated length and the dates, as a share
_MOST_STARTS = 200  # days of the year that are tried as its start
_TOLERATED_REPEATS = 2  # Published annual series list a year twice now and then.


def as_block_years(value: Any) -> float:
    """Return the checked `block_years`, which is 1 if it was not given."""
    length = as_floats(1 if value is None else value, "block_years")
    if np.ndim(length) or not 1 / 366 <= length <= 1000:
        raise ValueError(
            f"{option:block_years={value!r}} must be the years of record behind each value, from "
            "1/366 to 1000, such as 1/12 for monthly extremes."
        )
    return float(length)


def as_fraction(length: float) -> str:
    """Write a block's length as a caller would: 5, or 1/12."""
    fraction = Fraction(length).limit_denominator(366)
    return str(fraction) if abs(fraction - length) < 1e-9 else f"{length:g}"


def months_of(years: Array) -> Array:
    """Number the months in which some dates fall. A decimal year may have been rounded."""
    return np.asarray(np.floor(12 * years + 0.01))


def _counts(months: Array, length: int) -> Array:
    """Count the values in each block that has any, for the start that evens them out best."""
    n_months = 12 * length
    by_start = []
    for start in range(n_months):
        _, counts = np.unique((months - start) // n_months, return_counts=True)
        by_start.append(counts)
    return np.asarray(min(by_start, key=lambda counts: counts.std() / counts.mean()))


def _short_block_length(yearly_counts: Array) -> float | None:
    """Return the share of a year for each of several values a year, if their count is regular."""
    full = np.quantile(yearly_counts, 0.8, method="higher")  # Other years may have gaps.
    mostly_full = np.mean(yearly_counts >= 0.7 * full) >= 0.75
    never_crowded = yearly_counts.max() <= full + 2
    if mostly_full and never_crowded and 1 < full <= _FINEST:
        return float(1 / full)
    return None


def _long_block_length(months: Array, gaps: Array) -> float:
    """Return the longest block, in whole years, that leaves no two values in one.

    Years lost from an annual record hardly ever leave one value in each longer block.
    """
    if np.median(gaps) > 1.5:
        usual_gap = max(gaps.mean(), np.median(gaps))
        for length in range(min(round(usual_gap), _LONGEST), 1, -1):
            if _counts(months, length).max() == 1:
                return float(length)
    return 1.0


def block_length(years: Array) -> float | None:
    """Return the years for each value, or None if the values are not the extremes of blocks."""
    if years.size < _FEWEST:
        return 1.0
    months = np.sort(months_of(years))
    gaps = np.diff(months) / 12
    if gaps.min() >= 1 and 2 * np.count_nonzero(gaps == 1) > gaps.size:  # the usual case
        return 1.0
    yearly_counts = _counts(months, 1)
    if yearly_counts.mean() > _CROWDED:
        return _short_block_length(yearly_counts)
    return _long_block_length(months, gaps)


def is_annual(years: Array) -> bool:
    """Are these sorted dates about a year apart, or more?"""
    if years.size < 2 or not np.median(np.diff(years)) > 0.5:
        return False
    length = block_length(years)
    return length is not None and length >= 1


def spacing_warnings(years: Array, stated: float | None, takes_blocks: bool = True) -> list[Note]:
    """Return a note if the dates conflict with the stated length of a block, or else one year.

    `takes_blocks` says whether the caller could have stated one.
    """
    length = block_length(years)
    taken = stated or 1.0
    if length is None or (length != 1 and not takes_blocks):
        span = int(years.max()) - int(years.min()) + 1
        # Short blocks are as the caller says, if there are about as many as would fit.
        plausible = taken < 1 and 0.7 <= years.size * taken / span <= 1 + _AGREEMENT
        return [] if plausible else [record_notes.NOT_ANNUAL(n=years.size, span=span)]
    gaps_explain = stated is not None and length > stated >= 1
    if gaps_explain or years.size < _FEWEST or abs(length / taken - 1) <= _AGREEMENT:
        return []
    if length > 1 and stated is None:
        return [record_notes.LONG_BLOCKS(length=as_fraction(length))]
    count = "one value" if length == 1 else f"{1 / length:.3g} values"
    return [
        record_notes.OTHER_BLOCKS(count=count, taken=as_fraction(taken), length=as_fraction(length))
    ]


def annual_labels(years: Array) -> Array:
    """Return a whole year for each annual value, whatever day their blocks start on.

    The start is the one that leaves the fewest repeats, and then the fewest gaps; of equals,
    New Year. A block is named for the calendar year in which most values fall.
    """
    calendar = np.floor(years)
    if (calendar == years).all():
        return calendar.astype(np.int64)
    time_of_year = years - calendar
    starts = np.unique(np.append(0, time_of_year[:_MOST_STARTS]))
    by_start = [np.where(time_of_year < start, calendar - 1, calendar) for start in starts]
    best = min(by_start, key=lambda labels: (-np.unique(labels).size, np.ptp(labels)))
    shift = np.round(np.mean(calendar - best))
    return np.asarray(best + shift, dtype=np.int64)


def repeat_warnings(labels: Array) -> list[Note]:
    """Return a note on the years that are listed more than once."""
    distinct, counts = np.unique(labels, return_counts=True)
    repeated = distinct[counts > 1]
    return [record_notes.REPEATED_YEARS(years=year_ranges(repeated))] if repeated.size else []


def _count_of_members(years: Array) -> int:
    """Return how many values share each date, as an ensemble's members do; 0 if they do not.

    The dates must be annual, and most must have the full count, which a list of peaks has not.
    """
    distinct, counts = np.unique(years, return_counts=True)
    if distinct.size < _FEWEST or counts.max() == 1:
        return 0
    mostly_full = np.mean(counts == counts.max()) > 0.5
    return int(counts.max()) if mostly_full and block_length(distinct) == 1 else 0


def label_warnings(
    index: Any, present: Values, stated: float | None, takes_blocks: bool = True
) -> tuple[list[Note], list[Note]]:
    """Return the warnings on the labels of the `present` values, and the notes not to be raised."""
    years = known_years(index)
    if years is None:
        return [], []
    warnings = []
    if np.isnan(years).any():
        warnings.append(record_notes.STRAY_LABELS(labels=listing(map(repr, stray_labels(index)))))
    years = years[present & ~np.isnan(years)]

    is_pooled = index.nlevels > 1 and years.size > _CROWDED * np.unique(years).size
    if is_pooled and stated is None and takes_blocks:
        return [record_notes.POOLED(levels=listing(map(repr, index.names)))], []
    if is_pooled and stated == 1:
        years = np.unique(years)

    n_members = _count_of_members(years) if takes_blocks else 0
    if n_members and stated is None:
        note = record_notes.MEMBERS_OR_BLOCKS(count=f"{n_members} values", taken=1)
        return [*warnings, note], []
    if n_members and stated == 1:
        return warnings, [record_notes.MEMBERS(count=n_members)]

    spacing = spacing_warnings(years, stated, takes_blocks)
    if spacing or stated not in (None, 1):
        return warnings + spacing, []
    labels = annual_labels(years)
    n_repeats = labels.size - np.unique(labels).size
    if n_repeats > _TOLERATED_REPEATS:
        return warnings + repeat_warnings(labels), []
    return warnings, repeat_warnings(labels)


def whole_years(years: Array) -> Array:
    """Return the label of each value's year. Dates within a year keep their calendar year."""
    return annual_labels(years) if block_length(years) == 1 else np.floor(years).astype(int)
