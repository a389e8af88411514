"""Joining a gauged record, its file's codes, events and thresholds, into one history."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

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
from gevstats._studies.gauge.history_checks import history_warnings
from gevstats._studies.gauge.low_outliers import low_outlier_threshold
from gevstats._types import Array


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
    claims.sort(key=lambda claim: claim.threshold)
    spans = (*claims, *given)
    edges = sorted({span.first for span in spans} | {span.last + 1 for span in spans})
    periods: list[PerceptionPeriod] = []
    for first, beyond in pairwise(edges):
        claim = period_of(first, claims)
        if claim is None or period_of(first, given):
            continue
        if periods and periods[-1].last == first - 1 and periods[-1].threshold == claim.threshold:
            periods[-1] = periods[-1]._replace(last=beyond - 1)
        else:
            periods.append(PerceptionPeriod(first, beyond - 1, claim.threshold))
    return periods


def _require_places(
    events: Known, coded: Array, years: Array, periods: list[PerceptionPeriod]
) -> None:
    """Refuse a historic peak or an event that lies in no period, and in no gap of the gauge.

    A value that is known because it was extreme says nothing without the years around it.
    """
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
    years = history.years[:count][~history.historic[:count]]
    events = history.years[count:]
    if not (gauged.dated and years.size and (events.size or history.periods)):
        return gauged.n_missing
    span = range(int(years.min()), int(years.max()))
    return count_unknown(span, [*years, *events], history.periods)


def _history_notes(history: HistoricRecord, from_file: list[PerceptionPeriod]) -> list[Note]:
    notes = []
    if from_file:
        spans = listing(
            f"{period.first} to {period.last} below {period.threshold:g}" for period in from_file
        )
        notes.append(gauge_notes.HIGHEST_SINCE(spans=spans))
    if history.periods and np.isnan(history.years).any():
        notes.append(gauge_notes.GAUGE_WITHOUT_YEARS())
    return notes


def _thresholds_in(years: Array, periods: list[PerceptionPeriod]) -> Array:
    """Return each year's perception threshold, or NaN where it lies in no period."""
    covering = (period_of(year, periods) for year in years)
    return np.array([period.threshold if period else np.nan for period in covering])


def _assemble(
    sign: float, gauged: Record, codes: PeakCodes, events: Known, periods: list[PerceptionPeriod]
) -> HistoricRecord:
    """Return the gauged values followed by the events, with their periods, and raise warnings."""
    years = _gauged_years(gauged)
    values = gauged.values
    repeated = years[1:][np.diff(years) == 0]
    if repeated.size and (events or periods):
        refuse_twice(repeated[0])
    codes.require_in_place(years, values)
    coded = np.isin(years, codes.historic)
    _require_places(events, coded, years, periods)
    peaks = dict(zip(years.tolist(), values.tolist(), strict=True))
    from_file = _highest_since(codes, peaks, periods) if sign > 0 else []

    # Values that stand apart from the gauged years are events, if a period's threshold covers them.
    apart, selection_warnings = selected(gauged, sign)
    thresholds = _thresholds_in(years, [*periods, *from_file])
    coded |= apart & (sign * (values - thresholds) >= 0)

    all_years = np.append(years, list(events))
    unknown = [
        year
        for year in codes.historic
        if year not in all_years and period_of(year, [*periods, *from_file])
    ]
    not_quiet = np.append(all_years, unknown)
    from_file = [period for period in from_file if period.counted(not_quiet).n_quiet]
    every_period = sorted(period.counted(not_quiet) for period in (*periods, *from_file))

    gauged_lower = np.where(np.isin(years, codes.less_than), -np.inf, values)
    gauged_upper = np.where(np.isin(years, codes.greater_than), np.inf, values)
    event_lower, event_upper = np.reshape(list(events.values()), (-1, 2)).T
    in_a_period = np.array([bool(period_of(year, periods)) for year in events], dtype=bool)
    history = HistoricRecord(
        sign=sign,
        n_gauged=values.size,
        years=all_years,
        lower=np.append(gauged_lower, event_lower),
        upper=np.append(gauged_upper, event_upper),
        historic=np.append(coded, in_a_period),
        periods=tuple(every_period),
        censor=None,
        unknown=tuple(unknown),
        notes=(),
    )
    warnings = history_warnings(history)
    if (apart & np.isnan(thresholds)).any():
        warnings += selection_warnings
    warn_each(warnings, RecordWarning)
    return history._replace(notes=(*_history_notes(history, from_file), *warnings))


def _censoring_level(censor: Any, history: HistoricRecord) -> float:
    """Return the caller's level, the gauged median, or the Grubbs-Beck test's."""
    if not isinstance(censor, str):
        level = as_floats(censor, "censor")
        if np.ndim(level) or not np.isfinite(level):
            raise ValueError(
                f"censor must be one finite number, 'median' or 'mgbt'; got {censor!r}."
            )
        return float(level)
    gauged = history.central()[~history.historic]
    if as_choice(censor.lower(), "censor, if it is no number,", ["mgbt", "median"]) == "median":
        if not gauged.size:
            raise ValueError(f"{option:censor='median'} needs gauged values. Give censor a number.")
        return float(np.median(gauged))
    if history.sign < 0:
        raise ValueError(
            f"{option:censor='mgbt'} is a test for floods. For minima, give censor a number."
        )
    return low_outlier_threshold(gauged)


def historic_record(sign: float, data: Any, events: Any, thresholds: Any, censor: Any) -> Record:
    """Return the record that has a row for every year of which something is known."""
    data = as_series(data)
    gauged = measured_record(data, sign, takes_blocks=False)
    codes = peak_codes(data)
    if any(codes) and not gauged.dated:
        raise ValueError("The peaks have lost their years, which their codes need. Keep the index.")
    history = _assemble(sign, gauged, codes, checked_events(events), checked_periods(thresholds))
    if not history.years.size:
        raise ValueError("There is no gauged value and no event. Give at least one.")
    if censor is not None:
        rule = censor.lower() if isinstance(censor, str) else None
        history = history._replace(censor=_censoring_level(censor, history), censor_rule=rule)
        if history.set_aside().all():
            raise ValueError(
                f"{option:censor={history.censor:g}} leaves no value. Choose a milder level."
            )
    return gauged._replace(n_missing=_missing(gauged, history)).joined(history)
