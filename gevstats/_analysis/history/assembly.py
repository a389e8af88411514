"""Joining a gauged record, its file's codes, events and thresholds into one `Past`."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from gevstats._analysis.history.doubts import history_doubts
from gevstats._analysis.history.entries import Known, count_unknown, period_of, refuse_twice
from gevstats._record.past import Past, Period
from gevstats._record.peak_codes import PeakCodes
from gevstats._record.record import Record
from gevstats._record.spacing import annual_labels
from gevstats._types import Array
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, worded, year_ranges


def _gauged_years(gauged: Record) -> Array:
    return annual_labels(gauged.years) if gauged.dated else np.full(gauged.values.size, np.nan)


def _highest_since(
    codes: PeakCodes, peaks: Mapping[int, float], given: list[Period]
) -> list[Period]:
    """Return the periods that "highest since" adds. The lowest claim on a year says the most."""
    claims = [
        Period(since + 1, year - 1, peaks[year])
        for year, since in codes.highest_since
        if year in peaks and year not in codes.greater_than
    ]
    edges = sorted({edge for each in (*claims, *given) for edge in (each.first, each.last + 1)})
    periods: list[Period] = []
    for first, beyond in pairwise(edges):
        claim = period_of(first, sorted(claims, key=lambda each: each.threshold))
        if claim is None or period_of(first, given):
            continue
        if periods and periods[-1][1:3] == (first - 1, claim.threshold):
            first = periods.pop().first
        periods.append(Period(first, beyond - 1, claim.threshold))
    return periods


def _require_places(events: Known, coded: Array, years: Array, periods: list[Period]) -> None:
    """A value that is known because it was extreme says nothing without the years around it."""
    thresholds = worded("thresholds=", "--threshold")
    if lacking := [year for year in years[coded] if not period_of(year, periods)]:
        raise ValueError(
            f"The file has historic peaks in {year_ranges(lacking)}, which it lists only because "
            f"they were large. Cover them with {thresholds}, or drop those years."
        )
    ordinary = years[~coded]
    for year in events:
        if year in years:
            refuse_twice(year)
        inside = ordinary.size and ordinary.min() < year < ordinary.max()
        if not (inside or period_of(year, periods)):
            raise ValueError(
                f"The event of {year} is in no period, and not among the gauged years. Add to "
                f"{thresholds} the years in which so extreme an event would have been recorded."
            )


def _counted(period: Period, years: Array) -> Period:
    known = int(((years >= period.first) & (years <= period.last)).sum())
    return period._replace(n_quiet=period.last - period.first + 1 - known)


def _missing(gauged: Record, years: Array, events: Known, periods: list[Period]) -> int:
    """Count the gaps in the gauged years of which still nothing is known."""
    if not (gauged.dated and years.size and (events or periods)):
        return gauged.n_missing
    return count_unknown(range(years.min(), years.max()), [*years, *events], periods)


def _remarks(past: Past, from_file: list[Period]) -> list[str]:
    remarks = []
    if from_file:
        spans = listing(
            f"{each.first} to {each.last} below {each.threshold:g}" for each in from_file
        )
        remarks.append(f"By the file's 'highest since', unrecorded years lie: {spans}.")
    if past.periods and not past.gauged.dated:
        remarks.append("The gauged values have no years, so they are taken to be in no period.")
    return remarks


def assemble(
    sign: float, gauged: Record, codes: PeakCodes, events: Known, periods: list[Period]
) -> Past:
    years, values = _gauged_years(gauged), gauged.values
    if gauged.dated and (events or periods):
        for year in years[1:][np.diff(years) == 0]:
            refuse_twice(year)
    codes.require_in_place(years, values)
    coded = np.isin(years, codes.historic)
    _require_places(events, coded, years, periods)
    peaks = dict(zip(years.tolist(), values.tolist(), strict=True))
    from_file = _highest_since(codes, peaks, periods) if sign > 0 else []

    all_years = np.append(years, list(events))
    unknown = [
        year
        for year in codes.historic
        if year not in all_years and period_of(year, [*periods, *from_file])
    ]
    not_quiet = np.append(all_years, unknown)
    from_file = [each for each in from_file if _counted(each, not_quiet).n_quiet]
    every_period = sorted(_counted(each, not_quiet) for each in (*periods, *from_file))
    lower, upper = np.reshape(list(events.values()), (-1, 2)).T
    past = Past(
        sign=sign,
        gauged=gauged._replace(n_missing=_missing(gauged, years[~coded], events, every_period)),
        years=all_years,
        lower=np.append(np.where(np.isin(years, codes.less_than), -np.inf, values), lower),
        upper=np.append(np.where(np.isin(years, codes.greater_than), np.inf, values), upper),
        historic=np.append(coded, [bool(period_of(year, periods)) for year in events]).astype(bool),
        periods=tuple(every_period),
        censor=None,
        unknown=tuple(unknown),
        remarks=(),
    )
    doubts = history_doubts(past)
    for doubt in doubts:
        warn(doubt, RecordWarning)
    return past._replace(remarks=(*_remarks(past, from_file), *doubts))
