"""Joining a gauged record, its file's codes, events and thresholds, and doubting the whole."""

import datetime
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import stats

from gevstats._input.labelled import as_series
from gevstats._input.values import as_choice, as_floats
from gevstats._messages.notes import Note
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._messages.wording import listing, option, worded, year_ranges
from gevstats._record.history import (
    HistoricRecord,
    Known,
    PerceptionPeriod,
    checked_events,
    checked_periods,
    count_unknown,
    period_of,
    refuse_twice,
)
from gevstats._record.intake import measured_record, selected
from gevstats._record.observations import Record
from gevstats._record.peak_codes import PeakCodes, peak_codes
from gevstats._record.spacing import annual_labels
from gevstats._studies.gauge import gauge_notes
from gevstats._studies.gauge.low_outliers import low_outlier_threshold
from gevstats._types import Array

_NO_PERIOD = PerceptionPeriod(0, 0, np.nan)
_SURE = 0.01  # the most chance that a sound history is said to conflict, in any of its periods
_OTHER_UNITS = 10  # times the largest gauged value; cubic feet for cubic metres make 35
_SHORT_GAP = 2  # unknown years, as when the event itself took the gauge away


def _under_threshold(history: HistoricRecord) -> list[Note]:
    furthest = history.upper if history.sign > 0 else history.lower
    short = [
        int(year)
        for year, value in zip(
            history.years[history.historic], furthest[history.historic], strict=True
        )
        if (period := period_of(year, history.periods))
        and history.sign * (value - period.threshold) < 0
    ]
    return (
        [gauge_notes.UNDER_THRESHOLD(years=year_ranges(short), side=history.side)] if short else []
    )


def _conflict(history: HistoricRecord, period: PerceptionPeriod) -> list[Note]:
    """Hold the period's rate of passing its threshold against the gauge's, by Fisher's test."""
    first, last, threshold, n_quiet = period
    beyond = history.sign * (history.central() - threshold)
    passed = (beyond > 0) | (history.historic & (beyond == 0))
    events = history.historic & (history.years >= first) & (history.years <= last)
    then, length = int(passed[events].sum()), n_quiet + int(events.sum())
    now, n = int(passed[~history.historic].sum()), int((~history.historic).sum())
    sure = _SURE / len(history.periods)
    if not now or stats.hypergeom.sf(now - 1, n + length, now + then, n) >= sure:
        return []
    facts: dict[str, Any] = {"first": first, "last": last, "threshold": threshold}
    return [gauge_notes.THRESHOLD_CONFLICT(**facts, then=then, length=length, now=now, n=n)]


def _far_beyond_gauge(history: HistoricRecord) -> list[Note]:
    values = history.central()
    gauged = values[~history.historic]
    if not gauged.size or gauged.min() < 0:  # Only sizes have a ratio.
        return []
    far = history.years[history.historic & (values > _OTHER_UNITS * gauged.max())].astype(int)
    return [gauge_notes.FAR_EVENTS(years=year_ranges(far), times=_OTHER_UNITS)] if far.size else []


def _alone_in_gaps(history: HistoricRecord) -> list[Note]:
    """Find the events in no period that stand among many years of which nothing is known."""
    count = history.n_gauged
    gauged, events, lone = history.years[:count], history.years[count:], []
    for year in events[~history.historic[count:]]:
        gap = range(int(gauged[gauged < year].max()) + 1, int(gauged[gauged > year].min()))
        if count_unknown(gap, events, history.periods) > _SHORT_GAP:
            lone.append(int(year))
    return [gauge_notes.LONE_EVENTS(years=year_ranges(lone))] if lone else []


def _in_the_future(history: HistoricRecord) -> list[Note]:
    """A model's years may run beyond today, but no period runs beyond both."""
    if not (history.periods and not np.isnan(history.years).any()):
        return []
    last = history.periods[-1].last
    known = np.max(history.years, initial=datetime.date.today().year)
    return [gauge_notes.FUTURE_PERIOD(last=last)] if last > known else []


def _warnings(history: HistoricRecord) -> list[Note]:
    warnings = _under_threshold(history) + [
        each for p in history.periods for each in _conflict(history, p)
    ]
    warnings += _far_beyond_gauge(history) + _alone_in_gaps(history) + _in_the_future(history)
    if history.unknown:
        warnings.append(gauge_notes.UNKNOWN_PEAKS(years=year_ranges(history.unknown)))
    return warnings


def _gauged_years(gauged: Record) -> Array:
    return annual_labels(gauged.years) if gauged.dated else np.full(gauged.values.size, np.nan)


def _highest_since(
    codes: PeakCodes, peaks: Mapping[int, float], given: list[PerceptionPeriod]
) -> list[PerceptionPeriod]:
    """Return the periods that "highest since" adds. The lowest claim on a year says the most."""
    claims = [
        PerceptionPeriod(since + 1, year - 1, peaks[year])
        for year, since in codes.highest_since
        if year in peaks and year not in codes.greater_than
    ]
    edges = sorted({edge for each in (*claims, *given) for edge in (each.first, each.last + 1)})
    periods: list[PerceptionPeriod] = []
    for first, beyond in pairwise(edges):
        claim = period_of(first, sorted(claims, key=lambda each: each.threshold))
        if claim is None or period_of(first, given):
            continue
        if periods and periods[-1][1:3] == (first - 1, claim.threshold):
            first = periods.pop().first
        periods.append(PerceptionPeriod(first, beyond - 1, claim.threshold))
    return periods


def _require_places(
    events: Known, coded: Array, years: Array, periods: list[PerceptionPeriod]
) -> None:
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


def _missing(gauged: Record, history: HistoricRecord) -> int:
    """Count the gaps in the gauged years of which still nothing is known."""
    count = history.n_gauged
    years, events = history.years[:count][~history.historic[:count]], history.years[count:]
    if not (gauged.dated and years.size and (events.size or history.periods)):
        return gauged.n_missing
    span = range(int(years.min()), int(years.max()))
    return count_unknown(span, [*years, *events], history.periods)


def _history_notes(history: HistoricRecord, from_file: list[PerceptionPeriod]) -> list[Note]:
    notes = []
    if from_file:
        spans = listing(
            f"{each.first} to {each.last} below {each.threshold:g}" for each in from_file
        )
        notes.append(gauge_notes.HIGHEST_SINCE(spans=spans))
    if history.periods and np.isnan(history.years).any():
        notes.append(gauge_notes.GAUGE_WITHOUT_YEARS())
    return notes


def _assemble(
    sign: float, gauged: Record, codes: PeakCodes, events: Known, periods: list[PerceptionPeriod]
) -> HistoricRecord:
    years, values = _gauged_years(gauged), gauged.values
    if gauged.dated and (events or periods):
        for year in years[1:][np.diff(years) == 0]:
            refuse_twice(year)
    codes.require_in_place(years, values)
    coded = np.isin(years, codes.historic)
    _require_places(events, coded, years, periods)
    peaks = dict(zip(years.tolist(), values.tolist(), strict=True))
    from_file = _highest_since(codes, peaks, periods) if sign > 0 else []

    # Values that stand apart from the gauged years are events, if a period's threshold covers them.
    chosen, unexplained = selected(gauged, sign)
    thresholds = [
        (period_of(year, [*periods, *from_file]) or _NO_PERIOD).threshold for year in years
    ]
    coded |= chosen & (sign * (values - thresholds) >= 0)
    explained = not (chosen & np.isnan(thresholds)).any()

    all_years = np.append(years, list(events))
    unknown = [
        year
        for year in codes.historic
        if year not in all_years and period_of(year, [*periods, *from_file])
    ]
    not_quiet = np.append(all_years, unknown)
    from_file = [each for each in from_file if each.counted(not_quiet).n_quiet]
    every_period = sorted(each.counted(not_quiet) for each in (*periods, *from_file))
    lower, upper = np.reshape(list(events.values()), (-1, 2)).T
    history = HistoricRecord(
        sign=sign,
        n_gauged=values.size,
        years=all_years,
        lower=np.append(np.where(np.isin(years, codes.less_than), -np.inf, values), lower),
        upper=np.append(np.where(np.isin(years, codes.greater_than), np.inf, values), upper),
        historic=np.append(coded, [bool(period_of(year, periods)) for year in events]).astype(bool),
        periods=tuple(every_period),
        censor=None,
        unknown=tuple(unknown),
        notes=(),
    )
    warnings = _warnings(history) + ([] if explained else unexplained)
    warn_each(warnings, RecordWarning)
    return history._replace(notes=(*_history_notes(history, from_file), *warnings))


def _censoring_level(censor: Any, history: HistoricRecord) -> float:
    if not isinstance(censor, str):
        level = as_floats(censor, "censor")
        if np.ndim(level) or not np.isfinite(level):
            raise ValueError(f"censor must be one finite number, or 'mgbt'; got {censor!r}.")
        return float(level)
    as_choice(censor.lower(), "censor, if it is no number,", ["mgbt"])
    if history.sign < 0:
        raise ValueError(
            f"{option:censor='mgbt'} is a test for floods. For minima, give censor a number."
        )
    return low_outlier_threshold(history.central()[~history.historic])


def historic_record(sign: float, data: Any, events: Any, thresholds: Any, censor: Any) -> Record:
    """Return the record that has a row for every year of which something is known."""
    data = as_series(data)
    gauged, codes = measured_record(data, sign, takes_blocks=False), peak_codes(data)
    if any(codes) and not gauged.dated:
        raise ValueError("The peaks have lost their years, which their codes need. Keep the index.")
    history = _assemble(sign, gauged, codes, checked_events(events), checked_periods(thresholds))
    if not history.years.size:
        raise ValueError("There is no gauged value and no event. Give at least one.")
    if censor is not None:
        history = history._replace(censor=_censoring_level(censor, history))
        if history.set_aside().all():
            raise ValueError(
                f"{option:censor={history.censor:g}} leaves no value. Choose a milder level."
            )
    return gauged._replace(n_missing=_missing(gauged, history)).joined(history)
