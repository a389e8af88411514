"""From a time series to the record of its peaks, with their rate and their warnings."""

import numpy as np

from gevstats._messages import series_notes
from gevstats._messages.notes import Note
from gevstats._messages.wording import listing, option
from gevstats._record.codes import far_warnings
from gevstats._record.observations import Baseline, Exceedance, Record
from gevstats._record.years import day_of, fractional_years
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.arrivals import arrival_warnings, trend_score
from gevstats._studies.peaks.declustering import event_peaks
from gevstats._studies.peaks.rounding import Unrounded, unrounded
from gevstats._studies.peaks.series import TimeSeries
from gevstats._types import Array

FEWEST_PEAKS = 5
_MOSTLY = 0.25  # of the values. If so many pass the threshold, events are few because they merge.


def _exposures(series: TimeSeries, rows: Array) -> Array | None:
    if series.observed is None or series.months is None:
        return None
    return np.asarray(series.observed.sum(axis=0)[series.months[rows] % 12])


def years_of_record(exposures: Array) -> float:
    """Return the years in which some peaks would come. Each counts against its own month's."""
    if not np.ptp(exposures):
        return float(exposures[0])
    return float(exposures.size / (1 / exposures).sum())


def _require_peaks(series: TimeSeries, peaks: Array, threshold: float) -> None:
    if peaks.size >= FEWEST_PEAKS and np.ptp(peaks):
        return
    equal = ", all equal," if peaks.size >= FEWEST_PEAKS else ""
    most = "largest" if series.sign > 0 else "smallest"
    if np.mean(series.values > series.sign * threshold) > _MOSTLY and series.separation:
        direction = "higher" if series.sign > 0 else "lower"
        raise ValueError(
            f"The threshold {threshold:g} is passed so often that the record has only {peaks.size} "
            f"separate events, but a fit needs {FEWEST_PEAKS}. Choose a {direction} threshold, or "
            f"leave it out for {option:per_year=} to choose."
        )
    raise ValueError(
        f"{peaks.size} peaks pass{equal} the threshold {threshold:g}, but a fit needs "
        f"{FEWEST_PEAKS} or more that differ. The {most} value is "
        f"{series.sign * series.values.max():g}. Choose a milder threshold, or more peaks a year."
    )


def _declustered(series: TimeSeries, threshold: float) -> tuple[Array, Unrounded]:
    """Return the rows of the peaks beyond a threshold, and their values."""
    mirrored = series.sign * threshold
    rows = event_peaks(series.values, series.times, mirrored, series.separation)
    _require_peaks(series, series.values[rows], threshold)
    return rows, unrounded(series.values[rows], mirrored, series.values)


def _undated(series: TimeSeries, rows: Array, peaks: Unrounded) -> Record:
    sign = series.sign
    exposures = _exposures(series, rows)
    exceedance = Exceedance(
        sign=sign,
        threshold=sign * peaks.threshold,
        years=series.years if exposures is None else years_of_record(exposures),
        peaks=sign * series.values[rows],
        dates=(),
        step=peaks.step,
        baseline=series.baseline,
        exposures=exposures,
    )
    values = sign * peaks.values
    return Record(
        lower=values,
        upper=values,
        years=np.arange(1.0, rows.size + 1),
        dated=False,
        name=series.name,
        positions=np.arange(rows.size),
        n_given=rows.size,
        units=series.units,
        exceedance=exceedance,
    )


def bare_record(series: TimeSeries, threshold: float) -> Record:
    """Return only what a fit needs of the peaks beyond a threshold: no dates and no notes."""
    return _undated(series, *_declustered(series, threshold))


def exceedance_of(record: Record) -> Exceedance:
    """Return what makes a record one of peaks."""
    assert record.exceedance is not None
    return record.exceedance


def _summary(series: TimeSeries, exceedance: Exceedance) -> Note:
    span = ""
    if series.observed is not None:
        span = f" observed from {day_of(series.labels[0])} to {day_of(series.labels[-1])}"
    return peak_notes.SUMMARY(
        n=exceedance.peaks.size,
        side="over" if series.sign > 0 else "under",
        threshold=exceedance.threshold,
        years=exceedance.years,
        span=span,
        rate=exceedance.peaks.size / exceedance.years,
    )


def _baseline_note(baseline: Baseline) -> Note:
    what = "the given baseline"
    if baseline.error:
        slope = np.diff(baseline.values) / np.diff(baseline.times)
        what = f"a straight baseline, {slope.item():.3g} a year,"
    return peak_notes.BASELINE(year=baseline.year, what=what)


def _value_warnings(series: TimeSeries, rows: Array, peaks: Unrounded) -> list[Note]:
    values = series.sign * series.values[rows]
    warnings = []
    if peaks.too_coarse:
        warnings.append(peak_notes.COARSE_PEAKS(step=peaks.step, mean=peaks.mean_excess))
    if dates := _dates_where(series, rows, series.beside_gap):
        warnings.append(peak_notes.BESIDE_GAP(dates=dates))
    if series.marked is not None:
        order = np.argsort(-series.values[rows], kind="stable")
        texts = [f"{value:.6g}" for value in values[order]]
        warnings += series.marks.notes(texts, series.marked[rows[order]], "peaks")
    return warnings + far_warnings(values)


def _dates_where(series: TimeSeries, rows: Array, marked: Array | None) -> str:
    """Return the dates of those of the peaks that are marked, if any."""
    if marked is None:
        return ""
    return listing(map(day_of, series.labels[rows[marked[rows]]]), 5)


def peak_record(
    series: TimeSeries, threshold: float, by_default: bool
) -> tuple[Record, list[Note]]:
    """Return the peaks beyond a threshold as a record, and those of its notes to warn of.

    The threshold is `by_default` if the caller chose none, nor a rate.
    """
    rows, peaks = _declustered(series, threshold)
    record = _undated(series, rows, peaks)
    exceedance = exceedance_of(record)
    if series.labels is not None:
        dates = series.labels[rows]
        exceedance = exceedance._replace(dates=tuple(dates))
        record = record._replace(years=fractional_years(dates), dated=True, exceedance=exceedance)

    notes = [_summary(series, exceedance)]
    if series.baseline:
        notes.append(_baseline_note(series.baseline))
    edge = exceedance.threshold
    if abs(edge - threshold) > 1e-6 * peaks.step:
        notes.append(peak_notes.ROUNDED_THRESHOLD(step=peaks.step, threshold=threshold, edge=edge))
    if filled := _dates_where(series, rows, series.filled):
        notes.append(series_notes.FILLED(what="peaks", when=filled))
    z = trend_score(series, rows)
    warnings = arrival_warnings(series, rows, threshold, z, by_default)
    warnings += _value_warnings(series, rows, peaks)
    provenance = {} if np.isnan(z) else {"trend_score": z}
    return record._replace(notes=(*notes, *warnings), provenance=provenance), warnings
