"""How many years of record lie behind each value, judged by the values' dates."""

from fractions import Fraction
from typing import Any

import numpy as np

from gevstats._input.values import as_floats
from gevstats._messages import record_notes
from gevstats._messages.wording import listing, option, year_ranges
from gevstats._record.years import known_years, stray_labels
from gevstats._types import Array, Values

_FEWEST = 4  # values, below which any spacing may be chance
# Annual values may repeat a year now and then, and more so where water years are dated by peak.
_CROWDED = 1.3  # values for each year that has any
_FINEST, _LONGEST = 12, 100  # blocks in a year, and years in a block
_AGREEMENT = 0.1  # between a stated length and the dates, as a share
_MOST_STARTS = 200
_TOLERATED_REPEATS = 2  # Published annual series list a year twice now and then.


def as_block_years(value: Any) -> float:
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
    layouts = (
        np.unique((months - start) // (12 * length), return_counts=True)[1]
        for start in range(12 * length)
    )
    return np.asarray(min(layouts, key=lambda counts: counts.std() / counts.mean()))


def block_length(years: Array) -> float | None:
    """Return the years for each value, or None if the values are not the extremes of blocks."""
    if years.size < _FEWEST:
        return 1.0
    months = np.sort(months_of(years))
    gaps = np.diff(months) / 12
    if gaps.min() >= 1 and 2 * np.count_nonzero(gaps == 1) > gaps.size:  # the usual case
        return 1.0
    counts = _counts(months, 1)
    if counts.mean() > _CROWDED:
        full = np.quantile(counts, 0.8, method="higher")  # Other years may have gaps.
        regular = np.mean(counts >= 0.7 * full) >= 0.75 and counts.max() <= full + 2
        return float(1 / full) if regular and 1 < full <= _FINEST else None

    # Years lost from an annual record hardly ever leave one value in each longer block.
    if np.median(gaps) > 1.5:
        for length in range(min(round(max(gaps.mean(), np.median(gaps))), _LONGEST), 1, -1):
            if _counts(months, length).max() == 1:
                return float(length)
    return 1.0


def is_annual(years: Array) -> bool:
    """Are these sorted dates about a year apart, or more?"""
    return years.size > 1 and np.median(np.diff(years)) > 0.5 and (block_length(years) or 0) >= 1


def spacing_warnings(years: Array, stated: float | None, takes_blocks: bool = True) -> list[str]:
    """Hold the dates against the length that the caller stated, or else against one year.

    `takes_blocks` says whether the caller could have stated one.
    """
    found, taken = block_length(years), stated or 1.0
    if found is None or (found != 1 and not takes_blocks):
        span = int(years.max()) - int(years.min()) + 1
        # Short blocks are as the caller says, if there are about as many as would fit.
        plausible = taken < 1 and 0.7 <= years.size * taken / span <= 1 + _AGREEMENT
        return [] if plausible else [record_notes.NOT_ANNUAL(n=years.size, span=span)]
    gaps_explain = stated is not None and found > stated >= 1
    if gaps_explain or years.size < _FEWEST or abs(found / taken - 1) <= _AGREEMENT:
        return []
    if found > 1 and stated is None:
        return [record_notes.LONG_BLOCKS(length=as_fraction(found))]
    count = "one value" if found == 1 else f"{1 / found:.3g} values"
    return [
        record_notes.OTHER_BLOCKS(count=count, taken=as_fraction(taken), found=as_fraction(found))
    ]


def annual_labels(years: Array) -> Array:
    """Return a whole year for each annual value, whatever day their blocks start on.

    The start is the one that leaves the fewest repeats, and then the fewest gaps; of equals,
    New Year. A block is named for the calendar year in which most values fall.
    """
    calendar = np.floor(years)
    if (calendar == years).all():
        return calendar.astype(np.int64)
    starts = np.unique(np.append(0, (years - calendar)[:_MOST_STARTS]))
    layouts = [calendar - (years - calendar < start) for start in starts]
    best = min(layouts, key=lambda labels: (-np.unique(labels).size, np.ptp(labels)))
    return np.asarray(best + np.round(np.mean(calendar - best)), dtype=np.int64)


def repeat_warnings(labels: Array) -> list[str]:
    distinct, counts = np.unique(labels, return_counts=True)
    repeated = distinct[counts > 1]
    return [record_notes.REPEATED_YEARS(years=year_ranges(repeated))] if repeated.size else []


def label_warnings(
    index: Any, present: Values, stated: float | None, takes_blocks: bool = True
) -> tuple[list[str], list[str]]:
    """Return what the labels of the `present` values give cause to warn of, and only to note."""
    if (years := known_years(index)) is None:
        return [], []
    warnings = []
    if np.isnan(years).any():
        warnings.append(record_notes.STRAY_LABELS(labels=listing(map(repr, stray_labels(index)))))
    years = years[present & ~np.isnan(years)]
    if index.nlevels > 1 and years.size > _CROWDED * np.unique(years).size:
        if stated is None and takes_blocks:
            return [record_notes.POOLED(levels=listing(map(repr, index.names)))], []
        years = np.unique(years) if stated == 1 else years
    if spacing := spacing_warnings(years, stated, takes_blocks):
        return warnings + spacing, []
    if stated not in (None, 1):
        return warnings, []
    labels = annual_labels(years)
    many = labels.size - np.unique(labels).size > _TOLERATED_REPEATS
    return (warnings + repeat_warnings(labels), []) if many else (warnings, repeat_warnings(labels))


def whole_years(years: Array) -> Array:
    """Return the label of each value's year. Dates within a year keep their calendar year."""
    return annual_labels(years) if block_length(years) == 1 else np.floor(years).astype(int)
