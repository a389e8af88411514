"""From a ready list of peaks to the series that they are taken from."""

from typing import Any

import numpy as np
import pandas as pd

from gevstats._input.labelled import valid_range
from gevstats._messages.notes import Note
from gevstats._messages.wording import option
from gevstats._record.intake import name_of, one_series
from gevstats._record.provenance import units_of
from gevstats._record.quality import invalid_warnings
from gevstats._record.values import rounding_step
from gevstats._record.years import as_times, holds_dates, years_of
from gevstats._series.marks import marks_of
from gevstats._series.rules import Rules
from gevstats._series.steps import clock_for, make_timeline
from gevstats._series.tidy import check_codes
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.series import TimeSeries, as_separation
from gevstats._types import Array

_EMPTY_BAND = 12  # peaks that the gap beside a list's threshold should have held


def _band_warnings(excesses: Array, threshold: float, sign: float) -> list[Note]:
    """Warn of a gap beside the threshold, where peaks are densest: the list starts later."""
    least = excesses.min()
    gap = least - rounding_step(excesses)
    mean = np.mean(excesses - least)
    if excesses.size * gap > _EMPTY_BAND * mean > 0:
        return [peak_notes.EMPTY_BAND(threshold=threshold, mildest=threshold + sign * least)]
    return []


def _length_warnings(dates: Array | None, years: float) -> list[Note]:
    """Warn of peaks in more years than even a record with gaps could touch."""
    if dates is None:
        return []
    seen = np.unique(np.floor(dates)).size
    return [peak_notes.OTHER_LENGTH(seen=seen, years=years)] if seen > 1.25 * years + 2 else []


def _value_warnings(record: Any, values: Array, taken: Array) -> list[Note]:
    warnings = invalid_warnings(values, valid_range(record))
    missing = np.isnan(values)
    if n_mild := np.count_nonzero(~taken & ~missing):
        warnings.append(peak_notes.TOO_MILD(count=n_mild))
    if missing.any():
        warnings.append(peak_notes.MISSING(count=missing.sum()))
    return warnings


def _dates(index: Any) -> Any:
    """Return a date for every value, or None."""
    times = None if index is None else as_times(index)
    return times if times is not None and holds_dates(times) and not times.hasnans else None


def _beyond(values: Array, threshold: float, sign: float) -> Array:
    """Mark the values to take. If none passes, take all, so that the error names the largest."""
    taken = sign * (values - threshold) > 0
    if not taken.any():
        taken = ~np.isnan(values)
    if not taken.any():
        raise ValueError("The list is empty; check how it was read or selected.")
    return np.asarray(taken)


def of_list(
    record: Any, threshold: float, years: float, separation: Any, rules: Rules
) -> tuple[TimeSeries, list[Note]]:
    """Return the listed values beyond a threshold, and what to warn of."""
    if rules.steps != 1 or rules.absent == "zero" or rules.months is not None:
        raise ValueError(
            f"With {option:years=} the values are taken as they are. Leave out the window, absent "
            "and months."
        )
    values = one_series(record, "omit")
    index = record.index if hasattr(record, "iloc") else None
    check_codes(pd.Series(values, index))
    dates = _dates(index)
    separation = as_separation(separation, 0)
    if separation and dates is None:
        raise ValueError(
            f"{option:separation=} needs a date for every value. Give those, or leave it out."
        )
    taken = _beyond(values, threshold, rules.sign)
    warnings = _value_warnings(record, values, taken)

    rows = np.flatnonzero(taken)
    times = np.arange(rows.size)
    months = None
    if dates is not None:
        rows = rows[dates[rows].argsort()]
        dates = dates[rows]
        timeline = make_timeline(dates)
        months = timeline.instants.months
        times = clock_for(timeline, separation)
        repeats = (np.diff(timeline.instants.elapsed) == 0) & (np.diff(values[rows]) == 0)
        if repeats.any() and not separation:
            warnings.append(peak_notes.REPEATED(count=repeats.sum()))
    warnings += _band_warnings(rules.sign * (values[rows] - threshold), threshold, rules.sign)
    if index is not None:
        warnings += _length_warnings(years_of(index[rows]), years)
    marks = marks_of(getattr(record, "attrs", {}), dates)
    places = np.arange(rows.size)
    series = TimeSeries(
        sign=float(rules.sign),
        values=rules.sign * values[rows],
        times=times,
        months=months,
        labels=dates,
        separation=separation,
        name=name_of(record),
        units=units_of(record),
        years=years,
        lowest=rules.sign * threshold,
        marked=marks.first_within(places, places + 1),
        marks=marks._replace(few=True),
    )
    return series, warnings
