"""From a time series to the record of its peaks, with their rate and their warnings."""

import calendar

import numpy as np
from scipy import special

from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._record.codes import far_warnings
from gevstats._record.observations import Exceedance, Record
from gevstats._record.years import day_of, fractional_years
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.declustering import event_peaks
from gevstats._studies.peaks.rounding import Unrounded, unrounded
from gevstats._studies.peaks.series import TimeSeries
from gevstats._types import Array

FEWEST_PEAKS = 5
_DISPERSED = 0.01  # the chance of so high, or of so low, a variance of Poisson counts
_WHOLE, _FEWEST_YEARS = 0.98, 5  # the share of a year that makes it whole; and how many are needed


def _length(series: TimeSeries, rows: Array) -> float:
    """Return the years of record. Each month's peaks count against that month's own years."""
    if series.observed is None or series.months is None:
        return series.years
    rate = (1 / series.observed.sum(axis=0)[series.months[rows] % 12]).sum()
    return float(rows.size / rate)


def _thin_months(series: TimeSeries) -> list[Note]:
    if series.observed is None:
        return []
    lengths = series.observed.sum(axis=0)
    thin = [calendar.month_abbr[m + 1] for m in series.season if lengths[m] < lengths.max() / 2]
    return [peak_notes.THIN_MONTHS(months=listing(thin, 12))] if thin else []


def _yearly_counts(series: TimeSeries, rows: Array) -> Array:
    """Return the count of peaks in each whole year, from the first month that has the fewest."""
    if series.months is None:
        return np.zeros(0)
    months = series.months[rows]
    start = int(np.bincount(months % 12, minlength=12).argmin())
    if series.observed is None:
        counts = np.bincount((months - start) // 12 - (months[0] - start) // 12)
        return counts[1:-1] if counts.size <= series.years + 2 else np.zeros(0)  # It has gaps.
    shares = np.pad(series.observed.ravel(), (12 - start, start)).reshape(-1, 12).sum(axis=1)
    counts = np.bincount((months - start) // 12 - series.first_year + 1, minlength=shares.size)
    return np.asarray(counts[shares >= _WHOLE * np.count_nonzero(series.observed.sum(axis=0))])


def _dispersion_warnings(counts: Array) -> list[Note]:
    if counts.size < _FEWEST_YEARS or not counts.any():
        return []
    ratio = counts.var(ddof=1) / counts.mean()
    higher = special.chdtrc(counts.size - 1, (counts.size - 1) * ratio)
    if higher < _DISPERSED:
        return [peak_notes.CLUSTERED(ratio=ratio)]
    return [peak_notes.REGULAR(ratio=ratio)] if 1 - higher < _DISPERSED else []


def _require_peaks(series: TimeSeries, peaks: Array, threshold: float) -> None:
    if peaks.size >= FEWEST_PEAKS and np.ptp(peaks):
        return
    equal = ", all equal," if peaks.size >= FEWEST_PEAKS else ""
    most = "largest" if series.sign > 0 else "smallest"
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
    exceedance = Exceedance(
        sign=sign,
        threshold=sign * peaks.threshold,
        years=_length(series, rows),
        peaks=sign * series.values[rows],
        dates=(),
        step=peaks.step,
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


def _warnings(series: TimeSeries, rows: Array, peaks: Unrounded) -> list[Note]:
    warnings = [*_thin_months(series), *_dispersion_warnings(_yearly_counts(series, rows))]
    if peaks.too_coarse:
        warnings.append(peak_notes.COARSE_PEAKS(step=peaks.step, mean=peaks.mean_excess))
    if series.beside_gap is not None and series.beside_gap[rows].any():
        dates = series.labels[rows[series.beside_gap[rows]]]
        warnings.append(peak_notes.BESIDE_GAP(dates=listing(map(day_of, dates), 5)))
    return warnings + far_warnings(series.sign * series.values[rows])


def peak_record(series: TimeSeries, threshold: float) -> tuple[Record, list[Note]]:
    """Return the peaks beyond a threshold as a record, and those of its notes to warn of."""
    rows, peaks = _declustered(series, threshold)
    record = _undated(series, rows, peaks)
    exceedance = exceedance_of(record)
    if series.labels is not None:
        dates = series.labels[rows]
        exceedance = exceedance._replace(dates=tuple(dates))
        record = record._replace(years=fractional_years(dates), dated=True, exceedance=exceedance)

    notes = [_summary(series, exceedance)]
    edge = exceedance.threshold
    if abs(edge - threshold) > 1e-6 * peaks.step:
        notes.append(peak_notes.ROUNDED_THRESHOLD(step=peaks.step, threshold=threshold, edge=edge))
    warnings = _warnings(series, rows, peaks)
    return record._replace(notes=(*notes, *warnings)), warnings
