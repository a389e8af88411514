"""From a record's course to its peaks: their rate, their rounding, and the doubts about them."""

import calendar
import math
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from gevstats._messages.wording import listing, option
from gevstats._record.codes import far_warnings
from gevstats._record.observations import Exceedance, Record
from gevstats._record.values import TIED, rounding_step, untied
from gevstats._record.years import day_of, fractional_years
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.declustering import event_peaks, threshold_for
from gevstats._types import Array

FEWEST_PEAKS = 5
# Rounding steps, in mean excesses: from which ties are spread, and from which that fails.
_COARSE, _TOO_COARSE = 0.1, 0.5
_SHOW_STEP = 50  # peaks, from which they show their rounding step by themselves
_SHIFT = 0.15  # of the mean excess, in its standard errors, from which the threshold is moved
_DISPERSED = 0.01  # the chance of so high, or of so low, a variance of Poisson counts
_WHOLE, _FEWEST_YEARS = 0.98, 5  # the share of a year that makes it whole; and how many are needed


class TimeSeries(NamedTuple):
    """The values from which peaks are taken, in the order of time and mirrored to maxima."""

    sign: float
    values: Array  # without NaN
    times: Array  # in milliseconds
    months: Array | None  # counted from the year 0; None for a list without dates
    labels: Any  # the dates, or None
    separation: int
    name: str | None
    units: str | None
    # For a regular record, the share of each month that was observed, a row for each calendar year:
    observed: Array | None = None
    first_year: int = 0
    season: tuple[int, ...] = tuple(range(12))
    beside_gap: Array | None = None
    # For a ready list:
    years: float = np.nan
    lowest: float = -np.inf  # the threshold, as maxima, above which it is complete

    @property
    def usual_years(self) -> float:
        """For how long a month of the season was observed, on average."""
        if self.observed is None:
            return self.years
        lengths = self.observed.sum(axis=0)
        return float(lengths[lengths > 0].mean())

    def threshold_at(self, per_year: float) -> float:
        """Return the level that this many events pass in a year."""
        count = math.floor(per_year * self.usual_years + 0.5)
        threshold, most = threshold_for(self.values, self.times, count, self.separation)
        if np.isnan(threshold):
            raise ValueError(
                f"No threshold gives over {most / self.usual_years:.2f} peaks a year, since events "
                f"merge as it falls. Lower {option:per_year=}, or shorten {option:separation=}."
            )
        return self.sign * float(f"{threshold:.12g}")


def _length(series: TimeSeries, rows: Array) -> float:
    """Each month's peaks count against that month's own years, so a gap is never quiet time."""
    if series.observed is None or series.months is None:
        return series.years
    rate = (1 / series.observed.sum(axis=0)[series.months[rows] % 12]).sum()
    return float(rows.size / rate)


def _thin_months(series: TimeSeries) -> list[str]:
    if series.observed is None:
        return []
    lengths = series.observed.sum(axis=0)
    thin = [calendar.month_abbr[m + 1] for m in series.season if lengths[m] < lengths.max() / 2]
    return [peak_notes.THIN_MONTHS(months=listing(thin, 12))] if thin else []


def _yearly_counts(series: TimeSeries, rows: Array) -> Array:
    """Count the peaks of each whole year, from the first month that has the fewest."""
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


def _dispersion_warnings(counts: Array) -> list[str]:
    if counts.size < _FEWEST_YEARS or not counts.any():
        return []
    ratio = counts.var(ddof=1) / counts.mean()
    higher = special.chdtrc(counts.size - 1, (counts.size - 1) * ratio)
    if higher < _DISPERSED:
        return [peak_notes.CLUSTERED(ratio=ratio)]
    return [peak_notes.REGULAR(ratio=ratio)] if 1 - higher < _DISPERSED else []


def _step(values: Array, mean: float) -> float:
    """Return the usual gap if it is coarse, and otherwise the smallest."""
    gaps, step = np.diff(np.sort(values)), rounding_step(values, TIED * mean)
    # Among a few values one chance tie must not make their usual gap pass for a step.
    finer = np.count_nonzero((gaps > TIED * mean) & (gaps < 0.7 * step))
    coarse = step > _COARSE * mean and np.count_nonzero(gaps <= TIED * mean) > 2 * finer
    return step if coarse else float(gaps[gaps > TIED * mean].min())


def _rounding(values: Array, peaks: Array, threshold: float) -> tuple[float, float]:
    """Return the step of peaks that tie, or 0, and the threshold that rounding really applied."""
    mean = float(np.mean(peaks - threshold))
    if (np.diff(np.sort(peaks)) > TIED * mean).all():
        return 0.0, threshold
    near = values[values > threshold - mean]  # These show the step better than the peaks alone.
    step = _step(peaks if peaks.size >= _SHOW_STEP else np.sort(near)[-4 * _SHOW_STEP :], mean)
    distinct, counts = np.unique(peaks, return_counts=True)
    usual = distinct[counts.argmax()]
    edge = usual - step * (math.ceil((usual - threshold) / step - 1e-6) - 0.5)
    matters = step > _COARSE * mean or abs(edge - threshold) * math.sqrt(peaks.size) > _SHIFT * mean
    return step, float(f"{edge:.12g}") if matters else threshold


def _require_peaks(series: TimeSeries, peaks: Array, threshold: float) -> None:
    if peaks.size < FEWEST_PEAKS or not np.ptp(peaks):
        count = f"{peaks.size} peaks pass" + ", all equal," * (peaks.size >= FEWEST_PEAKS)
        most = "largest" if series.sign > 0 else "smallest"
        raise ValueError(
            f"{count} the threshold {threshold:g}, but a fit needs {FEWEST_PEAKS} or more that "
            f"differ. The {most} value is {series.sign * series.values.max():g}. Choose a milder "
            "threshold, or more peaks a year."
        )


def peak_record(series: TimeSeries, threshold: float) -> tuple[Record, list[str]]:
    """Return the peaks beyond a threshold as a record, and what to warn of."""
    sign, labels = series.sign, series.labels
    rows = event_peaks(series.values, series.times, sign * threshold, series.separation)
    peaks = series.values[rows]
    _require_peaks(series, peaks, threshold)
    step, edge = _rounding(series.values, peaks, sign * threshold)
    mean, notes = float(np.mean(peaks - sign * threshold)), []
    warnings = [*_thin_months(series), *_dispersion_warnings(_yearly_counts(series, rows))]
    if abs(edge - sign * threshold) > 1e-6 * step:
        notes.append(
            f"The values are rounded to {step:.6g}, so the threshold of {threshold:g} is in effect "
            f"{sign * edge:g}."
        )
    spread = (
        edge + mean * untied((peaks - edge) / mean, step / mean) if step > _COARSE * mean else peaks
    )
    spread = np.maximum(spread, edge + 1e-6 * mean)  # for a value that is off the step
    if step > _TOO_COARSE * np.mean(spread - edge):
        warnings.append(peak_notes.COARSE_PEAKS(step=step, mean=np.mean(spread - edge)))
    dates = () if labels is None else tuple(labels[rows])
    if series.beside_gap is not None and (beside := series.beside_gap[rows]).any():
        warnings.append(
            peak_notes.BESIDE_GAP(dates=listing(map(day_of, compress(dates, beside)), 5))
        )
    warnings += far_warnings(sign * peaks)

    exceedance = Exceedance(sign, sign * edge, _length(series, rows), sign * peaks, dates, step)
    record = Record(
        lower=sign * spread,
        upper=sign * spread,
        years=np.arange(1.0, rows.size + 1) if labels is None else fractional_years(labels[rows]),
        dated=labels is not None,
        name=series.name,
        notes=(_summary(series, exceedance), *notes, *warnings),
        positions=np.arange(rows.size),
        n_given=rows.size,
        units=series.units,
        exceedance=exceedance,
    )
    return record, warnings


def _summary(series: TimeSeries, exceedance: Exceedance) -> str:
    n, years = exceedance.peaks.size, exceedance.years
    side = "over" if series.sign > 0 else "under"
    span = ""
    if series.observed is not None:
        span = f" observed from {day_of(series.labels[0])} to {day_of(series.labels[-1])}"
    length = f"{years:.1f} years{span}"
    return f"{n} peaks {side} {exceedance.threshold:g} in {length}: {n / years:.2f} a year."
